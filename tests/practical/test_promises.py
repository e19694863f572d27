"""What `borda` and `refine` promise on any table."""

import tracemalloc

import numpy as np
import pytest

from sohlob_ref._errors import InputError
from sohlob_ref.applied.practical import borda, refine
from sohlob_ref.applied.practical._decide import _nested
from sohlob_ref.model import Level, Observations, draw_observations, shuffle, staircase

LEVELS = [Level(p, 0.1) for p in (0.6, 0, 0.5, 1, 0.3, 0.6)]
both_methods = pytest.mark.parametrize("method", [borda, refine])
pytestmark = pytest.mark.filterwarnings("error")


def cells(found):
    return found.predict(*np.indices((len(found.row_order), len(found.column_order))))


def coin_tosses(n, d, count):
    rng = np.random.default_rng(0)
    I, J = rng.integers(n, size=count), rng.integers(d, size=count)
    return Observations(n, d, I, J, rng.integers(3, size=count) / 2)


@both_methods
@pytest.mark.parametrize(
    "table",
    [
        coin_tosses(1, 1, 1),
        coin_tosses(3, 2, 0),
        coin_tosses(1, 9, 30),
        coin_tosses(40, 30, 25),
        draw_observations(shuffle(staircase(60, 70), 0).M, 2, 0),
    ],
    ids=["one cell", "no observations", "one row", "unobserved rows", "a jump"],
)
def test_level_sets_are_nested_staircases_in_one_order(method, table):
    found = method(table, LEVELS)
    rows, columns = found[0].row_order, found[0].column_order
    assert sorted(rows) == list(range(table.n))
    assert sorted(columns) == list(range(table.d))
    for level, one in zip(LEVELS, found, strict=True):
        assert np.array_equal(one.row_order, rows)
        assert np.array_equal(one.column_order, columns)
        assert np.all(np.diff(one.cuts[rows]) <= 0)
        for lower, other in zip(LEVELS, found, strict=True):
            assert lower.p > level.p or np.all(one.cuts <= other.cuts)
    assert not cells(found[3]).any()


def test_levels_that_cross_give_way_to_the_one_settled_first():
    middle, low, high = (Level(p, 0.1) for p in (0.5, 0.3, 0.8))
    cuts = _nested({middle: np.array([5, 2]), low: np.array([4, 3]), high: np.array([3, 3])})
    assert [cuts[level].tolist() for level in (low, middle, high)] == [[5, 3], [5, 2], [3, 2]]


@both_methods
@pytest.mark.parametrize("outcome", [0, 0.5, 1])
def test_equal_outcomes_give_all_or_nothing(method, outcome):
    table = coin_tosses(6, 7, 200)
    found = method(Observations(6, 7, table.I, table.J, np.full(200, outcome)), LEVELS)
    assert [cells(one).mean() for one in found] == [outcome > level.p for level in LEVELS]


@both_methods
@pytest.mark.parametrize(("n", "count"), [(1, 1), (2, 3), (25, 20), (25, 600)])
def test_a_tournament_has_one_order_and_no_mutual_wins(method, n, count):
    found = method(coin_tosses(n, n, count), LEVELS, tournament=True)
    for level, one in zip(LEVELS, found, strict=True):
        beats = cells(one)
        assert np.array_equal(one.column_order, one.row_order[::-1])
        assert not beats.diagonal().any()
        if level.p >= 0.5:
            assert not (beats & beats.T).any()
        else:
            assert (beats | beats.T | np.eye(n, dtype=bool)).all()


@both_methods
def test_a_tournament_must_be_square(method):
    with pytest.raises(InputError, match="square"):
        method(coin_tosses(2, 3, 5), LEVELS, tournament=True)


def test_the_seed_fixes_the_result_and_progress_runs_to_the_end():
    table, calls = coin_tosses(20, 20, 100), []
    (first,) = refine(table, LEVELS[:1], rng=3, progress=lambda *call: calls.append(call))
    (again,) = refine(table, LEVELS[:1], rng=3)
    assert np.array_equal(first.row_order, again.row_order)
    assert np.array_equal(cells(first), cells(again))
    done, total = np.transpose(calls)
    assert len(done) > 100
    assert np.all(np.diff(done) > 0)
    assert np.all(total == done[-1])


@both_methods
def test_no_array_has_a_place_for_every_cell(method):
    n, d = 6000, 7000
    tracemalloc.start()
    try:
        method(coin_tosses(n, d, 2000), LEVELS[:1])
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < n * d
