"""Lemma F.1, and Theorem 3.1 through the risk of the best possible estimator."""

import numpy as np
import pytest
from scipy import stats

from sohlob_ref import Level
from sohlob_ref.model import (
    classification_loss,
    draw_observations,
    inverse,
    lower_bound,
    lower_bound_width,
    row_loss,
    shuffle,
    smooth,
    staircase,
)
from verify.measured.intervals import mean_interval

HARD = lower_bound(8, 6, width=2, low=0.3, high=0.7)
PAIRS = {
    "two of the hard family": (HARD, HARD[::-1], 2.0, 0.5),
    "smooth and staircase": (smooth(5, 9), staircase(5, 9), 0.7, 0.1),
    "sparse": (np.ones((6, 6)), np.zeros((6, 6)), 0.3, 1.0),
}


@pytest.mark.parametrize("name", PAIRS)
def test_lemma_f1(name, profile, evidence):
    """The mean log-likelihood ratio is λ₀‖M − M′‖²/(2σ²), and no value 15% away from that."""
    (M, other, lambda0, sigma), rng, ratios = PAIRS[name], np.random.default_rng(5), []
    for _ in range(profile.pick(ci=1000, full=10000)):
        seen = draw_observations(M, lambda0, rng, noise="gaussian", sigma=sigma)
        means = [each[seen.I, seen.J] for each in (M, other)]
        true, false = stats.norm.logpdf(seen.Y, means, sigma).sum(axis=1)
        ratios.append(true - false)
    stated, found = (
        lambda0 * ((M - other) ** 2).sum() / (2 * sigma**2),
        mean_interval(ratios, 0.999),
    )

    holds = found.low <= stated <= found.high
    evidence.add("Lemma F.1", held=holds, violated=not holds, paper_constants=True)
    summary = {"draws": len(ratios), "stated": stated, "measured": found.rounded()}
    evidence.measure(f"measured/Lemma F.1/{name}", summary)
    assert holds
    assert 0.85 * stated < found.low < found.high < 1.15 * stated


def bayes_risks(n, d, width, level, lambda0, draws):
    """The classification loss and the row loss of the best rules on the hard family.

    The rules are told the columns, and the good half of the rows is uniformly random. A row's
    likelihood ratio grows with its sum of y − p, so the best order is by that sum. For
    classifying, each row is made good by a fair coin, and the best rule takes that sum's sign.
    """
    low, high = level.p - level.h, level.p + level.h
    rng, losses = np.random.default_rng(6), []

    def sums(M):
        seen = draw_observations(M, lambda0, rng, noise="gaussian", sigma=1.0)
        matters = (np.ptp(M, axis=0) > 0)[seen.J]
        return np.bincount(seen.I, weights=(seen.Y - level.p) * matters, minlength=n)

    for _ in range(draws):
        truth = shuffle(lower_bound(n, d, width=width, low=low, high=high), rng)
        pi_hat = inverse(np.argsort(-sums(truth.M), kind="stable"))
        M = np.where(np.outer(rng.random(n) < 0.5, np.arange(d) < width), high, low)
        R_hat = np.outer(sums(M) > 0, np.arange(d) < width)
        losses.append((classification_loss(M, R_hat, level), row_loss(truth, pi_hat, level)))
    return [mean_interval(each, 0.98) for each in np.transpose(losses)]


@pytest.mark.parametrize(
    ("n", "lambda0", "h"), [(40, 0.5, 0.1), (160, 0.5, 0.1), (160, 2, 0.1), (160, 0.5, 0.25)]
)
def test_theorem_3_1(n, lambda0, h, profile, evidence):
    """No estimator beats these risks. The proof promises n·l/32 and n·l/16, for its width l."""
    level, draws = Level(0.5, h), profile.pick(ci=60, full=600)
    width = lower_bound_width(40, level, lambda0, sigma=1.0)
    risks, rate = bayes_risks(n, 40, width, level, lambda0, draws), n / (lambda0 * h * h)
    summary = {"draws": draws, "width": width}
    for part, risk, share in zip(("classification", "orders"), risks, (32, 16), strict=True):
        promised = n * width / share
        verdict = {"held": risk.low >= promised, "violated": risk.low < promised}
        evidence.add("Theorem 3.1", **verdict, ratio=promised / risk.value, paper_constants=True)
        summary[part] = {"risk": risk.rounded(), "promised": promised, "c": risk.value / rate}
        assert risk.low >= promised
    evidence.measure(f"measured/Theorem 3.1/n {n}, lambda0 {lambda0:g}, h {h:g}", summary)


def test_the_promise_fails_for_a_family_that_is_too_wide():
    level = Level(0.5, 0.25)
    width = 100 * lower_bound_width(200, level, 2.0, sigma=1.0)
    classification, orders = bayes_risks(40, 200, width, level, 2.0, 20)
    assert classification.high < 40 * width / 32
    assert orders.high < 40 * width / 16
