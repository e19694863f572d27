"""The variant of erratum 14: rows are compared with a median, and no graph is kept.

A row qualifies for O if it is clearly ahead of E's empirical median on some set that was scanned
for E or for an ancestor of E, in that scan's sample, and for I if it is clearly behind.
"""

import numpy as np

from sohlob_ref.algorithms import RunStarted
from sohlob_ref.fast._compile import compiled
from sohlob_ref.fast._family import Family, Intervals, Sums
from sohlob_ref.fast._sums import DenseEngine, RowSums
from sohlob_ref.fast._tree import without_edges
from sohlob_ref.model._types import Graph, Indices, Mask, Matrix


class MedianEngine(DenseEngine):
    """Keeps the prefix sums of every scan, for the descendants of its set."""

    def __init__(self, given: RunStarted) -> None:
        super().__init__(given)
        self.graph = without_edges(given.n)
        self._scans: list[RowSums] = []
        # Sets are nested or disjoint, so the scans that held any one row of E are E's own and
        # its ancestors'. This is the latest scan of each row, and the one before each scan.
        self._latest = np.full(given.n, -1)
        self._previous: list[int] = []

    def scan(self, sample: int, E: Indices, family: Family) -> None:
        sums = RowSums(self.Y[sample], E, family, self.work)
        sums.release_sample()
        self._previous.append(int(self._latest[E[0]]))
        self._latest[E] = len(self._scans)
        self._scans.append(sums)

    def sides(self, E: Indices) -> tuple[Mask, Mask]:
        # How many rows one must beat to be in O, and be beaten by to be in I. Once erratum 1 is
        # repaired, both come to a comparison with the same row: the empirical median.
        wins = len(E) // 2 + 1
        losses = int(self.given.reading.beaten_by_half(np.arange(len(E) + 1), len(E)).argmax())
        sides = np.zeros(len(E), dtype=bool), np.zeros(len(E), dtype=bool)
        scan = int(self._latest[E[0]])
        while scan >= 0:
            self._compare(self._scans[scan], E, wins, losses, sides)
            scan = self._previous[scan]
        return sides

    def snapshot(self) -> Graph:
        return self.graph

    def _compare(
        self, sums: RowSums, E: Indices, wins: int, losses: int, sides: tuple[Mask, Mask]
    ) -> None:
        """Mark the rows of E that qualify on the sets of one scan."""
        in_O, in_I = sides
        rows = np.searchsorted(sums.E, E)
        prefix = sums.prefix if len(E) == len(sums.E) else sums.prefix.take(rows, axis=1)
        self.work.additions += prefix.size
        for intervals in sums.family.batches():
            count, thresholds = len(intervals.start), sums.family.thresholds(intervals)
            possible = thresholds - sums.tolerance
            self.work.sets += count
            self.work.additions += count * len(E)
            self.work.comparisons += 4 * count * len(E)
            s = -1
            while (
                s := _next_news(prefix, intervals, possible, s + 1, wins, losses, sides)
            ) < count:
                start, stop = intervals.start[s], intervals.stop[s]
                leads = self._leads(prefix[stop] - prefix[start], wins, losses)
                if (abs(leads - thresholds[s]) < sums.tolerance)[~np.stack(sides)].any():
                    leads = self._leads(sums.as_reference(rows, start, stop), wins, losses)
                in_O |= leads[0] > thresholds[s]
                in_I |= leads[1] > thresholds[s]
            if in_O.all() and in_I.all():
                return

    def _leads(self, y: Sums, wins: int, losses: int) -> Matrix:
        """How far each row is ahead of the median, and how far behind it."""
        ordered = np.sort(y)
        self.work.additions += 3 * len(y)
        self.work.comparisons += len(y) * (len(y).bit_length() + 4)
        return np.stack([y - ordered[wins - 1], ordered[-losses] - y])


@compiled
def _next_news(
    prefix: Matrix,
    intervals: Intervals,
    possible: Sums,
    first: int,
    wins: int,
    losses: int,
    sides: tuple[Mask, Mask],
) -> int:
    """The next set on which another row may qualify, or the number of sets if there is none.

    It needs no median: it is enough to count the rows that the best row outside O beats, and those
    that beat the worst row outside I.
    """
    in_O, in_I = sides
    for s in range(first, len(possible)):
        upper, lower = prefix[intervals.stop[s]], prefix[intervals.start[s]]
        best, worst = -np.inf, np.inf
        for i in range(len(upper)):
            y = upper[i] - lower[i]
            for_O, for_I = -np.inf if in_O[i] else y, np.inf if in_I[i] else y
            best = for_O if for_O > best else best
            worst = for_I if for_I < worst else worst
        beaten = beating = 0
        for i in range(len(upper)):
            y = upper[i] - lower[i]
            beaten += best - y > possible[s]
            beating += y - worst > possible[s]
        if beaten >= wins or beating >= losses:
            return s
    return len(possible)
