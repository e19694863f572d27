"""Algorithms 1 and 5 for an engine that sees the samples only through sums. NumPy only."""

import math
from collections.abc import Callable
from functools import cache
from typing import Protocol

import numpy as np

from sohlob_ref import algorithms
from sohlob_ref.algorithms import Observer, RunStarted, ignore
from sohlob_ref.fast._family import Family, Sums
from sohlob_ref.model import Graph, Indices, Level, Mask, ceil_log2


class Engine(Protocol):
    """What the tree needs from the samples. They are numbered from 0."""

    def start_round(self, samples: tuple[int, int, int]) -> None:
        """Until the next call only these are used: for envelopes, for columns and for rows."""

    def column_sums(self, sample: int, E: Indices) -> Sums:
        """The sum over E of each of the d columns. It is asked once for a sample and a set."""

    def scan(self, sample: int, E: Indices, family: Family) -> None:
        """Compare the rows of E on every set of the family. It is called once for a level."""

    def sides(self, E: Indices) -> tuple[Mask, Mask]:
        """Which rows of E qualify for O, and which for I, by the scans of E and its ancestors."""

    def snapshot(self) -> Graph:
        """The graph so far, which will not change. It may be made `when_asked`."""


class Tree:
    """The rounds of Algorithm 1, with their events. `given.samples` is never read."""

    def __init__(self, engine: Engine, given: RunStarted, emit: Observer = ignore):
        self._engine, self._given, self._emit = engine, given, emit
        self._h_max = max(level.h for level in given.levels)
        self.partition: list[Indices] = [np.arange(given.n)]
        self._v = [self._is_active(self.partition[0])]
        self.depth = 0

    def grow(self) -> None:
        """Run every round. `partition`, empty sets included, and `depth` are then final."""
        for k in range(1, ceil_log2(self._given.n) + 1):
            if not any(self._v):
                return
            sets_before = len(self.partition)
            self._emit(algorithms.RoundStarted(k, self.partition, self._v))
            self._refine((3 * k - 3, 3 * k - 2, 3 * k - 1))
            self._emit(algorithms.RoundFinished(k, self.partition, self._v))
            self.depth += len(self.partition) > sets_before

    def _refine(self, samples: tuple[int, int, int]) -> None:
        self._engine.start_round(samples)

        @cache
        def sums(sample: int, t: int) -> Sums:
            return self._engine.column_sums(sample, self.partition[t])

        at_level = [self._active_at(level) for level in self._given.levels]
        new_partition: list[Indices] = []
        new_v: list[bool] = []
        for t, E in enumerate(self.partition):
            if self._v[t] and self._compare(t, at_level, samples, sums):
                in_O, in_I = self._engine.sides(E)
                O, P, I = E[in_O & ~in_I], E[in_O == in_I], E[in_I & ~in_O]
                self._emit(algorithms.Trisected(t, O, P, I))
                new_partition += [O, P, I]
                new_v += [self._is_active(O), False, self._is_active(I)]
            else:
                new_partition += [E]
                new_v += [False]
        self.partition, self._v = new_partition, new_v

    def _compare(
        self,
        t: int,
        at_level: list[list[int]],
        samples: tuple[int, int, int],
        sums: Callable[[int, int], Sums],
    ) -> bool:
        """Scan set t at each level whose envelope is large, and say if any was."""
        constants, reading = self._given.constants, self._given.reading
        for_envelope, for_columns, for_rows = samples
        E, scanned = self.partition[t], False
        for l, level in enumerate(self._given.levels):
            if t not in at_level[l]:
                continue
            Q = self._envelope(t, at_level[l], level, lambda s: sums(for_envelope, s))
            self._emit(algorithms.EnvelopeFound(t, l, Q, for_envelope))
            if constants.is_large(len(Q), self._tolerance(level)):
                scanned = True
                y = sums(for_columns, t)[Q]
                self._engine.scan(for_rows, E, Family(Q, y, len(E), constants, reading))
                if self._emit is not ignore:
                    G = self._engine.snapshot()
                    self._emit(algorithms.ScanFinished(t, l, for_columns, for_rows, G))
        return scanned

    def _envelope(
        self, t: int, active: list[int], level: Level, sums: Callable[[int], Sums]
    ) -> Indices:
        """Algorithm 5, with the reference's order of operations in each bound."""
        constants, as_printed = self._given.constants, self._given.reading.as_printed
        position, upper_size = active.index(t), None
        inside = np.ones(self._given.d, dtype=bool)
        if position > 0:
            upper = active[position - 1]
            upper_size = len(self.partition[upper])
            expected = upper_size * constants.lambda1 * (level.p + level.h)
            inside &= sums(upper) >= expected - constants.deviation(upper_size)
        if position + 1 < len(active):
            lower = active[-1 if 2 in as_printed else position + 1]
            size = len(self.partition[lower])
            margin = constants.deviation(size)
            if 3 in as_printed and upper_size is not None:
                margin *= math.sqrt(size / upper_size)
            expected = size * constants.lambda1 * (level.p - level.h)
            inside &= sums(lower) <= expected + margin
        return np.flatnonzero(inside)

    def _tolerance(self, level: Level) -> float:
        """Erratum 5: the h against which this level measures |E| and |Q|."""
        return self._h_max if 5 in self._given.reading.as_printed else level.h

    def _active_at(self, level: Level) -> list[int]:
        """The positions of the sets that this level handles."""
        h, is_large = self._tolerance(level), self._given.constants.is_large
        return [t for t, E in enumerate(self.partition) if self._v[t] and is_large(len(E), h)]

    def _is_active(self, E: Indices) -> bool:
        return self._given.constants.is_large(len(E), self._h_max)
