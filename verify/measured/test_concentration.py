"""Lemmas G.1, C.1 and C.5, at the paper's constants.

A case holds if the upper end of the interval for the chance of failing is within the allowance.
"""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

from sohlob_ref import Constants, Level, fast
from sohlob_ref.algorithms import Reading
from sohlob_ref.fast import Family
from sohlob_ref.invariants import check
from sohlob_ref.model import (
    Truth,
    ceil_log2,
    draw_samples,
    lower_bound,
    observed_fraction,
    sample_count,
)
from verify.measured.intervals import chance_interval

NOISES = [("bernoulli", 0.5), ("gaussian", 1.0), ("gaussian", 8.0)]


def deviations(size, effort, noise, sigma, draws):
    """|Σ Y − λ₁M| over `size` cells, with λ₀⁻ = `effort`. Each row of one sample is a draw."""
    M = np.tile(np.linspace(1, 0.5, size), (draws, 1))
    lambda0 = effort * sample_count(draws, size)
    Y = draw_samples(M, lambda0, size, noise=noise, sigma=sigma)[0]
    return abs((Y - observed_fraction(draws, size, lambda0) * M).sum(axis=1))


def terms_of_g1(size, effort, sigma, delta):
    """The two terms of Lemma G.1's bound, times |T|."""
    kappa, log_term, lambda1 = max(1, sigma), math.log(2 / delta), -math.expm1(-effort)
    return kappa * math.e * math.sqrt(2 * log_term * lambda1 * size), 2 * kappa * log_term


@pytest.mark.parametrize(("noise", "sigma"), NOISES)
def test_lemma_g1(noise, sigma, profile, evidence):
    draws, ratios = profile.pick(ci=3000, full=20000), []
    for size, effort in itertools.product((1, 30, 300), (0.002, 0.1, 2.0)):
        found = deviations(size, effort, noise, sigma, draws)
        for delta in (0.5, 0.05, 0.005):
            bound = sum(terms_of_g1(size, effort, sigma, delta))
            ratios.append(np.quantile(found, 1 - delta) / bound)
            holds = chance_interval(found > bound).high <= delta
            # The bound tests nothing if no sum can pass it, or if the cells are too rarely seen.
            bites = (noise == "gaussian" or bound < size) and -math.expm1(-effort * size) > delta
            counts = {"held": holds and bites, "vacuous": not bites, "violated": not holds}
            evidence.add("Lemma G.1", **counts, ratio=ratios[-1], paper_constants=True)
            assert holds
    summary = {"draws": draws, "largest quantile over bound": max(ratios)}
    evidence.measure(f"measured/Lemma G.1/{noise}, sigma {sigma:g}", summary)


def test_lemma_g1_fails_without_its_second_term_or_without_sigma():
    first_term_only = terms_of_g1(1, 0.01, 1.0, 0.002)[0]
    rare = deviations(1, 0.01, "gaussian", 1.0, 50000)
    assert chance_interval(rare > first_term_only).low > 0.002
    without_sigma = sum(terms_of_g1(300, 2.0, 1.0, 0.05))
    assert chance_interval(deviations(300, 2.0, "gaussian", 8.0, 3000) > without_sigma).low > 0.05


def smallest_rho_for_xi(n, constants, rng):
    """One draw of the least ρ that ξ's sums fit, on all of an n × n `lower_bound` matrix.

    M is 1 on a quarter of the cells and 0 elsewhere. So every sum is binomial, and can be drawn
    without the n² entries, provided that no scanned set cuts through the high columns.
    """
    half, lambda1 = n // 2, constants.lambda1
    column_sums, row_sums = rng.binomial(half, lambda1, (2, half))
    y = np.concatenate([column_sums, np.zeros(half)])
    family = Family(np.arange(n), y, n, constants, Reading())
    (sets,) = family.batches()
    assert sorted(family.sizes(sets)) == [half, half, n]
    column_error, row_error = (abs(sums - lambda1 * half).max() for sums in (column_sums, row_sums))
    return max(column_error / math.sqrt(lambda1 * n), row_error / math.sqrt(lambda1 * half))


def test_binomial_sums_agree_with_the_checker_on_whole_samples():
    n, lambda0, rng = 128, 42.0, np.random.default_rng(2)
    constants = Constants(1.7, 0, observed_fraction(n, n, lambda0))
    truth = Truth(lower_bound(n, n, width=n // 2, low=0, high=1))
    whole = []
    for _ in range(50):
        samples = draw_samples(truth.M, lambda0, rng)
        _, report = check(samples, Level(0.5, 0.5), constants, truth, engine=fast.sohlob)
        whole.append(report.events[0].smallest_rho)
    shortcut = np.array([smallest_rho_for_xi(n, constants, rng) for _ in range(500)])
    assert stats.ks_2samp(np.round(whole, 9), shortcut.round(9)).pvalue > 1e-3
    assert stats.ks_2samp(whole, shortcut / math.sqrt(2)).pvalue < 1e-3


def judge_good_event(statement, needed, constants, allowance, wrong_rho, evidence):
    """Count one case, and show that the same draws reject a ρ made for a single sum."""
    failure = chance_interval(needed > constants.rho)
    holds, ratio = failure.high <= allowance, needed.max() / constants.rho
    evidence.add(statement, held=holds, violated=not holds, ratio=ratio, paper_constants=True)
    wrong = chance_interval(needed > wrong_rho)
    summary = {
        "draws": len(needed),
        "rho": constants.rho,
        "largest rho needed": needed.max(),
        "allowance": allowance,
        "chance of failing": failure.rounded(),
        "wrong rho": wrong_rho,
        "chance of failing with the wrong rho": wrong.rounded(),
    }
    evidence.measure(f"measured/{statement}", summary)
    assert holds
    assert wrong.low > allowance


def test_lemma_c1(profile, evidence):
    n, (delta, draws) = 2**16, profile.pick(ci=(0.9, 1000), full=(0.5, 1800))
    constants = Constants.from_paper(n, n, lambda0=48, delta=delta)
    assert constants.is_large(n, 0.5), "Property 1 needs large sets"
    rng = np.random.default_rng(3)
    needed = np.array([smallest_rho_for_xi(n, constants, rng) for _ in range(draws)])
    allowance = delta / (12 * ceil_log2(n))
    judge_good_event("Lemma C.1", needed, constants, allowance, rho_for_one_sum(delta), evidence)


def test_lemma_c5(profile, evidence):
    """Two active sets of 2¹⁶ rows. M is 1 on five of their six half-columns, and 0 on the last."""
    size, d, (delta, draws) = 2**16, 3, profile.pick(ci=(0.5, 10**6), full=(0.05, 8 * 10**6))
    constants = Constants.from_paper(2 * size, d, lambda0=51, delta=delta)
    assert constants.is_large(size, 0.5), "Property 2 needs large sets"
    rng, expected, errors = np.random.default_rng(4), constants.lambda1 * size, np.zeros(draws)
    for _ in range(2 * d - 1):
        errors = np.maximum(errors, abs(rng.binomial(size, constants.lambda1, draws) - expected))
    allowance = delta / (12 * ceil_log2(2 * size) * math.sqrt(2 * size))
    needed = errors / math.sqrt(expected)
    judge_good_event("Lemma C.5", needed, constants, allowance, rho_for_one_sum(delta), evidence)


def rho_for_one_sum(delta):
    """What would do for a single Gaussian sum of variance λ₁|T|/2, with no union bound."""
    return math.sqrt(math.log(2 / delta))
