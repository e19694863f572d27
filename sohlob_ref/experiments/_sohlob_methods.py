"""Algorithm 1 as a method: with proved constants, and changed step by step into `shared`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Literal

import numpy as np

from sohlob_ref import fast, model
from sohlob_ref.algorithms import envelope
from sohlob_ref.experiments._cell_sums import Tally, log_resolution, ranks_by
from sohlob_ref.model import (
    Constants,
    Indices,
    LazySamples,
    Level,
    Matrix,
    Observations,
    Ranks,
    inverse,
)

GAMMA = 4
NEIGHBOURS = 1.5
"""A final set's envelope is found from this many times ρ²/h² rows on each side of it."""


def covered_constants(n: int, d: int, lambda0: float, sigma: float | None = None) -> Constants:
    """The proved constants, or the paper's for noise of size σ that leaves [0, 1]."""
    if sigma is None:
        return Constants.proved(n, d, lambda0)
    return Constants.from_paper(n, d, lambda0, sigma=sigma)


@dataclass(frozen=True)
class Variant:
    """The unchanged Algorithm 1 on the rows and on the columns, with other inputs and tie-breaks.

    `margin` scales ρ = margin·σ·√log(λ₀²nd), where σ² is the variance of a sample's cells, over λ₁.
    None takes the constants that a theorem covers. The `samples` are "dealt" as in the paper,
    "pooled" into one that plays every role, or that one "centred": p + Σ(y − p)/λ₀ in each cell.
    `within` orders each final set: at "random", by "means", or by means on the set's "envelope".
    """

    margin: float | None = None
    samples: Literal["dealt", "pooled", "centred"] = "dealt"
    within: Literal["random", "means", "envelope"] = "random"

    def __call__(
        self, observations: Observations, level: Level, rng: np.random.Generator
    ) -> tuple[Ranks, Ranks]:
        tally = Tally.of(observations, level.p)
        for_rows, constants = self._inputs(observations, tally, level, rng)
        pi = self._rank(for_rows, constants, tally, level, rng)
        tally = tally.transposed()
        if self.samples == "dealt":
            return pi, self._rank(for_rows.transposed(), constants, tally, level, rng)
        for_columns = _in_every_role(np.ascontiguousarray(for_rows[0].T))
        return pi, self._rank(for_columns, constants, tally, level, rng)

    def _inputs(
        self, observations: Observations, tally: Tally, level: Level, rng: np.random.Generator
    ) -> tuple[LazySamples, Constants]:
        n, d, Y = observations.n, observations.d, observations.Y
        lambda0 = max(len(Y), 1) / (n * d)
        if self.samples == "dealt":
            samples, lambda1 = (
                model.split(observations, rng),
                model.observed_fraction(n, d, lambda0),
            )
        elif self.samples == "pooled":
            samples, lambda1 = _in_every_role(model.cell_means(observations)), -math.expm1(-lambda0)
        else:
            samples, lambda1 = _in_every_role(level.p + tally.sums / lambda0), 1

        if self.margin is None:
            is_bounded = bool(((Y >= 0) & (Y <= 1)).all())
            return samples, covered_constants(n, d, lambda0, None if is_bounded else float(Y.std()))
        # A Poisson sum of λ₀ terms y − p has the variance λ₀·E(y − p)².
        if self.samples == "centred":
            variance = float((Y - level.p) @ (Y - level.p)) / max(len(Y), 1) / lambda0
        else:
            variance = float(samples[0].var()) / lambda1
        rho = self.margin * math.sqrt(max(variance, 1e-12) * log_resolution(n, d, lambda0))
        return samples, Constants(rho, GAMMA, lambda1)

    def _rank(
        self,
        samples: LazySamples,
        constants: Constants,
        tally: Tally,
        level: Level,
        rng: np.random.Generator,
    ) -> Ranks:
        run = fast.sohlob(samples, level, constants, rng)
        if self.within == "random":
            return run.pi
        if self.within == "means":
            return ranks_by(-_set_of(run.partition), tally.row_means())
        return by_envelopes(run.partition, samples[0], tally, level, constants)


def by_envelopes(
    partition: Sequence[Sequence[int]], Y: Matrix, tally: Tally, level: Level, constants: Constants
) -> Ranks:
    """In place of `permutation`: order each set by its rows' means on the set's own envelope.

    On the other columns its rows are all high or all low, so those add nothing but noise. A final
    set is too small to be a neighbour in Algorithm 5, so the nearest rows on each side stand in.
    """
    set_of, means = _set_of(partition), tally.row_means()
    order, local = inverse(ranks_by(-set_of, means)), np.zeros(len(means))
    reach = math.ceil(NEIGHBOURS * (constants.rho / level.h) ** 2)
    for start, stop in pairwise(accumulate(map(len, partition), initial=0)):
        sets = order[max(0, start - reach) : start], order[start:stop], order[stop:][:reach]
        Q = envelope(1, sets, [len(E) > 0 for E in sets], Y, level, constants)
        local[sets[1]] = tally.row_means(sets[1], Q)
    return ranks_by(-set_of, local, means)


def _set_of(partition: Sequence[Sequence[int]]) -> Indices:
    """The position of each row's set."""
    positions = np.repeat(np.arange(len(partition)), [len(E) for E in partition])
    return positions[np.argsort(np.concatenate(partition))]


def _in_every_role(Y: Matrix) -> LazySamples:
    return LazySamples(model.sample_count(*Y.shape), lambda _: Y)
