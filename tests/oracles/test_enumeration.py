"""The enumeration of bi-isotonic matrices, against a filter over all matrices."""

import itertools
import math

import numpy as np
import pytest

from sohlob_ref import InputError
from sohlob_ref.model import is_bi_isotonic
from sohlob_ref.oracles import bi_isotonic_matrices, count_bi_isotonic


@pytest.mark.parametrize(("n", "d"), [(1, 1), (1, 4), (4, 1), (2, 3), (3, 2)])
@pytest.mark.parametrize("values", [(0.3,), (1, 0), (1, 0.5, 0.1)])
def test_lists_what_a_filter_over_all_matrices_keeps_in_the_same_order(n, d, values):
    every = np.reshape(list(itertools.product(values, repeat=n * d)), (-1, n, d))
    kept = [M for M in every if is_bi_isotonic(M)]
    assert np.array_equal(bi_isotonic_matrices(n, d, values), kept)
    assert count_bi_isotonic(n, d, len(values)) == len(kept)


def test_the_order_and_repeats_of_the_values_do_not_matter():
    assert np.array_equal(bi_isotonic_matrices(2, 2, [0, 1, 0]), bi_isotonic_matrices(2, 2, [1, 0]))


def test_two_values_give_the_lattice_paths_exactly_at_any_size():
    assert count_bi_isotonic(70, 90, 2) == math.comb(160, 70)


def test_the_count_is_symmetric_in_the_sides_of_the_box():
    counts = {count_bi_isotonic(a, b, c + 1) for a, b, c in itertools.permutations((4, 7, 11))}
    assert len(counts) == 1


@pytest.mark.parametrize(
    ("n", "d", "values", "message"),
    [
        (0, 2, [0, 1], "n must be a whole number"),
        (2, 2.5, [0, 1], "d must be a whole number"),
        (2, 2, [], "at least one number"),
        (2, 2, [0, 2], r"must lie in \[0, 1\]"),
        (2, 2, [math.nan], "NaN"),
        (20, 20, [0, 1], "too many to list"),
    ],
)
def test_bad_input_is_named(n, d, values, message):
    with pytest.raises(InputError, match=message):
        bi_isotonic_matrices(n, d, values)
