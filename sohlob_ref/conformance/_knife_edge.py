"""Samples for a large run in which every row is one small slip away from another set.

In each scanned set one row is the pivot. Just under half of the rows lead it and the others trail
it, each by a hair more or less than the threshold of one set of columns. Every degree is then on
the threshold of GraphTrisect, or one short of it. Column sums lie a hair inside or outside the
margins of Envelope and of the scan. Only these sums are chosen: the entries are random.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from sohlob_ref.conformance._abridged import AbridgedRun, ScannedSet, c_max, scanned_sets
from sohlob_ref.conformance._audit import is_power
from sohlob_ref.conformance._entries import Entries
from sohlob_ref.model import Constants, Indices, Level, Mask, Matrix, ceil_log2


@dataclass(frozen=True)
class Design:
    """What a large case looks like.

    Sets are cut for `rounds` rounds. A scan sees up to `sums` distinct column sums; with 1 it has
    only Q, no set inherits an edge, and the tree is as deep and wide as it can be. `density` is the
    pivot's place in the range of the entries. With `ties`, what is not past a threshold is on it.
    With `hollow`, sets of four rows or fewer end there, except the first and the last.
    """

    n: int
    d: int
    entries: Entries
    rho: float = 0.3047
    gamma: float = 0
    lambda1: float = 1
    levels: Sequence[tuple[float, float]] = ((0.5, 0.45),)
    rounds: int = 3
    sums: int = 6
    density: float = 0.5
    ties: bool = False
    hollow: bool = False
    samples: int = 0


class KnifeEdgeWriter:
    """Writes the samples of one design, each round for the sets that the last one left."""

    def __init__(self, design: Design, random: np.random.RandomState) -> None:
        self._design, self._entries, self._random = design, design.entries, random
        self._constants = Constants(design.rho, design.gamma, design.lambda1)
        self._levels = [Level(*level) for level in design.levels]
        # Sparse samples stay sparse: no mean is above 2λ₁.
        self._low, self._high = (
            min(1, 2 * design.lambda1) * end for end in (design.entries.low, design.entries.high)
        )

    def run(self) -> AbridgedRun:
        design = self._design
        samples = np.zeros((max(design.samples, 3 * ceil_log2(design.n)), design.n, design.d))
        return AbridgedRun(samples, self._levels, self._constants).finish(self._write_round)

    def _write_round(self, run: AbridgedRun) -> None:
        Y, Y_a, Y_b = run.round_samples()
        active = np.flatnonzero(run.v).tolist()
        if run.k > self._design.rounds:  # Columns that are neither high nor low end the run.
            rows = np.concatenate([run.partition[t] for t in active])
            Y[rows[:: round(2 / self._design.lambda1)]] = 1
            return
        self._write_envelope_sample(Y, [run.partition[t] for t in active])
        for t, found in run.envelopes().items():
            E = run.partition[t]
            envelopes = list({Q.tobytes(): Q for _, Q, is_large in found if is_large}.values())
            if envelopes:
                y = self._column_sums(len(E), envelopes[-1])
                Y_a[E] = self._entries.with_sums(self._random, y, len(E)).T
                ends = self._design.hollow and len(E) <= 4 and active[0] < t < active[-1]
                Y_b[E] = self._rows(Y_a, E, envelopes, ends=ends)

    def _past(self, bound: float, count: int, hairs: float = 4) -> float:
        return self._entries.above(bound, count, hairs)

    def _within(self, bound: float, count: int, hairs: float = 29) -> float:
        """The hairs are too fine for single precision, and unequal, so that they do not cancel."""
        is_tie = self._design.ties and is_power(count, 4)
        return self._entries.below(bound, count, 0 if is_tie else hairs)

    def _write_envelope_sample(self, Y: Matrix, active: list[Indices]) -> None:
        """Each column is high on two active sets, low on the next two, and so on.

        A few columns just miss their bound. The bounds are those of the last two levels.
        """
        random, d, lambda1 = self._random, self._design.d, self._constants.lambda1
        phase = random.permutation(d) % 4 if len(active) > 2 else np.ones(d, dtype=int)
        aimed = self._levels[-2:] if len(self._levels) == 2 else self._levels[-1:]
        level_of = random.randint(len(aimed), size=d)
        for position, E in enumerate(active):
            m, deviation = len(E), self._constants.deviation(len(E))
            sums = []
            for level in aimed:
                least = m * lambda1 * (level.p + level.h) - deviation
                most = m * lambda1 * (level.p - level.h) + deviation
                high = [-self._within(-least, m), -self._past(-least, m)]
                sums.append([high, [self._within(most, m), self._past(most, m)]])
            is_low, misses = (position + phase) % 4 // 2, random.permutation(d) < d // 8
            chosen = np.array(sums)[level_of, is_low, misses.astype(int)]
            Y[E] = self._entries.with_sums(random, chosen, m).T

    def _column_sums(self, size: int, Q: Indices) -> Matrix:
        """The last column of Q has a sum of its own, and the others lie at c margins from it."""
        random, count, d = self._random, self._design.sums, self._design.d
        margin, span = 2 * self._constants.deviation(size), size * (self._high - self._low)
        if count > 12:  # Too many to place one by one.
            sums = self._entries.rounded(size * self._low + span * random.random_sample(count))
            return sums[random.permutation(d) % count]
        side = random.choice([1, -1])
        offsets = [self._within(margin, size)]
        if count > 1:
            room = max(2, int(span / margin) - 3)
            far = min(c_max(size, self._constants), room)
            offsets += [self._past(margin, size), self._within(far * margin, size, 13)]
            offsets += [-self._past(margin, size, 7), self._past(far * margin, size, 17)]
            offsets += [*self._entries.rounded(random.uniform(1, far, 6) * margin)]
        start = size * (self._low if side > 0 else self._high) + side * min(2 * margin, span / 4)
        if self._high > 2:  # The sums lie close together, so put them astride a power of 2.
            start = 2 ** math.floor(math.log2(size * self._high)) - side * margin / 2
        sums = np.array(offsets[: max(1, count - 1)])[random.permutation(d) % max(1, count - 1)]
        sums[Q[-1]] = 0
        return np.asarray(self._entries.rounded(start) + side * sums)

    def _rows(self, Y_a: Matrix, E: Indices, envelopes: list[Indices], *, ends: bool) -> Matrix:
        """The rows of a scanned set in the sample that compares them."""
        random, entries, size = self._random, self._entries, len(E)
        family = [S for Q in envelopes[::-1] for S in scanned_sets(Y_a, E, Q, self._constants)]
        group, inside = _groups(Y_a[E].sum(axis=0), envelopes)
        widths = np.bincount(group)
        outside = np.bincount(group, weights=inside) == 0

        pivot = widths * (self._low + self._design.density * (self._high - self._low))
        sums = np.tile(entries.rounded(pivot), (size, 1))
        sides = np.array([1] * ((size - 1) // 2) + [0] + [-1] * (size // 2))
        grains = np.zeros((size, len(widths) + 1))
        leads = self._leads(family, envelopes[-1], group)
        for i, side in enumerate(sides[: size - ends]):
            if side:
                S, lead = next(leads[side])
                shares = np.bincount(group[S], minlength=len(widths)).cumsum() * (lead / len(S))
                grains[i, 1:] = side * np.rint(shares / entries.grain)
        sums += np.diff(grains) * entries.grain
        # Any column from outside the envelopes turns the order round.
        sums[np.ix_(sides > 0, outside)] = entries.rounded(widths[outside] * self._low)
        sums[np.ix_(sides < 0, outside)] = entries.rounded(widths[outside] * self._high)
        rows = np.empty((size, self._design.d))
        for g, width in enumerate(widths):
            rows[:, group == g] = entries.with_sums(random, sums[:, g], width)
        return rows[random.permutation(size)]

    def _leads(
        self, family: list[ScannedSet], Q: Indices, group: Indices
    ) -> dict[int, Iterator[tuple[Indices, float]]]:
        """For the rows above (1) and below (−1) the pivot: columns, and the lead on them.

        A row that misses its threshold must still beat the whole other side, or lose to it. So on
        one side the misses are on Q, where every row differs from the pivot.
        """

        def threshold(S: Indices) -> float:
            return 2 * self._constants.deviation(len(S))

        def hit(S: Indices) -> tuple[Indices, float]:
            return S, self._past(threshold(S), len(S))

        def miss(S: Indices) -> tuple[Indices, float]:
            return S, self._within(threshold(S), len(S))

        if self._design.sums == 1:
            return {side: itertools.repeat(hit(Q)) for side in (1, -1)}
        random, gamma = self._random, self._constants.gamma
        room = (self._high - self._low) * min(self._design.density, 1 - self._design.density)
        farthest = len(Q) * (self._high - self._low)
        fitting = [S for S in family if threshold(S.columns) < room * len(S.columns)]
        used = itertools.cycle(self._most_fragile_first(fitting, Q) or [Q])
        unused = [S.columns for S in family if len(S.columns) < gamma]
        decoys = itertools.cycle(sorted(unused, key=len, reverse=True) or self._runs(Q, group))

        def one_side(*, is_free: bool) -> Iterator[tuple[Indices, float]]:
            yield hit(next(used))
            yield hit(next(decoys)) if is_free else miss(Q)
            yield hit(next(used))
            yield Q, farthest
            while True:
                yield miss(next(used)) if is_free else hit(Q)
                yield from (hit(next(used)) for _ in range(3))
                yield hit(next(decoys)) if is_free else miss(Q)
                yield Q, float(self._entries.rounded(random.uniform(threshold(Q) + 1, farthest)))

        free = random.choice([1, -1])
        return {side: one_side(is_free=side == free) for side in (1, -1)}

    def _most_fragile_first(self, family: list[ScannedSet], Q: Indices) -> list[Indices]:
        """In turn: a set that needs a large c, one that only a late j gives, and any other."""
        used = [S for S in family if len(S.columns) >= self._constants.gamma]
        orders = [
            sorted(used, key=lambda S: -min(S.offers.values(), default=0)),
            sorted(used, key=lambda S: -min(S.offers, default=0)),
            [used[index] for index in self._random.permutation(len(used))],
        ]
        return [S.columns for S in dict.fromkeys(itertools.chain(*zip(*orders, strict=True)))]

    def _runs(self, Q: Indices, group: Indices) -> list[Indices]:
        """Columns of Q whose sums follow each other, whether or not they are scanned."""
        ends = np.sort(self._random.choice(np.unique(group[Q]), (20, 2)))
        return [Q[(first <= group[Q]) & (group[Q] <= last)] for first, last in ends]


def _groups(y: Matrix, envelopes: list[Indices]) -> tuple[Indices, Mask]:
    """Number the groups of columns that no scanned set divides, and mark those of any envelope."""
    membership = np.zeros(len(y), dtype=np.intp)
    for Q in envelopes:
        membership *= 2
        membership[Q] += 1
    rank = np.unique(y, return_inverse=True)[1] * (membership > 0)
    return np.unique(rank * 2 ** len(envelopes) + membership, return_inverse=True)[
        1
    ], membership > 0
