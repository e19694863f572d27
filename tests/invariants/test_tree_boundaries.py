"""Properties 1 and 2, Lemma B.4, Theorem B.5 and the structure of a run, at their boundaries."""

from dataclasses import replace

import numpy as np
import pytest

from sohlob_ref import Level
from sohlob_ref.invariants import judge
from tests.invariants.staging import (
    BOTTOM,
    HALF,
    ROOT,
    STAIRS,
    TOP,
    Cut,
    findings,
    last,
    stage,
    staged,
    verdicts,
)

DISTINCT = {(index, 0, 0): index / 1000 for index in range(6)}
"""Noise that makes every sample another matrix."""


def test_independence_is_tested_where_the_samples_differ():
    report = staged(STAIRS, [ROOT], [TOP, BOTTOM], noise=DISTINCT)
    assert verdicts(report, "Property 1", "independence") == ["held"] * 3
    assert verdicts(report, "Property 2", "independence") == ["vacuous", "held"]
    # Now sample 3, for the envelopes of round 2, is the same matrix as sample 1.
    report = staged(STAIRS, [ROOT], [TOP, BOTTOM], noise=DISTINCT | {(3, 0, 0): 1 / 1000})
    assert verdicts(report, "Property 1", "independence") == ["held"] * 3
    assert verdicts(report, "Property 2", "independence") == ["vacuous", "vacuous"]


def test_a_set_that_is_too_small_comes_with_both_sides():
    report = staged(STAIRS, [ROOT], rho=0.3, lambda1=0.25, levels=[Level(0.5, 0.4)])
    witnesses = last(report, "Property 2", "size").witnesses
    assert witnesses == pytest.approx({"size": 6, "left": 1.5, "right": 2.25})


@pytest.mark.parametrize(("rho", "verdict"), [(0.25, "held"), (0.249, "vacuous")])
def test_size_is_tested_unless_one_row_is_large(rho, verdict):
    assert verdicts(staged(STAIRS, [ROOT], rho=rho), "Property 1", "size") == [verdict]


def test_cover_needs_two_active_sets_and_one_relevant_column():
    # Rows 0 and 1 are equal, so only the lower set has a Q*.
    report = staged(STAIRS[[0, 0, 2, 3, 4, 5]], [ROOT], [TOP, BOTTOM])
    assert verdicts(report, "Lemma B.4", "cover") == ["vacuous", "held"]
    assert verdicts(report, "Property 1", "envelope") == ["vacuous", "vacuous", "held"]


@pytest.mark.parametrize(
    ("widths", "verdict"),
    [([2, 2, 1, 1], "held"), ([2, 2, 2, 1], "violated"), ([1] * 3, "vacuous")],
)
def test_the_envelopes_may_total_3d_exactly(widths, verdict):
    # d = 2. Round 3 gives envelopes to single rows, and scans none of them.
    first = [Cut(0, ([0, 1], [], [2, 3]))]
    second = [Cut(0, ([0], [], [1])), Cut(2, ([2], [], [3]))]
    third = [Cut(t, Q=range(w), scanned=False) for t, w in zip([0, 2, 4, 6], widths, strict=False)]
    report = staged(np.zeros((4, 2)), first, second, third, rho=0.2)
    finding = last(report, "Lemma B.4", "total")
    assert (finding.verdict, finding.ratio) == (verdict, sum(widths) / 6)
    assert last(report, "Theorem B.5", "1 (total)").ratio == 0
    scanned = [replace(cut, scanned=True) for cut in third]
    with_scans = staged(np.zeros((4, 2)), first, second, scanned, rho=0.2)
    assert last(with_scans, "Theorem B.5", "1 (total)").ratio == sum(widths) / 6
    sharper = last(report, "Lemma B.4", "sharper total")
    assert (sharper.verdict, sharper.ratio) == (
        "violated" if widths[0] > 1 else "held",
        sum(widths) / 4,
    )


