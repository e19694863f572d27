"""The formulas that the proofs are about compute what the code computes, ties included.

Entries are multiples of ¼, so their sums are exact, and land on a threshold often.
"""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
import z3

from sohlob_ref import Constants, Level
from sohlob_ref.algorithms import Reading, envelope, graph_trisect, scan_and_update, update_graph
from sohlob_ref.model import relevant_columns
from verify.proved.envelopes import Column
from verify.proved.solver import assign, truths
from verify.proved.trisection import Comparison, empirical_median, trisect, unknown_graph

flat = itertools.chain.from_iterable


def quarters(rng, *shape):
    return rng.integers(5, size=shape) / 4


def some_of(rng, total, size):
    return np.sort(rng.choice(total, size, replace=False))


def encoded_update(step, G, E, Q, Y, constants):
    """Algorithm 4, by evaluating the formulas of `step`."""
    model = assign(
        [
            *zip(flat(step.Y), Y[np.ix_(E, Q)].ravel(), strict=True),
            *zip(flat(step.before), G[np.ix_(E, E)].ravel(), strict=True),
            (step.deviation, constants.rho * math.sqrt(constants.lambda1 * len(Q))),
            (step.gamma, constants.gamma),
        ]
    )
    after = G.copy()
    after[np.ix_(E, E)] = np.reshape(truths(model, flat(step.after)), (len(E), len(E)))
    return after


@pytest.mark.parametrize("width", [1, 3, 4, 8])
def test_algorithm_4(width):
    rng, ties, new_edges = np.random.default_rng(width), 0, 0
    for size in range(1, 9):
        step = Comparison(size, width)
        for lambda1, gamma in itertools.product([1, 0.25], [0, width, width + 0.5]):
            constants = Constants(0.25, gamma, lambda1)
            E, Q, Y = some_of(rng, 9, size), some_of(rng, 9, width), quarters(rng, 9, 9)
            G = rng.random((9, 9)) < 0.1
            after = update_graph(G, E, Q, Y, constants)
            assert np.array_equal(encoded_update(step, G, E, Q, Y, constants), after)
            y = Y[np.ix_(E, Q)].sum(axis=1)
            ties += gamma <= width and (y[:, None] - y == 2 * constants.deviation(width)).any()
            new_edges += (after & ~G).sum()
    assert new_edges > 50
    assert ties > 5 or width not in (1, 4)  # Otherwise the threshold is irrational.


def test_algorithm_3_is_nothing_but_calls_of_algorithm_4():
    """So Lemma B.1 follows from its single step, by induction over the sets Q′."""
    rng, constants, E = np.random.default_rng(0), Constants(0.25, 2, 1), np.array([0, 1, 3, 4])
    steps = {width: Comparison(len(E), width) for width in range(1, 6)}
    with_edges = 0
    for _ in range(12):
        (Y_a, Y_b), G, events = quarters(rng, 2, 5, 5), np.zeros((5, 5), dtype=bool), []
        scanned = scan_and_update(Y_a, Y_b, E, np.arange(5), G, constants, observer=events.append)
        for Q in (event.Q_prime for event in events if len(event.Q_prime)):
            G = encoded_update(steps[len(Q)], G, E, Q, Y_b, constants)
        assert np.array_equal(G, scanned)
        with_edges += G.any()
    assert with_edges >= 5


@pytest.mark.parametrize("reading", [Reading(), Reading({1})], ids=str)
def test_algorithm_2_on_any_graph(reading):
    rng, ties, in_both = np.random.default_rng(0), 0, 0
    for size in range(1, 9):
        unknown = unknown_graph(size)
        formulas = trisect(unknown, reading)
        for density in np.linspace(0.1, 0.9, 20):
            G, E = rng.random((9, 9)) < density, some_of(rng, 9, size)
            edges = G[np.ix_(E, E)]
            model = assign(zip(flat(unknown), edges.ravel(), strict=True))
            encoded = [E[truths(model, part)].tolist() for part in formulas]
            assert encoded == [part.tolist() for part in graph_trisect(E, G, reading=reading)]
            wins, losses = edges.sum(axis=1), edges.sum(axis=0)
            ties += (2 * wins == size).any() and (2 * losses == size).any()
            in_both += (2 * np.minimum(wins, losses) > size).any()
    assert min(ties, in_both) > 20


