"""The variant of erratum 14: rows are compared with a median, and no graph is kept.

A row qualifies for O if it is clearly ahead of E's empirical median on some set that was scanned
for E or for an ancestor of E, in that scan's sample, and for I if it is clearly behind. A lead that
is within rounding of its threshold counts as equal to it.
"""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from sohlob_ref.algorithms import AcceptedSamples, RunStarted
from sohlob_ref.fast._compile import compiled
from sohlob_ref.fast._family import Family, Intervals, Sums
from sohlob_ref.fast._sample_access import SampleEngine
from sohlob_ref.fast._sums import RowSums
from sohlob_ref.model import Graph, Indices, Mask, Matrix

_BATCHES_KEPT = 16  # A larger family is listed afresh for each descendant.


class _Scan:
    """What the descendants of a set need of one of its scans."""

    def __init__(self, sums: RowSums, previous: "_Scan | None") -> None:
        self.sums, self.previous = sums, previous
        kept = list(islice(self._list(), _BATCHES_KEPT + 1))
        self._kept = kept if len(kept) <= _BATCHES_KEPT else None

    def batches(self) -> Iterable[tuple[Intervals, Sums]]:
        """The sets with their thresholds."""
        return self._kept or self._list()

    def _list(self) -> Iterator[tuple[Intervals, Sums]]:
        family = self.sums.family
        for batch in family.batches():
            # The largest sets tell the most, and leave the least for the others to find.
            order = np.argsort(-family.sizes(batch), kind="stable")
            intervals = Intervals(batch.start[order], batch.stop[order])
            yield intervals, family.thresholds(intervals) + self.sums.tolerance


class MedianEngine(SampleEngine):
    """Keeps the prefix sums of every scan."""

    def __init__(self, given: RunStarted, samples: AcceptedSamples) -> None:
        super().__init__(given, samples)
        # Sets are nested or disjoint, so the scans that held any one row of E are exactly those
        # of E and of its ancestors. This is the latest of them, for each row.
        self._latest = np.full(given.n, None, dtype=object)

    def scan(self, sample: int, E: Indices, family: Family) -> None:
        sums = RowSums(self.Y[sample], E, family, np.arange(family.pieces + 1), self.work)
        self._latest[E] = _Scan(sums, self._latest[E[0]])

    def sides(self, E: Indices) -> tuple[Mask, Mask]:
        in_O, in_I = np.zeros(len(E), dtype=bool), np.zeros(len(E), dtype=bool)
        scan = self._latest[E[0]]
        while scan is not None:
            prefix = scan.sums.prefix.take(np.searchsorted(scan.sums.E, E), axis=1)
            self.work.additions += prefix.size
            for intervals, thresholds in scan.batches():
                self._mark(prefix, intervals, thresholds, in_O, in_I)
                if in_O.all() and in_I.all():
                    return in_O, in_I
            scan = scan.previous
        return in_O, in_I

    def snapshot(self) -> Graph:
        return np.broadcast_to(np.False_, (self.given.n, self.given.n))  # It takes no memory.

    def _mark(
        self, prefix: Matrix, intervals: Intervals, thresholds: Sums, in_O: Mask, in_I: Mask
    ) -> None:
        """Mark the rows that qualify on these sets. Only a set that marks a new row is sorted."""
        size, count = len(in_O), len(thresholds)
        # How many rows one must beat to be in O, and be beaten by to be in I. Once erratum 1 is
        # repaired, both come to a comparison with the same row: the empirical median.
        wins = size // 2 + 1
        losses = wins if 1 in self.given.reading.as_printed else (size + 1) // 2
        s = 0
        while (
            s := _next_news(prefix, *intervals, thresholds, s, wins, losses, in_O, in_I)
        ) < count:
            y = prefix[intervals.stop[s]] - prefix[intervals.start[s]]
            ordered = np.sort(y)
            in_O |= y - ordered[wins - 1] > thresholds[s]
            in_I |= ordered[-losses] - y > thresholds[s]
            self.work.additions += size
            self.work.comparisons += size * (size.bit_length() + 2)
            s += 1
        self.work.sets += count
        self.work.additions += 2 * count * size
        self.work.comparisons += 4 * count * size


@compiled
def _next_news(
    prefix: Matrix,
    start: Indices,
    stop: Indices,
    threshold: Sums,
    first: int,
    wins: int,
    losses: int,
    in_O: Mask,
    in_I: Mask,
) -> int:
    """The first set from `first` on where a new row qualifies, or else the number of sets.

    It needs no median: it is enough to count the rows that the best row outside O beats, and those
    that beat the worst row outside I.
    """
    for s in range(first, len(threshold)):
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
            beaten += best - y > threshold[s]
            beating += y - worst > threshold[s]
        if beaten >= wins or beating >= losses:
            return s
    return len(threshold)
