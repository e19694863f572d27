"""Lemma B.2 on every sound graph of up to 6 rows, through Algorithm 2 itself."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest

from sohlob_ref.algorithms import graph_trisect

OUTSIDERS = 2  # Rows that are not in E. Their edges, however wrong, must not matter.


def sound_graphs(size, rng):
    """Each subset of the true edges, as (E in its true order, G), with the rows shuffled anew."""
    better, worse = np.triu_indices(size, k=1)
    n = size + OUTSIDERS
    for present in itertools.product([False, True], repeat=len(better)):
        ranked, G = rng.permutation(n)[:size], rng.random((n, n)) < 0.5
        G[ranked[:, None], ranked] = False
        G[ranked[better], ranked[worse]] = present
        yield ranked.tolist(), G


@pytest.mark.parametrize("size", range(1, 7))
def test_the_true_median_separates_o_from_i(size, evidence):
    median, verdicts, shapes, broken = math.ceil(size / 2) - 1, Counter(), set(), None
    for ranked, G in sound_graphs(size, np.random.default_rng(size)):
        O, P, I = (part.tolist() for part in graph_trisect(np.sort(ranked), G))
        separated = set(O) <= set(ranked[:median]) and set(I) <= set(ranked[median + 1 :])
        if separated and sorted(O + P + I) == sorted(ranked):
            verdicts["held" if O or I else "vacuous"] += 1
        else:
            verdicts["violated"] += 1
            broken = ranked, G
        shapes.add((len(O), len(I)))
    evidence.add("Lemma B.2", **verdicts)
    assert broken is None
    assert verdicts.total() == 2 ** math.comb(size, 2)
    assert max(shapes) == (median, size - median - 1)  # Some graph leaves only the median in P.
