"""What all the models count with: totals, logits, and a table cell by cell with its noise."""

from dataclasses import dataclass

import numpy as np

from sohlob_ref import model
from sohlob_ref.model import Indices, Mask, Matrix, Observations

# Noise-free outcomes would otherwise freeze the samplers.
LEAST_DISPERSION = 0.02


def ascending(keys: Indices) -> Indices:
    """The stable order of whole numbers from 0 up. NumPy sorts 16-bit digits in linear time."""
    bits = max(int(keys.max(initial=0)).bit_length(), 1)
    order: Indices = np.lexsort([(keys >> low).astype(np.uint16) for low in range(0, bits, 16)])
    return order


def totals(index: Indices, values: Matrix, size: int) -> Matrix:
    """The sum of the values that belong to each index."""
    return np.bincount(index, weights=values, minlength=size).astype(np.float64, copy=False)


def logistic(logit: Matrix) -> Matrix:
    chance: Matrix = 1 / (1 + np.exp(-np.maximum(logit, -500)))
    return chance


def log_odds(chance: float) -> float:
    return float(np.log(chance / (1 - chance)))


def activity(counts: Matrix | Indices) -> Matrix:
    """Counts on a log scale, centred and with a spread of at most 1."""
    logs = np.log1p(counts)
    scaled: Matrix = np.clip((logs - logs.mean()) / (logs.std() + 0.3), -3, 3)
    return scaled


def in_unit_range(table: Observations) -> tuple[Observations, float]:
    """Outcomes shrunk about ½ until they fit [0, 1], as Gaussian noise needs, and the factor."""
    width = 2 * float(np.abs(table.Y - 0.5).max(initial=0.5))
    if width == 1:
        return table, width
    return Observations(table.n, table.d, table.I, table.J, 0.5 + (table.Y - 0.5) / width), width


@dataclass(frozen=True)
class Cells:
    """Each observed cell once, in reading order.

    `means` holds its mean outcome, `counts` the number of its outcomes y, and `fractional` their
    Σ y(1 − y), which is 0 for outcomes that are 0 or 1.
    """

    means: Observations
    counts: Matrix
    fractional: Matrix

    @staticmethod
    def of(table: Observations) -> "Cells":
        cell = table.I * table.d + table.J
        order = np.argsort(cell, kind="stable")
        cell, Y = cell[order], table.Y[order]
        first = np.flatnonzero(np.diff(cell, prepend=-1))
        counts = np.diff(first, append=len(cell)).astype(np.float64)
        I, J = np.divmod(cell[first], table.d)
        means = Observations(table.n, table.d, I, J, np.add.reduceat(Y, first) / counts)
        return Cells(means, counts, np.add.reduceat(Y * (1 - Y), first))

    def where(self, keep: Mask) -> "Cells":
        return Cells(self.means.where(keep), self.counts[keep], self.fractional[keep])

    def rearranged(self, n: int, d: int, I: Indices, J: Indices) -> "Cells":
        """The same cells at other places, which must be distinct."""
        order = ascending(I * d + J)
        means = Observations(n, d, I[order], J[order], self.means.Y[order])
        return Cells(means, self.counts[order], self.fractional[order])

    def transposed(self) -> "Cells":
        return self.rearranged(self.means.d, self.means.n, self.means.J, self.means.I)

    def squared_error(self, chance: Matrix) -> float:
        """Σ (y − chance)² over all outcomes, given a chance for each cell."""
        Y = self.means.Y
        return max(
            float(self.counts @ (Y * (1 - Y) + (Y - chance) ** 2) - self.fractional.sum()), 0
        )

    def dispersion(self, chance: Matrix) -> float:
        """The variance of the outcomes about these chances, as a share of a coin's."""
        return dispersion(self.squared_error(chance), float(self.fractional.sum()))


def without_noise(table: Observations, tournament: bool) -> Observations | None:
    """The mean of each cell, if all are observed and those means are bi-isotonic once sorted.

    Such a table is its own least-squares fit, and a prior could only blur it.
    """
    n, d = table.n, table.d
    if len(table) + n * tournament < n * d:
        return None
    unobserved = np.bincount(table.I * d + table.J, minlength=n * d).reshape(n, d) == 0
    means = model.cell_means(table)
    if tournament:
        np.fill_diagonal(unobserved, False)
        np.fill_diagonal(means, 0.5)
    if unobserved.any() or not model.is_permuted_bi_isotonic(means):
        return None
    I, J = np.triu_indices(n, 1) if tournament else np.indices((n, d)).reshape(2, -1)
    return Observations(n, d, I, J, means[I, J])


def dispersion(squared_error: float, fractional_part: float) -> float:
    """The variance of the outcomes as a share of a coin's; it divides every log-likelihood.

    The arguments are Σ (y − m)² and Σ y(1 − y), which add up to Σ m(1 − m) on average.
    """
    if fractional_part <= 0:
        return 1.0
    return max(squared_error / (squared_error + fractional_part), LEAST_DISPERSION)
