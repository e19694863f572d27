"""Algorithm 3, on one worked example.

With ρ = ½, λ₁ = 1 and |E| = 4, the margin is 2·½·√(1/4) = ½, and c runs from 2 to
⌈√4/(2·½) + 1⌉ = 3. On E, the columns a, b, c, d of Q have the means 1½, 1, ¼ and 0.

  j   gaps to a, b, c, d    A (≤ ½)   left, to 1   right, to 1   left, to 1½   right, to 1½
  a   0, −½, −1¼, −1½       ab        –            –             –             cd
  b   ½, 0, −¾, −1          ab        –            cd            –             cd
  c   1¼, ¾, 0, −¼          cd        b            –             ab            –
  d   1½, 1, ¼, 0           cd        b            –             ab            –

a and b are exactly ½ apart, so as printed each also joins the other's left or right sets.
"""

import numpy as np
import pytest

from sohlob_ref import Constants
from sohlob_ref.algorithms import Reading, scan_and_update

NAMES = "d.bac"
E, Q = np.arange(4), np.array([0, 2, 3, 4])
Y_a = np.array([[0, 1, 1, 1.5, 0.25]] * 4 + [[9, 0, 0, 0, 0]])
EMPTY = np.zeros((5, 5), dtype=bool)
CONSTANTS = Constants(0.5, 0, 1)


def offered(constants=CONSTANTS, reading="repaired"):
    events = []
    scan_and_update(Y_a, Y_a, E, Q, EMPTY, constants, reading=reading, observer=events.append)
    return ["".join(sorted(NAMES[j] for j in event.Q_prime)) for event in events]


def test_the_sets_in_the_repaired_reading():
    assert offered() == [
        "abcd",
        *("cd", "b", "", "ab", ""),  # j = d
        *("ab", "", "cd", "", "cd"),  # j = b
        *("ab", "", "", "", "cd"),  # j = a
        *("cd", "b", "", "ab", ""),  # j = c
    ]


def test_the_sets_as_printed():
    assert offered(reading=Reading({4})) == [
        *("cd", "b", "", "ab", ""),
        *("ab", "a", "cd", "a", "cd"),
        *("ab", "", "b", "", "bcd"),
        *("cd", "b", "", "ab", ""),
    ]


@pytest.mark.parametrize(
    ("rho", "lambda1", "values_of_c"), [(0.5, 1, 2), (0.499, 1, 3), (0.5, 0.25, 1), (50, 1, 1)]
)
def test_the_range_of_c(rho, lambda1, values_of_c):
    assert len(offered(Constants(rho, 0, lambda1))) == 1 + 4 * (1 + 2 * values_of_c)


def test_a_lead_on_one_scanned_set_gives_an_edge():
    # Row 1 leads by 1.2 in column b. In sums the margin is √|Q′|: 1 for b alone, 1.41 for ab.
    # Row 2 leads as much in column c, which is never scanned alone.
    Y_b = np.zeros((5, 5))
    Y_b[1, NAMES.index("b")] = Y_b[2, NAMES.index("c")] = 1.2
    G = scan_and_update(Y_a, Y_b, E, Q, EMPTY, CONSTANTS)
    assert np.argwhere(G).tolist() == [[1, 0], [1, 2], [1, 3]]
    assert not EMPTY.any()
    assert not scan_and_update(Y_a, Y_b, E, Q, EMPTY, Constants(0.5, 2, 1)).any()
