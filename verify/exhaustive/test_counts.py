"""The enumeration misses nothing: its matrices are valid, distinct, and as many as there are."""

import itertools

import numpy as np
import pytest

from sohlob_ref.oracles import bi_isotonic_matrices, count_bi_isotonic


@pytest.mark.parametrize(("k", "largest"), [(2, 8), (3, 5), (5, 3)])
def test_every_shape_that_is_judged_has_macmahons_count(k, largest):
    values = np.linspace(0, 1, k)
    for n, d in itertools.product(range(1, largest + 1), repeat=2):
        matrices = bi_isotonic_matrices(n, d, values)
        assert np.isin(matrices, values).all()
        assert (np.diff(matrices, axis=1) <= 0).all()
        assert (np.diff(matrices, axis=2) <= 0).all()
        distinct = {M.tobytes() for M in matrices}
        assert len(matrices) == len(distinct) == count_bi_isotonic(n, d, k)


@pytest.mark.parametrize(("size", "count"), [(3, 175), (4, 1_764), (5, 19_404)])
def test_the_known_counts_for_three_values(size, count):
    assert len(bi_isotonic_matrices(size, size, [0, 0.5, 1])) == count
