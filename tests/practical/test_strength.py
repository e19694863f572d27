"""The scores behind the ranks of `refine`."""

import numpy as np
import pytest
from scipy.special import expit
from scipy.stats import kendalltau, rankdata

from sohlob_ref import model
from sohlob_ref.applied.practical import mean_outcomes, strengths
from sohlob_ref.model import Observations
from tests.practical.tables import complete, repeated, tossed

pytestmark = pytest.mark.filterwarnings("error")


def ranks(table, tournament=False, side=0, score=strengths):
    return rankdata(-score(table, tournament=tournament)[side].round(8), method="min")


def swapped_pairs(M, found):
    """A tie counts as half a swap."""
    better = M.mean(axis=1)[:, None] > M.mean(axis=1) + 1e-12
    return np.sum(better * (1 + np.sign(found[:, None] - found)) / 2)


def gain_over_means(M, table, tournament=False):
    """How many times fewer pairs of rows, and of columns, are swapped."""
    ours, means = (score(table, tournament=tournament) for score in (strengths, mean_outcomes))
    return [
        swapped_pairs(truth, -means[side]) / max(swapped_pairs(truth, -ours[side]), 1)
        for side, truth in enumerate((M, M.T))
    ]


TABLES = {
    "smooth": (model.draw_observations(model.smooth(30, 40), 0.7, 0), False),
    "a jump": (model.draw_observations(model.staircase(90, 90, low=0.1, high=0.9), 1, 0), False),
    "gaussian": (model.draw_observations(model.smooth(20, 20), 2, 0, noise="gaussian"), False),
    "few games": (model.draw_observations(model.noisy_sorting(30, 0.2), 0.3, 0), True),
    "games that jump": (model.draw_observations(model.noisy_sorting(90, 0.4), 1, 0), True),
}


@pytest.mark.parametrize("name", TABLES)
def test_names_and_copies_move_no_rank(name):
    table, games = TABLES[name]
    rng = np.random.default_rng(1)
    rows = rng.permutation(table.n)
    columns = rows if games else rng.permutation(table.d)
    renamed = Observations(table.n, table.d, rows[table.I], columns[table.J], table.Y)
    for side, names in enumerate((rows, columns)):
        expected = ranks(table, games, side)
        assert np.array_equal(ranks(renamed, games, side)[names], expected)
        assert np.array_equal(ranks(repeated(table, 3), games, side), expected)


def test_lines_repeated_unevenly_count_once_where_repeats_always_agree():
    table = complete(tossed(model.smooth(20, 30)))
    times = np.random.default_rng(0).integers(1, 9, size=len(table))
    assert np.array_equal(ranks(repeated(table, times)), ranks(table, score=mean_outcomes))


def test_independent_repeats_count_in_full():
    """Against equals, 140 wins of 200 say more than 3 of 4."""
    records = {(0, 2): (140, 60), (1, 3): (3, 1)} | dict.fromkeys([(2, 3), (3, 4), (2, 4)], (9, 9))
    lines = [(*pair, 1 - k) for pair, record in records.items() for k in (0, 1)]
    table = repeated(Observations(5, 5, *np.transpose(lines)), np.ravel(list(records.values())))
    assert ranks(table, tournament=True)[:2].tolist() == [1, 2]


@pytest.mark.parametrize(("n", "d"), [(40, 60), (100, 100), (200, 60), (60, 300)])
def test_a_complete_table_with_two_kinds_of_task_is_ranked_by_its_totals(n, d):
    """Workers lean towards one answer, as in real crowds. No order of the tasks suits all."""
    rng = np.random.default_rng(0)
    skill, leaning = rng.normal(0.7, 0.4, (n, 1)), rng.normal(0.5, 1.5, (n, 1))
    table = complete(tossed(expit(skill + leaning * rng.choice([-1, 1], d))))
    for side in (0, 1):
        assert np.array_equal(ranks(table, side=side), ranks(table, side=side, score=mean_outcomes))


def test_a_jump_that_is_not_the_whole_story_does_not_scramble_the_rows():
    """Beside the jump, each row has a skill of its own on the columns far from it."""
    rng = np.random.default_rng(0)
    M = model.staircase(150, 150, low=0.1, high=0.9)
    M = np.hstack([M, np.repeat(rng.uniform(0, 0.3, (150, 1)), 150, axis=1)])
    assert gain_over_means(M, complete(tossed(M, 1)))[0] > 0.95


