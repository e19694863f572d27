"""`refine` on simulated crowds and leagues, where the expected gain is known exactly."""

import numpy as np
import pytest

from sohlob_ref.applied.practical import borda, refine
from sohlob_ref.model import Level
from verify.benchmarks.refine_baselines import bradley_terry, rasch
from verify.benchmarks.refine_cases import POPULATIONS

LEVELS = [Level(0.3, 0.05), Level(0.5, 0.25), Level(0.7, 0.1), Level(0.9, 0.05)]
SEEDS = range(3)


def expected_gains(name, seed):
    """For refine, Borda and the parametric fit: the mean of (M − p)(2R̂ − 1) on fresh cells."""
    rng = np.random.default_rng(seed)
    population = POPULATIONS[name](rng)
    observations, games = population.observe(rng), population.tournament
    I, J = population.design(50_000)
    if games:
        I, J = np.append(I, J), np.append(J, I)
    chance = population.chance(I, J)
    fits = [
        refine(observations, LEVELS, tournament=games),
        borda(observations, LEVELS, tournament=games),
        (bradley_terry if games else rasch)(observations, LEVELS),
    ]

    def gain(found, level):
        return np.mean((chance - level.p) * np.where(found.predict(I, J), 1, -1))

    return [list(map(gain, fit, LEVELS)) for fit in fits]


@pytest.mark.parametrize("name", POPULATIONS)
def test_refine_is_never_far_behind_the_best_baseline(name):
    ours, *baselines = np.mean([expected_gains(name, seed) for seed in SEEDS], axis=0)
    lead = ours / np.max(baselines, axis=0) - 1
    print(f"\n| {name} |", " | ".join(f"{share:+.1%}" for share in lead), "|")
    assert lead.min() >= -0.02
