"""What Algorithm 1 returns."""

from dataclasses import dataclass

from sohlob_ref.model import Graph, Ranks


@dataclass(frozen=True, eq=False)
class Run:
    """The outcome of SoHLoB.

    `partition` holds the non-empty sets of rows, best set first, each in increasing order.
    `graph[i, j]` says that row i was seen to be better than row j. `pi[i]` is the rank of row i,
    drawn at random within its set. `depth` counts the rounds in which some set was scanned.
    """

    partition: list[list[int]]
    graph: Graph
    pi: Ranks
    depth: int
