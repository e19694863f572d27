"""Instances that stand within rounding of everything that the checker compares."""

import numpy as np

from sohlob_ref import Constants, Level, fast, model
from sohlob_ref.algorithms import Reading
from sohlob_ref.conformance.strategies._edge_noise import LEANS, SPREADS, EdgeNoise, Recipe

LEVELS = [(0.5, 0.25), (0.5, 0.5), (0.2, 0.1), (0.6, 0.3), (0.3, 1e-4), (0.7, 1e-9), (0.5, 1.5e-12)]
INTO_THE_BAND = [0, 0, 2e-16, 5e-13, 1e-12, 1.0001e-12]
SHARES = [0, 1, 1, 1 - 2e-16, 1 - 1e-15, 1 - 1e-13, 1 - 1e-11]
LIMITS = [1e-22, 1e-14, 0.01, 0.16, 0.25, 0.64, 1, 2, 3]


def on_the_boundaries(seed):
    """Entries on the edges of the band, noise on the edge of ξ, and sizes on that of "large"."""
    rng = np.random.default_rng(seed)
    (p, h), (n, d) = LEVELS[seed % len(LEVELS)], rng.integers(2, 11, size=2).tolist()
    high, low = p + h - rng.choice(INTO_THE_BAND), p - h + rng.choice(INTO_THE_BAND)
    values = [low, high, *rng.choice([p, min(1, p + 2 * h), max(0, p - 2 * h)], rng.integers(3))]
    truth = model.shuffle(model.finite_valued(n, d, sorted(set(values)), rng), rng)
    lambda1 = rng.choice([1, 1, 0.25, 0.3])
    constants = Constants(h / 2 * np.sqrt(lambda1 * rng.choice(LIMITS)), 0, lambda1)
    recipe = Recipe(rng.choice(SHARES), tuple(rng.choice(LEANS, 3)), rng.choice(SPREADS), seed)
    levels = [Level(p, h)]
    samples = EdgeNoise(truth, levels, constants, Reading(), recipe).samples(fast.sohlob)
    if d > 1 and rng.random() < 0.15:  # Noise that cancels in a row's sum, and spoils its digits.
        samples[2::3, :, :2] += 1e6 * np.array([1, -1])
    return samples, levels, constants, truth
