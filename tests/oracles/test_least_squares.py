"""Worked examples and errors of both least-squares oracles."""

import sys

import numpy as np
import pytest

from sohlob_ref import InputError, MissingExtraError, Truth
from sohlob_ref.model import Observations, draw_observations, shuffle, smooth
from sohlob_ref.oracles import SolverError, _convex, convex_least_squares, exact_least_squares

both = pytest.mark.parametrize("oracle", [exact_least_squares, convex_least_squares])


def seen_once(Y):
    I, J = np.indices(np.shape(Y)).reshape(2, -1)
    return Observations(*np.shape(Y), I, J, np.ravel(Y))


@both
def test_cells_in_the_wrong_order_are_pooled_by_their_counts(oracle):
    result = oracle(Observations(2, 1, [0, 1, 1, 1], [0] * 4, [0, 1, 1, 1]), pi=[0, 1], eta=[0])
    assert result.M == pytest.approx(np.full((2, 1), 0.75), abs=1e-5)
    assert result.residual == pytest.approx(0.75)


@both
def test_orders_are_ranks(oracle):
    M = np.array([[0.9, 0.8, 0.7], [0.6, 0.5, 0.4], [0.3, 0.2, 0.1]])[np.ix_([1, 2, 0], [2, 0, 1])]
    result = oracle(seen_once(M), pi=[1, 2, 0], eta=[2, 0, 1])
    assert result.M == pytest.approx(M, abs=1e-5)
    assert (result.pi.tolist(), result.eta.tolist()) == ([1, 2, 0], [2, 0, 1])


@both
def test_the_order_binds_across_unobserved_cells(oracle):
    result = oracle(Observations(2, 2, [0, 1], [0, 1], [0.2, 0.6]), pi=[0, 1], eta=[0, 1])
    assert result.M == pytest.approx(np.full((2, 2), 0.4), abs=1e-5)


@both
def test_an_unobserved_cell_lies_halfway_between_its_bounds(oracle):
    result = oracle(Observations(1, 5, [0, 0], [1, 3], [0.8, 0.4]), pi=[0], eta=range(5))
    assert result.M[0] == pytest.approx([0.9, 0.8, 0.6, 0.4, 0.2], abs=1e-5)


@both
def test_no_observations_give_one_half(oracle):
    result = oracle(Observations(1, 2, [], [], []), pi=[0], eta=[0, 1])
    assert (result.M.tolist(), result.residual) == ([[0.5, 0.5]], 0)


@both
def test_the_fit_stays_within_zero_and_one(oracle):
    result = oracle(seen_once([[3, 0.5, -1]]), pi=[0], eta=[0, 1, 2])
    assert result.M[0] == pytest.approx([1, 0.5, 0], abs=1e-5)
    assert result.residual == pytest.approx(5)


@both
def test_the_fit_is_exactly_bi_isotonic(oracle):
    truth = shuffle(smooth(6, 5), 0)
    result = oracle(draw_observations(truth.M, 1.0, 0), pi=truth.pi, eta=truth.eta)
    assert Truth(result.M, truth.pi, truth.eta).M.shape == (6, 5)  # Truth allows no rise at all.


@pytest.mark.parametrize("known", [(), ("pi",), ("eta",)])
def test_orders_that_are_left_out_are_found(known):
    truth = shuffle(smooth(3, 4), 1)
    result = exact_least_squares(seen_once(truth.M), **{k: getattr(truth, k) for k in known})
    assert result.M == pytest.approx(truth.M)
    assert np.array_equal(result.pi, truth.pi)
    assert np.array_equal(result.eta, truth.eta)


def test_no_order_fits_a_chessboard():
    assert exact_least_squares(seen_once(np.eye(2))).residual == pytest.approx(2 / 3)


@both
def test_bad_input_is_named(oracle):
    with pytest.raises(InputError, match="pi must be a permutation"):
        oracle(seen_once(np.eye(2)), pi=[0, 0], eta=[0, 1])
    with pytest.raises(InputError, match="eta must be a permutation"):
        oracle(seen_once(np.eye(2)), pi=[0, 1], eta=[0])
    with pytest.raises(InputError, match="must be Observations"):
        oracle(np.eye(2), pi=[0, 1], eta=[0, 1])


def test_a_search_that_would_not_end_is_refused():
    with pytest.raises(InputError, match="too many orders"):
        exact_least_squares(seen_once(np.eye(6)))


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize(
    ("option", "value", "message"), [("max_iter", 1, "user_limit"), ("solver", "ABSENT", "failed")]
)
def test_a_solver_that_does_not_finish_is_an_error(monkeypatch, option, value, message):
    monkeypatch.setitem(_convex.SOLVER_OPTIONS, option, value)
    with pytest.raises(SolverError, match=message):
        convex_least_squares(seen_once(np.eye(3)), range(3), range(3))


def test_only_the_convex_oracle_needs_cvxpy(monkeypatch):
    monkeypatch.setitem(sys.modules, "cvxpy", None)
    assert exact_least_squares(seen_once([[0.3]])).M.tolist() == [[0.3]]
    with pytest.raises(MissingExtraError, match="baseline"):
        convex_least_squares(seen_once([[0.3]]), [0], [0])
