"""From p-values to the order that they prove, or to a cycle that no order can satisfy."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from sohlob_ref.applied.intervals._bin_sums import HEAD_TO_HEAD, BinSums, Cells, column_bins
from sohlob_ref.applied.intervals._pairs import Design, p_values, windows
from sohlob_ref.model import Graph, Indices, Mask, Matrix, Observations

# Memory grows with rows² and with rows × columns, and time with rows² × columns.
MAX_ROWS = 3_000
MAX_CELLS = 20_000_000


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


@dataclass(frozen=True)
class Link:
    """A row that is surely ahead of another on some columns, the clearest first.

    In games, the other row's own column stands for their games against each other.
    """

    ahead: int
    behind: int
    columns: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Findings:
    """The order, a cycle of links if the data refute every order, and how full the design is."""

    order: ProvedOrder
    conflict: tuple[Link, ...]
    typical_overlap: int


def prove_order(
    observations: Observations,
    confidence: float,
    *,
    games: bool = False,
    report: Callable[[int, int], None] = lambda done, total: None,
) -> Findings:
    """Compare all rows. Outcomes lie in [0, 1]; a game is given once, between two players."""
    alpha = 1 - confidence
    cells = Cells(observations, games)
    design = Design(cells, alpha)
    budget = _budget(observations.Y, alpha)
    first = _level(design.tested, budget)  # No later step has more than twice this level.
    p = p_values(cells, design, (first, 2 * first), report)
    order, cyclic = step_down(p, design.tested, budget)
    return Findings(order, _conflict(cells, p, cyclic), design.typical_overlap())


def _budget(Y: Matrix, alpha: float) -> float:
    """The part of α that the tests may spend. The rest pays for reading the scale off the table."""
    graded = np.count_nonzero((Y != 0) & (Y != 1))
    if graded == 0:
        return 0.8 * alpha
    return (0.19 if graded < math.e * math.log(100 / alpha) else 0.99) * alpha


def step_down(p: Matrix, tested: Mask, alpha: float) -> tuple[ProvedOrder, Graph]:
    """Holm's steps, closed under transitivity. Also gives the edges that contradict others.

    A pair that is settled one way stays in the count the other way: that hypothesis is true, and
    can still be rejected by mistake.
    """
    level = _level(tested, alpha)
    while True:
        edges = tested & (p <= level)
        reach = closure(edges & ~edges.T)
        better = reach & ~reach.T
        raised = _level(tested & ~better, alpha)
        if raised <= level:
            cyclic = edges & (edges.T | reach.T)
            return ProvedOrder(better, refuted=bool(cyclic.any())), cyclic
        level = raised


def _level(open_pairs: Mask, alpha: float) -> float:
    return alpha / max(int(np.count_nonzero(open_pairs)), 1)


def closure(edges: Graph) -> Graph:
    """Where a path leads, by Warshall's algorithm on rows of bits."""
    n = len(edges)
    reach = np.packbits(np.pad(edges, ((0, 0), (0, -n % 64))), axis=1, bitorder="little")
    words = np.ascontiguousarray(reach).view("<u8")
    for via in np.flatnonzero(edges.any(axis=0) & edges.any(axis=1)).tolist():
        leads_there = (words[:, via // 64] >> via % 64) & 1
        words |= leads_there[:, None] * words[via]
    return np.unpackbits(words.view(np.uint8), axis=1, count=n, bitorder="little").astype(bool)


def _conflict(cells: Cells, p: Matrix, cyclic: Graph) -> tuple[Link, ...]:
    """A cycle among edges that all lie on one: a pair with edges both ways, if there is any."""
    if not cyclic.any():
        return ()
    both_ways = cyclic & cyclic.T
    doubt = np.where(both_ways, np.maximum(p, p.T), np.where(cyclic, 1 + p, np.inf))
    first, second = divmod(int(np.argmin(doubt)), cells.n)
    cycle = [first, *_shortest_path(cyclic, second, first)]
    bin_sums = BinSums(cells)
    return tuple(_link(cells, bin_sums, i, k) for i, k in pairwise(cycle))


def _shortest_path(edges: Graph, start: int, end: int) -> list[int]:
    paths = {start: [start]}
    queue = [start]
    while end not in paths:
        i = queue.pop(0)
        for k in np.flatnonzero(edges[i]).tolist():
            if k not in paths:
                paths[k] = [*paths[i], k]
                queue.append(k)
    return paths[end]


def _link(cells: Cells, bin_sums: BinSums, i: int, k: int) -> Link:
    """The columns in which i did better, within the window where its lead is clearest."""
    holds, _ = windows(cells.games)
    lead, spread = bin_sums(slice(i, i + 1), slice(k, k + 1))[:2, :, 0, 0] @ holds.T
    window = holds[np.argmax(lead / np.sqrt(np.maximum(spread, 1e-9)))]

    own, other = cells.at[:, i], cells.at[:, k]
    bins = np.choose(cells.high[own].astype(int) + cells.high[other], column_bins(cells))
    matches = np.minimum(cells.count[own], cells.count[other])
    gain = matches * (cells.moments[1, own] - cells.moments[1, other]) * window[bins]
    if cells.games:
        gain[k] = cells.count[own[k]] * (2 * cells.moments[1, own[k]] - 1) * window[HEAD_TO_HEAD]
    clearest = np.argsort(-gain, kind="stable")[: np.count_nonzero(gain > 0)]
    return Link(i, k, tuple(clearest.tolist()))
