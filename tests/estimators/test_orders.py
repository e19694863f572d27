"""The estimator (π̂, η̂), and the options that all estimators share."""

import numpy as np
import pytest

from sohlob_ref import Constants, InputError, Level
from sohlob_ref.algorithms import RunStarted
from sohlob_ref.estimators import estimate_orders
from sohlob_ref.model import Observations, draw_observations, permutation_loss, shuffle, staircase
from tests.estimators.helpers import SHARP, Recorder, exact

LEVEL = Level(0.5, 0.25)
SMALL = exact(staircase(4, 3), repeats=2)


def calls(levels=LEVEL, **options):
    engine = Recorder()
    estimate_orders(SMALL, levels, 0, engine=engine, **options)
    return engine


def test_rows_get_the_lower_half_of_each_band_and_columns_the_upper():
    rows, columns = calls([(0.5, 0.25), (0.75, 0.125)])
    assert rows.levels == [(0.375, 0.125), (0.6875, 0.0625)]
    assert columns.levels == [(0.625, 0.125), (0.8125, 0.0625)]


def test_delta_is_shared_between_the_levels_and_the_two_runs():
    for call in calls([(0.5, 0.25), (0.75, 0.125)], delta=0.2, sigma=3):
        assert call.constants == Constants.from_paper(4, 3, lambda0=2, delta=0.05, sigma=3)


def test_the_printed_reading_shifts_nothing_and_keeps_delta():
    for call in calls(delta=0.2, lambda0=0.7, reading="printed"):
        assert call.levels == [(0.5, 0.25)]
        assert call.constants == Constants.from_paper(4, 3, lambda0=0.7, delta=0.2)


def test_the_columns_are_sorted_on_the_same_samples_transposed():
    rows, columns = calls()
    assert len(rows.samples) == 6
    assert np.array_equal(np.array(rows.samples).transpose(0, 2, 1), columns.samples)


def test_some_constants_can_be_overridden():
    paper = calls()[0].constants
    assert calls(constants={"rho": 2})[0].constants == Constants(2, paper.gamma, paper.lambda1)
    assert calls(constants=Constants(1, 2, 0.5))[0].constants == Constants(1, 2, 0.5)
    # γλ₁ does not depend on λ₁.
    assert calls(constants={"lambda1": 1})[0].constants.gamma == paper.gamma * paper.lambda1


def test_clean_data_is_sorted_without_loss():
    truth = shuffle(staircase(9, 7), 1)
    orders = estimate_orders(exact(truth.M, repeats=300), LEVEL, 0, constants=SHARP)
    assert orders.split
    assert permutation_loss(truth, orders.pi, orders.eta, LEVEL) == 0
    assert "The columns were split into 7 sets" in str(orders)


def test_noisy_data_is_sorted_better_than_by_chance():
    level, truth = Level(0.5, 0.4), shuffle(staircase(32, 32, low=0.1, high=0.9), 0)
    observations = draw_observations(truth.M, 60, 1)
    found, random = (
        estimate_orders(observations, level, 0, constants=constants)
        for constants in ({"rho": 0.3, "gamma": 1}, None)
    )
    loss, chance = (permutation_loss(truth, o.pi, o.eta, level) for o in (found, random))
    assert loss < chance / 2


def test_with_the_papers_constants_it_says_that_the_order_is_random():
    orders = estimate_orders(SMALL, LEVEL, 0)
    needed, constants = orders.rows.size_needed, orders.rows.constants
    assert not orders.split
    assert constants.is_large(needed, 0.125)
    assert not constants.is_large(needed - 1, 0.125)
    assert (
        f"rows were not split, so their order is random: these constants need at least {needed:,}"
        in str(orders)
    )


def test_a_scan_that_finds_nothing_is_no_split():
    orders = estimate_orders(exact(np.ones((3, 3)), 200), LEVEL, 0, constants=SHARP)
    assert orders.rows.run.depth == 1
    assert not orders.split
    assert "none stood out" in str(orders)


def test_a_band_outside_the_unit_interval_needs_no_run():
    engine = Recorder()
    orders = estimate_orders(SMALL, Level(0, 0.5), 0, engine=engine)
    assert [call.levels for call in engine] == [[(0.25, 0.25)]]
    assert sorted(orders.pi) == [0, 1, 2, 3]
    assert orders.rows.size_needed is None
    assert "no entry can lie beyond the band" in str(orders)


def test_observers_hear_their_runs():
    both, rows, columns = [], [], []
    estimate_orders(SMALL, LEVEL, 0, observer=both.append)
    estimate_orders(SMALL, LEVEL, 0, observer=rows.append, column_observer=columns.append)
    sizes = [[e.n for e in heard if isinstance(e, RunStarted)] for heard in (both, rows, columns)]
    assert sizes == [[4, 3], [4], [3]]


def test_the_seed_decides_the_result():
    data = exact(staircase(20, 2))
    first, again, other = (estimate_orders(data, LEVEL, seed).pi.tolist() for seed in (5, 5, 6))
    assert first == again != other


def test_a_single_cell():
    orders = estimate_orders(exact([[1]]), LEVEL, 0)
    assert (orders.pi.tolist(), orders.eta.tolist()) == ([0], [0])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"observations": np.ones((2, 2))}, "must be Observations"),
        ({"observations": Observations(2, 2, [], [], [])}, "no observations"),
        ({"levels": []}, "levels is empty"),
        ({"delta": 1.5}, "below 1, not 1.5"),
        ({"delta": 0}, "delta must be positive"),
        ({"lambda0": 0}, "lambda0 must be positive"),
        ({"sigma": -1}, "sigma must not be negative"),
        ({"constants": {"lambda": 1}}, "rho, gamma and lambda1 only"),
        ({"constants": 1.5}, "rho, gamma and lambda1 only"),
        ({"constants": {"rho": 0}}, "rho must be positive"),
        ({"reading": "original"}, "reading must be"),
    ],
)
def test_bad_arguments_are_named(change, cause):
    with pytest.raises(InputError, match=cause):
        estimate_orders(**({"observations": SMALL, "levels": LEVEL, "rng": 0} | change))


def test_a_misspelt_option_is_not_ignored():
    with pytest.raises(TypeError, match="constant"):
        estimate_orders(SMALL, LEVEL, 0, constant=SHARP)