@pytest.mark.parametrize(
    ("parts", "verdict", "witnesses"),
    [
        (([], [0, 1, 2], []), "vacuous", {}),
        (([0], [1, 2], []), "held", {}),
        (([0], [1], []), "violated", {"missing": [2], "repeated": [], "foreign": []}),
        (([0], [0, 1, 2], []), "violated", {"missing": [], "repeated": [0], "foreign": []}),
    ],
)
def test_a_trisection_has_each_row_once(parts, verdict, witnesses):
    finding = last(staged(STAIRS[:3], [Cut(0, parts)]), "Theorem B.5", "2.a")
    assert (finding.verdict, finding.witnesses) == (verdict, witnesses)


def test_the_sets_halve_in_every_round():
    rounds = [Cut(0, ([0], [1, 2], [3, 4, 5]))], [BOTTOM], [Cut(2, ([3], [], []))]
    found = findings(staged(STAIRS, *rounds), "Theorem B.5", "2.c")
    assert [f.ratio for f in found] == [3 / 3, 1 / 1.5, 1 / 0.75]
    assert [f.verdict for f in found] == ["held", "held", "violated"]
    undivided = staged(STAIRS, [Cut(0, ([], range(6), []))])
    assert verdicts(undivided, "Theorem B.5", "2.c") == ["vacuous"]


@pytest.mark.parametrize(
    ("O", "I", "verdict"),
    [
        ([0, 1], [3], "vacuous"),
        ([0, 1], [2, 3], "held"),
        ([0, 2], [1, 3], "violated"),
        ([0, 1], [1, 2], "violated"),
    ],
)
def test_active_sets_may_not_interleave(O, I, verdict):
    assert verdicts(staged(STAIRS, [Cut(0, (O, [], I))]), "Theorem B.5", "4") == [verdict]


@pytest.mark.parametrize(
    ("O", "I", "verdict"),
    [
        ([], [], "vacuous"),
        ([0], [], "held"),
        ([0], [2], "held"),
        ([1], [], "violated"),
        ([], [1], "violated"),
    ],
)
@pytest.mark.parametrize("n", [4, 3])
def test_O_needs_more_than_half_and_I_half(n, O, I, verdict):
    # In a full order, row 1 beats 2 of 4 or 1 of 3, and loses to 1. Row 2 loses to 2.
    edges = [(i, j) for j in range(n) for i in range(j)]
    report = staged(STAIRS[:n], [Cut(0, (O, [], I), edges=edges)])
    assert verdicts(report, "Structure", "degrees") == [verdict]


def test_a_run_without_a_graph_has_no_degrees_to_test():
    assert verdicts(staged(STAIRS, [ROOT]), "Structure", "degrees") == ["vacuous"]


def test_one_way_is_tested_by_a_single_edge():
    report = staged(STAIRS, [ROOT], [replace(TOP, edges=[(0, 1)])])
    assert verdicts(report, "Structure", "one-way") == ["vacuous", "held"]


@pytest.mark.parametrize(
    ("parts", "verdict"), [(([0], [1, 2], [3]), "held"), (([0], [1], [2, 3]), "violated")]
)
def test_only_single_rows_may_stay_active(parts, verdict):
    report = staged(STAIRS[:4], [Cut(0, parts)], rho=0.2)
    assert verdicts(report, "Theorem B.5", "termination") == [verdict]


@pytest.mark.parametrize(("K", "verdict"), [(3, "held"), (4, "violated")])
def test_five_rows_get_three_rounds(K, verdict):
    report = staged(STAIRS[:5], [Cut(0, ([0], [1], [2, 3, 4]))], *[[]] * (K - 1))
    assert verdicts(report, "Structure", "rounds") == [verdict]


def test_the_round_count_is_not_tested_without_a_trisection():
    assert verdicts(staged([[1]]), "Structure", "rounds") == ["vacuous"]


@pytest.mark.parametrize(
    ("n", "rounds", "verdict"),
    [
        (2, [], "violated"),
        (2, [[Cut(0, ([], [0], [1]))]], "held"),
        (3, [[Cut(0, ([], [0, 1], [2]))]], "violated"),
    ],
)
def test_a_run_with_an_active_set_stops_only_at_the_limit(n, rounds, verdict):
    assert verdicts(staged(STAIRS[:n], *rounds, rho=0.2), "Structure", "no early stop") == [verdict]


