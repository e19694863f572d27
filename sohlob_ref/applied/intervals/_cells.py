"""A table by its cells, which is all that the comparisons read."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from sohlob_ref.applied.practical import both_sides
from sohlob_ref.model import Indices, Mask, Matrix, Observations


@dataclass(frozen=True, eq=False)
class Cells:
    """The observed cells, numbered from 1. Cell 0 is empty, and stands for all the others.

    `at[j, i]` is the number of the cell in row i and column j. `moments[r]` is the mean of Yʳ in
    each cell, for r from 0 to 3. A cell is `high` if its mean is above ½. A game is in two cells.
    """

    at: NDArray[np.int32]
    row: Indices
    column: Indices
    count: Indices
    moments: Matrix
    high: Mask
    binary: bool
    games: bool

    @classmethod
    def of(cls, observations: Observations, games: bool) -> Self:
        """Group the observations. Each game is given once."""
        table = both_sides(observations) if games else observations
        place = table.J * table.n + table.I
        observed = np.zeros(table.d * table.n, dtype=bool)
        observed[place] = True
        at = np.cumsum(observed, dtype=np.int32) * observed
        cell = at[place].astype(np.intp)
        count = np.bincount(cell)
        Y = table.Y
        totals = np.array([count, *(np.bincount(cell, power) for power in (Y, Y * Y, Y * Y * Y))])
        moments = totals / np.maximum(count, 1)
        high = moments[1] > 0.5 + 1e-9  # A mean of ½ is low, however its sum was rounded.
        binary = bool(np.all((Y == 0) | (Y == 1)))
        column, row = np.divmod(np.append(0, np.flatnonzero(observed)), table.n)
        return cls(at.reshape(table.d, table.n), row, column, count, moments, high, binary, games)

    @property
    def n(self) -> int:
        """The number of rows."""
        return int(self.at.shape[1])

    def in_each_column(self, marked: Mask) -> Indices:
        """How many of the marked cells each column has."""
        return np.bincount(self.column[marked], minlength=len(self.at))
