"""Random numbers in opposite pairs, so that much of a sampler's own noise cancels in its mean."""

import functools

import numpy as np
from numpy.typing import NDArray

from sohlob_ref.applied.practical._arrays import Floats
from sohlob_ref.model import Indices


class AntitheticRandom:
    """The random numbers of one sweep. Two with one seed and opposite signs mirror each other."""

    def __init__(self, seed: int, sign: int) -> None:
        self._rng, self._sign = np.random.default_rng(seed), sign

    def uniform(self, count: int) -> Floats:
        return 0.5 + self._sign * (self._rng.random(count) - 0.5)

    def normal(self, count: int) -> Floats:
        return self._sign * self._rng.standard_normal(count)

    def choose(self, log_weights: NDArray[np.float32]) -> Indices:
        """One position in each column, with chances in proportion to the weights."""
        weights = log_weights - log_weights.max(axis=0)
        np.exp(np.maximum(weights, -50, out=weights), out=weights)
        cumulative = _lower_triangle(len(weights)) @ weights  # far faster than cumsum
        target = self.uniform(weights.shape[1]).astype(np.float32) * cumulative[-1]
        passed = (cumulative[:-1] < target).view(np.uint8)
        chosen: Indices = passed.sum(axis=0, dtype=np.uint8).astype(np.intp)
        return chosen


@functools.cache
def _lower_triangle(size: int) -> NDArray[np.float32]:
    return np.tri(size, dtype=np.float32)


def antithetic_sweeps(
    discarded: int, kept: int, rng: np.random.Generator
) -> list[AntitheticRandom]:
    """The second half of the kept sweeps mirrors the first, which by then is all but forgotten."""
    seeds = rng.integers(2**63, size=discarded + kept // 2).tolist()
    return [AntitheticRandom(seed, 1) for seed in seeds] + [
        AntitheticRandom(seed, -1) for seed in seeds[discarded:]
    ]
