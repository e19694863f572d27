"""Small versions of the accuracy benchmarks, one for each part of `refine`."""

import numpy as np
import pytest

from sohlob_ref import model
from sohlob_ref.applied.practical import borda, refine
from sohlob_ref.model import Level, Observations

LEVEL = Level(0.5, 0.2)


def wrong_cells(M, found, level=LEVEL):
    return model.classification_loss(M, found.predict(*np.indices(M.shape)), level)


def losses(sorted_M, level=LEVEL, **noise):
    M = model.shuffle(sorted_M, 1).M
    table = model.draw_observations(M, 1, 2, **noise)
    return [wrong_cells(M, method(table, [level])[0], level) for method in (refine, borda)]


@pytest.mark.parametrize("noise", [{}, {"noise": "gaussian", "sigma": 0.4}])
def test_a_jump_is_found_with_under_half_of_bordas_errors(noise):
    ours, bordas = losses(model.staircase(250, 250), **noise)
    assert ours < bordas / 2.3


def test_a_few_telling_columns_are_found():
    ours, bordas = losses(model.lower_bound(200, 250, width=25))
    assert ours < bordas / 5


def test_a_smooth_matrix_is_no_worse_than_with_borda():
    ours, bordas = losses(model.smooth(120, 120), Level(0.7, 0.05))
    assert ours < bordas


def test_a_clear_corner_is_exact_where_not_every_cell_is_looked_at():
    M = model.shuffle(model.lower_bound(400, 500, width=200, low=0.05, high=0.95), 1).M
    (found,) = refine(model.draw_observations(M, 0.5, 2), [LEVEL])
    assert wrong_cells(M, found) == 0


def test_noisy_sorting_beats_borda():
    """On the sum of twelve draws: about one single draw in five falls short of the factor 2."""
    rng, wrong = np.random.default_rng(0), {refine: 0, borda: 0}
    for _ in range(12):
        M = model.shuffle_players(model.noisy_sorting(200, 0.25), rng).M
        games = model.draw_observations(M, 0.5, rng)
        for method in wrong:
            wrong[method] += wrong_cells(M, method(games, [LEVEL], tournament=True)[0])
    assert wrong[refine] < wrong[borda] / 2


def test_players_who_meet_only_their_near_equals_are_ranked_overall():
    rng = np.random.default_rng(0)
    weaker = rng.integers(140, size=6000)
    stronger = weaker + rng.integers(1, 11, size=6000)
    wins = rng.random(6000) < 1 / (1 + np.exp((weaker - stronger) / 10))
    name = rng.permutation(150)
    games = Observations(150, 150, name[stronger], name[weaker], wins)
    (found,) = refine(games, [LEVEL], tournament=True)
    assert np.corrcoef(np.argsort(name)[found.row_order], -np.arange(150))[0, 1] > 0.99


def test_workers_who_guess_are_not_trusted_even_with_easy_tasks():
    rng = np.random.default_rng(0)
    careless, ease = rng.random(60) < 0.3, rng.normal(2, 1.5, size=200)
    M = np.where(careless[:, None], 0.5, 1 / (1 + np.exp(-ease)))
    (found,) = refine(model.draw_observations(M, 0.5, 1), [Level(0.7, 0.1)])
    assert found.cuts[careless].mean() < 4
    assert found.cuts[~careless].mean() > 130
