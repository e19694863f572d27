"""Three routes to bi-isotonic least squares must meet: cvxpy, enumeration, and the staircase."""

import itertools

import numpy as np
import pytest

from sohlob_ref.applied.practical import best_staircase
from sohlob_ref.model import Observations, draw_observations, inverse, shuffle, smooth
from sohlob_ref.oracles import bi_isotonic_matrices, convex_least_squares, exact_least_squares

SOLVER_ERROR = 1e-4  # Of a fitted value.
ROUNDING = 1e-9
THRESHOLDS = (0.25, 0.5, 0.7)  # Means of 0/1 outcomes often tie with the first two.


def tables(shape, repeats):
    """Sparse and dense, 0/1 and real-valued tables, under the true orders and under random ones."""
    rng = np.random.default_rng(shape)
    settings = itertools.product([0.4, 1, 4], ["bernoulli", "gaussian"], range(repeats))
    for lambda0, noise, _ in settings:
        truth = shuffle(smooth(*shape), rng)
        observations = draw_observations(truth.M, lambda0, rng, noise=noise)
        yield observations, truth.pi, truth.eta
        yield observations, rng.permutation(shape[0]), rng.permutation(shape[1])


def staircase_on_observations(observations, p, pi, eta):
    staircase = best_staircase(observations, p, inverse(pi), inverse(eta))
    return staircase.predict(observations.I, observations.J)


@pytest.mark.parametrize("shape", [(1, 1), (1, 6), (6, 1), (3, 4), (5, 5), (7, 6)], ids=str)
def test_cvxpy_agrees_with_enumeration_for_given_orders(shape, profile, evidence):
    worst = 0.0
    for observations, pi, eta in tables(shape, profile.pick(ci=1, full=10)):
        convex = convex_least_squares(observations, pi, eta)
        exact = exact_least_squares(observations, pi=pi, eta=eta)
        assert convex.residual == pytest.approx(exact.residual, abs=1e-7)
        worst = max(worst, float(abs(convex.M - exact.M).max()))
    evidence.measure(f"baseline/cvxpy against enumeration/{shape[0]}x{shape[1]}", worst)
    assert worst < SOLVER_ERROR


def test_the_best_of_cvxpy_over_all_orders_is_the_exact_estimator(profile):
    shape, repeats = profile.pick(ci=((3, 2), 4), full=((3, 3), 4))
    orders = list(itertools.product(*(itertools.permutations(range(size)) for size in shape)))
    beats_the_truth = 0
    for observations, pi, eta in itertools.islice(tables(shape, repeats), 0, None, 2):
        best = min(convex_least_squares(observations, *pair).residual for pair in orders)
        assert exact_least_squares(observations).residual == pytest.approx(best, abs=1e-7)
        beats_the_truth += best < convex_least_squares(observations, pi, eta).residual - 1e-3
    assert beats_the_truth > 0


def test_the_exact_estimator_is_the_closest_of_all_permuted_matrices_on_a_fine_grid(profile):
    """A fit to four 0/1 outcomes takes means of at most four, so twelfths hold the optimum."""
    sorted_matrices = bi_isotonic_matrices(2, 3, np.arange(13) / 12)
    orders = itertools.product(itertools.permutations(range(2)), itertools.permutations(range(3)))
    permuted = [sorted_matrices[:, pi][:, :, eta] for pi, eta in orders]
    rng, inexact_fits = np.random.default_rng(0), 0
    for _ in range(profile.pick(ci=20, full=200)):
        I, J, Y = rng.integers(2, size=4), rng.integers(3, size=4), rng.integers(2, size=4)
        best = min(((M[:, I, J] - Y) ** 2).sum(axis=1).min() for M in permuted)
        assert exact_least_squares(Observations(2, 3, I, J, Y)).residual == pytest.approx(best)
        inexact_fits += best > 0
    assert inexact_fits > 0


@pytest.mark.parametrize("shape", [(1, 6), (6, 1), (4, 4), (6, 5)], ids=str)
def test_the_staircase_is_where_the_exact_fit_exceeds_p_ties_included(shape, profile):
    ties = 0
    for observations, pi, eta in tables(shape, profile.pick(ci=5, full=50)):
        fit = exact_least_squares(observations, pi=pi, eta=eta).M[observations.I, observations.J]
        for p in THRESHOLDS:
            inside = staircase_on_observations(observations, p, pi, eta)
            assert np.array_equal(inside, fit > p + ROUNDING)
            ties += (abs(fit - p) < ROUNDING).any()
    assert ties > 0


@pytest.mark.parametrize(
    "shape", [(4, 30), (16, 12), pytest.param((40, 50), marks=pytest.mark.full)], ids=str
)
def test_the_staircase_is_the_level_set_of_cvxpy(shape, profile):
    """Unobserved cells are free. Where the fit ties with p, the two choices must gain the same."""
    decided = total = 0
    for observations, pi, eta in tables(shape, profile.pick(ci=1, full=5)):
        fit = convex_least_squares(observations, pi, eta).M[observations.I, observations.J]
        for p in THRESHOLDS:
            inside = staircase_on_observations(observations, p, pi, eta)
            clear, gain = abs(fit - p) > SOLVER_ERROR, observations.Y - p
            assert np.array_equal(inside[clear], fit[clear] > p)
            slack = 2 * SOLVER_ERROR * (~clear).sum() + ROUNDING
            assert gain[inside].sum() == pytest.approx(gain[clear & (fit > p)].sum(), abs=slack)
            decided, total = decided + clear.sum(), total + len(clear)
    assert decided > 0.9 * total
