"""The noise model of `refine`: a coin toss, or less noisy where outcomes lie between 0 and 1."""

import numpy as np

from sohlob_ref.applied.practical._arrays import Floats

# Noise-free outcomes would otherwise freeze the samplers.
LEAST_DISPERSION = 0.02


def logistic(logit: Floats) -> Floats:
    chance: Floats = 1 / (1 + np.exp(-np.maximum(logit, -500)))
    return chance


def log_odds(chance: float) -> float:
    return float(np.log(chance / (1 - chance)))


def dispersion(squared_error: float, fractional_part: float) -> float:
    """The variance of the outcomes as a share of a coin's; it divides every log-likelihood.

    The arguments are Σ (y − m)² and Σ y(1 − y), which add up to Σ m(1 − m) on average.
    """
    if fractional_part <= 0:
        return 1.0
    return max(squared_error / (squared_error + fractional_part), LEAST_DISPERSION)
