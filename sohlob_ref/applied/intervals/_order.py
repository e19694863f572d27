"""From p-values to a partial order, and from that to intervals."""

from dataclasses import dataclass

import numpy as np

from sohlob_ref.model import Graph, Indices, Mask, Matrix


@dataclass(frozen=True, eq=False)
class ProvedOrder:
    """`better[i, k]` says that row i is surely better than row k. It is transitive, and acyclic.

    If `refuted`, other edges showed that the rows have no true order, so these may be false too.
    """

    better: Graph
    refuted: bool = False

    @property
    def best(self) -> Indices:
        """The best rank that each row can have, from 1."""
        above: Indices = self.better.sum(axis=0)
        return 1 + above

    @property
    def worst(self) -> Indices:
        """The worst rank that each row can have."""
        below: Indices = self.better.sum(axis=1)
        return len(below) - below

    def reversed(self) -> "ProvedOrder":
        """The same order, read from its other end."""
        return ProvedOrder(self.better.T, self.refuted)

    def admits(self, ranks: Indices) -> bool:
        """Whether every rank, with all the places that its tie fills, lies within its interval."""
        last_place = np.searchsorted(np.sort(ranks), ranks, side="right")
        return bool(np.all((self.best <= ranks) & (last_place <= self.worst)))

    def pruned_to(self, ranks: Indices) -> "ProvedOrder":
        """Only the pairs that these ranks respect, so that the wider intervals admit them."""
        return ProvedOrder(self.better & (ranks[:, None] < ranks), self.refuted)

    def agreeing(self, ranks: Indices) -> Indices:
        """Ranks near the given ones that respect this order, and so lie within the intervals.

        A rank is 1 plus the number of rows ahead. Ranks that respect the order are left alone.
        """
        at_least = self.better | np.eye(len(ranks), dtype=bool)
        worst_above = np.where(at_least, ranks[:, None], 0).max(axis=0)
        best_below = np.where(at_least, ranks, len(ranks)).min(axis=1)
        middle = worst_above + best_below  # It never falls along an edge.
        level_but_better = np.count_nonzero(self.better & (middle[:, None] == middle), axis=0)
        key: Indices = middle * len(ranks) + level_but_better
        return 1 + np.searchsorted(np.sort(key), key)


def level_range(tested: Mask, alpha: float) -> tuple[float, float]:
    """The level of the first step, and the highest that a later step can have."""
    first = alpha / max(int(np.count_nonzero(tested)), 1)
    return first, 2 * first


def step_down(p: Matrix, tested: Mask, alpha: float) -> tuple[ProvedOrder, Graph]:
    """Holm's steps, closed under transitivity. Also gives the edges that contradict others.

    A pair that is settled one way stays in the count the other way: that hypothesis is true, and
    can still be rejected by mistake.
    """
    level = level_range(tested, alpha)[0]
    while True:
        edges = tested & (p <= level)
        reach = closure(edges & ~edges.T)
        better = reach & ~reach.T
        raised = alpha / max(int(np.count_nonzero(tested & ~better)), 1)
        if raised <= level:
            cyclic = edges & (edges.T | reach.T)
            return ProvedOrder(better, refuted=bool(cyclic.any())), cyclic
        level = raised


def closure(edges: Graph) -> Graph:
    """Where a path leads, by Warshall's algorithm on rows of bits."""
    n = len(edges)
    reach = np.packbits(np.pad(edges, ((0, 0), (0, -n % 64))), axis=1, bitorder="little")
    words = np.ascontiguousarray(reach).view("<u8")
    for via in np.flatnonzero(edges.any(axis=0) & edges.any(axis=1)).tolist():
        leads_there = (words[:, via // 64] >> via % 64) & 1
        words |= leads_there[:, None] * words[via]
    return np.unpackbits(words.view(np.uint8), axis=1, count=n, bitorder="little").astype(bool)
