"""The statements on π̂ and on the losses, at their boundaries."""

import numpy as np
import pytest

from sohlob_ref import Level, Truth
from sohlob_ref.invariants import judge_estimates
from tests.invariants.staging import (
    BOTTOM,
    HALF,
    ROOT,
    STAIRS,
    Cut,
    last,
    round_facts,
    stage,
    staged,
    swapped,
    verdicts,
)

REVERSED = [5, 4, 3, 2, 1, 0]


def test_b7_names_the_first_row_outside_its_ranks():
    finding = last(staged(STAIRS, [ROOT], pi=swapped(6, 1, 2)), "Lemma B.7")
    assert finding.witnesses == {"round": 1, "set": 0, "row": 1}


def test_b7_is_tested_as_soon_as_one_set_is_divided():
    report = staged(STAIRS, [ROOT], [Cut(0, ([], [0, 1], []))], pi=swapped(6, 3, 5))
    assert verdicts(report, "Lemma B.7") == ["held"]


# With ρ = 1/16, P̄ holds the rows within ½ of the median: rows 2 to 4 of STEP, and all of FLAT.
STEP, FLAT = [[1], [1], [0.25], [0.25], [0.25]], [[0.5]] * 5
FIRST, SECOND = [Cut(0, ([0, 1], [2], [3, 4]))], [Cut(2, ([], [3], [4]))]


@pytest.mark.parametrize(
    ("M", "rounds", "swap", "verdict"),
    [
        pytest.param(STEP, [FIRST], (0, 1), "vacuous", id="no stray"),
        pytest.param(STEP, [FIRST], (2, 3), "held", id="one stray, within P̄"),
        pytest.param(STEP, [FIRST], (1, 2), "violated", id="a stray outside P̄"),
        pytest.param(STEP, [FIRST, SECOND], (2, 3), "held", id="only an earlier P̄ holds both"),
        pytest.param(STEP, [FIRST, SECOND], (2, 4), "held", id="only one P has a stray"),
        pytest.param(
            STEP, [[Cut(0, ([0, 1], [2, 3], [4]))]], (3, 4), "held", id="half of P strays"
        ),
        pytest.param(STEP[1:4], [[Cut(0, ([0], [1], [2]))]], (1, 2), "held", id="P̄ is the pair"),
        pytest.param(FLAT, [FIRST, SECOND], (2, 3), "vacuous", id="the first P̄ is everything"),
    ],
)
def test_b8_and_b9(M, rounds, swap, verdict):
    report = staged(M, *rounds, rho=1 / 16, pi=swapped(len(M), *swap))
    assert verdicts(report, "Lemma B.8") == verdicts(report, "Lemma B.9") == [verdict]


def test_P_bar_is_the_whole_set_at_a_level_that_did_not_scan_it():
    (split,) = round_facts(stage(STEP, FIRST, rho=1 / 16, levels=[HALF, HALF])).splits
    assert [split.P_bar(l).tolist() for l in (0, 1)] == [[2, 3, 4], [0, 1, 2, 3, 4]]


def test_the_right_sides_of_b10_and_of_the_row_loss_bound():
    # Reversing the rows loses 5 + 3 + 1 + 1 + 3 + 5 cells. The leaves are {0, 1}, {3} and {5}.
    # Each P̄ is its whole set, with 𝓡̃ = 1 + 2 + 3 + 2 + 1 for the root and 1 + 1 for {3, 4, 5}.
    report = staged(STAIRS, [ROOT], [BOTTOM], pi=REVERSED)
    assert last(report, "Lemma B.10").ratio == pytest.approx(18 / (4 / 4 * 4 + 2 * (9 + 2)))
    assert last(report, "Row-loss bound").ratio == pytest.approx(18 / ((44928 * 2 + 8) / 4 * 6))
    assert last(report, "Row-loss bound", "sharper").ratio == pytest.approx(18 / (3012 / 4 * 6))


def test_a_round_that_scans_nothing_adds_nothing_to_the_row_loss_bound():
    report = staged(STAIRS, [ROOT], [Cut(0, Q=[], scanned=False)], pi=REVERSED)
    assert last(report, "Row-loss bound", "sharper").ratio == pytest.approx(18 / (1510 / 4 * 6))


@pytest.mark.parametrize(("h", "verdict", "bound"), [(0.5, "violated", 3), (0.25, "vacuous", 12)])
def test_a_level_that_leaves_a_set_alone_is_judged_with_its_own_h(h, verdict, bound):
    # 𝓡̃ = 9, and |E| ∨ |Q*| = 6. The last level has nothing on its low side.
    report = staged(STAIRS, [ROOT], levels=[HALF, Level(0.5, h), Level(0, 0.5)])
    finding = last(report, "Corollary B.6", "6 (unscanned)")
    assert (finding.verdict, finding.ratio) == (verdict, 9 / bound)


def test_b10_counts_an_uncut_root_by_its_relevant_columns():
    finding = last(staged([[1, 1, 1], [0, 0, 0]], pi=[1, 0]), "Lemma B.10")
    assert finding.witnesses == {"left": 6, "right": 4 / 4 * 3}


