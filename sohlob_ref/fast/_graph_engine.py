"""The engine that finds exactly the reference's graph."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from sohlob_ref.algorithms import AcceptedSamples, RunStarted, when_asked
from sohlob_ref.fast import _packed
from sohlob_ref.fast._compile import thread_limit
from sohlob_ref.fast._edges import GROUP, Group, find_edges
from sohlob_ref.fast._family import Family, Intervals
from sohlob_ref.fast._packed import Packed, Scan
from sohlob_ref.fast._sample_access import Sample, SampleEngine
from sohlob_ref.fast._sums import RowSums
from sohlob_ref.model import Graph, Indices, Mask

ROW_SUMS_PER_THREAD = 500_000
"""Fewer than this take less time than starting a thread does."""

_WORKING_BYTES = 2**25
_MOST_THREADS = 8
_BYTES_OF_COPIES = 2**27  # Each further thread has its own copy of the packed graph.


class GraphEngine(SampleEngine):
    """Keeps the packed edges within each set that was scanned. A set starts with its parent's."""

    def __init__(self, given: RunStarted, samples: AcceptedSamples) -> None:
        super().__init__(given, samples)
        self._scans: list[Scan] = []
        self._latest = np.full(given.n, -1)  # Where in that list each row was last scanned.
        self._unpacker = _packed.Unpacker(given.n)

    def scan(self, sample: int, E: Indices, family: Family) -> None:
        Y, edges = self.Y[sample], self._start_scan(E)
        for batch, intervals in enumerate(family.batches()):
            if batch > 0 and self._is_saturated(Y, E, family.Q, edges):
                return
            self.work.sets += len(intervals.start)
            for part, ends in _parts(intervals, most_ends=_room(Y) // (8 * len(E))):
                sums = RowSums(Y, E, family, ends, self.work)
                doubtful = self._compare(sums, part, edges)
                if len(doubtful.start):
                    self._decide(Y, sums, doubtful, edges)

    def sides(self, E: Indices) -> tuple[Mask, Mask]:
        edges = self._scans[-1].edges
        out_degree, in_degree = _packed.degrees(edges)
        self.work.words += edges.size
        reaches = np.greater if 1 in self.given.reading.as_printed else np.greater_equal
        return out_degree > len(E) / 2, reaches(in_degree, len(E) / 2)

    def snapshot(self) -> Graph:
        return when_asked(partial(self._unpacker.graph, tuple(self._scans)))

    def _start_scan(self, E: Indices) -> Packed:
        """The edges that E has so far, as the latest scan. Earlier ones are never changed."""
        if not self._scans:
            number, edges = 1, _packed.without_edges(len(E))
        else:
            number, parent = self._scans[-1].number + 1, self._scans[self._latest[E[0]]]
            edges = _packed.among(parent.edges, np.searchsorted(parent.E, E))
            self.work.words += len(E) * edges.size // 64
            if parent.E is E:  # The scan at another level, whose edges this one includes.
                self._scans.pop()
        self._latest[E] = len(self._scans)
        self._scans.append(Scan(number, E, edges))
        return edges

    def _compare(self, sums: RowSums, intervals: Intervals, edges: Packed) -> Intervals:
        """Add the edges that rounding cannot affect, and return the sets that may hold others."""
        count, rows = len(intervals.start), len(sums.E)
        (start, stop), thresholds = sums.positions(intervals), sums.family.thresholds(intervals)
        in_doubt = np.zeros(count, dtype=bool)
        worthwhile = count * rows // ROW_SUMS_PER_THREAD
        affordable = 1 + _BYTES_OF_COPIES // edges.nbytes
        threads = max(1, min(worthwhile, affordable, thread_limit(), _MOST_THREADS))
        copies = [edges, *(_packed.among(edges, np.arange(rows)) for _ in range(threads - 1))]

        def share(thread: int) -> tuple[int, int]:
            mine = slice(count * thread // threads, count * (thread + 1) // threads)
            sets = start[mine], stop[mine], thresholds[mine]
            outputs = copies[thread], in_doubt[mine], Group.of(rows)
            return find_edges(sums.prefix, *sets, sums.tolerance, sums.denominator, *outputs)

        if threads == 1:
            counts = [share(0)]
        else:
            with ThreadPoolExecutor(threads) as pool:
                counts = list(pool.map(share, range(threads)))
        for copy in copies[1:]:
            edges |= copy
        self.work.additions += count * rows
        for each in counts:
            self._count(*each)
        return Intervals(intervals.start[in_doubt], intervals.stop[in_doubt])

    def _decide(self, Y: Sample, sums: RowSums, doubtful: Intervals, edges: Packed) -> None:
        """Compare the rows again on these sets, by the reference's own sums."""
        thresholds, group = sums.family.thresholds(doubtful), Group.of(len(sums.E))
        for first in range(0, len(thresholds), GROUP):
            part = slice(first, first + GROUP)
            sets = zip(doubtful.start[part], doubtful.stop[part], strict=True)
            y = [sums.as_the_reference(Y, start, stop) for start, stop in sets]
            prefix, stop = np.stack([np.zeros(len(sums.E)), *y]), 1 + np.arange(len(y))
            outputs = edges, np.zeros(len(y), dtype=bool), group
            self._count(*find_edges(prefix, 0 * stop, stop, thresholds[part], 0.0, 0, *outputs))

    def _is_saturated(self, Y: Sample, E: Indices, Q: Indices, edges: Packed) -> bool:
        """Whether each row beats every row that it exceeds anywhere, so that no edge can follow.

        This cuts short the enormous families of a tiny ρ.
        """
        for columns in np.array_split(Q, 8 * len(E) * len(Q) // _WORKING_BYTES + 1):
            block = Y.block(E, columns)
            for i, row in enumerate(block):
                others = block[~_packed.beaten_by(edges, i)]
                self.work.comparisons += others.size
                if (row > others).any():
                    return False
        return True

    def _count(self, comparisons: int, words: int) -> None:
        self.work.comparisons += comparisons
        self.work.words += words


def _room(Y: Sample) -> int:
    """The bytes that a table of sums may take."""
    return max(_WORKING_BYTES, Y.values.nbytes)


def _parts(intervals: Intervals, most_ends: int) -> Iterator[tuple[Intervals, Indices]]:
    """The sets in parts that start and stop at few enough places, each part with those places."""
    (ends,) = np.bincount(np.concatenate(intervals)).nonzero()
    if len(ends) > max(most_ends, 16):
        half = len(intervals.start) // 2
        for part in (slice(half), slice(half, None)):
            yield from _parts(Intervals(intervals.start[part], intervals.stop[part]), most_ends)
    elif len(ends):
        yield intervals, ends
