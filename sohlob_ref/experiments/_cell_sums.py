"""The counts and sums of each cell, which are all that most methods read."""

import math
from typing import NamedTuple, TypeAlias

import numpy as np

from sohlob_ref.model import Indices, Matrix, Observations, Ranks, inverse

Part: TypeAlias = Indices | slice


class Tally(NamedTuple):
    """How often each cell was observed, and its sum of y − p."""

    counts: Matrix
    sums: Matrix

    @classmethod
    def of(cls, observations: Observations, p: float) -> "Tally":
        """The tally of these observations about the threshold p."""
        n, d = observations.n, observations.d
        cell = observations.I * d + observations.J
        counts, sums = (np.bincount(cell, w, n * d) for w in (None, observations.Y - p))
        return cls(counts.astype(float).reshape(n, d), np.asarray(sums, float).reshape(n, d))

    def transposed(self) -> "Tally":
        """The tally of Mᵀ."""
        return Tally(np.ascontiguousarray(self.counts.T), np.ascontiguousarray(self.sums.T))

    def row_means(self, rows: Part = slice(None), columns: Part = slice(None)) -> Matrix:
        """The mean of y − p for each of these rows on these columns; 0 without an observation."""
        counts, sums = (each[rows][:, columns].sum(axis=1) for each in self)
        return np.asarray(sums / np.maximum(counts, 1))


def log_resolution(n: int, d: int, lambda0: float) -> float:
    """log(λ₀n·λ₀d), and at least 1. More data invites more comparisons, so margins grow with it."""
    return max(1, math.log(lambda0 * n * lambda0 * d))


def ranks_by(*scores: Matrix | Indices) -> Ranks:
    """Rank 0 for the highest first score. Later scores break ties, and then the index does."""
    return inverse(np.lexsort([-score for score in reversed(scores)]))