def test_refinement_ignores_empty_sets_but_not_passive_ones():
    trace = stage(STAIRS, [Cut(0, ([], [0, 1, 2], [3, 4, 5]))])
    (round_,) = trace.rounds
    for kept, verdict in ((1, "held"), (2, "violated")):
        shorter = replace(round_, partition=round_.partition[kept:], v=round_.v[kept:])
        report = judge(replace(trace, rounds=[shorter]))
        assert verdicts(report, "Structure", "refinement") == [verdict]


def test_flags_use_the_largest_tolerance():
    report = staged(STAIRS, [ROOT], levels=[Level(0.5, 0.1), HALF])
    assert verdicts(report, "Structure", "refinement") == ["held"]


@pytest.mark.parametrize(
    ("cut", "complaint"),
    [
        (Cut(0, ROOT.parts, levels=(1,)), ""),
        (Cut(0, levels=()), "no envelope at level 1"),
        (Cut(0, levels=(1,), scanned=False), "was not scanned"),
        (Cut(0, levels=(1,)), "must be trisected"),
        (Cut(0, ROOT.parts, Q=[0], levels=(1,), scanned=False), "must be trisected"),
    ],
)
def test_each_omission_is_named(cut, complaint):
    # The root is too small for level 0, which owes it nothing.
    report = staged(STAIRS, [cut], levels=[Level(0.5, 0.1), HALF])
    finding = last(report, "Structure", "nothing skipped")
    assert finding.verdict == ("violated" if complaint else "held")
    assert complaint in finding.detail


def test_one_scanning_level_calls_for_a_trisection():
    trace = stage(STAIRS, [replace(ROOT, levels=(0, 1))], levels=[HALF, HALF])
    envelopes = trace.rounds[0].steps[0].envelopes
    envelopes[0] = replace(envelopes[0], Q=envelopes[0].Q[:1], scan=None)
    assert verdicts(judge(trace), "Structure", "nothing skipped") == ["held"]


@pytest.mark.parametrize(
    ("cut", "verdict"),
    [
        (Cut(1, ([1], [2], [3]), levels=()), "violated"),
        (Cut(1, scanned=False), "violated"),
        (Cut(1, levels=()), "vacuous"),
    ],
)
def test_a_passive_set_is_left_alone(cut, verdict):
    report = staged(STAIRS[:5], [Cut(0, ([0], [1, 2, 3], [4]))], [cut])
    assert last(report, "Structure", "nothing skipped").verdict == verdict


@pytest.mark.parametrize(
    "check",
    [
        ("Theorem B.5", "3"),
        ("Theorem B.5", "5"),
        ("Structure", "one-way"),
        ("Structure", "partition"),
    ],
)
def test_a_round_that_scans_nothing_earns_no_held_case(check):
    root = Cut(0, ROOT.parts, edges=[(0, 5)])
    report = staged(STAIRS, [root], [Cut(0, Q=[], scanned=False)])
    assert verdicts(report, *check) == ["held", "vacuous"]


def test_degrees_are_judged_once_any_scan_has_listed_an_edge():
    edges = [(i, j) for i in range(6) for j in range(i + 1, 6)]
    report = staged(STAIRS, [replace(ROOT, edges=edges)], [TOP, BOTTOM])
    assert verdicts(report, "Structure", "degrees") == ["held"] * 3


@pytest.mark.parametrize(("twin", "verdict"), [(-0.0, "vacuous"), (1e-300, "held")])
def test_one_sample_with_a_twin_is_enough_to_show_nothing(twin, verdict):
    trace = stage(STAIRS, [ROOT], noise={(2, 0, 0): 0.5})
    trace.samples[1][-1, -1] = twin
    trace.samples[2][:] = trace.samples[1]
    trace.samples[2][-1, -1] = 0
    assert verdicts(judge(trace), "Property 1", "independence") == [verdict]
