"""The best staircase for the smooth model's estimate, from a few of its cells."""

import numpy as np

from sohlob_ref.applied.practical._arrays import Floats
from sohlob_ref.applied.practical._posterior import Posterior
from sohlob_ref.applied.practical._staircase import Staircase, best_staircase
from sohlob_ref.model import Indices, Observations

RANDOM_CELLS = 100_000
CLOSER_LOOKS = 4
MOST_LINES = 10_000  # rows, and columns, in one closer look


class BoundarySearch:
    """Looks at every cell of a small table; of a large one, at random cells and the boundary."""

    def __init__(self, smooth: Posterior, table: Observations, rng: np.random.Generator) -> None:
        self._smooth, self._n, self._d = smooth, table.n, table.d
        # An estimate stays among the outcomes: if all of them are 0, nothing is above p = 0.
        self._range = (table.Y.min(), table.Y.max()) if len(table) else (0.0, 1.0)
        size = table.n * table.d
        self._looks = 0 if size <= RANDOM_CELLS else CLOSER_LOOKS
        cells = rng.integers(size, size=RANDOM_CELLS) if self._looks else np.arange(size)
        self._first_look = self._look_at(cells)

    def cuts(self, p: float, rows: Indices, columns: Indices) -> Indices:
        """A cut passes halfway between known cells, so each look at it halves the doubt."""
        known = self._first_look
        staircase = best_staircase(known, p, rows, columns)
        for look in range(self._looks):
            known = _joined(known, self._look_at(_cells_on_boundary(staircase, look)))
            staircase = best_staircase(known, p, rows, columns)
        return staircase.cuts

    def _look_at(self, cells: Indices) -> Observations:
        I, J = np.divmod(np.sort(cells), self._d)
        estimates: Floats = np.clip(self._smooth.at(I, J), *self._range)
        return Observations(self._n, self._d, I, J, estimates)


def _cells_on_boundary(staircase: Staircase, look: int) -> Indices:
    """The cells on both sides of the cut, as i·d + j, in evenly spread rows and columns."""
    rows, columns = staircase.row_order, staircase.column_order
    n, d = len(rows), len(columns)
    cuts = staircase.cuts[rows]
    i, j = _spread(n, look), _spread(d, look)
    depths = np.searchsorted(-cuts, -j)
    in_rows = [rows[i] * d + columns[np.clip(cuts[i] - step, 0, d - 1)] for step in (0, 1)]
    in_columns = [rows[np.clip(depths - step, 0, n - 1)] * d + columns[j] for step in (0, 1)]
    return np.concatenate(in_rows + in_columns)


def _spread(size: int, look: int) -> Indices:
    """All positions of a short side. Of a long one, each look takes other ones."""
    stride = -(-size // MOST_LINES)
    return np.arange(look * stride // CLOSER_LOOKS, size, stride)


def _joined(first: Observations, second: Observations) -> Observations:
    I, J = np.append(first.I, second.I), np.append(first.J, second.J)
    return Observations(first.n, first.d, I, J, np.append(first.Y, second.Y))
