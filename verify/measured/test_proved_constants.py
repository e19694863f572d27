"""Runs that the theorems cover: the Python sampler, `Constants.proved` and the fast engine."""

import math

import numpy as np
import pytest

from sohlob_ref import Constants, Level, check, fast, model
from sohlob_ref.estimators import regime

LEVEL = Level(0.5, 0.5)


@pytest.mark.parametrize(
    ("shape", "n"),
    [
        (model.halves, 1500),
        pytest.param(model.staircase, 2048, marks=pytest.mark.full),
        pytest.param(model.staircase, 4096, marks=pytest.mark.full),
    ],
)
def test_the_rows_are_split_on_the_good_events(shape, n, evidence):
    rng, lambda0 = np.random.default_rng(0), math.log(n * n)
    truth, constants = (
        model.shuffle(shape(n, n, low=0, high=1), rng),
        Constants.proved(n, n, lambda0),
    )
    samples = model.draw_samples(truth.M, lambda0, rng)
    run, report = check(samples, LEVEL, constants, truth, rng, engine=fast.sohlob)
    loss, by_chance = (model.row_loss(truth, pi, LEVEL) for pi in (run.pi, rng.permutation(n)))
    summary = {
        "rho": constants.rho,
        "largest rho needed": max(event.smallest_rho for event in report.events),
        "set sizes": [len(E) for E in run.partition],
        "row loss": loss,
        "row loss of a random order": by_chance,
        "loss bound": regime(n, n, lambda0, LEVEL.h, proved=True).loss_bound,
    }
    evidence.measure(f"measured/proved constants/{shape.__name__}, {n}", summary)
    assert all(event.occurred for event in report.events)
    assert not report.violations
    assert len(run.partition) > 1
    assert loss < by_chance / 2
