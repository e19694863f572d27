"""Algorithm 4, on one worked example.

With ρ = ½, λ₁ = 1 and |Q′| = 4, a mean must lead by more than 2·½·√(1/4) = ½.
On Q′ the means of rows 0, 1 and 3 are 1, ½ and ¼, so:
  0 leads 1 by exactly ½: no edge.   0 leads 3 by ¾: an edge.   1 leads 3 by ¼: no edge.
Row 2 lies outside E and column 1 outside Q′; either would add edges if it were read.
"""

import numpy as np
import pytest

from sohlob_ref import Constants
from sohlob_ref.algorithms import Reading, update_graph

Y = np.array([[1, 0, 1, 1, 1], [1, 9, 1, 0, 0], [9, 9, 9, 9, 9], [0, 0, 0, 1, 0]], dtype=float)
E, Q = np.array([0, 1, 3]), np.array([0, 2, 3, 4])
EMPTY = np.zeros((4, 4), dtype=bool)
READINGS = pytest.mark.parametrize("reading", ["repaired", "printed"])


def edges(constants, *, G=EMPTY, Q=Q, **options):
    return np.argwhere(update_graph(G, E, Q, Y, constants, **options)).tolist()


@READINGS
def test_a_lead_equal_to_the_margin_is_no_edge(reading):
    assert edges(Constants(0.5, 0, 1), reading=reading) == [[0, 3]]
    assert edges(Constants(0.499, 0, 1), reading=reading) == [[0, 1], [0, 3]]


def test_the_margin_scales_with_the_root_of_lambda1():
    # 2·1·√(¼/4) is again ½.
    assert edges(Constants(1, 0, 0.25)) == [[0, 3]]
    assert edges(Constants(0.999, 0, 0.25)) == [[0, 1], [0, 3]]


@pytest.mark.parametrize(
    ("gamma", "reading", "used"),
    [
        (4, "repaired", True),
        (4.001, "repaired", False),
        (4, Reading({4}), False),
        (3.999, "printed", True),
    ],
)
def test_a_set_of_exactly_gamma_columns(gamma, reading, used):
    events = []
    found = edges(Constants(0.5, gamma, 1), reading=reading, observer=events.append)
    assert found == ([[0, 3]] if used else [])
    (event,) = events
    assert (event.E.tolist(), event.Q_prime.tolist(), event.used) == ([0, 1, 3], [0, 2, 3, 4], used)


@READINGS
def test_an_empty_set_is_never_used(reading):
    events = []
    assert edges(Constants(0.5, 0, 1), Q=Q[:0], reading=reading, observer=events.append) == []
    assert not events[0].used


def test_earlier_edges_stay_and_the_argument_is_unchanged():
    G = EMPTY.copy()
    G[3, 0] = G[2, 1] = True
    assert edges(Constants(0.5, 0, 1), G=G) == [[0, 3], [2, 1], [3, 0]]
    assert G.sum() == 2
