"""The estimators that no proof in Coq covers, from raw Bernoulli observations.

Their theorems name no constant, so the criterion is the loss of the ideal tree of Section 4.1:
s·n, where only sets of more than s = 4ρ²/(λ₁(h/2)²) rows are split. A classifier with blocks of
side k is allowed k·n more. A case holds if the 95% interval of its mean loss is within that, and
is vacuous if the same data meets it under the paper's constants, which split nothing here.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pytest

from sohlob_ref import Level, estimators, fast, model
from verify.measured.intervals import exponent_interval, mean_interval

WIDE = Level(0.5, 0.4)
OFF_THE_GRID = [Level(0.47, 0.3), Level(0.61, 0.27), Level(0.33, 0.14)]
BLOCK = 3


def two_values(n, rng):
    return model.shuffle(model.staircase(n, n, low=0.1, high=0.9), rng)


def three_values(n, rng):
    rank = np.add.outer(np.arange(n), np.arange(n))
    return model.shuffle(np.select([rank < 0.8 * n, rank < 1.2 * n], [0.9, 0.5], 0.1), rng)


def many_values(n, rng):
    return model.shuffle(model.smooth(n, n, slope=8), rng)


def players(n, rng):
    return model.shuffle_players(model.noisy_sorting(n, WIDE.h), rng)


def ideal_loss(orders, h):
    constants = orders.rows.constants
    return 16 * constants.rho**2 / (constants.lambda1 * h * h) * len(orders.pi)


# Each of these returns a (loss, allowance) for each level that it is judged at.


def at_all_levels(truth, seen, rng, options):
    grid = estimators.LevelGrid(seen.n, seen.d)
    orders = estimators.estimate_orders(seen, grid, rng, **options)
    losses = [model.permutation_loss(truth, orders.pi, orders.eta, each) for each in OFF_THE_GRID]
    allowed = [ideal_loss(orders, grid.inside(each).h) for each in OFF_THE_GRID]
    return list(zip(losses, allowed, strict=True))


def level_set(truth, seen, rng, options):
    found = estimators.estimate_level_set(seen, WIDE, rng, **options)
    loss = model.classification_loss(truth.M, found.R, WIDE)
    return [(loss, ideal_loss(found.orders, WIDE.h) + BLOCK * seen.n)]


def noisy_sort(truth, seen, rng, options):
    orders = estimators.noisy_sort(seen, rng, h=WIDE.h, **options)
    return [(2 * model.kendall_tau(orders.pi, truth.pi), ideal_loss(orders, WIDE.h))]


def matrix(truth, seen, rng, options):
    """‖M̂ − M‖² in units of one squared gap, with one classifier's allowance for each gap."""
    found = estimators.estimate_matrix(seen, [0.1, 0.5, 0.9], rng, **options)
    loss = ((found.M - truth.M) ** 2).sum() / 0.4**2
    return [(loss, 2 * (ideal_loss(found.orders, 0.2) + BLOCK * seen.n))]


class Experiment(NamedTuple):
    statement: str
    truth: Callable
    run: Callable
    ci: tuple[int, ...]
    full: tuple[int, ...]
    lambda0: float = 300
    rho: float = 0.25


SMALL, LARGE = (48,), (32, 64, 128)
EXPERIMENTS = {
    "all levels": Experiment("Remark 3.4", many_values, at_all_levels, (6,), (6, 8), 20000, 0.04),
    # The next two sort on half of the data, where the noise is √2 times larger.
    "level set": Experiment("Theorem 3.5", two_values, level_set, SMALL, LARGE, rho=0.35),
    "three-valued set": Experiment(
        "Theorem 3.5", three_values, matrix, (), (48, 96, 192), rho=0.35
    ),
    "noisy sorting": Experiment("Theorem 3.2", players, noisy_sort, SMALL, LARGE),
}


def measure(experiment, n, draws, rng):
    """For each level: the losses, those under the paper's constants, and the allowance."""
    papers = {"lambda0": experiment.lambda0, "engine": fast.sohlob}
    ours = papers | {"constants": {"rho": experiment.rho, "gamma": 0}}
    if experiment.statement == "Theorem 3.5":
        ours["block_size"] = BLOCK
    results = []
    for _ in range(draws):
        truth = experiment.truth(n, rng)
        seen = model.draw_observations(truth.M, experiment.lambda0, rng)
        results.append([experiment.run(truth, seen, rng, options) for options in (ours, papers)])
    (losses, allowances), (unsplit, _) = np.transpose(results, (1, 3, 2, 0))
    return zip(losses, unsplit, allowances[:, 0], strict=True)


@pytest.mark.parametrize(
    "name",
    [pytest.param(k, marks=[] if v.ci else [pytest.mark.full]) for k, v in EXPERIMENTS.items()],
)
def test_the_loss_is_within_that_of_the_ideal_tree(name, profile, evidence):
    experiment, rng, draws = EXPERIMENTS[name], np.random.default_rng(10), 3
    sizes, cases, totals = getattr(experiment, profile.name), [], []
    for n in sizes:
        levels = list(measure(experiment, n, draws, rng))
        totals.append(sum(losses for losses, _, _ in levels))
        for losses, unsplit, allowance in levels:
            loss, bites = mean_interval(losses), unsplit.mean() > allowance
            holds = loss.high <= allowance
            counts = {"held": holds and bites, "vacuous": holds and not bites}
            ratio = loss.value / allowance
            evidence.add(experiment.statement, **counts, violated=not holds, ratio=ratio)
            evidence.add(experiment.statement, vacuous=1, paper_constants=True)
            case = {"n": n, "loss": loss.rounded(), "unsplit": unsplit.mean(), "allowed": allowance}
            cases.append(case | {"constant": 16 * ratio, "holds": holds, "bites": bites})
    exponent = exponent_interval(sizes, totals).rounded() if len(sizes) > 2 else None
    evidence.measure(f"measured/estimators/{name}", {"cases": cases, "exponent in n": exponent})
    assert all(case["holds"] for case in cases)
    assert any(case["bites"] for case in cases), "a random answer would have passed too"
