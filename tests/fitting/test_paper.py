"""The method paper is the reference's estimator, and owns up to what it could not do."""

import re

import numpy as np
import pytest

from sohlob_ref import InputError, Level, fit, fit_games
from sohlob_ref.applied.fitting import FitWarning
from sohlob_ref.estimators import estimate_level_set
from sohlob_ref.model import Observations
from tests.fitting.samples import answers, games, matrix

pytestmark = pytest.mark.filterwarnings("ignore::sohlob_ref.fitting.FitWarning")

SMALL = {"rho": 0.3, "gamma": 1, "lambda1": 1}


def test_its_own_constants_rank_nobody_and_it_says_so():
    with pytest.warns(FitWarning):
        result = fit(*answers(repeats=2), 0.5, 0.2, method="paper", seed=5)
    assert not result.ranked
    assert "not ranked" in repr(result)
    assert set(result.ranks.values()) == set(result.level_sets[0].columns.ranks) == {1}
    assert result.rows == sorted(result.rows)
    assert matrix(result, result.rows, result.columns).all()
    rows, columns, fallback = result.warnings
    assert "could not split the workers" in rows
    assert "could not split the tasks" in columns
    assert "constant fallback" in fallback
    assert "they would fit from" in fallback

    # The largest tolerance that is sorted at is h·2^(s − 2)/2 = 0.2, with s = ⌈log₂(1/h)⌉ = 3.
    needed = int(4 * result.settings["rho"] ** 2 / (result.settings["lambda1"] * 0.2**2)) + 1
    assert f"at least {needed:,} × {needed:,}, and this one is 12 × 16" in rows


@pytest.mark.parametrize("tournament", [False, True])
def test_the_size_that_it_names_is_the_first_to_be_scanned(tournament):
    def warning(n):
        cells = [(i, j) for i in range(n) for j in range(n) if i != j or not tournament]
        I, J = zip(*cells, strict=True)
        options = {"method": "paper", "games": tournament, "rho": 0.15}
        return fit(I, J, [0.5] * len(cells), 0.5, 0.5, **options).warnings[0]

    size = int(re.search(r"to be scanned is (\d+)", warning(4))[1])
    assert "None stood out" in warning(size)
    assert "need a table of at least" in warning(size - 1)


def test_the_fallback_in_a_tournament_has_no_winners():
    result = fit_games(*games(), 0.6, 0.1, method="paper")
    assert not result.ranked
    assert not matrix(result, result.rows, result.rows).any()
    assert "nobody is said to beat anybody" in result.warnings[1]
    assert result.theorem is None


@pytest.mark.parametrize(
    "override",
    [{"rho": 50}, {"gamma": 3}, {"lambda1": 0.5}, {"delta": 0.1}, {"sigma": 2}, {"block_size": 3}],
)
def test_an_override_takes_effect_and_ends_the_cover_of_the_theorem(override):
    plain = fit(*answers(repeats=2), 0.5, 0.2, method="paper")
    changed = fit(*answers(repeats=2), 0.5, 0.2, method="paper", **override)
    assert (plain.theorem, changed.theorem) == ("Theorem 3.5", None)
    assert f"no theorem covers this run: it overrides {next(iter(override))}" in changed.guarantee
    assert changed.settings != plain.settings


def test_the_theorem_does_not_cover_dense_sampling():
    assert fit(*answers(repeats=6), 0.5, 0.2, method="paper").theorem is None  # log(192) < 6


def test_it_is_the_estimator_with_its_sets_as_ties():
    I, J = np.divmod(np.repeat(np.arange(100), 60), 10)  # Already in the canonical order.
    Y = ((I * 3 % 10) + (J * 7 % 10) < 10).astype(float)
    result = fit(I, J, Y, 0.5, 0.4, method="paper", seed=2, block_size=(2, 1), **SMALL)
    direct = estimate_level_set(
        Observations(10, 10, I, J, Y), Level(0.5, 0.4), 2, block_size=(2, 1), constants=SMALL
    )
    assert np.array_equal(matrix(result, list(range(10)), list(range(10))), direct.R)
    assert 0 < direct.R.mean() < 1

    partition = direct.orders.rows.run.partition
    assert 1 < len(partition) < 10
    firsts = np.cumsum([1, *map(len, partition)])
    assert result.ranks == {i: firsts[s] for s, members in enumerate(partition) for i in members}
    assert f"split into {len(partition)} sets" in result.warnings[0]


def test_ties_in_a_tournament_are_mirrored_in_its_columns():
    level_set = fit_games(*games(count=4000), 0.5, 0.4, method="paper", **SMALL).level_sets[0]
    ranks = np.array(level_set.rows.ranks)
    assert 1 < len(set(ranks)) < 10
    assert level_set.columns.labels == level_set.rows.labels[::-1]
    assert level_set.columns.ranks == tuple(1 + (ranks > rank).sum() for rank in ranks[::-1])


def test_a_held_out_score_shows_the_fallback_for_what_it_is():
    score = fit(*answers(), 0.5, 0.2, method="paper", folds=2).level_sets[0].held_out
    assert score.gain == pytest.approx(np.mean(answers()[2]) - 0.5)
    assert score.borda > 0.3


@pytest.mark.parametrize(
    ("n", "d", "options", "message"),
    [
        (3000, 3000, {}, "3,000 × 3,000 is above its limit"),
        (10_001, 2, {}, "10,000 on a side"),
        (1500, 1500, SMALL, "steps, above its limit"),
        (20, 20, {"rho": 1e-9}, "use a larger ρ"),
    ],
)
def test_too_much_work_is_refused_before_it_starts(n, d, options, message):
    k, calls = np.arange(max(n, d)), []
    with pytest.raises(InputError, match=message):
        fit(k % n, k % d, k % 2, 0.5, 0.2, method="paper", progress=calls.append, **options)
    assert not calls
