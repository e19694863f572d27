"""Misclassified cells on square matrices with λ₀ = 1, Bernoulli noise and hidden orders."""

import numpy as np
import pytest

from sohlob_ref import model
from sohlob_ref.applied.practical import borda, refine
from sohlob_ref.model import Level
from verify.benchmarks.refine_baselines import rasch
from verify.benchmarks.refine_cases import SHAPES

LEVEL = Level(0.5, 0.2)


def losses(name, sorted_M, methods, level=LEVEL):
    rng = np.random.default_rng(0)
    M = model.shuffle(sorted_M, rng).M
    observations = model.draw_observations(M, 1, rng)
    cells = np.indices(M.shape, sparse=True)
    fits = [method(observations, [level])[0] for method in methods]
    wrong = [model.classification_loss(M, fit.predict(*cells), level) for fit in fits]
    print(f"\n{name}:", *(f"{m.__name__} {w:,}" for m, w in zip(methods, wrong, strict=True)))
    return wrong


@pytest.mark.parametrize("shape", SHAPES)
def test_five_times_fewer_errors_than_the_better_baseline(shape):
    ours, *baselines = losses(shape, SHAPES[shape](1000), [refine, borda, rasch])
    assert 5 * ours <= min(baselines)


@pytest.mark.parametrize("width", [1, 4, 10])
def test_narrower_lower_bound_shapes_cost_little_more_than_the_baselines(width):
    M = model.lower_bound(1000, 1000, width=width)
    ours, *baselines = losses(f"lower bound, width {width}", M, [refine, borda, rasch])
    assert ours <= min(baselines) + 0.001 * M.size


@pytest.mark.parametrize(
    ("n", "slope", "level"),
    [(1000, 4, LEVEL), (1000, 2, Level(0.7, 0.02)), (250, 4, Level(0.7, 0.05))],
    ids=str,
)
def test_at_most_a_thousandth_of_the_cells_worse_on_logistic_matrices(n, slope, level):
    M = model.smooth(n, n, slope=slope)
    ours, *baselines = losses(f"logistic {n}, {slope}, {level}", M, [refine, borda, rasch], level)
    assert ours <= min(baselines) + 0.001 * M.size


def test_the_loss_grows_about_as_n():
    sizes = [250, 500, 1000, 2000, 4000]
    wrong = [losses(f"diagonal {n}", model.staircase(n, n), [refine, borda]) for n in sizes]
    ours, bordas = np.polyfit(np.log(sizes), np.log(wrong), 1)[0]
    print(f"exponents: refine {ours:.2f}, borda {bordas:.2f}")
    assert ours <= 1.1
