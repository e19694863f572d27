"""What follows from who was given which task, before any outcome is read."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from sohlob_ref.applied.intervals._cells import Cells
from sohlob_ref.model import Mask, Matrix


@dataclass(frozen=True, eq=False)
class Design:
    """For each pair of rows, how much there is to compare.

    `overlap` is m of the specification, which bounds the pair's number of matches. A pair is
    `tested` if that is large enough, and `single` if no cell that it shares is repeated.
    """

    overlap: Matrix
    tested: Mask
    single: Mask

    @classmethod
    def of(cls, cells: Cells, alpha: float) -> Self:
        """A pair with too few matches to be told apart is given none of the error budget."""
        counts = cells.count.astype(np.float32)[cells.at]
        seen = np.minimum(counts, 1)
        own = (counts.T @ seen).astype(np.float64)  # Row i's observations where row k has any.
        single = np.maximum(own, own.T) == seen.T @ seen
        overlap = np.minimum(own, own.T) + (counts if cells.games else 0)
        np.fill_diagonal(overlap, 0)
        needed = 1
        while np.count_nonzero(overlap >= needed) * 0.5**needed > alpha:
            needed += 1
        return cls(overlap, overlap >= needed, single)

    def typical_overlap(self) -> int:
        """The median over all pairs, rounded down."""
        pairs = self.overlap[np.triu_indices_from(self.overlap, 1)]
        return int(np.median(pairs)) if len(pairs) else 0
