"""R*, Q* and the losses, on one worked matrix. With p = ½ and h = ¼ its entries are

H H H      1    ¾    ¾
H · L      1    ½    ¼
· L L      ½    ¼    0
"""

import numpy as np
import pytest

from sohlob_ref import InputError, Level, Truth
from sohlob_ref.model import (
    classification_loss,
    column_loss,
    exchange_loss,
    frobenius_loss,
    kendall_tau,
    level_set,
    permutation_loss,
    relevant_columns,
    row_loss,
)

M = np.array([[1, 0.75, 0.75], [1, 0.5, 0.25], [0.5, 0.25, 0]])
LEVEL, TRUTH, SAME = Level(0.5, 0.25), Truth(M), [0, 1, 2]


def test_the_level_set():
    expected = [[1, 1, 1], [1, np.nan, 0], [np.nan, 0, 0]]
    assert np.array_equal(level_set(M, LEVEL), expected, equal_nan=True)


@pytest.mark.parametrize(
    ("E", "expected"), [([0, 1, 2], [1, 2]), ([0, 1], [2]), ([1, 2], []), ([0], []), ([], [])]
)
def test_relevant_columns(E, expected):
    assert relevant_columns(M, E, LEVEL).tolist() == expected


def test_classification_ignores_the_band():
    assert classification_loss(M, np.ones((3, 3)), LEVEL) == 3
    assert classification_loss(M, np.zeros((3, 3), dtype=bool), LEVEL) == 4


def test_rows_and_columns_in_the_wrong_order():
    # Reversed rows put ·LL on HHH and back: 2 + 2. Reversed columns put L·H on H·L: 2.
    # Both put LL·, L·H, HHH on HHH, H·L, ·LL: 2 + 2 + 2.
    backwards = [2, 1, 0]
    assert row_loss(TRUTH, backwards, LEVEL) == 4
    assert column_loss(TRUTH, backwards, LEVEL) == 2
    assert permutation_loss(TRUTH, backwards, backwards, LEVEL) == 6
    # Rows 0 and 2 differ by ½, ½ and ¾.
    assert frobenius_loss(TRUTH, backwards, SAME) == 2 * (0.25 + 0.25 + 0.5625)


def test_estimates_are_ranks_not_orders():
    pi, eta = [1, 2, 0], [2, 0, 1]
    hidden = Truth(M[np.ix_(pi, eta)], pi, eta)
    assert permutation_loss(hidden, pi, eta, LEVEL) == frobenius_loss(hidden, pi, eta) == 0
    assert row_loss(hidden, np.argsort(pi), LEVEL) > 0
    assert column_loss(hidden, np.argsort(eta), LEVEL) > 0


def test_exchange_loss_takes_the_rarer_side_of_each_column():
    assert [exchange_loss(M, SAME, [j], LEVEL) for j in SAME] == [0, 1, 1]
    assert exchange_loss(M, [0, 1], SAME, LEVEL) == 1
    assert exchange_loss(M, [], SAME, LEVEL) == exchange_loss(M, SAME, [], LEVEL) == 0


def test_kendall_tau_counts_each_pair_once():
    assert kendall_tau([3, 2, 1, 0], [0, 1, 2, 3]) == 6
    # Items 0 and 2 are swapped; read as orders instead of ranks, all three pairs would be.
    assert kendall_tau([0, 2, 1], [1, 2, 0]) == 1


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: classification_loss(M, np.ones((3, 2)), LEVEL), "M's shape"),
        (lambda: classification_loss(M, M, LEVEL), "0 and 1 only"),
        (lambda: row_loss(TRUTH, [0, 1], LEVEL), "pi_hat must be a permutation"),
        (lambda: column_loss(TRUTH, [0, 1, 1], LEVEL), "eta_hat must be a permutation"),
        (lambda: row_loss(TRUTH, [1, 2, 3], LEVEL), "from 0 to 2"),
        (lambda: relevant_columns(M, [-1], LEVEL), "E must be a list of whole numbers"),
        (lambda: relevant_columns(M, [True, False, True], LEVEL), "E must be a list"),
        (lambda: exchange_loss(M, SAME, [0.5], LEVEL), "Q must be a list"),
        (lambda: exchange_loss(M, [[0], [1, 2]], SAME, LEVEL), "E must be a list"),
        (lambda: kendall_tau([0, 1], SAME), "pi_hat must be a permutation"),
    ],
)
def test_refusals_name_the_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
