"""The grid of Remark 3.4."""

import numpy as np
import pytest

from sohlob_ref import Level
from sohlob_ref.estimators import LevelGrid, estimate_orders
from tests.estimators.helpers import exact


def test_a_small_grid_in_full():
    expected = [Level(p, h) for p in (0, 1 / 3, 2 / 3, 1) for h in (0.5, 0.25)]
    grid = LevelGrid(3, 1)
    assert list(grid) == expected
    assert grid[-1] == expected[-1]
    assert grid[1:6:2] == expected[1:6:2]
    with pytest.raises(IndexError):
        grid[8]


def test_a_single_cell_still_has_a_tolerance():
    assert list(LevelGrid(1, 1)) == [Level(0, 0.5), Level(1, 0.5)]


def test_a_huge_grid_is_never_listed():
    grid = LevelGrid(10**5, 10**5)
    assert len(grid) == (10**10 + 1) * 34
    assert grid[-1] == Level(1, 2**-34)


def test_each_band_holds_a_level_of_the_grid_of_like_width():
    grid, generator = LevelGrid(4, 5), np.random.default_rng(0)
    members = set(grid)
    for p, h in zip(generator.random(300), generator.uniform(2 / 20, 1, 300), strict=True):
        inner = grid.inside(Level(p, h))
        assert inner in members
        assert p - h <= inner.p - inner.h < inner.p + inner.h <= p + h
        assert inner.h >= h / 4


def test_a_band_can_be_too_narrow_for_the_grid():
    assert LevelGrid(2, 2).inside(Level(0.4, 0.05)) is None


def test_an_estimator_takes_the_grid():
    orders = estimate_orders(exact(np.eye(2)), LevelGrid(2, 2), 0)
    # Of 5 × 2 levels, the two with p = 0 have their lower halves below 0.
    assert len(orders.rows.levels) == 8
