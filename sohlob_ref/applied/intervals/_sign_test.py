"""The exact test for outcomes of 0 and 1, where no shared cell is repeated."""

import functools
import math
from collections.abc import Iterator
from statistics import NormalDist

import numpy as np

from sohlob_ref.model import Indices, Matrix

_LEAST_TAIL = 1e-30  # Smaller tails are rounded up to this, which is below any level in use.
_REACH = 6.5  # P(Bin(N, ½) ≤ N/2 − 6.5·√N) ≤ exp(−84) by Hoeffding's inequality.
_ROUNDING = 1 + 1e-9


class SignTest:
    """Sign tests on several windows, joined by the levels that each can attain."""

    def p_values(self, sums: Matrix, shares: Matrix) -> Matrix:
        """One p-value for each pair, from an array [r − 1, window, pair] of the sums of Dʳ."""
        trials = np.rint(sums[1]).astype(np.intp)
        losses = np.rint((sums[1] - sums[0]) / 2).astype(np.intp)
        groups = list(_by_value(trials.ravel()))

        tails = np.empty(trials.shape)
        for N, where in groups:
            first, table = _lower_tails(N)
            tails.flat[where] = table.take(losses.flat[where] - first, mode="clip")
        q = np.min(tails / shares[:, None], axis=0)

        allowed, attained = shares[:, None] * q * _ROUNDING, np.empty(trials.shape)
        for N, where in groups:
            table = _lower_tails(N)[1]
            fitting = np.searchsorted(table, allowed.flat[where], side="right")
            attained.flat[where] = np.where(fitting > 0, table[fitting - 1], 0)
        p: Matrix = attained.sum(axis=0)
        return p

    def least_z_squared(self, level: float) -> float:
        """No p-value reaches the level unless (ΣD)²/ΣD² is this large in some window.

        A tail is at least Φ(−√(2N·KL)) (Zubkov and Serov), and N·KL ≤ z²·log 2.
        """
        return NormalDist().inv_cdf(min(level, 0.5)) ** 2 / (2 * math.log(2))


@functools.lru_cache(maxsize=2048)
def _lower_tails(N: int) -> tuple[int, Matrix]:
    """A first count, and P(Bin(N, ½) ≤ l) from that l on. Far out, the last entry is 1."""
    first = max(0, math.floor(N / 2 - _REACH * math.sqrt(N)))
    l = np.arange(first, N - first)
    weights = np.cumprod(np.append(1.0, (N - l) / (l + 1)))
    return first, np.maximum(np.cumsum(weights) / weights.sum(), _LEAST_TAIL)


def _by_value(values: Indices) -> Iterator[tuple[int, Indices]]:
    """Each value, with the places that hold it."""
    order = np.argsort(values.astype(np.min_scalar_type(values.max(initial=0))), kind="stable")
    starts = np.flatnonzero(np.diff(values[order], prepend=-1))
    return zip(values[order[starts]].tolist(), np.split(order, starts)[1:], strict=True)
