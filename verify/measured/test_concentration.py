"""Lemma G.1 for Gaussian noise, which the proof in Coq does not cover.

A case holds if the upper end of the interval for the chance of failing is within the allowance.
"""

import itertools
import math

import numpy as np
import pytest

from sohlob_ref.model import draw_samples, observed_fraction, sample_count
from verify.measured.intervals import chance_interval


def deviations(size, effort, sigma, draws):
    """|Σ Y − λ₁M| over `size` cells, with λ₀⁻ = `effort`. Each row of one sample is a draw."""
    M = np.tile(np.linspace(1, 0.5, size), (draws, 1))
    lambda0 = effort * sample_count(draws, size)
    Y = draw_samples(M, lambda0, size, noise="gaussian", sigma=sigma)[0]
    return abs((Y - observed_fraction(draws, size, lambda0) * M).sum(axis=1))


def terms_of_g1(size, effort, sigma, delta):
    """The two terms of Lemma G.1's bound, times |T|."""
    kappa, log_term, lambda1 = max(1, sigma), math.log(2 / delta), -math.expm1(-effort)
    return kappa * math.e * math.sqrt(2 * log_term * lambda1 * size), 2 * kappa * log_term


@pytest.mark.parametrize("sigma", [1.0, 8.0])
def test_lemma_g1(sigma, profile, evidence):
    draws, ratios = profile.pick(ci=3000, full=20000), []
    for size, effort in itertools.product((1, 30, 300), (0.002, 0.1, 2.0)):
        found = deviations(size, effort, sigma, draws)
        for delta in (0.5, 0.05, 0.005):
            bound = sum(terms_of_g1(size, effort, sigma, delta))
            ratios.append(np.quantile(found, 1 - delta) / bound)
            holds = chance_interval(found > bound).high <= delta
            # The bound tests nothing if the cells are too rarely seen.
            bites = -math.expm1(-effort * size) > delta
            counts = {"held": holds and bites, "vacuous": not bites, "violated": not holds}
            evidence.add("Lemma G.1", **counts, ratio=ratios[-1], paper_constants=True)
            assert holds
    summary = {"draws": draws, "largest quantile over bound": max(ratios)}
    evidence.measure(f"measured/Lemma G.1/gaussian, sigma {sigma:g}", summary)


def test_lemma_g1_fails_without_its_second_term_or_without_sigma():
    first_term_only = terms_of_g1(1, 0.01, 1.0, 0.002)[0]
    rare = deviations(1, 0.01, 1.0, 50000)
    assert chance_interval(rare > first_term_only).low > 0.002
    without_sigma = sum(terms_of_g1(300, 2.0, 1.0, 0.05))
    assert chance_interval(deviations(300, 2.0, 8.0, 3000) > without_sigma).low > 0.05
