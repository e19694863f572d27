"""Each check is held on one run, fires once that run is corrupted, and is vacuous on another.

Lemma C.4, the inclusions O ⊆ Õ and the relations between losses are facts about definitions, which
no trace can break. For those, the corruption breaks a definition.
"""

from functools import cache

import pytest

from sohlob_ref import Truth
from sohlob_ref.invariants import judge_estimates
from sohlob_ref.invariants._catalogue import CHECKS
from tests.invariants import corruptions as spoil, runs
from tests.invariants.runs import deep, flat, idle, loud, narrow, sharp, strays, tournament
from verify.harness.statements import (
    TRUE_BY_DEFINITION,
)

# (statement, part): the run in which it is held, what breaks it there, a run where it is vacuous.
CASES = {
    ("Property 1", "independence"): (deep, spoil.reuse_the_column_sample, flat),
    ("Property 1", "envelope"): (deep, spoil.drop_a_relevant_column, loud),
    ("Property 1", "size"): (deep, spoil.raise_rho, flat),
    ("Property 1", "graph"): (deep, spoil.add_a_false_edge, loud),
    ("Property 2", "independence"): (deep, spoil.reuse_a_sample_for_an_envelope, flat),
    ("Property 2", "partition"): (deep, spoil.lose_a_row, flat),
    ("Property 2", "size"): (deep, spoil.raise_rho, flat),
    ("Property 2", "order"): (deep, spoil.exchange_O_and_I, loud),
    ("Lemma A.1", "upper"): (tournament, spoil.inflate_the_permutation_loss, flat),
    ("Lemma A.1", "lower"): (loud, spoil.inflate_the_row_loss, flat),
    ("Lemma B.1", ""): (deep, spoil.add_a_false_edge, flat),
    ("Lemma B.2", ""): (deep, spoil.exchange_O_and_I, flat),
    ("Lemma B.3", ""): (sharp, spoil.scan_nothing, deep),
    ("Lemma B.3", "sharper"): (sharp, spoil.scan_nothing, deep),
    ("Lemma B.4", "sharper total"): (deep, spoil.use_every_column, flat),
    ("Lemma B.4", "cover"): (deep, spoil.drop_a_relevant_column, flat),
    ("Lemma B.4", "total"): (deep, spoil.use_every_column, flat),
    ("Theorem B.5", "1 (cover)"): (deep, spoil.drop_a_relevant_column, loud),
    ("Theorem B.5", "1 (total)"): (deep, spoil.use_every_column, loud),
    ("Theorem B.5", "2.a"): (deep, spoil.lose_a_row, loud),
    ("Theorem B.5", "2.b"): (deep, spoil.exchange_O_and_I, loud),
    ("Theorem B.5", "2.c"): (deep, spoil.put_everything_in_O, loud),
    ("Theorem B.5", "3"): (deep, spoil.add_a_false_edge, loud),
    ("Theorem B.5", "4"): (deep, spoil.exchange_O_and_I, loud),
    ("Theorem B.5", "5"): (deep, spoil.lose_a_row, loud),
    ("Theorem B.5", "termination"): (deep, spoil.stop_after_one_round, loud),
    ("Corollary B.6", "1"): (deep, spoil.put_everything_in_P, loud),
    ("Corollary B.6", "2"): (deep, spoil.put_everything_in_P, loud),
    ("Corollary B.6", "3"): (deep, spoil.put_everything_in_P, loud),
    ("Corollary B.6", "4"): (deep, spoil.complete_to_nothing, deep),
    ("Corollary B.6", "5"): (sharp, spoil.put_everything_in_P, loud),
    ("Corollary B.6", "6"): (sharp, spoil.scan_nothing, deep),
    ("Corollary B.6", "6 (unscanned)"): (runs.two_levels, spoil.skip_a_level, deep),
    ("Lemma B.7", ""): (deep, spoil.reverse_pi, flat),
    ("Lemma B.8", ""): (strays, spoil.reverse_pi, sharp),
    ("Lemma B.9", ""): (strays, spoil.put_everything_in_P, sharp),
    ("Lemma B.10", ""): (sharp, spoil.reverse_pi, idle),
    ("Lemma C.2", "ahead"): (deep, spoil.put_everything_in_P, flat),
    ("Lemma C.2", "behind"): (deep, spoil.put_everything_in_P, flat),
    ("Lemma C.2", "undecided"): (deep, spoil.put_everything_in_P, flat),
    ("Lemma C.3", "completions"): (deep, spoil.complete_to_nothing, deep),
    ("Lemma C.3", "extension"): (sharp, spoil.put_everything_in_P, flat),
    ("Lemma C.4", ""): (deep, spoil.take_the_maximum_for_the_median, flat),
    ("Row-loss bound", ""): (sharp, spoil.reverse_pi, deep),
    ("Row-loss bound", "sharper"): (sharp, spoil.reverse_pi, deep),
    ("Frobenius bound (classification)", ""): (deep, spoil.inflate_the_classification_loss, flat),
    ("Frobenius bound (permutation)", ""): (tournament, spoil.inflate_the_permutation_loss, flat),
    ("Kendall identity", ""): (tournament, spoil.inflate_the_kendall_distance, deep),
    ("Structure", "shrinking"): (deep, spoil.put_everything_in_O, loud),
    ("Structure", "one-way"): (deep, spoil.add_a_false_edge, loud),
    ("Structure", "partition"): (deep, spoil.lose_a_row, flat),
    ("Structure", "degrees"): (deep, spoil.exchange_O_and_I, flat),
    ("Structure", "refinement"): (deep, spoil.activate_P, narrow),
    ("Structure", "nothing skipped"): (deep, spoil.skip_a_set, narrow),
    ("Structure", "rounds"): (deep, spoil.add_idle_rounds, idle),
    ("Structure", "no early stop"): (deep, spoil.stop_after_one_round, idle),
    ("Replay", "envelope"): (deep, spoil.use_every_column, flat),
    ("Replay", "edges"): (deep, spoil.add_a_false_edge, flat),
    ("Replay", "trisection"): (deep, spoil.put_everything_in_P, flat),
}


