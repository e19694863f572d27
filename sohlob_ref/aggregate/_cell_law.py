"""The exact law of a sum of cells that share one value of M (Section 4.2).

A cell is the mean of N ~ Poisson(λ₀⁻) outcomes, and 0 if N = 0. So it is enough to draw how many
cells have N = 1, 2, …, and then the total of the outcomes in each of these groups. The groups are
drawn until no cell is left: the Poisson tail is not cut off.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from sohlob_ref.model import Indices, Matrix, Noise

MOST_EFFORT = 500
"""Beyond this λ₀⁻ the chance of a small N is too close to what a float can hold."""


@dataclass(frozen=True)
class CellLaw:
    """How one sample sees a cell: `effort` is λ₀⁻, and `sigma` the size of Gaussian noise."""

    effort: float
    noise: Noise = "bernoulli"
    sigma: float = 0.5

    def draw_sums(self, value: float, cells: int, size: int, rng: np.random.Generator) -> Matrix:
        """`size` independent sums, each of `cells` cells in which M equals `value`."""
        observed = rng.binomial(cells, -math.expm1(-self.effort), size)
        if self.noise == "gaussian":
            variance = np.zeros(size)
            for N, which, group in self._by_repeats(observed, rng):
                variance[which] += group / N
            return np.asarray(rng.normal(value * observed, self.sigma * np.sqrt(variance)))
        if value in (0, 1):
            return np.asarray(observed * value, dtype=np.float64)
        sums = np.zeros(size)
        for N, which, group in self._by_repeats(observed, rng):
            sums[which] += rng.binomial(N * group, value) / N
        return sums

    def _by_repeats(
        self, observed: Indices, rng: np.random.Generator
    ) -> Iterator[tuple[int, Indices, Indices]]:
        """For N = 1, 2, …: the sums with cells left, and how many of those have N outcomes."""
        which, left = np.arange(len(observed)), observed
        for N in count(1):
            if not left.all():
                which, left = which[left > 0], left[left > 0]
            if len(left) == 0:
                return
            group = rng.binomial(left, self._chance_of_stopping(N))
            yield N, which, group
            left = left - group

    def _chance_of_stopping(self, k: int) -> float:
        """P(N = k | N ≥ k), from a series of positive terms, so that nothing cancels."""
        total = term = 1.0
        while total + term > total:
            k += 1
            term *= self.effort / k
            total += term
        return 1 / total
