"""The variant of erratum 14: rows are compared with a median, and no graph is kept.

A row qualifies for O if it is clearly ahead of E's empirical median on some set that was scanned
for E or for an ancestor of E, in that scan's sample, and for I if it is clearly behind.
"""

from collections.abc import Iterator

import numpy as np

from sohlob_ref.algorithms import Reading, RunStarted
from sohlob_ref.fast._compile import compiled
from sohlob_ref.fast._family import Family, Intervals, Sums
from sohlob_ref.fast._sums import DenseEngine, RowSums
from sohlob_ref.fast._tree import without_edges
from sohlob_ref.fast._work import Work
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
        sides = _Sides(len(E), self.given.reading, self.work)
        scan = int(self._latest[E[0]])
        while scan >= 0:
            sums = self._scans[scan]
            sides.compare(sums, np.searchsorted(sums.E, E))
            scan = self._previous[scan]
        return sides.qualifies[0], sides.qualifies[1]

    def snapshot(self) -> Graph:
        return self.graph


class _Sides:
    """Which rows of one set qualify for O, in `qualifies[0]`, and for I, in `qualifies[1]`."""

    def __init__(self, size: int, reading: Reading, work: Work) -> None:
        self.qualifies = np.zeros((2, size), dtype=bool)
        self._size, self._work = size, work
        # How many rows one must beat to be in O, and be beaten by to be in I. Once erratum 1 is
        # repaired, both come to a comparison with the same row: the empirical median.
        losses = int(reading.beaten_by_half(np.arange(size + 1), size).argmax())
        self._needed = size // 2 + 1, losses

    def compare(self, sums: RowSums, rows: Indices) -> None:
        """Use every set of one scan, among whose rows this set's are at the positions `rows`."""
        prefix = sums.prefix.take(rows, axis=1)
        self._work.additions += prefix.size
        for batch in sums.family.batches():
            # The largest sets tell the most, and leave the least for the others to find.
            order = np.argsort(-sums.family.sizes(batch), kind="stable")
            intervals = Intervals(batch.start[order], batch.stop[order])
            thresholds = sums.family.thresholds(intervals)
            for s in self._news(prefix, intervals, thresholds - sums.tolerance):
                start, stop = intervals.start[s], intervals.stop[s]
                leads = self._leads(prefix[stop] - prefix[start])
                if (abs(leads - thresholds[s]) < 2 * sums.tolerance)[~self.qualifies].any():
                    leads = self._leads(sums.as_reference(rows, start, stop))
                self.qualifies |= leads > thresholds[s]
            if self.qualifies.all():
                return

    def _news(self, prefix: Matrix, intervals: Intervals, possible: Sums) -> Iterator[int]:
        """Each set on which a row may qualify that has not done so by the time it is reached."""
        self._work.sets += len(possible)
        self._work.additions += 2 * len(possible) * self._size
        self._work.comparisons += 4 * len(possible) * self._size
        s = -1
        while True:
            s = _next_news(prefix, *intervals, possible, s + 1, *self._needed, self.qualifies)
            if s == len(possible):
                return
            yield s

    def _leads(self, y: Sums) -> Matrix:
        """How far each row is ahead of the median, and how far behind it."""
        ordered, (wins, losses) = np.sort(y), self._needed
        self._work.additions += 3 * len(y)
        self._work.comparisons += len(y) * (len(y).bit_length() + 4)
        return np.array([y - ordered[wins - 1], ordered[-losses] - y])


@compiled
def _next_news(
    prefix: Matrix,
    start: Indices,
    stop: Indices,
    possible: Sums,
    first: int,
    wins: int,
    losses: int,
    qualifies: Mask,
) -> int:
    """The next set on which another row may qualify, or the number of sets if there is none.

    It needs no median: it is enough to count the rows that the best row outside O beats, and those
    that beat the worst row outside I.
    """
    in_O, in_I = qualifies[0], qualifies[1]
    for s in range(first, len(possible)):
        upper, lower = prefix[stop[s]], prefix[start[s]]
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
