"""Section 5 and Section 6.3: block averages, the two halves, and finite-valued matrices."""

import numpy as np
import pytest

from sohlob_ref import Constants, InputError, Level
from sohlob_ref.estimators import (
    classifier_levels,
    classify,
    estimate_level_set,
    estimate_matrix,
    window_sizes,
)
from sohlob_ref.model import (
    Observations,
    blocks,
    classification_loss,
    draw_observations,
    finite_valued,
    noisy_sorting,
    shuffle,
    shuffle_players,
    staircase,
)
from tests.estimators.helpers import SHARP, Recorder, exact

LEVEL = Level(0.5, 0.25)


def test_window_sizes_by_the_formula():
    # 512·log(40,000)/(2·0.25) = 10,851, whose root is 104.17. With n/d = 4, k_h is the ceiling
    # of twice that and l_h of half of it. σ = 3 triples both, and σ below 1 changes nothing.
    assert window_sizes(400, 100, 2, 0.5) == (209, 53)
    assert window_sizes(400, 100, 2, 0.5, sigma=3) == (626, 157)
    assert window_sizes(1, 1, 2, 0.5) == (1, 1)


def test_a_worked_classification():
    # Blocks of 2 × 2 in a 5 × 4 matrix. Row ranks 0, 1 are rows 3, 0; the last block takes the
    # other three rows. Column ranks 0, 1 are columns 2, 0.
    pi, eta = [1, 2, 4, 0, 3], [1, 2, 0, 3]
    seen = [
        (3, 2, 1), (0, 0, 0),  # Top left: ½, and a tie with p counts as above.
        (0, 1, 0), (0, 1, 0), (3, 3, 1),  # Top right: ⅓. By cells, not observations, it were ½.
        (1, 0, 0), (2, 0, 1), (2, 2, 1),  # Bottom left: ⅔, thanks to the row of rank 4.
    ]  # fmt: skip
    found = classify(Observations(5, 4, *zip(*seen, strict=True)), pi, eta, LEVEL, block_size=2)
    assert not found.constant
    assert found.above.tolist() == [[True, False], [True, False]]  # Bottom right: 0/0 = 0.
    assert found.R.tolist() == [[True, False, True, False]] * 5
    assert found.row_block.tolist() == [0, 1, 1, 0, 1]


@pytest.mark.parametrize(("size", "constant"), [((3, 2), False), ((4, 2), True), ((3, 3), True)])
def test_the_fallback_starts_when_a_block_is_as_long_as_the_matrix(size, constant):
    found = classify(exact(np.zeros((4, 3))), range(4), range(3), LEVEL, block_size=size)
    assert found.constant == constant
    assert found.R.tolist() == [[constant] * 3] * 4
    assert ("constant fallback" in str(found)) == constant


def test_the_papers_own_blocks_classify_noisy_data():
    level, truth = Level(0.5, 0.5), shuffle(blocks(300, 300, steps=3, low=0, high=1), 0)
    observations = draw_observations(truth.M, 2.5, 1, noise="gaussian")
    found = classify(observations, truth.pi, truth.eta, level, lambda0=2.5)
    assert found.block_size == (97, 97)
    # Only the strips between the cuts at 97, 194 and the steps at 100, 200 can be wrong.
    assert classification_loss(truth.M, found.R, level) <= 2 * (3 + 6) * 100


def test_the_levels_of_proposition_5_1():
    # h = ¼ gives s = 1, 2: tolerances ⅛ and ¼ beside p. Then p ± 3/16 and p ± 3/32.
    pairs = {(each.p, each.h) for each in classifier_levels(LEVEL)}
    offsets = [(1 / 8, 1 / 8), (1 / 4, 1 / 4), (3 / 16, 1 / 16), (3 / 32, 1 / 32)]
    assert pairs == {(0.5 + t * offset, h) for offset, h in offsets for t in (-1, 1)}
    assert all(each.p < 1 for each in classifier_levels(Level(1, 0.25)))


