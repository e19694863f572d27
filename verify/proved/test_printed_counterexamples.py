"""z3 refutes the printed Algorithms 2 and 5, and the real code then fails on what it found.

Unknowns are confined to multiples of 1/64, so that floats replay them exactly. Here λ₁ = 1.
"""

import itertools

import numpy as np
import pytest
import z3

from sohlob_ref import Constants, Level, Truth
from sohlob_ref.algorithms import Reading, envelope, graph_trisect, scan_and_update
from sohlob_ref.invariants import check
from sohlob_ref.model import relevant_columns
from verify.proved.envelopes import Column, lemma_b4_contains, lemma_b4_total
from verify.proved.solver import multiples, numbers, truths
from verify.proved.trisection import Comparison, lemma_b2, lemma_c2

LEVEL = Level(p=0.5, h=0.25)
CONSTANTS = Constants(rho=1 / 16, gamma=0, lambda1=1)  # A single row or column is large.


def probabilities(terms):
    return z3.And(multiples(terms, 64), *(z3.And(x >= 0, x <= 1) for x in terms))


def column_of(model, terms):
    return np.array(numbers(model, terms))[:, None]


def refute_algorithm_2(size):
    """A one-column M and a sample Y on which Lemma C.2 fails, from an empty graph."""
    step = Comparison(size, 1)
    signal = [row[0] for row in step.signal]
    model = lemma_c2(size, 1, Reading({1})).counterexample(
        probabilities(signal + step.y),
        z3.Not(z3.Or(list(itertools.chain(*step.before)))),
        step.deviation == CONSTANTS.deviation(1),
        step.gamma == CONSTANTS.gamma,
    )
    assert model is not None
    return column_of(model, signal), column_of(model, step.y)


@pytest.mark.parametrize("size", [2, 4, 6, 8])
def test_erratum_1_breaks_lemma_c2_at_every_even_size(size):
    M, Y = refute_algorithm_2(size)
    E, Q, y = np.arange(size), np.arange(1), Y[:, 0]
    truth = Truth(M, pi=E)  # Raises unless the rows are in order.
    assert abs(Y - M).max() <= CONSTANTS.deviation(1)

    G = scan_and_update(M, Y, E, Q, np.zeros((size, size), dtype=bool), CONSTANTS)
    far_below = set(E[np.sort(y)[size // 2] - y > 2 * CONSTANTS.deviation(1)])
    assert far_below & set(graph_trisect(E, G, reading=Reading({1}))[1])
    assert far_below <= set(graph_trisect(E, G)[2])

    samples = [M, M, Y] * 3
    _, printed = check(samples, LEVEL, CONSTANTS, truth, reading=Reading({1}))
    assert printed["Lemma C.2"].violated
    _, repaired = check(samples, LEVEL, CONSTANTS, truth)
    assert repaired["Lemma C.2"].held
    assert not repaired.violations


def test_erratum_1_spares_odd_sizes_and_lemma_b2():
    assert all(lemma_c2(size, 1, Reading({1})).counterexample() is None for size in (1, 3, 5, 7))
    assert all(lemma_b2(size, Reading({1})).counterexample() is None for size in range(1, 9))


def refute_algorithm_5(claim, r):
    """A partition into r active sets of 1 or 4 rows, a one-column M and a sample Y."""
    column, is_single = Column(r), z3.BoolVector("single", r)
    real = [column.high == LEVEL.p + LEVEL.h, column.low == LEVEL.p - LEVEL.h]
    for E, single in zip(column.sets, is_single, strict=True):
        real += [
            E.active,
            probabilities([E.largest, E.least, E.y]),
            2 * E.mean == E.largest + E.least,
            z3.Implies(single, E.largest == E.least),
            E.margin == z3.If(single, CONSTANTS.rho, CONSTANTS.rho / 2),
        ]
    model = claim.counterexample(*real)
    assert model is not None

    partition, signal, Y = [], [], []
    for E, single in zip(column.sets, truths(model, is_single), strict=True):
        entries = [E.mean] if single else [E.largest, E.largest, E.least, E.least]
        partition.append(np.arange(len(entries)) + len(signal))
        signal, Y = signal + entries, Y + [E.y] * len(entries)
    return partition, column_of(model, signal), column_of(model, Y)


def replay_algorithm_5(partition, M, Y, reading):
    """Confirm Property 2 and ξ_env, and give the real envelopes."""
    Truth(M, pi=np.arange(len(M)))  # Raises unless the sets are in order.
    for E in partition:
        assert CONSTANTS.is_large(len(E), LEVEL.h)
        assert abs((Y - M)[E].sum()) <= CONSTANTS.deviation(len(E))
    v = [True] * len(partition)
    return [
        set(envelope(s, partition, v, Y, LEVEL, CONSTANTS, reading=reading)) for s in range(len(v))
    ]


@pytest.mark.parametrize("r", [4, 8])
def test_erratum_2_breaks_the_total_size_of_the_envelopes(r):
    partition, M, Y = refute_algorithm_5(lemma_b4_total(r, Reading({2})), r)
    assert sum(map(len, replay_algorithm_5(partition, M, Y, Reading({2})))) > 3
    assert sum(map(len, replay_algorithm_5(partition, M, Y, Reading()))) <= 3


@pytest.mark.parametrize("r", [3, 8])
def test_erratum_3_drops_a_relevant_column(r):
    partition, M, Y = refute_algorithm_5(lemma_b4_contains(r, Reading({3})), r)
    relevant = [set(relevant_columns(M, E, LEVEL)) for E in partition]
    assert not all(map(set.issubset, relevant, replay_algorithm_5(partition, M, Y, Reading({3}))))
    assert all(map(set.issubset, relevant, replay_algorithm_5(partition, M, Y, Reading())))


def test_each_erratum_of_algorithm_5_spares_the_other_claim():
    assert lemma_b4_contains(8, Reading({2})).counterexample() is None
    assert lemma_b4_total(8, Reading({3})).counterexample() is None
