"""The losses of many matrices under many pairs of orders at once, and the bounds between them.

Every array of results has the axes (row order, column order, matrix).
"""

import itertools
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sohlob_ref import Level

Table: TypeAlias = NDArray[Any]
CELLS = (-2, -1)


@dataclass(frozen=True)
class Bound:
    """left ≤ right, which is trivial wherever the left side could not have been larger."""

    left: Table
    right: Table
    trivial: Table

    def verdicts(self) -> dict[str, Table]:
        """Where each verdict applies. All values are dyadic, so no rounding is allowed for."""
        true = self.left <= self.right
        return {"held": true & ~self.trivial, "vacuous": true & self.trivial, "violated": ~true}

    def ratio(self) -> float:
        """The largest left side over right side."""
        positive = self.right > 0
        return float((self.left[positive] / self.right[positive]).max(initial=0))


class LossTable:
    """Bi-isotonic `matrices`, each mis-sorted in every way. The first order is the true one."""

    def __init__(self, matrices: Table) -> None:
        _, n, d = matrices.shape
        self.matrices = matrices
        self.row_orders = np.array(list(itertools.permutations(range(n))))
        self.column_orders = np.array(list(itertools.permutations(range(d))))
        self.moved = np.array(
            [
                [matrices[:, rows][:, :, columns] for columns in self.column_orders]
                for rows in self.row_orders
            ]
        )
        self.frobenius = ((self.moved - matrices) ** 2).sum(axis=CELLS)

    def permutation_loss(self, level: Level) -> Table:
        """𝓛. Its slice [:, :1] is 𝓡, and its slice [:1] is 𝓒."""
        high, low = level.sides(self.matrices)
        moved_high, moved_low = level.sides(self.moved)
        return np.asarray((high & moved_low | low & moved_high).sum(axis=CELLS))

    def classification_loss(self, level: Level) -> Table:
        """L_{0,1,NA}, when the mis-sorted matrix is taken for M̂ and cut at p."""
        high, low = level.sides(self.matrices)
        return np.asarray(np.where(self.moved >= level.p, low, high).sum(axis=CELLS))

    def bounds(self, level: Level) -> dict[tuple[str, str], Bound]:
        """Lemma A.1 and the Frobenius bounds, by statement and part."""
        p, h = level.p, level.h
        loss = self.permutation_loss(level)
        below = self.permutation_loss(Level(p - h / 2, h / 2))
        above = self.permutation_loss(Level(p + h / 2, h / 2))
        upper = 2 * np.minimum(below[:, :1] + above[:1], above[:, :1] + below[:1])
        lower = np.maximum(loss[:, :1], loss[:1])

        highs, lows = (
            side.sum(axis=CELLS) * (self.frobenius > 0) for side in level.sides(self.matrices)
        )
        most_swapped, most_wrong = 2 * np.minimum(highs, lows), highs + lows
        swapped, wrong = self.frobenius / (2 * h) ** 2, self.frobenius / h**2
        return {
            ("Lemma A.1", "upper"): Bound(loss, upper, upper >= most_swapped),
            ("Lemma A.1", "lower"): Bound(lower, loss, np.minimum(loss[:, :1], loss[:1]) == 0),
            ("Frobenius bound (permutation)", ""): Bound(loss, swapped, swapped >= most_swapped),
            ("Frobenius bound (classification)", ""): Bound(
                self.classification_loss(level), wrong, wrong >= most_wrong
            ),
        }
