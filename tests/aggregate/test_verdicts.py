"""The judge of sums says what the dense checker says, on correct runs and on corrupted ones."""

from dataclasses import replace

import numpy as np
import pytest

from sohlob_ref import Level, check, model
from sohlob_ref.aggregate._class_truth import ClassTruth
from sohlob_ref.aggregate._comparisons import Comparisons
from sohlob_ref.aggregate._engine import ScanSums, SummedRun
from sohlob_ref.aggregate._judge_on_sums import LONGEST_WITNESS
from sohlob_ref.invariants import _definitions, judge, trace_from_json
from sohlob_ref.invariants._catalogue import CHECKS
from tests.aggregate.dense import by_classes, judge_on_sums, poissonised, run_on_sums
from tests.invariants import runs
from tests.invariants.test_every_check import CASES

NOT_CHECKABLE = {(c.statement, c.part): c.needs_cells for c in CHECKS if c.needs_cells}


def verdicts(report):
    return [
        (f.statement, f.part, replace(f.place, rows=()), f.verdict)
        for f in report.findings
        if (f.statement, f.part) not in NOT_CHECKABLE
    ]


def assert_same_report(report, dense):
    assert verdicts(report) == verdicts(dense)
    shared = [f for f in dense.findings if (f.statement, f.part) not in NOT_CHECKABLE]
    for ours, theirs in zip(report.findings, shared, strict=True):
        assert ours.ratio == pytest.approx(theirs.ratio, abs=1e-6)
        assert ours.verdict == "violated" or ours.detail == theirs.detail
    for ours, theirs in zip(report.events, dense.events, strict=True):
        assert (ours.event, ours.occurred) == (theirs.event, theirs.occurred)
        assert ours.smallest_rho == pytest.approx(theirs.smallest_rho)
    assert (report.depth, report.why_untested) == (dense.depth, dense.why_untested)


def both_reports(samples, levels, constants, truth, reading="repaired"):
    run = run_on_sums(samples, levels, constants, reading)
    dense = check(samples, levels, constants, truth, reading=reading)[1]
    return judge_on_sums(run, samples, truth), dense


@pytest.mark.parametrize("reading", ["repaired", "printed"])
def test_same_verdicts_on_poissonised_samples(reading):
    seen = set()
    for seed in range(6):
        report, dense = both_reports(*poissonised(seed), reading)
        assert_same_report(report, dense)
        seen |= {finding.verdict for finding in report.findings}
        seen |= {event.occurred for event in report.events}
    assert seen - {"violated"} == {"held", "vacuous", True, False}
    assert ("violated" in seen) == (reading == "printed")


@pytest.mark.parametrize("run", [runs.sharp, runs.strays, runs.tournament, runs.idle, runs.narrow])
def test_same_verdicts_on_the_dense_checkers_own_examples(run):
    assert_same_report(*both_reports(*run()))


def as_comparisons(edges, E):
    """Any graph, as sums: a set for each row, on which it leads just the rows that it beats."""
    sums = np.eye(len(E))
    edges = edges[np.isin(edges, E).all(axis=1)]  # A corrupted trace can hold others.
    sums[tuple(np.searchsorted(E, edges).T)] = -1
    return Comparisons(sums, np.full(len(E), 1.5))


def as_summed_run(trace):
    scans, sets = [], [np.arange(trace.n)]
    for round_ in trace.rounds:
        for E, found in [(sets[s.t], f) for s in round_.steps for f in s.envelopes if f.scan]:
            Y_a, Y_b = trace.samples[found.scan.column_sample], trace.samples[found.scan.row_sample]
            within_Q = _definitions.scanned_family(Y_a[np.ix_(E, found.Q)], trace.constants)
            family = np.zeros((len(within_Q), trace.d), dtype=bool)
            family[:, found.Q] = within_Q
            scans += [ScanSums(E, as_comparisons(found.scan.edges, E), family, family @ Y_b[E].T)]
        sets = round_.partition
    return SummedRun(sets, trace.pi, replace(trace, truth=None), scans)


SPOILED = list(dict.fromkeys(case[:2] for key, case in CASES.items() if key not in NOT_CHECKABLE))


@pytest.mark.parametrize(("run", "corrupt"), SPOILED)
def test_every_check_fires_where_the_dense_one_does(run, corrupt, monkeypatch):
    document = runs.document(run)
    corrupt(document, monkeypatch)
    trace = trace_from_json(document)
    report = judge_on_sums(as_summed_run(trace), trace.samples, trace.truth)

    guarded = {key for key, case in CASES.items() if case[:2] == (run, corrupt)}
    assert guarded - NOT_CHECKABLE.keys() <= {(f.statement, f.part) for f in report.violations}
    assert verdicts(report) == verdicts(judge(trace))
    witnesses = [value for finding in report.violations for value in finding.witnesses.values()]
    assert all(len(value) <= LONGEST_WITNESS for value in witnesses if isinstance(value, list))


def test_the_report_names_what_it_cannot_check():
    report, _ = both_reports(*runs.strays())
    assert {(f.statement, f.part) for f in report.findings} == CASES.keys() - NOT_CHECKABLE.keys()
    assert report["Kendall identity"].verdict == "not checkable"
    assert all(reason in str(report) for reason in NOT_CHECKABLE.values())


@pytest.mark.parametrize("seed", range(5))
def test_losses_by_class_are_the_dense_ones(seed):
    rng, level = np.random.default_rng(seed), Level(0.5, 0.25)
    truth = model.shuffle(model.finite_valued(9, 14, [0, 0.25, 0.5, 0.75], rng), rng)
    classes: ClassTruth = by_classes(truth)
    pi, eta, E = rng.permutation(9), rng.permutation(14), np.sort(rng.permutation(9)[:6])
    assert classes.permutation_loss(pi, eta, level) == model.permutation_loss(truth, pi, eta, level)
    assert classes.frobenius_loss(pi, eta) == pytest.approx(model.frobenius_loss(truth, pi, eta))
    assert classes.exchange_loss(E, level) == model.exchange_loss(truth.M, E, np.arange(14), level)
    Q_star = model.relevant_columns(truth.M, E, level)
    assert classes.relevant_columns(E, level).tolist() == Q_star.tolist()
