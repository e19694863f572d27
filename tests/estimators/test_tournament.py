"""Ranking players, and noisy sorting."""

import numpy as np
import pytest

from sohlob_ref import Constants, InputError, Level
from sohlob_ref.estimators import noisy_sort, rank_players
from sohlob_ref.model import Observations, noisy_sorting, observed_fraction, shuffle_players
from tests.estimators.helpers import SHARP, Recorder, exact

GAMES = exact(noisy_sorting(4, 0.25), repeats=3)


def only_call(estimator, *arguments, **options):
    engine = Recorder()
    estimator(*arguments, engine=engine, **options)
    (call,) = engine
    return call


@pytest.mark.parametrize("h", [0.25, None])
def test_clean_games_give_the_true_ranking(h):
    truth = shuffle_players(noisy_sorting(7, 0.25), 3)
    orders = noisy_sort(exact(truth.M, repeats=150), 0, h=h, constants=SHARP)
    assert orders.columns is None
    assert np.array_equal(orders.pi, truth.pi)
    assert np.array_equal(orders.eta, truth.eta)
    assert "The players were split into 7 sets" in str(orders)


def test_one_run_covers_the_rows_and_the_mirrored_columns():
    # Rows need (p − h/2, h/2). Columns need (p + h/2, h/2), which is (1 − p − h/2, h/2) on rows.
    call = only_call(rank_players, GAMES, Level(0.75, 0.25), 0)
    assert call.levels == [(0.625, 0.125), (0.125, 0.125)]


def test_the_levels_of_noisy_sorting():
    assert only_call(noisy_sort, GAMES, 0, h=0.1).levels == [(0.45, 0.05)]
    assert only_call(noisy_sort, GAMES, 0, h=0.1, reading="printed").levels == [(0.5, 0.1)]
    unknown = only_call(noisy_sort, GAMES, 0).levels
    assert unknown == [(0.5 - half, half) for half in (1 / 4, 1 / 8, 1 / 16, 1 / 32)]


def test_seeing_games_from_both_sides_doubles_the_effort():
    call = only_call(noisy_sort, GAMES, 0, h=0.25, delta=0.1)
    assert call.constants == Constants.from_paper(4, 4, lambda0=6, delta=0.05)


def test_a_game_and_its_mirror_image_fall_in_one_sample_only():
    n = 12
    I, J = np.triu_indices(n, 1)
    games = Observations(n, n, I, J, np.full(len(I), 0.75))
    Y = np.array(only_call(noisy_sort, games, 0).samples)
    assert ((Y[:, I, J] == 0.75).sum(axis=0) == 1).all()
    assert np.array_equal(Y[:, I, J] == 0.75, Y[:, J, I] == 0.25)


def test_the_diagonal_is_one_half_and_observed_like_any_cell():
    n, lambda0 = 200, 6
    games = Observations(n, n, [0, 1], [0, 2], [1, 1])
    samples = only_call(noisy_sort, games, 0, lambda0=lambda0).samples
    diagonals = np.array([np.diag(Y) for Y in samples])
    assert set(diagonals.ravel()) == {0, 0.5}
    # 4,800 draws: the standard error is 0.007.
    expected = observed_fraction(n, n, 2 * lambda0)
    assert (diagonals > 0).mean() == pytest.approx(expected, abs=0.03)


def test_with_the_papers_constants_it_says_that_the_order_is_random():
    orders = noisy_sort(GAMES, 0, h=0.25)
    assert not orders.split
    assert str(orders).startswith("The players were not split, so their order is random")


@pytest.mark.parametrize(
    ("games", "h", "cause"),
    [
        (exact(np.ones((2, 3))), 0.1, "a tournament is square"),
        (Observations(2, 2, [0], [0], [1]), 0.1, "no games between different players"),
        (GAMES, 0.6, "at most 0.5"),
        (GAMES, 0, "h must be positive"),
    ],
)
def test_bad_arguments_are_named(games, h, cause):
    with pytest.raises(InputError, match=cause):
        noisy_sort(games, 0, h=h)
