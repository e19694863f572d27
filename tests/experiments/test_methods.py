"""Each method gives ranks, and does what its name says."""

import itertools

import numpy as np
import pytest
from scipy.optimize import minimize

from sohlob_ref import Constants, Level, model, sohlob
from sohlob_ref.algorithms import Routines
from sohlob_ref.applied.practical import best_staircase
from sohlob_ref.experiments import METHODS, MODELS, _rivals, _sohlob_methods
from sohlob_ref.experiments._cell_sums import Tally
from sohlob_ref.experiments._methods import STEPS
from sohlob_ref.experiments._trial import best_level_set
from sohlob_ref.oracles import exact_least_squares
from tests.experiments.support import here

LEVEL = Level(0.5, 0.25)
EVERY = METHODS | STEPS


def mean_losses(results, loss="row_loss"):
    assert {row.status for row in results.rows} == {"ok"}
    return results.to_frame().groupby("method")[loss].mean()


@pytest.mark.parametrize("name", EVERY)
@pytest.mark.parametrize(("n", "d", "count"), [(1, 1, 3), (1, 5, 9), (6, 1, 9), (4, 7, 0)])
def test_the_smallest_tables_get_ranks(name, n, d, count):
    rng = np.random.default_rng(0)
    seen = model.Observations(n, d, *rng.integers([[n], [d], [2]], size=(3, count)))
    pi, eta = EVERY[name](seen, LEVEL, rng)
    assert (sorted(pi), sorted(eta)) == (list(range(n)), list(range(d)))


@pytest.mark.parametrize("noise", ["bernoulli", "gaussian"])
def test_rows_and_columns_are_sorted_far_better_than_by_chance(noise):
    """An order in place of ranks would be as bad as chance, which is what `sohlob` gives here."""
    methods = [*METHODS, "pooled", "centred", "set-means"]
    results = here(sizes=[(96, 128)], efforts=[6], methods=methods, seeds=1, noise=noise)
    for loss in ("row_loss", "column_loss"):
        losses = mean_losses(results, loss)
        assert losses.drop("sohlob").max() < losses["sohlob"] / 2


def test_proved_constants_split_once_the_table_is_large_enough():
    rng, level = np.random.default_rng(0), Level(0.5, 0.5)
    truth = model.shuffle(model.lower_bound(240, 240, width=120, low=0, high=1), rng)
    pi, eta = METHODS["sohlob"](model.draw_observations(truth.M, 60, rng), level, rng)
    assert model.permutation_loss(truth, pi, eta, level) < truth.M.size / 100


@pytest.mark.parametrize("threshold", [0.5, 0.3])
def test_shared_and_two_dimensional_sorting_beat_means(threshold):
    methods = ["borda", "shared", "two-dimensional"]
    losses = mean_losses(
        here(sizes=[512], efforts=[2], methods=methods, seeds=1, threshold=threshold)
    )
    assert 1.4 * losses.drop("borda").max() < losses["borda"]


def test_shared_is_algorithm_1_with_one_routine_replaced():
    rng, n = np.random.default_rng(0), 64
    seen = model.draw_observations(model.shuffle(model.staircase(n, n), rng).M, 9, rng)
    tally, lambda0 = Tally.of(seen, 0.5), len(seen) / n**2
    Y = 0.5 + tally.sums / lambda0
    constants = Constants(0.67 * 0.5 * np.sqrt(np.log(lambda0**2 * n * n) / lambda0), 4, 1)
    seam = Routines(
        permutation=lambda sets, _: _sohlob_methods.by_envelopes(sets, Y, tally, LEVEL, constants)
    )
    run = sohlob([Y] * 18, LEVEL, constants, routines=seam)
    assert run.depth > 0
    assert np.array_equal(METHODS["shared"](seen, LEVEL, rng)[0], run.pi)


def test_rasch_sorts_by_the_penalised_likelihood_and_not_by_means():
    rng, n, d = np.random.default_rng(0), 30, 20
    seen = model.draw_observations(model.smooth(n, d, slope=6), 1, rng)

    def objective(x):
        logit = x[:n][seen.I] + x[n:-1][seen.J] + x[-1]
        return (np.logaddexp(0, logit) - seen.Y * logit).sum() + x[:-1] @ x[:-1] / 2

    skill = minimize(objective, np.zeros(n + d + 1)).x[:n]
    rises = {
        name: np.diff(skill[np.argsort(METHODS[name](seen, LEVEL, rng)[0])]).max()
        for name in ("rasch", "borda")
    }
    assert rises["rasch"] < 0.005 < rises["borda"]


def test_rasch_settles_on_a_table_that_is_nearly_all_zeros():
    results = here(models=["step"], sizes=[128], tolerances=[0.5], efforts=[2], methods=["rasch"])
    assert mean_losses(results)["rasch"] == 0


def test_least_squares_finds_the_least_residual():
    seen = model.draw_observations(model.shuffle(model.staircase(2, 3), 0).M, 9, 0)
    pi, eta = _rivals.least_squares(seen, LEVEL, None)
    found = exact_least_squares(seen, pi=pi, eta=eta).residual
    assert found == pytest.approx(exact_least_squares(seen).residual, abs=1e-5)


@pytest.mark.parametrize("noise", ["bernoulli", "gaussian"])
def test_the_bayes_rule_picks_the_likeliest_half(noise):
    truth = model.shuffle(model.lower_bound(8, 5, width=3, low=0.05, high=0.4), 0)
    good, bad = truth.M.max(axis=0), truth.M.min(axis=0)

    def likelihood(half):
        M = np.where(np.isin(seen.I, half), good[seen.J], bad[seen.J])
        return (
            -((seen.Y - M) ** 2).sum() if noise == "gaussian" else np.log(abs(1 - seen.Y - M)).sum()
        )

    for seed in range(20):
        seen = model.draw_observations(truth.M, 2, seed, noise=noise)
        chosen = np.flatnonzero(_rivals.bayes(seen, truth)[0] < 4)
        best = max(map(likelihood, itertools.combinations(range(8), 4)))
        assert likelihood(chosen) == pytest.approx(best)


def test_the_yardsticks_join_where_they_apply():
    rows = here(models=["blocks:3", "step"], sizes=[(3, 2), 6], methods=None, seeds=1).rows
    joined = {(row.method, row.model, row.n) for row in rows if row.method not in METHODS}
    assert {each for each in joined if each[2] == 6} == {("bayes", "step", 6)}
    assert {("least-squares", "blocks:3", 3), ("least-squares", "step", 3)} <= joined


def test_the_level_set_is_as_good_as_the_best_staircase():
    rng = np.random.default_rng(0)
    for _ in range(30):
        truth = model.shuffle(model.staircase(7, 9), rng)
        seen = model.draw_observations(truth.M, 1, rng)
        gains, orders = Tally.of(seen, 0.4).sums, map(model.inverse, (truth.pi, truth.eta))
        ours = best_level_set(gains, truth.pi, truth.eta)
        theirs = best_staircase(seen, 0.4, *orders).predict(*np.indices((7, 9)))
        assert model.is_bi_isotonic(model.rearranged(ours * 1.0, truth.pi, truth.eta))
        assert gains[ours].sum() == pytest.approx(gains[theirs].sum())


def test_every_model_crosses_the_level():
    rows = here(models=MODELS, sizes=[(40, 30)], methods=["sohlob"], seeds=1).rows
    assert len(rows) == len(MODELS)
    assert all(row.row_loss > 0 for row in rows)
