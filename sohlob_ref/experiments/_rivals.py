"""The methods that SoHLoB is measured against. docs/experiments.md credits each."""

import itertools
import math

import numpy as np

from sohlob_ref.applied import practical
from sohlob_ref.experiments._cell_sums import Tally, log_resolution, ranks_by
from sohlob_ref.model import Level, Matrix, Observations, Ranks, Truth
from sohlob_ref.oracles import convex_least_squares

Generator = np.random.Generator

MOST_PAIRS_OF_ORDERS = 576  # Those of a 4 × 4 table.
_MOST_SWEEPS, _SETTLED = 30, 1e-4


class NotApplicableError(Exception):
    """A method raises this for a table that it is not meant for. The trial counts as skipped."""


def borda(observations: Observations, level: Level, rng: Generator) -> tuple[Ranks, Ranks]:
    """Sort the rows and the columns by their means."""
    rows, columns = practical.mean_outcomes(observations, tournament=False)
    return ranks_by(rows), ranks_by(columns)


def two_dimensional(
    observations: Observations,
    level: Level,
    rng: Generator,
    margin: float = 0.96,
    widths: tuple[float, ...] = (1, 2, 4),
) -> tuple[Ranks, Ranks]:
    """After Mao, Pananjady and Wainwright: compare rows on blocks of columns with similar means.

    The columns are cut into blocks of w·√(d/λ₀), for each w of `widths`. A row beats another if it
    leads by `margin`·√log(λ₀²nd) standard errors on some block or on all columns. Rows go by their
    wins less their losses, and then by their means.
    """
    tally, Y = Tally.of(observations, level.p), observations.Y
    lambda0 = max(len(Y), 1) / tally.sums.size
    sigma = math.sqrt((Y - level.p) @ (Y - level.p) / max(len(Y), 1))
    lead = (
        margin
        * math.sqrt(log_resolution(observations.n, observations.d, lambda0))
        * sigma
        * math.sqrt(2 / lambda0)
    )

    def rank(tally: Tally, other: Tally) -> Ranks:
        n, d = tally.sums.shape
        by_mean, beats = np.argsort(-other.row_means()), np.zeros((n, n), dtype=bool)
        before = [np.pad(each[by_mean].cumsum(axis=0), ((1, 0), (0, 0))) for each in other]
        for count in {1, *(min(d, math.ceil(math.sqrt(d * lambda0) / w)) for w in widths)}:
            for start, stop in itertools.pairwise(np.arange(count + 1) * d // count):
                counts, sums = (each[stop] - each[start] for each in before)
                means = (sums / np.maximum(counts, 1)).astype(np.float32)
                beats |= means[:, None] > means + lead / math.sqrt(stop - start)
        return ranks_by(beats.sum(axis=1) - beats.sum(axis=0), tally.row_means())

    transposed = tally.transposed()
    return rank(tally, transposed), rank(transposed, tally)


def rasch(
    observations: Observations, level: Level, rng: Generator, ridge: float = 1.0
) -> tuple[Ranks, Ranks]:
    """Sort by Rasch's model, in which a cell's logit is its row's skill plus its column's ease.

    Rows and columns take Newton steps in turn, under a normal prior with precision `ridge`.
    """
    counts, excess = Tally.of(observations, 0.5)
    skill, ease = np.zeros(observations.n), np.zeros(observations.d)

    def newton_step(own: Matrix, axis: int) -> Matrix:
        lift = np.tanh(np.add.outer(skill / 2, ease / 2))  # 2·chance − 1
        expected = counts * lift
        slope = (excess.sum(axis) - expected.sum(axis) / 2) - ridge * (own - own.mean())
        curvature = (counts.sum(axis) - (expected * lift).sum(axis)) / 4 + ridge
        return np.asarray(np.clip(slope / curvature, -1, 1))

    for _ in range(_MOST_SWEEPS):
        skill += (moved := newton_step(skill, 1))
        ease += newton_step(ease, 0)
        if np.ptp(moved) < _SETTLED and abs(moved).max() < 1:  # Clipped steps are equal too.
            break
    return ranks_by(skill), ranks_by(ease)


def refine(observations: Observations, level: Level, rng: Generator) -> tuple[Ranks, Ranks]:
    """The orders of `practical.refine`, the default of `sohlob fit`."""
    (staircase,) = practical.refine(observations, [level], rng=rng)
    return staircase.pi, staircase.eta


def least_squares(observations: Observations, level: Level, rng: Generator) -> tuple[Ranks, Ranks]:
    """The orders whose bi-isotonic fit by cvxpy has the least residual. It tries every pair."""
    n, d = observations.n, observations.d
    if math.factorial(min(n, 9)) * math.factorial(min(d, 9)) > MOST_PAIRS_OF_ORDERS:
        raise NotApplicableError("it tries every pair of orders, so 4 × 4 is its limit")
    pairs = itertools.product(itertools.permutations(range(n)), itertools.permutations(range(d)))
    best = min(
        (convex_least_squares(observations, *pair) for pair in pairs), key=lambda f: f.residual
    )
    return best.pi, best.eta


def bayes(observations: Observations, truth: Truth) -> tuple[Ranks, Ranks]:
    """The best rule on the lower-bound family: sort the rows by their likelihood ratios.

    It is told the two kinds of row and the order of the columns, so no method can expect less loss.
    """
    M, I, J, Y = truth.M, observations.I, observations.J, observations.Y
    good, bad = M[truth.pi.argmin()], M[truth.pi.argmax()]
    if not ((M == good).all(axis=1) | (M == bad).all(axis=1)).all():
        raise NotApplicableError("it needs a matrix with two kinds of row")
    if np.isin(Y, (0, 1)).all():
        good, bad = (np.clip(row, 1e-12, 1 - 1e-12) for row in (good, bad))
        ratios = np.where(Y == 1, np.log(good / bad)[J], np.log((1 - good) / (1 - bad))[J])
    else:
        ratios = (good - bad)[J] * (Y - (good + bad)[J] / 2)
    return ranks_by(np.bincount(I, ratios, observations.n)), truth.eta
