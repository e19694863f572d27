"""Slow, independent answers to test against: enumeration and bi-isotonic least squares."""

from sohlob_ref.oracles._convex import SolverError, convex_least_squares
from sohlob_ref.oracles._enumeration import bi_isotonic_matrices, count_bi_isotonic
from sohlob_ref.oracles._exact_least_squares import exact_least_squares
from sohlob_ref.oracles._result import LeastSquares

__all__ = [
    "LeastSquares",
    "SolverError",
    "bi_isotonic_matrices",
    "convex_least_squares",
    "count_bi_isotonic",
    "exact_least_squares",
]
