"""Algorithm 2."""

import numpy as np
import pytest

from sohlob_ref.algorithms import graph_trisect


def trisect(E, edges, reading="repaired"):
    G = np.zeros((8, 8), dtype=bool)
    for i, i_prime in edges:
        G[i, i_prime] = True
    return [part.tolist() for part in graph_trisect(np.array(E), G, reading=reading)]


def chain(order):
    return [(i, worse) for rank, i in enumerate(order) for worse in order[rank + 1 :]]


@pytest.mark.parametrize("reading", ["repaired", "printed"])
def test_five_ordered_rows(reading):
    # In the order 6, 1, 4, 0, 3 the rows beat 4, 3, 2, 1, 0 others; |E|/2 is 2½.
    assert trisect([0, 1, 3, 4, 6], chain([6, 1, 4, 0, 3]), reading) == [[1, 6], [4], [0, 3]]


def test_four_ordered_rows():
    # Row 1 beats exactly |E|/2 rows, which is never enough. Row 2 loses to exactly |E|/2.
    assert trisect([0, 1, 2, 3], chain([0, 1, 2, 3])) == [[0], [1], [2, 3]]
    assert trisect([0, 1, 2, 3], chain([0, 1, 2, 3]), "printed") == [[0], [1, 2], [3]]


def test_edges_that_leave_the_set_do_not_count():
    assert trisect([0, 1, 2], [(0, 1), (0, 5), (0, 6), (5, 2), (6, 2)]) == [[], [0, 1, 2], []]


@pytest.mark.parametrize("reading", ["repaired", "printed"])
def test_a_row_that_both_wins_and_loses_is_undecided(reading):
    edges = [(0, 1), (0, 2), (1, 0), (2, 0), (1, 2)]
    assert trisect([0, 1, 2], edges, reading) == [[1], [0], [2]]


def test_a_single_row_is_undecided():
    assert trisect([3], []) == [[], [3], []]
