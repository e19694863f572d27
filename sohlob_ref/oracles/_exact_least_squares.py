"""Bi-isotonic least squares by enumeration: every pair of orders, and every staircase."""

import itertools
import math

import numpy as np
from numpy.typing import ArrayLike

from sohlob_ref._errors import InputError
from sohlob_ref.model import Matrix, Observations, Ranks, as_ranks, rearranged
from sohlob_ref.oracles._enumeration import bi_isotonic_matrices
from sohlob_ref.oracles._result import LeastSquares, completed, counts_and_means

MOST_PAIRS_OF_ORDERS = 20_000  # 5 × 5 has 14,400.


def exact_least_squares(
    observations: Observations, *, pi: ArrayLike | None = None, eta: ArrayLike | None = None
) -> LeastSquares:
    """The least-squares estimator over all real matrices of ℂ_Biso, for tiny tables.

    An order that is left out is searched over all permutations; several may fit equally well.
    More than 20,000 pairs of orders are refused. No solver is used: the only error is rounding.
    """
    counts, means = counts_and_means(observations)
    n, d = counts.shape
    if _order_count(pi, n) * _order_count(eta, d) > MOST_PAIRS_OF_ORDERS:
        raise InputError(
            f"a {n} × {d} table has too many orders to try (the limit is "
            f"{MOST_PAIRS_OF_ORDERS:,} pairs): give pi and eta, or use a smaller table"
        )
    pairs = itertools.product(_orders("pi", pi, n), _orders("eta", eta, d))
    staircases = bi_isotonic_matrices(n, d, [0, 1]).reshape(-1, n * d)

    def fit_for(pi: Ranks, eta: Ranks) -> LeastSquares:
        weights = rearranged(counts, pi, eta)
        fit = _peel(staircases, weights.ravel(), rearranged(means, pi, eta).ravel())
        return completed(observations, fit.reshape(n, d), weights > 0, pi, eta)

    return min(itertools.starmap(fit_for, pairs), key=lambda result: result.residual)


def _peel(staircases: Matrix, weights: Matrix, means: Matrix) -> Matrix:
    """Isotonic regression, from its largest value down.

    Among the cells that are left, the staircase with the highest weighted mean is fitted by that
    mean. Clipping the result to [0, 1] afterwards gives the best fit within those bounds.
    """
    fit, left = np.zeros(len(means)), weights.copy()
    while left.any():
        candidates = staircases[staircases @ left > 0]
        averages = (candidates @ (left * means)) / (candidates @ left)
        block = candidates[averages.argmax()] * left > 0
        fit[block], left[block] = averages.max(), 0
    return fit


def _order_count(given: ArrayLike | None, size: int) -> int:
    return math.factorial(size) if given is None else 1


def _orders(name: str, given: ArrayLike | None, size: int) -> list[Ranks]:
    if given is not None:
        return [as_ranks(name, given, size)]
    return [np.array(ranks, dtype=np.intp) for ranks in itertools.permutations(range(size))]
