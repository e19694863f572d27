"""Copies of an observation are no new evidence, and independent repeats are."""

import numpy as np
import pytest

from sohlob_ref import fit, model
from sohlob_ref.applied.practical import refine, without_echoes
from sohlob_ref.model import Level, Observations
from tests.practical.tables import complete, repeated, tossed

LEVEL = Level(0.7, 0.1)
SMOOTH = model.smooth(40, 40, slope=2)


@pytest.mark.parametrize("games", [False, True])
def test_copies_of_a_table_give_its_level_set(games):
    drawn = model.draw_observations(model.noisy_sorting(30, 0.2) if games else SMOOTH, 2, 0)
    table = drawn.where(drawn.I != drawn.J)
    by_cell = np.lexsort((table.Y, table.J, table.I))
    table = Observations(table.n, table.d, table.I[by_cell], table.J[by_cell], table.Y[by_cell])
    once, twice = (refine(repeated(table, k), [LEVEL], tournament=games)[0] for k in (1, 2))
    assert np.array_equal(once.row_order, twice.row_order)
    assert np.array_equal(once.cuts, twice.cuts)


def test_lines_repeated_unevenly_are_merged():
    table = complete(tossed(SMOOTH))
    times = np.random.default_rng(0).integers(1, 5, size=len(table))
    assert np.array_equal(without_echoes(repeated(table, times), False).Y, table.Y)


@pytest.mark.parametrize("M", [SMOOTH, model.staircase(12, 12), model.staircase(30, 30)])
def test_independent_repeats_are_kept(M):
    table = model.draw_observations(M, 8, 0)
    assert without_echoes(table, False) is table


def test_twenty_wins_of_twenty_are_believed():
    chain = repeated(Observations(5, 5, range(4), range(1, 5), [1] * 4), 20)
    (found,) = refine(chain, [Level(0.8, 0.1)], tournament=True)
    assert found.predict(range(4), range(1, 5)).all()


@pytest.mark.filterwarnings("ignore::sohlob_ref.fitting.FitWarning")
def test_copies_do_not_raise_the_held_out_score():
    table = complete(tossed(np.full((15, 15), 0.5)))
    once, thrice = (
        fit(seen.I, seen.J, seen.Y, 0.5, 0.1, method="borda", folds=5).level_sets[0].held_out
        for seen in (table, repeated(table, 3))
    )
    assert thrice == once
