"""The samples Y⁽ᵏ⁾ have the law of Section 4.2, whether split from observations or drawn.

For Bernoulli noise that is `coin_flips` of spec/coq/Definitions/Sampling.v, so these tests tie the
Python sampler to the model of the proofs.
"""

import numpy as np
import pytest
from scipy import stats

from sohlob_ref.model import draw_observations, draw_samples, split

M = np.array([[0.9, 0.6, 0.5, 0.2], [0.7, 0.5, 0.1, 0.0]])
LAMBDA0, SIGMA = 9.0, 0.5
SIGNIFICANCE = 1e-4
COUNTS = np.arange(1, 25)


def by_splitting(M, rng, noise):
    return split(draw_observations(M, LAMBDA0, rng, noise=noise, sigma=SIGMA), rng)


def by_drawing(M, rng, noise):
    return draw_samples(M, LAMBDA0, rng, noise=noise, sigma=SIGMA)


def with_the_effort_of_erratum_9(M, rng, noise):
    """λ₀ spread over 3⌈log₂ nd⌉ = 9 samples, where k* is 6."""
    return draw_samples(M, LAMBDA0 * 6 / 9, rng, noise=noise, sigma=SIGMA)


def with_one_outcome_a_cell(M, rng, noise):
    """The right chance of seeing a cell, but no averaging."""
    size = (6, *M.shape)
    outcomes = rng.random(size) < M if noise == "bernoulli" else rng.normal(M, SIGMA, size)
    return outcomes * (rng.poisson(LAMBDA0 / 6, size) > 0)


def with_a_shared_observation(M, rng, noise):
    """Each sample has the right law, but is its own random sixth of the same observations."""
    seen = draw_observations(M, LAMBDA0, rng, noise=noise, sigma=SIGMA)
    return [split(seen, rng)[0] for _ in range(2)]


def distribution(y, m, noise):
    """P(Y ≤ y) for a cell of M that holds m, with λ₀⁻ = λ₀/6."""
    y, weights = np.asarray(y)[:, None], stats.poisson.pmf(COUNTS, LAMBDA0 / 6)
    if noise == "bernoulli":
        given_count = stats.binom.cdf(np.floor(y * COUNTS), COUNTS, m)
    else:
        given_count = stats.norm.cdf(y, m, SIGMA / np.sqrt(COUNTS))
    return given_count @ weights + stats.poisson.pmf(0, LAMBDA0 / 6) * (y[:, 0] >= 0)


def p_value_of_the_cells(Y, noise):
    """Pearson's test of every cell's values, in six classes, against the exact law."""
    cuts = np.array([-1e-9, 1e-9, 0.41, 0.61, 0.99])
    statistic, freedom = 0.0, 0
    for cell in np.ndindex(M.shape):
        values = Y[(..., *cell)].ravel()
        seen = np.bincount(np.searchsorted(cuts, values), minlength=len(cuts) + 1)
        expected = len(values) * np.diff([0, *distribution(cuts, M[cell], noise), 1])
        possible = expected > 1e-6
        if seen[~possible].any():
            return 0.0
        statistic += ((seen - expected)[possible] ** 2 / expected[possible]).sum()
        freedom += possible.sum() - 1
    return stats.chi2.sf(statistic, freedom)


def p_value_of_independence(Y):
    """Correlations of a cell with itself in the next sample, and with the other cells.

    Each kind is pooled into one standard normal score, and the smaller p-value is doubled.
    """
    varying = (Y != 0).reshape(len(Y), 2, -1)[:, :, M.ravel() > 0]
    z = stats.zscore(varying.astype(float), axis=0)
    same_cell = (z[:, 0] * z[:, 1]).sum(axis=1)
    all_pairs = z.sum(axis=(1, 2)) ** 2 - (z**2).sum(axis=(1, 2))
    return min(1, 2 * min(stats.ttest_1samp(each, 0).pvalue for each in (same_cell, all_pairs)))


def p_values(make, noise, draws):
    rng = np.random.default_rng(1)
    Y = np.array([list(make(M, rng, noise)[:2]) for _ in range(draws)])
    return {"cells": p_value_of_the_cells(Y, noise), "independence": p_value_of_independence(Y)}


@pytest.mark.parametrize("noise", ["bernoulli", "gaussian"])
@pytest.mark.parametrize("make", [by_splitting, by_drawing])
def test_the_law_is_the_stated_one(make, noise, profile, evidence):
    draws = profile.pick(ci=2000, full=10000)
    found = p_values(make, noise, draws)
    evidence.measure(f"measured/samples/{make.__name__}, {noise}", found | {"draws": draws})
    assert min(found.values()) > SIGNIFICANCE


@pytest.mark.parametrize(
    ("make", "test"),
    [
        (with_the_effort_of_erratum_9, "cells"),
        (with_one_outcome_a_cell, "cells"),
        (with_a_shared_observation, "independence"),
    ],
)
@pytest.mark.parametrize("noise", ["bernoulli", "gaussian"])
def test_a_wrong_law_is_rejected(make, test, noise):
    assert p_values(make, noise, 2000)[test] < SIGNIFICANCE
