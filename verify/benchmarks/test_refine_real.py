"""Five-fold held-out gain on five public files, read from the folder named by SOHLOB_DATA."""

import functools

import numpy as np
import pytest

from sohlob_ref.applied.practical import borda, held_out_gain, refine
from sohlob_ref.model import Level
from verify.benchmarks.real_tables import needs_data, read
from verify.benchmarks.refine_baselines import bradley_terry, rasch

ANSWERS = {"bluebirds": 0.65, "rte": 0.75, "swebench_verified": 0.5}
GAMES = {"intl_football": 0.7, "llmfao": 0.6}
THRESHOLDS = ANSWERS | GAMES

pytestmark = needs_data


@functools.cache
def lead_over_the_best_baseline(name):
    observations, games = read(name)
    methods = [functools.partial(method, tournament=games) for method in (refine, borda)]
    methods.append(bradley_terry if games else rasch)
    levels = [Level(THRESHOLDS[name], 0.1)]
    gains = [held_out_gain(observations, levels, method)[0] for method in methods]
    lead = gains[0] / max(gains[1:]) - 1
    print(f"\n| {name} |", *(f"{gain:.4f} |" for gain in gains), f"{lead:+.1%} |")
    return lead


@pytest.mark.parametrize("name", THRESHOLDS)
def test_never_more_than_two_percent_behind(name):
    assert lead_over_the_best_baseline(name) >= -0.02


def test_five_percent_ahead_on_the_answer_sets():
    lead = np.mean([lead_over_the_best_baseline(name) for name in ANSWERS])
    print(f"\nmean lead on the answer sets: {lead:+.1%}")
    assert lead >= 0.05
