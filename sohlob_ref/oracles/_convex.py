"""Weighted bi-isotonic least squares for given orders, as a quadratic programme in cvxpy."""

import numpy as np
from numpy.typing import ArrayLike

from sohlob_ref._errors import require
from sohlob_ref.model import Matrix, Observations, as_ranks, rearranged
from sohlob_ref.oracles._result import LeastSquares, completed, counts_and_means

# Where neighbouring cells tie, a fitted value is accurate to about the root of the duality gap.
SOLVER_OPTIONS = {"solver": "CLARABEL", "tol_gap_abs": 1e-11, "tol_gap_rel": 1e-11}


class SolverError(RuntimeError):
    """The solver behind `convex_least_squares` did not report an optimal solution."""


def convex_least_squares(observations: Observations, pi: ArrayLike, eta: ArrayLike) -> LeastSquares:
    """The least-squares estimator over ℂ_Biso(`pi`, `eta`). It needs the extra `baseline`.

    `pi` and `eta` are ranks. A cell weighs as much as it has observations, and may have none.
    Any status of the solver but "optimal" raises `SolverError`.
    """
    counts, means = counts_and_means(observations)
    pi, eta = as_ranks("pi", pi, observations.n), as_ranks("eta", eta, observations.d)
    weights = rearranged(counts, pi, eta)
    fit = _solve(weights, rearranged(means, pi, eta))
    return completed(observations, fit, weights > 0, pi, eta)


def _solve(weights: Matrix, means: Matrix) -> Matrix:
    cvxpy = require("cvxpy", "baseline")
    n, d = weights.shape
    X = cvxpy.Variable((n, d))
    constraints = [X[0, 0] <= 1, X[n - 1, d - 1] >= 0]
    if n > 1:
        constraints.append(X[1:] <= X[:-1])
    if d > 1:
        constraints.append(X[:, 1:] <= X[:, :-1])
    distance = cvxpy.sum(cvxpy.multiply(weights, cvxpy.square(X - means)))
    problem = cvxpy.Problem(cvxpy.Minimize(distance), constraints)
    try:
        problem.solve(**SOLVER_OPTIONS)
    except cvxpy.SolverError as error:
        raise SolverError(f"least squares on a {n} × {d} table failed: {error}") from error
    if problem.status != cvxpy.OPTIMAL:
        raise SolverError(f"least squares on a {n} × {d} table ended as '{problem.status}'")
    return np.asarray(X.value, dtype=np.float64)
