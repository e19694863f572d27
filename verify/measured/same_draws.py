"""SoHLoB and Borda on one set of observations, which may be too many to keep."""

import numpy as np

from sohlob_ref import Constants, Level, fast
from sohlob_ref.applied.practical import borda
from sohlob_ref.model import (
    LazySamples,
    Matrix,
    Observations,
    Ranks,
    cell_means,
    draw_observations,
    inverse,
    sample_count,
)


class Draw:
    """Bernoulli observations of effort λ₀, made as k* independent batches: one for each sample.

    A batch is drawn when SoHLoB asks for its sample, and only its totals by row are kept.
    """

    def __init__(self, M: Matrix, lambda0: float, rng: np.random.Generator) -> None:
        self._M, self._rng, self._count = M, rng, sample_count(*M.shape)
        self._effort = lambda0 / self._count
        self._seeds = rng.integers(2**63, size=self._count)
        self._totals: dict[int, Matrix] = {}

    def batch(self, k: int) -> Observations:
        """The observations of sample k."""
        return draw_observations(self._M, self._effort, int(self._seeds[k]))

    def sohlob(self, level: Level, constants: Constants) -> tuple[Ranks, bool]:
        """π̂, and whether any set was split."""
        run = fast.sohlob(LazySamples(self._count, self._sample), level, constants, self._rng)
        return run.pi, len(run.partition) > 1

    def borda(self, level: Level) -> Ranks:
        """Borda's ranks of the rows, from all k* batches.

        They depend on each row's mean alone. For batches that SoHLoB never read, a row's
        successes and failures are independent Poisson counts, and are drawn as such.
        """
        n, unread = len(self._M), self._count - len(self._totals)
        rates = unread * self._effort * np.array([self._M.sum(axis=1), (1 - self._M).sum(axis=1)])
        successes, failures = self._rng.poisson(rates) + sum(self._totals.values())
        means = successes / np.maximum(successes + failures, 1)
        (staircase,) = borda(Observations(n, 1, np.arange(n), np.zeros(n, int), means), [level])
        return inverse(staircase.row_order)

    def read_all(self) -> None:
        """Draw every batch in full."""
        for k in range(self._count):
            self._sample(k)

    def _sample(self, k: int) -> Matrix:
        seen, n = self.batch(k), len(self._M)
        outcomes = (seen.Y, 1 - seen.Y)
        self._totals[k] = np.array([np.bincount(seen.I, each, minlength=n) for each in outcomes])
        return cell_means(seen)