def name(key):
    return " ".join(key).strip()


def test_every_check_has_a_case():
    assert sorted(CASES) == sorted((check.statement, check.part) for check in CHECKS)


@pytest.mark.parametrize("key", sorted(CASES.keys() - TRUE_BY_DEFINITION), ids=name)
def test_held(key):
    found = runs.verdicts(runs.report(CASES[key][0]), *key)
    assert "held" in found
    assert "violated" not in found


@cache
def corrupted(run, corrupt):
    trace = runs.document(run)
    with pytest.MonkeyPatch.context() as monkeypatch:
        corrupt(trace, monkeypatch)
        return runs.judged(trace)


@pytest.mark.parametrize("key", CASES, ids=name)
def test_fires(key):
    assert "violated" in runs.verdicts(corrupted(*CASES[key][:2]), *key)


@pytest.mark.parametrize("key", CASES, ids=name)
def test_vacuous(key):
    assert runs.verdicts(runs.report(CASES[key][2]), *key) == {"vacuous"}


@pytest.mark.parametrize(
    "run", [deep, sharp, strays, tournament, flat, idle, loud, runs.deafening, narrow]
)
def test_a_correct_run_has_no_violation(run):
    assert runs.report(run).violations == []


def test_a_loud_run_still_grows_a_deep_tree():
    assert runs.report(loud).depth >= 3


@pytest.mark.parametrize("run", [loud, runs.deafening])
def test_off_the_good_event_no_lemma_of_the_tree_is_held(run):
    report = runs.report(run)
    assert not report.events[0].occurred
    for statement in ("Theorem B.5", "Corollary B.6", "Lemma B.8", "Lemma B.9", "Lemma B.10"):
        assert report[statement].held == 0


def test_a_gamma_that_shuts_out_the_proofs_sets_makes_the_explicit_bounds_vacuous():
    trace = runs.document(sharp)
    trace["constants"]["gamma"] = 1
    assert runs.judged(trace)["Lemma B.3"].held > 0
    trace["constants"]["gamma"] = 1.5
    for statement in ("Lemma B.3", "Row-loss bound"):
        assert runs.judged(trace)[statement].note == "γ shuts out sets that the proof uses"


def test_a_bound_reports_left_over_right():
    # Swapping the rows of [[1], [0]] loses 2 cells, and 𝓛_F/(2h)² = 2/(2·0.25)² = 8.
    report = judge_estimates(Truth([[1], [0]]), [1, 0], [0], [(0.5, 0.25)])
    assert report["Frobenius bound (permutation)"].ratio == 0.25
