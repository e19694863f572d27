"""Proposition 5.1, with the paper's own blocks.

It names no constant. The criterion is its bound with c = 1, which counts where it is below the
loss of a constant answer.
"""

import math

import numpy as np
import pytest

from sohlob_ref import Level, model
from sohlob_ref.estimators import classify
from verify.measured.intervals import exponent_interval, mean_interval

LEVEL, LAMBDA0 = Level(0.5, 0.4), 10.0


def bound(truth, pi_hat, eta_hat):
    """The right side of Proposition 5.1, with c = 1."""
    n, p, h = len(pi_hat), LEVEL.p, LEVEL.h
    far = [(2**s, h * 2 ** (s - 2), 1) for s in range(1, math.ceil(math.log2(1 / h)) + 1)]
    near = [(1, h * 2**-s, 3) for s in (2, 3)]
    from_orders = sum(
        weight * model.permutation_loss(truth, pi_hat, eta_hat, Level(p + t * steps * width, width))
        for weight, width, steps in far + near
        for t in (-1, 1)
    )
    return from_orders + 1 + n / (LAMBDA0 * h * h) * math.log(n * n) ** 2


def measure(n, blur, draws, reading="repaired"):
    """The losses, and the bound, for orders whose ranks are off by about `blur`."""
    rng = np.random.default_rng([11, n])
    truth = model.shuffle(model.staircase(n, n, low=0.1, high=0.9), rng)
    orders = [model.inverse(np.argsort(rng.normal(ranks, blur))) for ranks in (truth.pi, truth.eta)]
    losses = []
    for _ in range(draws):
        seen = model.draw_observations(truth.M, LAMBDA0, rng)
        found = classify(seen, *orders, LEVEL, lambda0=LAMBDA0, reading=reading)
        assert not found.constant
        losses.append(model.classification_loss(truth.M, found.R, LEVEL))
    return losses, bound(truth, *orders)


@pytest.mark.parametrize("blur", [0, 5])
def test_proposition_5_1(blur, profile, evidence):
    sizes, table, cases = profile.pick(ci=(256, 512), full=(256, 512, 1024)), [], []
    for n in sizes:
        losses, allowed = measure(n, blur, draws=4)
        loss, bites = mean_interval(losses), allowed < n * (n - 1) / 2
        holds, ratio = loss.high <= allowed, loss.value / allowed
        counts = {"held": holds and bites, "vacuous": holds and not bites, "violated": not holds}
        evidence.add("Proposition 5.1", **counts, ratio=ratio, paper_constants=True)
        table.append(losses)
        cases.append({"n": n, "loss": loss.rounded(), "c": ratio, "holds": holds, "bites": bites})
    summary = {"cases": cases, "exponent in n": exponent_interval(sizes, table).rounded()}
    evidence.measure(f"measured/Proposition 5.1/ranks off by {blur}", summary)
    assert all(case["holds"] for case in cases)
    assert any(case["bites"] for case in cases)


def test_the_criterion_rejects_the_lookup_of_erratum_8():
    losses, allowed = measure(384, 0, draws=3, reading="printed")
    assert mean_interval(losses).low > allowed
