"""Algorithm 5, on one worked example.

ρ = ¼, λ₁ = 1, p = ½ and h = ¼. The active sets are 0, 2, 4 and 5, of sizes 4, 1, 1 and 1.
For set 2 the upper neighbour is set 0, whose mean must be at least ¾ − ¼·√(1/4) = ⅝.
The lower neighbour is set 4, whose mean must be at most ¼ + ¼·√1 = ½.
As printed it is set 5 instead (erratum 2), and the bound is ¼ + ¼·√(1/4) = ⅜ (erratum 3).
"""

import numpy as np
import pytest

from sohlob_ref import Constants, Level
from sohlob_ref.algorithms import Reading, envelope

PARTITION = [np.arange(4), *(np.array([i]) for i in range(4, 9))]
V = [True, False, True, False, True, True]
Y = np.array(
    [
        *[[0.625, 0.624, 1, 1, 1, 1]] * 4,  # Set 0
        [0, 0, 0, 0, 0, 0],  # Passive: it would reject every column.
        [0, 0, 0, 1, 0, 1],  # Set 2
        [1, 1, 1, 1, 1, 1],  # Passive: likewise.
        [0, 0, 0.5, 0.501, 0.375, 0.376],  # Set 4
        [0, 0, 0, 0, 1, 0.5],  # Set 5
    ]
)
CONSTANTS = Constants(0.25, 0, 1)


def columns(s, reading="repaired", *, v=V, Y=Y, constants=CONSTANTS):
    return envelope(s, PARTITION, v, Y, Level(0.5, 0.25), constants, reading=reading).tolist()


@pytest.mark.parametrize(
    ("reading", "expected"),
    [
        ("repaired", [0, 2, 4, 5]),
        (Reading({3}), [0, 4]),
        (Reading({2}), [0, 2, 3, 5]),
        ("printed", [0, 2, 3]),
    ],
)
def test_a_middle_set_keeps_the_columns_on_both_boundaries(reading, expected):
    assert columns(2, reading) == expected


def test_the_first_set_has_no_left_bound():
    assert columns(0) == [0, 1, 2, 4]
    # With no upper neighbour to borrow a size from, the printed reading takes set 5's own.
    assert columns(0, "printed") == [0, 1, 2, 3, 5]


@pytest.mark.parametrize("reading", ["repaired", "printed"])
def test_the_last_set_has_no_right_bound(reading):
    # Its upper neighbour is the nearest, set 4, with a mean of at least ¾ − ¼.
    assert columns(5, reading) == [2, 3]


def test_a_lone_active_set_gets_every_column():
    assert columns(2, v=[False, False, True, False, False, False]) == [0, 1, 2, 3, 4, 5]
    assert columns(0, v=[True] + [False] * 5, Y=np.zeros((9, 10))) == list(range(10))


@pytest.mark.parametrize(("reading", "most"), [("repaired", 0.375), (Reading({3}), 0.5)])
def test_a_lower_neighbour_of_several_rows(reading, most):
    # Upside down, the lower neighbour has 4 rows and the upper one 1. The bound on the mean is
    # ¼ + ¼·√(1/4), and as printed ¼ + ¼·√1.
    Y = np.ones((9, 2))
    Y[:4] = most, most + 0.001
    Q = envelope(3, PARTITION[::-1], V[::-1], Y, Level(0.5, 0.25), CONSTANTS, reading=reading)
    assert Q.tolist() == [0]


def test_the_very_next_set_can_be_the_lower_neighbour():
    # Set 2 must be at least ½ there, and set 5 at most ½.
    assert columns(4, Y=Y[:, [0, 3, 4, 5]] + np.outer(np.arange(9) == 5, [0, 0, 1, 0])) == [1, 3]


def test_lambda1_scales_the_level_and_its_root_the_margin():
    # With λ₁ = ¼ and ρ = ⅛, both λ₁(p ± h) and ρ√λ₁ are a quarter of what they were.
    assert columns(2, Y=Y / 4, constants=Constants(0.125, 0, 0.25)) == [0, 2, 4, 5]
