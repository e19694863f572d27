"""What both least-squares oracles start from, and what they return."""

from dataclasses import dataclass

import numpy as np

from sohlob_ref._errors import InputError
from sohlob_ref.model import Mask, Matrix, Observations, Ranks, cell_means


@dataclass(frozen=True, eq=False)
class LeastSquares:
    """A matrix in ℂ_Biso(`pi`, `eta`) with the least squared distance to the observations.

    `M` is indexed like the observations, and `residual` is Σₜ (Y′ₜ − M[Iₜ, Jₜ])². The data fix M
    on observed cells only. Any other cell lies halfway between the least and the largest value in
    [0, 1] that the orders allow it.
    """

    M: Matrix
    pi: Ranks
    eta: Ranks
    residual: float


def counts_and_means(observations: Observations) -> tuple[Matrix, Matrix]:
    """How often each cell was observed, which is its weight, and its mean outcome."""
    if not isinstance(observations, Observations):
        kind = type(observations).__name__
        raise InputError(f"observations must be Observations(n, d, I, J, Y), not {kind!r}")
    counts = np.zeros((observations.n, observations.d))
    np.add.at(counts, (observations.I, observations.J), 1)
    return counts, cell_means(observations)


def completed(
    observations: Observations, fit: Matrix, observed: Mask, pi: Ranks, eta: Ranks
) -> LeastSquares:
    """The result for a fit on the observed cells. `fit` and `observed` are sorted by π and η.

    Running extremes are monotone whatever they are given, so the result is exactly bi-isotonic
    even where a solver's answer is so only up to its tolerance.
    """
    fit = fit.clip(0, 1)
    least, largest = np.where(observed, fit, 0.0)[::-1, ::-1], np.where(observed, fit, 1.0)
    for axis in (0, 1):
        least = np.maximum.accumulate(least, axis=axis)
        largest = np.minimum.accumulate(largest, axis=axis)
    M = ((least[::-1, ::-1] + largest) / 2)[np.ix_(pi, eta)]
    errors = observations.Y - M[observations.I, observations.J]
    return LeastSquares(M, pi.copy(), eta.copy(), float(errors @ errors))
