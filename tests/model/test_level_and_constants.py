"""Levels, the floating-point trap, and the constants of Section 4.2."""

import math

import numpy as np
import pytest

from sohlob_ref import Constants, InputError, Level, Truth
from sohlob_ref.model import (
    classification_loss,
    effort_per_sample,
    exchange_loss,
    observed_fraction,
    relevant_columns,
    row_loss,
    sample_count,
)


def test_both_boundaries_belong_to_the_outside():
    M = [0.25, 0.25 + 1e-13, 0.25 + 1e-11, 0.75 - 1e-11, 0.75 - 1e-13, 0.75]
    high, low = Level(0.5, 0.25).sides(M)
    assert (np.flatnonzero(low).tolist(), np.flatnonzero(high).tolist()) == ([0, 1], [4, 5])


@pytest.mark.parametrize(("p", "h", "low", "high"), [(0.3, 0.1, 0.2, 0.4), (0.2, 0.1, 0.1, 0.3)])
def test_rounding_does_not_pull_two_values_into_their_own_band(p, h, low, high):
    assert low > p - h or high < p + h  # The trap is real for these numbers.
    M, level = [[high], [low]], Level(p, h)
    assert relevant_columns(M, [0, 1], level).tolist() == [0]
    assert classification_loss(M, [[0], [1]], level) == 2
    assert row_loss(Truth(M), [1, 0], level) == 2
    assert exchange_loss(M, [0, 1], [0], level) == 1


def test_no_pair_of_hundredths_is_trapped():
    pairs = [(p, h) for p in range(1, 100) for h in range(1, min(p, 100 - p) + 1)]
    for p, h in pairs:
        high, low = Level(p / 100, h / 100).sides([(p + h) / 100, (p - h) / 100])
        assert (high.tolist(), low.tolist()) == ([True, False], [False, True])


def test_halves_of_a_band():
    assert Level(0.5, 0.25).lower_half() == Level(0.375, 0.125)
    assert Level(0.5, 0.25).upper_half() == Level(0.625, 0.125)
    assert Level(0.25, 0.5).lower_half() == Level(0, 0.25)
    assert Level(0.125, 0.5).lower_half() is None
    assert Level(0.875, 0.5).upper_half() is None


@pytest.mark.parametrize(
    ("n", "d", "k_star"), [(1, 1, 3), (2, 1, 3), (3, 2, 6), (2, 8, 9), (2**60 + 1, 1, 183)]
)
def test_the_number_of_samples(n, d, k_star):
    assert sample_count(n, d) == k_star


def test_the_papers_constants():
    # n = 16, d = 4: k* = 12, so λ₀ = 6 gives λ₀⁻ = ½. The logarithm is of 24·64·4·4/δ = 98,304.
    lambda1, log = 1 - math.exp(-0.5), math.log(98_304)
    assert effort_per_sample(16, 4, 6) == 0.5
    for sigma, scale in ((0, 1), (0.5, 1), (3, 3)):
        constants = Constants.from_paper(16, 4, lambda0=6, delta=0.25, sigma=sigma)
        assert constants.lambda1 == pytest.approx(lambda1)
        assert constants.rho == pytest.approx(scale * math.e * math.sqrt(8 * log))
        assert constants.gamma == pytest.approx(2 * log / lambda1 / math.e**2)
    assert Constants.from_paper(4, 16, 6) == Constants.from_paper(16, 4, 6)


def test_a_tiny_effort_keeps_its_precision():
    assert observed_fraction(2, 2, 3e-20) == pytest.approx(1e-20, rel=1e-12, abs=0)


def test_large_is_strict_and_deviation_is_for_sums():
    constants = Constants(rho=1, gamma=0, lambda1=0.25)
    assert not constants.is_large(64, 0.5)
    assert constants.is_large(65, 0.5)
    assert constants.deviation(36) == 3


@pytest.mark.parametrize(
    ("make", "arguments", "cause"),
    [
        (Level, (1.1, 0.1), r"threshold p must lie in \[0, 1\]"),
        (Level, (-0.1, 0.1), "threshold p must lie"),
        (Level, (math.nan, 0.1), "not NaN"),
        (Level, ("0.5", 0.1), "must be a number"),
        (Level, (True, 0.1), "must be a number"),
        (Level, (10**400, 0.1), "must be a finite number"),
        (Level, (0.5, 0), "h must be positive"),
        (Level, (0.5, 1.5), "at most 1"),
        (Level, (0.5, 1e-12), "lost in rounding"),
        (Constants, (0, 0, 1), "rho must be positive"),
        (Constants, (math.inf, 0, 1), "rho must be a finite number"),
        (Constants, (1, -1, 1), "gamma must not be negative"),
        (Constants, (1, 0, 0), "lambda1 must be positive"),
        (Constants, (1, 0, 1.01), "at most 1"),
        (Constants.from_paper, (0, 2, 1), "n must be a whole number"),
        (Constants.from_paper, (2, 2.0, 1), "d must be a whole number"),
        (Constants.from_paper, (2, 2, 0), "lambda0 must be positive"),
        (Constants.from_paper, (2, 2, 5e-324), "too small"),
        (Constants.from_paper, (2, 2, 1, 1), "below 1"),
        (Constants.from_paper, (2, 2, 1, 0), "delta must be positive"),
        (Constants.from_paper, (2, 2, 1, 0.1, -1), "sigma must not be negative"),
    ],
)
def test_refusals_name_the_cause(make, arguments, cause):
    with pytest.raises(InputError, match=cause):
        make(*arguments)
