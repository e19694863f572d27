"""What the simulation and the judge know, and the engine does not: M, π and η, by classes."""

import numpy as np
from numpy.typing import NDArray

from sohlob_ref.aggregate._classes import ClassMatrix
from sohlob_ref.model import Indices, Level, Matrix, Ranks


class Side:
    """The rows, or the columns: the true rank and the class of each."""

    def __init__(self, sizes: Indices, ranks: Ranks) -> None:
        self.sizes, self.ranks = sizes, ranks
        self._class_at_rank = np.repeat(np.arange(len(sizes)), sizes)
        self.classes: Indices = self._class_at_rank[ranks]

    def count(self, lines: Indices) -> Indices:
        """How many of these rows, or columns, each class has."""
        return np.bincount(self.classes[lines], minlength=len(self.sizes))

    def moves(self, estimate: Ranks) -> Indices:
        """Entry (a, a′): how many places of class a the estimated ranks give to class a′."""
        size = len(self.sizes)
        pairs = self._class_at_rank[estimate] * size + self.classes
        return np.bincount(pairs, minlength=size * size).reshape(size, size)

    def no_moves(self) -> Indices:
        """The same for the true ranks."""
        return np.diag(self.sizes)


class ClassTruth:
    """A `ClassMatrix` behind π and η. Its methods are those of `model`, counted by class."""

    def __init__(self, matrix: ClassMatrix, pi: Ranks, eta: Ranks) -> None:
        self.values, self.pi, self.eta = matrix.values, pi, eta
        self.rows, self.columns = Side(matrix.rows, pi), Side(matrix.columns, eta)

    def column_sums(self, E: Indices) -> Matrix:
        """The sum of M over E, for each of the d columns."""
        return np.asarray(self.rows.count(E) @ self.values)[self.columns.classes]

    def row_sums(self, E: Indices, Q: Indices) -> Matrix:
        """The sum of M over Q, for each row of E."""
        return np.asarray(self.values @ self.columns.count(Q))[self.rows.classes[E]]

    def relevant_columns(self, E: Indices, level: Level) -> Indices:
        """Q*(E)."""
        return np.flatnonzero(self._rarer_side(E, level)[self.columns.classes])

    def exchange_loss(self, E: Indices, level: Level) -> int:
        """𝓡̃_{p,h,E,[d]}."""
        return int(self._rarer_side(E, level) @ self.columns.sizes)

    def row_loss(self, pi_hat: Ranks, level: Level) -> int:
        """𝓡_{p,h}(π̂)."""
        return self.loss(self.rows.moves(pi_hat), self.columns.no_moves(), level)

    def loss(self, row_moves: Indices, column_moves: Indices, level: Level) -> int:
        """𝓛_{p,h}, for the orders that make these moves."""
        high, low = level.sides(self.values)
        swapped = np.multiply.outer(high, low) | np.multiply.outer(low, high)
        return int(_cells(row_moves, column_moves)[swapped].sum())

    def frobenius_loss(self, row_moves: Indices, column_moves: Indices) -> float:
        """𝓛_F, for the orders that make these moves."""
        squares = np.subtract.outer(self.values, self.values) ** 2
        return float((_cells(row_moves, column_moves) * squares).sum())

    def _rarer_side(self, E: Indices, level: Level) -> Indices:
        """For each class of columns: the high rows of E or the low ones, whichever are fewer."""
        high, low = level.sides(self.values)
        count = self.rows.count(E)
        return np.asarray(np.minimum(count @ high, count @ low))


def _cells(row_moves: Indices, column_moves: Indices) -> NDArray[np.intp]:
    """Entry (a, b, a′, b′): how many cells of block (a, b) receive an entry of block (a′, b′)."""
    return np.multiply.outer(row_moves, column_moves).transpose(0, 2, 1, 3)
