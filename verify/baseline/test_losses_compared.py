"""SoHLoB, Borda and the true orders on the same draws, each followed by least squares.

Run with -s to see the figures. Every loss is a percentage of the nd cells.
"""

from collections import defaultdict

import numpy as np
import pytest

from sohlob_ref import Level, fast, sohlob
from sohlob_ref.applied.practical import best_staircase, borda
from sohlob_ref.estimators import estimate_level_set, estimate_orders
from sohlob_ref.model import (
    classification_loss,
    draw_observations,
    inverse,
    permutation_loss,
    shuffle,
    smooth,
    staircase,
)
from sohlob_ref.oracles import convex_least_squares

LEVEL = Level(p=0.5, h=0.25)
FAMILIES = {"staircase": staircase, "smooth": smooth}
PAPER, AS_PUBLISHED = "SoHLoB, paper's constants", "SoHLoB, paper's constants and classifier"
SMALL_RHO = {f"SoHLoB, rho = {rho}": {"rho": rho, "gamma": 0} for rho in (0.25, 0.35, 0.5)}
SETTINGS = [
    (32, 128),
    *(pytest.param(*each, marks=pytest.mark.full) for each in [(128, 128), (256, 16), (256, 2)]),
]
SMALL = 32  # Up to this size, cvxpy and the literal algorithm are fast enough.


def least_squares_level_set(observations, pi, eta):
    """On larger tables the staircase programme stands in for cvxpy, with which it agrees."""
    if observations.n <= SMALL:
        return convex_least_squares(observations, pi, eta).M > LEVEL.p + 1e-4  # Ties are below.
    fitted = best_staircase(observations, LEVEL.p, inverse(pi), inverse(eta))
    return fitted.predict(*np.indices((observations.n, observations.d)))


def estimates(truth, observations, lambda0, rng):
    """For each method: π̂, η̂, R̂, and whether the orders depend on the data."""
    options = {"lambda0": lambda0, "engine": sohlob if observations.n <= SMALL else fast.sohlob}
    (by_means,) = borda(observations, [LEVEL])
    orders = {
        "true orders": (truth.pi, truth.eta, True),
        "Borda": (inverse(by_means.row_order), inverse(by_means.column_order), True),
    }
    for name, constants in (SMALL_RHO | {PAPER: None}).items():
        found = estimate_orders(observations, LEVEL, rng, constants=constants, **options)
        orders[name] = found.pi, found.eta, found.split
    for name, (pi, eta, split) in orders.items():
        yield name, pi, eta, least_squares_level_set(observations, pi, eta), split
    whole = estimate_level_set(observations, LEVEL, rng, **options)
    yield AS_PUBLISHED, whole.orders.pi, whole.orders.eta, whole.R, whole.orders.split


def compare(M, lambda0, draws):
    """The mean of each figure over the draws, and its standard error."""
    figures = defaultdict(list)
    for draw in range(draws):
        rng = np.random.default_rng(draw)
        truth = shuffle(M, rng)
        observations = draw_observations(truth.M, lambda0, rng)
        for name, pi, eta, R_hat, split in estimates(truth, observations, lambda0, rng):
            misplaced = permutation_loss(truth, pi, eta, LEVEL) / M.size
            misclassified = classification_loss(truth.M, R_hat, LEVEL) / M.size
            figures[name].append(100 * np.array([misplaced, misclassified, split]))
    keys = ("permutation", "classification", "split")
    return {
        name: {
            key: {"mean": float(x.mean()), "error": float(x.std(ddof=1) / np.sqrt(draws))}
            for key, x in zip(keys, np.transpose(rows), strict=True)
        }
        for name, rows in figures.items()
    }


def show(title, results):
    print(f"\n{title:<42}{'permutation':>15}{'classification':>17}   split")
    for name, figures in results.items():
        *losses, split = figures.values()
        shown = "".join(f"{loss['mean']:10.2f} ± {loss['error']:.2f}" for loss in losses)
        print(f"{name:<40}{shown}{split['mean']:7.0f}%")


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(("n", "lambda0"), SETTINGS)
def test_losses_on_the_same_draws(family, n, lambda0, profile, evidence):
    draws = profile.pick(ci=2, full=8)
    results = compare(FAMILIES[family](n, n), lambda0, draws)
    setting = {"n": n, "d": n, "lambda0": lambda0, "p": LEVEL.p, "h": LEVEL.h, "draws": draws}
    title = f"{family}, n = {n}, lambda0 = {lambda0}"
    evidence.measure(f"baseline/losses/{title}", setting | {"percent": results})
    show(title, results)

    def mean(name, key):
        return results[name][key]["mean"]

    assert mean(PAPER, "split") == mean(AS_PUBLISHED, "split") == 0  # So these orders are random.
    for name in ("true orders", "Borda"):
        assert mean(name, "classification") < mean(PAPER, "classification") / 2
    if lambda0 == 128:  # With this much data, a small ρ must clearly beat a random order.
        best = min(mean(name, "permutation") for name in SMALL_RHO)
        assert best < 0.75 * mean(PAPER, "permutation")