def summarise(column, partition, v, M_j, Y_j, level, constants):
    """The model in which `column` describes this column of M and Y."""
    lambda1 = constants.lambda1
    values = [
        (column.high, lambda1 * (level.p + level.h)),
        (column.low, lambda1 * (level.p - level.h)),
    ]
    for summary, E, active in zip(column.sets, partition, v, strict=True):
        values += [
            (summary.active, active),
            (summary.largest, lambda1 * M_j[E].max()),
            (summary.mean, Fraction(lambda1 * M_j[E].sum()) / len(E)),
            (summary.least, lambda1 * M_j[E].min()),
            (summary.y, Fraction(Y_j[E].sum()) / len(E)),
            (summary.margin, constants.rho * math.sqrt(lambda1 / len(E))),
        ]
    return assign(values)


@pytest.mark.parametrize("errata", [(), (2,), (3,)], ids=str)
@pytest.mark.parametrize(
    ("sizes", "rho"), [([1, 4], 0.25), (range(1, 9), 0.37)], ids=["ties", "any size"]
)
def test_algorithm_5_and_the_relevant_columns(errata, sizes, rho):
    rng, level, reading = np.random.default_rng(0), Level(0.5, 0.25), Reading(set(errata))
    ties = differs_from_repaired = 0
    for r in range(1, 9):
        column = Column(r, reading)
        for lambda1 in (1, 1, 0.25):
            constants, ends = Constants(rho, 0, lambda1), np.cumsum(rng.choice(sizes, r))
            partition = [np.sort(E) for E in np.split(rng.permutation(ends[-1]), ends[:-1])]
            v, (M, Y) = (rng.random(r) < 0.75).tolist(), quarters(rng, 2, ends[-1], 4)
            Y *= lambda1
            inside, repaired, relevant = np.zeros((3, r, 4), dtype=bool)
            for s in np.flatnonzero(v):
                inside[s, envelope(s, partition, v, Y, level, constants, reading=reading)] = True
                repaired[s, envelope(s, partition, v, Y, level, constants)] = True
                relevant[s, relevant_columns(M, partition[s], level)] = True
            differs_from_repaired += (inside != repaired).sum()
            for j in range(4):
                model = summarise(column, partition, v, M[:, j], Y[:, j], level, constants)
                assert truths(model, column.in_envelope) == inside[:, j].tolist()
                assert truths(model, column.relevant) == relevant[:, j].tolist()
                ties += sum(truths(model, [E.y == column.low + E.margin for E in column.sets]))
    assert (differs_from_repaired > 0) == bool(errata)
    assert ties > 10 or rho != 0.25


def test_the_size_condition_of_property_2():
    column, level, M = Column(1), Level(0.5, 0.25), np.zeros(8)
    large, verdicts = column.premises()["large sets"].stated, set()
    for size, rho, lambda1 in itertools.product(range(1, 9), [1 / 8, 1 / 4, 0.3], [1, 0.25]):
        constants = Constants(rho, 0, lambda1)
        model = summarise(column, [np.arange(size)], [True], M, M, level, constants)
        assert truths(model, [large]) == [constants.is_large(size, level.h)]
        verdicts.add(constants.is_large(size, level.h))
    assert verdicts == {True, False}


@pytest.mark.parametrize("size", range(1, 5))
def test_the_empirical_median_is_the_value_of_rank_half_rounded_up(size):
    values, median = z3.RealVector("b", size), z3.Real("median")
    is_median = empirical_median(median, values).stated
    for b in itertools.product(range(3), repeat=size):
        for candidate in range(3):
            model = assign([*zip(values, b, strict=True), (median, candidate)])
            expected = candidate == sorted(b, reverse=True)[math.ceil(size / 2) - 1]
            assert truths(model, [is_median]) == [expected]
