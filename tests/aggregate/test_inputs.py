"""The public call: what it returns, and what it refuses."""

import subprocess
import sys

import numpy as np
import pytest

from sohlob_ref import Constants, Level, model
from sohlob_ref._errors import InputError
from sohlob_ref.aggregate import ClassMatrix, _pieces, check

HALVES = ClassMatrix([[0.75], [0.25]], [1500, 1500], [3000])
LEVELS = [Level(0.5, 0.25)]
LAMBDA0 = 72.0
CONSTANTS = Constants(4, 2, model.observed_fraction(3000, 3000, LAMBDA0))


def test_halves_are_told_apart():
    run = check(HALVES, LEVELS, CONSTANTS, LAMBDA0)
    assert (run.set_sizes, run.row_losses) == ([1500, 1500], [0])
    assert run.envelope_sizes == [[3000], [3000]]
    assert run.report["Lemma B.1"].verdict == "held"


def test_the_seed_decides_the_run():
    def loss(seed):
        return check(HALVES, LEVELS, CONSTANTS, LAMBDA0, seed, reading="printed").row_losses

    assert loss(1) == loss(1) != loss(2)


@pytest.mark.parametrize(
    ("values", "rows", "columns", "cause"),
    [
        ([[0.2], [0.8]], [1, 1], [1], "bi-isotonic"),
        ([[1.5]], [1], [1], "probabilities"),
        ([[0.5]], [1, 1], [1], "one size for each"),
        ([[0.5]], 4, [1], "one size for each"),
        ([[0.5]], [2.5], [1], "whole number"),
        ([[0.5]], [1], [0], "add up"),
        ([[0.5]], [10**30], [1], "add up"),
    ],
)
def test_a_bad_matrix_is_refused(values, rows, columns, cause):
    with pytest.raises(InputError, match=cause):
        ClassMatrix(values, rows, columns)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"matrix": np.ones((2, 2))}, "must be a ClassMatrix"),
        ({"matrix": ClassMatrix(model.staircase(17, 17), [1] * 17, [1] * 17)}, "too many classes"),
        ({"matrix": ClassMatrix([[0.5]], [2**24 + 1], [1])}, "too large"),
        ({"lambda0": 1e6}, "too often"),
        ({"lambda0": 0}, "positive"),
        ({"noise": "cauchy"}, "noise must be"),
        ({"constants": Constants(0.5, 2, CONSTANTS.lambda1)}, "too many distinct sets"),
    ],
)
def test_what_cannot_be_run_exactly_is_refused(change, cause):
    arguments = {"matrix": HALVES, "levels": LEVELS, "constants": CONSTANTS, "lambda0": LAMBDA0}
    with pytest.raises(InputError, match=cause):
        check(**arguments | change)


def test_row_sums_that_would_not_fit_are_refused(monkeypatch):
    monkeypatch.setattr(_pieces, "MOST_SUMS", 2999)
    with pytest.raises(InputError, match="needs 3,000 row sums"):
        check(HALVES, LEVELS, CONSTANTS, LAMBDA0)


def test_numpy_is_enough():
    program = (
        "import sys; sys.modules.update(numba=None, scipy=None)\n"
        "from sohlob_ref import Constants, aggregate\n"
        "matrix = aggregate.ClassMatrix([[1], [0]], [4, 4], [8])\n"
        "print(aggregate.check(matrix, [(0.5, 0.5)], Constants(0.3, 0, 1), 900).set_sizes)"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout == "[4, 4]\n", done.stderr
