"""What the simulation and the judge know, and the engine does not: M, π and η, by classes."""

import numpy as np

from sohlob_ref.model import ClassMatrix, Indices, Level, Mask, Matrix, Ranks


class Axis:
    """The rows, or the columns: the true rank and the class of each."""

    def __init__(self, sizes: Indices, ranks: Ranks) -> None:
        self.sizes = sizes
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


class ClassTruth:
    """A `ClassMatrix` behind π and η. It is the checker's `TrueMatrix`, counted by class."""

    def __init__(self, matrix: ClassMatrix, pi: Ranks, eta: Ranks) -> None:
        self.values, self.pi, self.eta = matrix.values, pi, eta
        self.rows, self.columns = Axis(matrix.rows, pi), Axis(matrix.columns, eta)

    def column_sums(self, E: Indices) -> Matrix:
        """The sum of M over E, for each of the d columns."""
        return np.asarray(self.rows.count(E) @ self.values)[self.columns.classes]

    def sums_on(self, E: Indices, Q: Indices, sets: Mask) -> Matrix:
        counts = np.array([self.columns.count(Q[Q_prime]) for Q_prime in sets])
        return np.asarray(self.values @ counts.T)[self.rows.classes[E]]

    def relevant_columns(self, E: Indices, level: Level) -> Indices:
        return np.flatnonzero(self._rarer_side(E, level)[self.columns.classes])

    def exchange_loss(self, E: Indices, level: Level) -> int:
        return int(self._rarer_side(E, level) @ self.columns.sizes)

    def permutation_loss(self, pi_hat: Ranks, eta_hat: Ranks, level: Level) -> int:
        high, low = level.sides(self.values)
        swapped = np.multiply.outer(high, low) | np.multiply.outer(low, high)
        return int(self._cells_moved(pi_hat, eta_hat)[swapped].sum())

    def frobenius_loss(self, pi_hat: Ranks, eta_hat: Ranks) -> float:
        squares = np.subtract.outer(self.values, self.values) ** 2
        return float((self._cells_moved(pi_hat, eta_hat) * squares).sum())

    def side_sizes(self, level: Level) -> list[int]:
        return [int(self.rows.sizes @ S @ self.columns.sizes) for S in level.sides(self.values)]

    def _cells_moved(self, pi_hat: Ranks, eta_hat: Ranks) -> Indices:
        """Entry (a, b, a′, b′): how many cells of block (a, b) get an entry of block (a′, b′)."""
        moves = self.rows.moves(pi_hat), self.columns.moves(eta_hat)
        return np.multiply.outer(*moves).transpose(0, 2, 1, 3)

    def _rarer_side(self, E: Indices, level: Level) -> Indices:
        """For each class of columns: the high rows of E or the low ones, whichever are fewer."""
        high, low = level.sides(self.values)
        count = self.rows.count(E)
        return np.asarray(np.minimum(count @ high, count @ low))
