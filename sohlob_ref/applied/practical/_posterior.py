"""The smooth model's estimate of M, kept as draws so that no n × d array is ever formed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sohlob_ref.applied.practical._arrays import Floats, positions
from sohlob_ref.model import Indices

COLUMN_GROUPS = 64
BLOCK = 2048  # rows summed at a time, which bounds the memory


@dataclass(frozen=True)
class Draw:
    """One plausible matrix: cell (i, j) holds `chances[rows[i], columns[j]]`."""

    rows: NDArray[np.uint8]
    columns: NDArray[np.uint8]
    chances: Floats


@dataclass(frozen=True)
class Posterior:
    """The mean of several draws."""

    draws: list[Draw]

    def transposed(self) -> "Posterior":
        return Posterior([Draw(draw.columns, draw.rows, draw.chances.T) for draw in self.draws])

    def skew_symmetric(self) -> "Posterior":
        """The average of M and 1 − Mᵀ, as a tournament needs."""
        mirrored = [Draw(draw.columns, draw.rows, 1 - draw.chances.T) for draw in self.draws]
        return Posterior(self.draws + mirrored)

    def at(self, I: Indices, J: Indices) -> Floats:
        """The estimate of each cell (I[t], J[t])."""
        total = np.zeros(len(I))
        for draw in self.draws:
            row_start = draw.rows.astype(np.intp) * len(draw.chances)
            total += draw.chances.take(row_start[I] + draw.columns[J])
        return total / len(self.draws)

    def row_means(self) -> Floats:
        total = np.zeros(len(self.draws[0].rows))
        for draw in self.draws:
            columns_at = np.bincount(draw.columns, minlength=len(draw.chances))
            total += (draw.chances @ columns_at / len(draw.columns))[draw.rows]
        return total / len(self.draws)

    def total_cuts(self, column_order: Indices, thresholds: Sequence[float]) -> Indices:
        """For each row by itself, its best cut in this column order, summed over thresholds.

        Only cuts between COLUMN_GROUPS groups of neighbouring columns are tried.
        """
        n, d = len(self.draws[0].rows), len(column_order)
        cuts = np.linspace(0, d, min(COLUMN_GROUPS, d) + 1).round().astype(np.intp)
        first_cut_past = np.searchsorted(cuts, positions(column_order), side="right")
        running = [_running_sums(draw, first_cut_past, len(cuts)) for draw in self.draws]
        total = np.zeros(n, dtype=np.intp)
        for first in range(0, n, BLOCK):
            block = slice(first, first + BLOCK)
            inside = np.zeros((len(total[block]), len(cuts)))
            for draw, sums in zip(self.draws, running, strict=True):
                inside += sums.take(draw.rows[block], axis=0)
            for p in thresholds:
                total[block] += cuts[np.argmax(inside / len(self.draws) - p * cuts, axis=1)]
        return total


def _running_sums(draw: Draw, first_cut_past: Indices, cuts: int) -> Floats:
    """The sum of the chances before each cut, for a row at each grid point."""
    points = len(draw.chances)
    columns_at = np.bincount(first_cut_past * points + draw.columns, minlength=cuts * points)
    return np.cumsum(draw.chances @ columns_at.reshape(cuts, points).T, axis=1)
