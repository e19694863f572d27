"""Random numbers in opposite pairs, so that much of a sampler's own noise cancels in its mean."""

import numpy as np

from sohlob_ref.applied.practical._arrays import Floats
from sohlob_ref.model import Indices


class Dice:
    """The random numbers of one sweep. Dice with one seed and opposite signs mirror each other."""

    def __init__(self, seed: int, sign: int) -> None:
        self._rng, self._sign = np.random.default_rng(seed), sign

    def uniform(self, count: int) -> Floats:
        return 0.5 + self._sign * (self._rng.random(count) - 0.5)

    def normal(self, count: int) -> Floats:
        return self._sign * self._rng.standard_normal(count)

    def choose(self, log_weights: Floats) -> Indices:
        """One position in each row, with chances in proportion to the weights."""
        relative = log_weights - log_weights.max(axis=1, keepdims=True)
        cumulative = np.exp(np.maximum(relative, -50)).cumsum(axis=1)
        target = self.uniform(len(cumulative)) * cumulative[:, -1]
        chosen: Indices = np.argmax(cumulative >= target[:, None], axis=1)
        return chosen


def dice_for_sweeps(discarded: int, kept: int, rng: np.random.Generator) -> list[Dice]:
    """The second half of the kept sweeps mirrors the first, which by then is all but forgotten."""
    seeds = rng.integers(2**63, size=discarded + kept // 2).tolist()
    return [Dice(seed, 1) for seed in seeds] + [Dice(seed, -1) for seed in seeds[discarded:]]