def test_each_half_has_half_the_effort_and_delta_is_the_papers():
    engine = Recorder()
    found = estimate_level_set(exact(staircase(5, 4), 6), LEVEL, 0, sigma=2, engine=engine)
    # δ = 20⁻², shared by 8 levels and 2 runs.
    assert engine[0].constants == Constants.from_paper(5, 4, 3, delta=20**-2 / 16, sigma=2)
    assert found.classification.block_size == window_sizes(5, 4, 3, 0.25, sigma=2)
    assert found.classification.constant
    assert not found.orders.split
    assert "order is random" in str(found)
    assert "constant fallback" in str(found)


def test_each_observation_serves_exactly_one_half():
    engine = Recorder()
    found = estimate_level_set(exact(np.ones((20, 20))), LEVEL, 0, block_size=1, engine=engine)
    in_first = sum(engine[0].samples) == 1
    assert np.array_equal(found.R, ~in_first)
    assert 150 < in_first.sum() < 250


def test_the_level_set_needs_the_orders_and_gets_them():
    truth = shuffle(blocks(6, 6, steps=3), 2)
    observations = exact(truth.M, repeats=400)
    found, unsorted = (
        estimate_level_set(observations, LEVEL, 0, block_size=2, constants=constants)
        for constants in (SHARP, None)
    )
    assert classification_loss(truth.M, found.R, LEVEL) == 0
    assert classification_loss(truth.M, unsorted.R, LEVEL) > 0


def test_a_tournaments_level_set_uses_one_order_and_both_sides():
    truth = shuffle_players(noisy_sorting(5, 0.25), 1)
    games = exact(truth.M, repeats=400)
    one_sided = games.where(games.I < games.J)
    found = estimate_level_set(one_sided, LEVEL, 0, block_size=1, tournament=True, constants=SHARP)
    assert found.orders.columns is None
    assert np.array_equal(found.orders.pi, truth.pi)
    assert classification_loss(truth.M, found.R, LEVEL) == 0


def test_half_of_the_games_from_both_sides_has_the_whole_effort():
    found = estimate_level_set(exact(noisy_sorting(5, 0.25), 6), LEVEL, 0, tournament=True)
    assert found.classification.block_size == window_sizes(5, 5, 6, 0.25)


def test_two_values_are_the_level_set_rescaled():
    observations = draw_observations(staircase(10, 10), 8, 0)
    R = estimate_level_set(observations, LEVEL, 4, block_size=2).R
    assert 0 < R.sum() < R.size
    found = estimate_matrix(observations, [0.75, 0.25], 4, block_size=2)
    assert np.array_equal(found.M, 0.25 + 0.5 * R)


def test_several_values_are_recovered_from_one_pair_of_orders():
    values, engine = [0.1, 0.3, 0.4, 0.9], Recorder()
    M = shuffle(finite_valued(6, 6, values, 0), 1).M
    assert len(np.unique(M)) == 4
    found = estimate_matrix(exact(M, repeats=40), values, 0, block_size=1, engine=engine)
    assert found.M == pytest.approx(M)
    assert (len(engine), len(found.classifications)) == (2, 3)
    assert str(found).count("blocks of 1 × 1") == 1


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda data: estimate_matrix(data, [0.5, 0.5], 0), "two different numbers"),
        (lambda data: estimate_matrix(data, [0.5, 2], 0), "each value must lie in"),
        (lambda data: estimate_level_set(data, [LEVEL], 0), "one Level"),
        (lambda data: estimate_level_set(data, LEVEL, 0, block_size=0), "block_size must be"),
        (lambda data: estimate_level_set(data, LEVEL, 0, block_size=(1, 1, 1)), "one number"),
        (lambda data: classify(data, [0, 0], [0, 1], LEVEL), "pi must be a permutation"),
        (lambda data: classify(data, [0, 1], [0, 1], LEVEL, lambda0=1e-308), "too large"),
    ],
)
def test_bad_arguments_are_named(call, cause):
    with pytest.raises(InputError, match=cause):
        call(exact(np.eye(2)))
