"""The test for any outcomes in [0, 1], and for repeated cells. It assumes only ordered means."""

import math

import numpy as np

from sohlob_ref.model import Matrix

_LARGEST_STAKE, _STAKE_RATIO = 0.9, 2 / 3
_LARGEST_EXPONENT = 200.0  # Wealth is capped here, far above any level in use.


class BettingTest:
    """Stake a share λ of one's wealth on each match, and average over windows and stakes."""

    def __init__(self, most_matches: float) -> None:
        """The best stake is about z/√m for m matches, so larger tables need smaller stakes."""
        self._stakes = [_LARGEST_STAKE]
        while (self._stakes[-1] * _STAKE_RATIO) ** 2 * most_matches >= 4:
            self._stakes.append(self._stakes[-1] * _STAKE_RATIO)

    def p_values(self, sums: Matrix, shares: Matrix) -> Matrix:
        """One p-value for each pair, from an array [r − 1, window, pair] of the sums of Dʳ."""
        wealth = np.zeros(sums.shape[2])
        for stake in self._stakes:
            # A cubic in D that stays below log(1 + λD), and meets it at −1, 0 and 1.
            cubic = (stake, math.log1p(-(stake**2)) / 2, math.atanh(stake) - stake)
            exponent = np.minimum(np.tensordot(cubic, sums, axes=1), _LARGEST_EXPONENT)
            wealth += shares @ np.exp(exponent) / len(self._stakes)
        return 1 / np.maximum(wealth, 1)

    def least_z_squared(self, level: float) -> float:
        """No p-value reaches the level unless (ΣD)²/ΣD² is this large in some window.

        The cubic is at most λD − (1 − log 2)·λ²D², whose sum is at most z²/(4 − 4·log 2).
        """
        return 4 * (1 - math.log(2)) * max(-math.log(level), 0)
