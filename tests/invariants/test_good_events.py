"""ξ and ξ_env are decided exactly, with the smallest ρ that would have done."""

import math

import numpy as np
import pytest

from sohlob_ref import Constants, Truth, check
from sohlob_ref.invariants._definitions import concentration, empirical_median, scanned_family
from tests.invariants.runs import HALF

TRUTH = Truth([[1], [1], [0.5], [0], [0]])


def events(sample, row, noise):
    samples = np.array([TRUTH.M] * 9)
    samples[sample, row] += noise
    return check(samples, [HALF], Constants(0.125, 0, 1), TRUTH)[1].events


@pytest.mark.parametrize(("sample", "terms", "name"), [(1, 5, "ξ"), (2, 1, "ξ"), (3, 2, "ξ_env")])
def test_the_smallest_rho_scales_with_the_size_of_the_sum(sample, terms, name):
    # Y⁽ᵃ⁾ is summed over 5 rows, Y⁽ᵇ⁾ over 1 column, and round 2's envelope sample over 2 rows.
    smallest = {event.event: event.smallest_rho for event in events(sample, 3, 0.1)[:2]}
    assert smallest.pop(name) == pytest.approx(0.1 / math.sqrt(terms))
    assert list(smallest.values()) == [0]


def test_noise_exactly_on_the_bound_is_inside_it():
    assert events(2, 3, 0.125)[0].occurred
    assert not events(2, 3, math.nextafter(0.125, 1))[0].occurred


def test_rounding_does_not_decide_an_event():
    # 0.1 + 0.2 rounds up to this ρ, and the exact sum is below it; it is above 0.3.
    Y, M, both = np.array([[0.1, 0.2, 0, 0]]), np.zeros((1, 4)), np.ones((1, 4), dtype=bool)
    assert concentration(Y, M, both, Constants((0.1 + 0.2) / 2, 0, 1))[0]
    assert not concentration(Y, M, both, Constants(0.3 / 2, 0, 1))[0]
    # 1 + 2⁻⁶⁰ rounds down to the bound, but exceeds it.
    assert not concentration(np.array([[1, 2**-60, 0, 0]]), M, both, Constants(0.5, 0, 1))[0]


def test_the_expectation_is_lambda1_times_M():
    Y, M, one = np.array([[0.5]]), np.array([[1.0]]), np.ones((1, 1), dtype=bool)
    assert concentration(Y, M, one, Constants(0.5, 0, 0.25)) == (True, 0.5)


@pytest.mark.parametrize(("y", "median"), [([3, 1, 2], 2), ([4, 1, 3, 2], 3), ([0, 1], 1)])
def test_the_empirical_median_has_fewer_than_half_above_it(y, median):
    assert empirical_median(np.array(y, dtype=float)[:, None]).tolist() == [median]


def test_the_family_is_that_of_the_appendix():
    # One row and ρ = ¼: the margin is ½, and c runs over 2 and 3.
    Y = np.array([[0, 0.5, 1, 1.5, 2]])
    family = {tuple(np.flatnonzero(S)) for S in scanned_family(Y, Constants(0.25, 0, 1))}
    near = {(0, 1), (0, 1, 2), (1, 2, 3), (2, 3, 4), (3, 4)}
    sides = {(0,), (1,), (2,), (3,), (4,), (2, 3), (1, 2)}
    assert family == near | sides | {(0, 1, 2, 3, 4)}
    assert len(scanned_family(Y, Constants(0.25, 3, 1))) == 4
