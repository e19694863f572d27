"""The objects that the checks are stated in, and the verdict on a bound."""

import math
from fractions import Fraction

import numpy as np
import pytest

from sohlob_ref import Constants
from sohlob_ref.algorithms import scan_and_update
from sohlob_ref.invariants import Place, _definitions as define
from sohlob_ref.invariants._verdicts import at_most, held


def test_the_unit_and_what_is_large():
    # ρ²/(λ₁h²) = (9/64)/(¼·1/16) = 9, so a large set has more than 36 members.
    constants = Constants(0.375, 0, 0.25)
    assert define.size_unit(constants, 0.25) == 9
    assert [define.is_large(size, constants, 0.25) for size in (36, 37)] == [False, True]
    # At h = ½ the limit is 9, and λ₁ times that is not a whole number.
    assert [define.is_large(size, constants, 0.5) for size in (9, 10)] == [False, True]


@pytest.mark.parametrize(("size", "place"), [(1, 1), (2, 1), (3, 2), (4, 2), (7, 4)])
def test_the_median_comes_at_half_the_size_rounded_up(size, place):
    pi = np.arange(size)[::-1]
    assert pi[define.median_row(np.arange(size), pi)] + 1 == place


@pytest.mark.parametrize(("E", "rows"), [([], []), ([2], [2]), ([0, 4], [0, 2, 4])])
def test_a_completion_runs_from_the_best_row_to_the_worst(E, rows):
    pi = np.array([3, 0, 2, 4, 1])
    assert np.flatnonzero(define.completion(np.array(E, dtype=int), pi)).tolist() == rows


@pytest.mark.parametrize(
    ("size", "constants"),
    [
        (4, Constants(0.25, 0, 0.25)),  # The margin is ½, and c runs to 3.
        (4, Constants(0.2, 0, 0.25)),  # 0.4, and 4.
        (8, Constants(0.125, 2, 0.5)),  # ½, and 9.
    ],
)
def test_the_family_is_what_algorithm_3_uses(size, constants):
    # Column sums in quarters put many gaps exactly on the edge of a window.
    Y = np.zeros((size, 12))
    Y[0] = np.array([0, 1, 2, 3, 5, 6, 8, 11, 12, 17, 19, 21]) / 4
    E, Q, G, events = np.arange(size), np.arange(12), np.zeros((size, size), dtype=bool), []
    scan_and_update(Y, Y, E, Q, G, constants, observer=events.append)
    used = {tuple(event.Q_prime) for event in events if event.used}
    assert sorted(tuple(Q[S]) for S in define.scanned_family(Y, constants)) == sorted(used)


@pytest.mark.parametrize("sign", [1, -1])
def test_every_close_call_must_fit(sign):
    # Over 16 columns a sum may stray by ¾·√(¼·16) = 1½. Both rows do, and then one a little more.
    M, everything = np.ones((2, 16)), np.ones((1, 16), dtype=bool)
    Y, constants = M / 4, Constants(0.75, 0, 0.25)
    Y[:, 0] += sign * 1.5
    assert define.concentration(Y, M, everything, constants) == (True, 0.75)
    Y[1, 0] = math.nextafter(Y[1, 0], sign * 9)
    assert not define.concentration(Y, M, everything, constants)[0]
    assert define.concentration(Y, M, everything[:0], constants) == (True, 0)


@pytest.mark.parametrize(("deviation", "occurred"), [(0.999, True), (1.001, False)])
def test_slow_rational_arithmetic_is_kept_for_close_calls(deviation, occurred, monkeypatch):
    monkeypatch.delattr(define, "_fits_exactly")
    Y, M, one = np.array([[deviation]]), np.zeros((1, 1)), np.ones((1, 1), dtype=bool)
    assert define.concentration(Y, M, one, Constants(1, 0, 1)) == (occurred, deviation)


@pytest.mark.parametrize(
    ("left", "right", "largest", "verdict", "ratio"),
    [
        (0.25, 0.5, 1, "held", 0.5),
        (1, 1, 2, "held", 1),
        (1 + 1e-9, 1, 2, "held", 1 + 1e-9),
        (1 + 2e-9, 1, 2, "violated", 1 + 2e-9),
        (1, 2, 2, "vacuous", 0.5),
        (0, 0, 1, "held", None),
        (1, 0, 0, "violated", None),
    ],
)
def test_a_bound_allows_one_part_in_a_billion(left, right, largest, verdict, ratio):
    outcome = at_most("left ≤ right", left, right, largest=largest)
    assert (outcome.verdict, outcome.ratio) == (verdict, ratio)


def test_a_true_conclusion_counts_unless_it_is_excused():
    assert [held().verdict, held(unless=True).verdict] == ["held", "vacuous"]


def test_a_place_in_words():
    assert str(Place(2, 0, 1)) == "round 2, set 0, level 1"
    assert str(Place(level=0)) == "the whole run, level 0"


@pytest.mark.parametrize("rho", [0.0375, 0.05, 0.0625, 0.07, 0.1, 0.15])
def test_sums_on_the_margins_are_placed_as_the_comparisons_of_algorithm_3_round(rho):
    rng, margin, last_c = np.random.default_rng(0), 2 * rho, math.ceil(1 / (2 * rho) + 1)
    for _ in range(60):
        y = rng.integers(last_c + 3, size=6) * margin
        y[:3] = np.nextafter(y[:3], rng.choice([-1, 9], 3))
        gaps = y - y[:, None]
        sides = [
            (margin < g) & (g <= c * margin) for g in (gaps, -gaps) for c in range(2, last_c + 1)
        ]
        listed = np.vstack([np.ones(6, bool), abs(gaps) <= margin, *sides])
        family = define.scanned_family(y[None], Constants(rho, 0, 1))
        assert family.tolist() == np.unique(listed[listed.any(axis=1)], axis=0).tolist()


def test_the_family_is_sorted_and_may_be_empty():
    family = define.scanned_family(np.arange(20.0)[None] % 7, Constants(0.3, 0, 1)).tolist()
    assert family == sorted(family)
    assert define.scanned_family(np.zeros((3, 0)), Constants(0.3, 0, 1)).shape == (0, 0)


@pytest.mark.parametrize(("second", "occurs"), [(0.1, True), (math.nextafter(0.1, 1), False)])
def test_every_close_sum_of_a_row_is_settled_exactly(second, occurs):
    Y, sets = np.array([[0.1, second, 0]]), np.eye(3, dtype=bool)
    assert define.concentration(Y, 0 * Y, sets, Constants(0.1, 0, 1))[0] == occurs


@pytest.mark.parametrize("lambda1", [1, 0.3, 1e-6])
def test_an_event_is_decided_as_in_fractions_where_large_terms_cancel(lambda1):
    rng, verdicts = np.random.default_rng(0), set()
    for size in rng.choice([1, 1e3, 1e9], 200):
        constants, M = Constants(rng.choice([1e-12, 1e-5, 0.3]), 0, lambda1), rng.random((1, 40))
        noise = size * constants.rho * rng.normal(size=40)
        noise[-1] += constants.rho * math.sqrt(lambda1 * 40) - noise.sum()
        Y = lambda1 * M + noise
        total = sum(map(Fraction, Y[0])) - Fraction(lambda1) * sum(map(Fraction, M[0]))
        occurs = total**2 <= Fraction(constants.rho) ** 2 * Fraction(lambda1) * 40
        assert define.concentration(Y, M, np.ones((1, 40), bool), constants)[0] == occurs
        verdicts.add(occurs)
    assert verdicts == {True, False}
