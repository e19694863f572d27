"""The kinds of number that the samples of a large case hold, and random rows with given sums."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sohlob_ref.conformance._audit import MARGIN
from sohlob_ref.model import Matrix

_COARSE = 2.0**-6  # Most real entries are multiples of this, which keeps a request short.
_FINE = 2.0**-30
_FINE_ROWS = 6  # In these every entry loses the same digits in single precision, which adds up.


@dataclass(frozen=True)
class Entries:
    """Numbers from `low` to `high`: whole ones, or binary fractions."""

    low: float
    high: float
    whole: bool

    @property
    def grain(self) -> float:
        """Every sum is a multiple of this."""
        return 1 if self.whole else _FINE

    def above(self, bound: float, count: int, hairs: float) -> float:
        """The least sum of `count` entries that clears the bound by `hairs` times `MARGIN`."""
        hair = MARGIN * max(1, self.high, -self.low) * count
        return float(np.ceil((bound + hairs * hair) / self.grain) * self.grain)

    def below(self, bound: float, count: int, hairs: float) -> float:
        return -self.above(-bound, count, hairs)

    def rounded(self, sums: ArrayLike) -> Matrix:
        step = 1 if self.whole else _COARSE
        return np.asarray(np.round(np.asarray(sums) / step) * step)

    def with_sums(self, random: np.random.RandomState, sums: Matrix, count: int) -> Matrix:
        """A row of `count` entries for each sum, or for the nearest sum that they can have.

        The rows are shuffled one by one, so an entry that is lost changes each sum differently.
        """
        step = 1 if self.whole else _COARSE
        steps, rest = np.divmod(np.clip(sums, count * self.low, count * self.high), step)
        share, extra = np.divmod(steps[:, None], count)
        rows = (share + (np.arange(count) < extra)) * step
        givers, takers = rows[:, : count // 2], rows[:, count - count // 2 :]
        if self.high - self.low > step:
            room = np.minimum(givers - self.low, self.high - takers)
            gifts = np.floor(random.random_sample(room.shape) * room / step) * step
            givers -= gifts
            takers += gifts
        if not self.whole:
            fine = np.floor(rest[:_FINE_ROWS] / count / _FINE) * _FINE
            rows[:_FINE_ROWS] += fine[:, None]
            rest[:_FINE_ROWS] -= fine * count
            rows[np.arange(len(rows)), rows.argmin(axis=1)] += rest
        return np.take_along_axis(rows, random.random_sample(rows.shape).argsort(axis=1), axis=1)


BINARY = Entries(0, 1, whole=True)
REAL = Entries(0, 1, whole=False)
