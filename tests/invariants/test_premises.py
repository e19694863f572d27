"""A failed premise excuses exactly the statements that spec/statements.md puts under it."""

import re
from dataclasses import replace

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
    round_facts,
    stage,
    staged,
)


def parts(statement, *names):
    return {(statement, name) for name in names or [""]}


SCAN = parts("Lemma B.1") | parts("Lemma B.3", "", "sharper")
TRISECTION = (
    parts("Lemma B.2")
    | parts("Lemma C.2", "ahead", "behind", "undecided")
    | parts("Lemma C.3", "completions", "extension")
)
ENVELOPES = parts("Lemma B.4", "cover", "total", "sharper total")
TREE = (
    parts(
        "Theorem B.5", "1 (cover)", "1 (total)", "2.a", "2.b", "2.c", "3", "4", "5", "termination"
    )
    | parts("Corollary B.6", *"123456", "6 (unscanned)")
    | parts("Row-loss bound", "sharper")
    | parts("Structure", "shrinking", "one-way")
    | {(name, "") for name in ("Lemma B.8", "Lemma B.9", "Lemma B.10", "Row-loss bound")}
)
EARLIER_ROUNDS = parts("Property 1", "envelope", "graph") | parts("Property 2", "order")
GAMMA = (
    parts("Lemma B.3", "", "sharper")
    | parts("Corollary B.6", "6")
    | parts("Row-loss bound", "", "sharper")
)


def excused(report, k):
    """What a failed premise made vacuous, in round k or at the end."""
    return {
        (f.statement, f.part)
        for f in report.findings
        if f.place.round in (k, None) and re.search("did not occur|not hold|shuts out", f.detail)
    }


@pytest.mark.parametrize(
    ("sample", "k", "expected"),
    [
        (0, 1, ENVELOPES),  # The tree needs no ξ_env in round 1.
        (1, 1, SCAN | TRISECTION | TREE),
        (2, 1, SCAN | TRISECTION | TREE),
        (2, 2, EARLIER_ROUNDS | TREE),
        (3, 2, ENVELOPES | parts("Property 1", "envelope") | TREE),
        (5, 2, SCAN | TRISECTION | TREE),
    ],
)
def test_a_good_event_fails(sample, k, expected):
    report = staged(STAIRS, [ROOT], [TOP, BOTTOM], noise={(sample, 0, 0): 5})
    assert excused(report, k) == expected


@pytest.mark.parametrize(
    ("root", "second", "expected"),
    [
        pytest.param(ROOT, TOP, set(), id="nothing"),
        pytest.param(ROOT, replace(TOP, Q=[0, 1]), SCAN | TRISECTION, id="1 envelope"),
        pytest.param(ROOT, replace(TOP, Q=[4]), SCAN | TRISECTION, id="1 size"),
        pytest.param(replace(ROOT, edges=[(1, 0)]), TOP, SCAN | TRISECTION, id="1 graph"),
        pytest.param(Cut(0, ([0, 1], [], [3, 4, 5])), TOP, ENVELOPES, id="2 partition"),
        pytest.param(
            Cut(0, ([0], [1, 2], [3, 4, 5])), Cut(0, scanned=False), ENVELOPES, id="2 size"
        ),
        pytest.param(Cut(0, ([0, 4], [2], [1, 3, 5])), TOP, ENVELOPES, id="2 order"),
    ],
)
def test_one_clause_of_a_property_fails(root, second, expected):
    assert excused(staged(STAIRS, [root], [second, BOTTOM]), 2) == expected


@pytest.mark.parametrize(
    ("rho", "largest_gamma"),
    [(0.5, 577), (0.3, 208)],  # 576ρ²/h² is 576, and 207.36.
)
def test_gamma_may_reach_the_smallest_set_that_the_proof_uses(rho, largest_gamma):
    for gamma, expected in ((largest_gamma, set()), (largest_gamma + 0.5, GAMMA)):
        assert excused(staged(STAIRS, [ROOT], rho=rho, gamma=gamma), 1) == expected


def test_a_level_depends_on_the_levels_that_scanned_the_same_set():
    # Only level 1 scans the noisy column 0, so ξ fails there and occurs at levels 0 and 2.
    levels = [HALF] * 3
    trace = stage(
        STAIRS * 0, [replace(ROOT, levels=(0, 1, 2))], levels=levels, noise={(2, 0, 0): 5}
    )
    envelopes = trace.rounds[0].steps[0].envelopes
    envelopes[::2] = [replace(found, Q=found.Q[1:]) for found in envelopes[::2]]
    report = judge(trace)

    def levels_excused(*key):
        return [f.place.level for f in findings(report, *key) if f.detail == "ξ did not occur"]

    assert levels_excused("Lemma B.1") == [1]
    assert levels_excused("Property 1", "graph") == [2]
    assert levels_excused("Lemma C.2", "ahead") == [0, 1, 2]
    assert levels_excused("Lemma B.2") == [None]


def test_a_failed_event_excuses_no_lemma_on_another_set():
    report = staged(STAIRS, [ROOT], [TOP, BOTTOM], noise={(5, 0, 0): 5})
    for key in (("Lemma B.2",), ("Lemma C.2", "ahead")):
        assert [f.detail == "ξ did not occur" for f in findings(report, *key)] == [0, 1, 0]


def test_each_level_has_its_own_active_sets():
    cuts = [replace(TOP, levels=(0, 1)), BOTTOM]
    trace = stage(STAIRS, [ROOT], cuts, levels=[HALF, Level(0.5, 0.4)])
    second = round_facts(trace, 2)
    assert {l: list(facts.active) for l, facts in second.envelopes.items()} == {0: [0, 2], 1: [0]}


def test_what_needs_no_truth():
    trace = replace(stage(STAIRS, [ROOT], [TOP, BOTTOM]), truth=None)
    structure = ("partition", "shrinking", "one-way", "rounds", "degrees", "refinement")
    assert {(f.statement, f.part) for f in judge(trace).findings} == (
        parts("Property 1", "independence", "size")
        | parts("Property 2", "independence", "partition", "size")
        | parts("Lemma B.7")
        | parts("Replay", "envelope", "edges", "trisection")
        | parts("Structure", *structure, "nothing skipped", "no early stop")
    )
    with pytest.raises(LookupError, match="needs the truth"):
        _ = round_facts(trace).truth