@pytest.mark.parametrize(("rho", "verdict"), [(0.35, "held"), (0.36, "vacuous")])
def test_b10_is_vacuous_from_the_loss_of_the_worst_permutation(rho, verdict):
    # The bound is 48ρ², which is 5.88 or 6.22, and no permutation loses more than 6.
    assert verdicts(staged([[1, 1, 1], [0, 0, 0]], rho=rho), "Lemma B.10") == [verdict]


def test_both_sides_of_a1():
    # Turned upside down, 𝓛 = 6, 𝓡 = 4 and 𝓒 = 2. At the half levels 𝓡₋ + 𝓒₊ = 6 + 4, and
    # 𝓡₊ + 𝓒₋ = 4 + 2.
    truth = Truth([[1, 1, 0.5], [1, 0.5, 0], [0, 0, 0]])
    report = judge_estimates(truth, [2, 1, 0], [2, 1, 0], HALF)
    assert last(report, "Lemma A.1", "upper").ratio == 6 / 12
    assert last(report, "Lemma A.1", "lower").ratio == 4 / 6


def test_the_half_levels_of_a1_reach_exactly_to_the_edges_of_the_band():
    # An entry inside the band is high or low for neither half, if it is not at p.
    def ratio(above, below):
        truth = Truth([[1, 1, above], [1, below, 0], [0, 0, 0]])
        return last(judge_estimates(truth, [2, 1, 0], [2, 1, 0], HALF), "Lemma A.1", "upper").ratio

    assert ratio(0.999, 0.001) == ratio(0.51, 0.49)


@pytest.mark.parametrize(
    ("pi_hat", "eta_hat", "verdict"),
    [([1, 0], [0, 1], "vacuous"), ([0, 1], [1, 0], "vacuous"), ([1, 0], [1, 0], "held")],
)
def test_the_lower_half_of_a1_needs_both_orders_wrong(pi_hat, eta_hat, verdict):
    report = judge_estimates(Truth([[1, 1], [1, 0]]), pi_hat, eta_hat, HALF)
    assert last(report, "Lemma A.1", "lower").verdict == verdict


@pytest.mark.parametrize(("pi_hat", "eta_hat"), [([1, 0], [0, 1]), ([0, 1], [1, 0])])
def test_a_half_level_outside_the_unit_interval_loses_nothing(pi_hat, eta_hat):
    # Only one order is wrong, and one of the two sums pairs it with that half level.
    report = judge_estimates(Truth([[1, 1], [1, 0]]), pi_hat, eta_hat, [(0.1, 0.5)])
    finding = last(report, "Lemma A.1", "upper")
    assert (finding.verdict, finding.ratio) == ("vacuous", None)


def test_true_estimates_test_nothing():
    truth = Truth.of_tournament([[0.5, 1], [0, 0.5]])
    for M_hat in (None, truth.M):
        report = judge_estimates(truth, truth.pi, truth.eta, HALF, M_hat=M_hat)
        assert {finding.verdict for finding in report.findings} == {"vacuous"}


@pytest.mark.parametrize(("h", "verdict"), [(0.36, "held"), (0.35, "vacuous")])
def test_the_frobenius_bound_is_vacuous_from_twice_the_rarer_side(h, verdict):
    # 𝓛 = 𝓛_F = 2, so the bound is 3.86 or 4.08. There are 2 high cells and 3 low ones.
    report = judge_estimates(Truth([[1], [1], [0], [0], [0]]), swapped(5, 1, 2), [0], [(0.5, h)])
    finding = last(report, "Frobenius bound (permutation)")
    assert (finding.verdict, finding.ratio) == (verdict, pytest.approx((2 * h) ** 2))


@pytest.mark.parametrize(
    ("M_hat", "verdict", "bound"),
    [
        ([0.75, 0.5, 0.5], "held", 1),  # An estimate of exactly p counts as high.
        ([0.45, 0.5, 0.25], "held", 1.44),
        ([0.375, 0.5, 0.25], "vacuous", 2.25),  # Only 2 cells lie outside the band.
    ],
)
def test_one_misclassified_cell_against_the_squared_error(M_hat, verdict, bound):
    truth = Truth([[0.75, 0.5, 0.25]])
    report = judge_estimates(truth, [0], [0, 1, 2], [(0.5, 0.25)], M_hat=[M_hat])
    finding = last(report, "Frobenius bound (classification)")
    assert (finding.verdict, finding.ratio) == (verdict, pytest.approx(1 / bound))


@pytest.mark.parametrize(
    ("upset", "level", "verdict"),
    [(0, HALF, "held"), (0, (0.45, 0.3), "vacuous"), (0.25, HALF, "vacuous")],
)
def test_the_kendall_identity_needs_p_one_half_and_both_triangles(upset, level, verdict):
    truth = Truth(np.array([[0.5, 1], [upset, 0.5]]), [0, 1], [1, 0])
    report = judge_estimates(truth, [1, 0], [0, 1], [level])
    assert verdicts(report, "Kendall identity") == [verdict]