def test_hard_tasks_count_for_more():
    rng = np.random.default_rng(0)
    skill, ease = np.linspace(2, -2, 40), np.linspace(-2, 2, 200)
    I = rng.integers(40, size=6000)
    J = np.clip(5 * I + rng.integers(-40, 41, size=6000), 0, 199)
    table = Observations(40, 200, I, J, rng.random(6000) < expit(skill[I] + ease[J]))
    assert kendalltau(ranks(table), np.arange(40))[0] > 0.85
    assert kendalltau(ranks(table, score=mean_outcomes), np.arange(40))[0] < 0.5


def test_a_ladder_is_ranked_from_end_to_end():
    rng = np.random.default_rng(0)
    better = rng.integers(140, size=6000)
    worse = better + rng.integers(1, 11, size=6000)
    games = Observations(150, 150, better, worse, rng.random(6000) < expit((worse - better) / 20))
    assert kendalltau(ranks(games, tournament=True), np.arange(150))[0] > 0.9


def test_one_lucky_answer_does_not_beat_a_long_good_record():
    Y = tossed(np.linspace(0.9, 0.4, 10)[:, None] * np.ones(60))
    table = complete(Y)
    lucky = Observations(11, 60, [*table.I, 10], [*table.J, 0], [*table.Y, 1])
    assert ranks(lucky)[10] > ranks(lucky)[0]


def test_a_diagonal_has_three_times_fewer_swapped_pairs_than_with_means():
    M = model.staircase(400, 400)
    assert min(gain_over_means(M, model.draw_observations(M, 1, 0))) >= 3


def test_a_few_telling_columns_decide():
    M = model.lower_bound(400, 400, width=25)
    assert gain_over_means(M, model.draw_observations(M, 1, 0))[0] > 10


def test_noisy_sorting_has_half_the_swapped_pairs_of_means():
    M = model.noisy_sorting(200, 0.25)
    assert gain_over_means(M, model.draw_observations(M, 0.5, 0), tournament=True)[0] > 2


def test_across_a_jump_twins_tie_and_a_flawless_row_leads():
    M = model.staircase(150, 150, low=0.2, high=0.8)
    Y = tossed(M)
    table = complete(np.vstack([Y, Y[70], np.ones(150)]))
    found = ranks(table)
    assert 2 * swapped_pairs(M, found[:150]) < swapped_pairs(M, -Y.sum(axis=1))
    assert found[70] == found[150]
    assert np.flatnonzero(found == 1).tolist() == [151]


def test_equal_outcomes_tie_whatever_the_counts():
    assert ranks(Observations(3, 3, [0, 1, 1, 2], [0, 0, 1, 2], [1] * 4)).tolist() == [1, 1, 1]


@pytest.mark.parametrize("most_games", [1, 10])
def test_a_long_chain_is_in_order_however_often_each_link_was_played(most_games):
    chain = Observations(200, 200, range(199), range(1, 200), [1] * 199)
    times = np.random.default_rng(0).integers(1, most_games + 1, size=199)
    assert ranks(repeated(chain, times), tournament=True).tolist() == list(range(1, 201))


def test_in_a_knock_out_every_winner_is_above_the_loser():
    winners, losers = np.transpose([(k - (k & -k), k) for k in range(1, 64)])
    found = ranks(Observations(64, 64, winners, losers, [1] * 63), tournament=True)
    assert np.all(found[winners] < found[losers])


def test_with_draws_one_win_over_a_player_does_not_outrank_more_points():
    I, J = np.triu_indices(6, 1)
    wins = ((I == 0) & (J == 1)) | ((I == 1) & (J > 1))
    assert ranks(Observations(6, 6, I, J, 0.5 + wins / 2), tournament=True)[:2].tolist() == [2, 1]


def test_where_no_game_is_an_upset_one_win_over_the_champion_comes_first():
    I, J = np.triu_indices(12, 1)
    games = Observations(13, 13, [*I, 12], [*J, 0], [1] * 67)
    assert ranks(games, tournament=True).tolist() == [*range(2, 14), 1]
