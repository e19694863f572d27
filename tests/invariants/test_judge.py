"""How the judge orders findings, excuses close calls, and says that nothing was tested."""

import itertools
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from sohlob_ref import Constants, InputError, Level, Truth, check, model
from sohlob_ref.invariants import (
    CHECKS,
    CellData,
    Judge,
    _definitions,
    _judge,
    _variants,
    claim,
    judge,
    judge_estimates,
    replay,
    violated,
)
from sohlob_ref.invariants._checks import _permutation_loss
from sohlob_ref.invariants._trace import Sums
from sohlob_ref.invariants._verdicts import OVERFLOW, TOO_CLOSE
from tests.invariants import runs
from tests.invariants.staging import BOTTOM, HALF, ROOT, STAIRS, TOP, Cut, last, stage

B1, B2, B4, C2 = "Lemma B.1", "Lemma B.2", "Lemma B.4", "Lemma C.2"


def may_explain(failed, *, printed=False, variant=False, tight=False, doubtful=False):
    """The close call, if any, is in the second of two rounds."""
    rounds = [
        SimpleNamespace(has_a_tight_event=t, has_a_doubtful_set=s)
        for t, s in ((0, 0), (tight, doubtful))
    ]
    state = SimpleNamespace(
        _trace=SimpleNamespace(as_printed=printed, replaced=variant), _rounds=rounds
    )
    return Judge._rounding_may_explain(state, set(failed))


@pytest.mark.parametrize(
    ("failed", "as_printed", "in_a_variant"),
    [
        ([B1], True, True),
        ([B2], False, False),
        ([B1, B2], True, True),
        ([B4], True, False),
        ([C2], False, True),
    ],
)
def test_what_rounding_may_explain(failed, as_printed, in_a_variant):
    assert not may_explain(failed)
    assert may_explain(failed, doubtful=True)
    assert may_explain(failed, tight=True, variant=True)
    assert may_explain(failed, tight=True, printed=True) == as_printed
    assert may_explain(failed, doubtful=True, variant=True) == in_a_variant


@pytest.mark.parametrize(("noise", "verdict"), [(0.1, "vacuous"), (0, "violated")])
def test_a_close_call_also_excuses_a_statement_on_the_whole_run(noise, verdict, monkeypatch):
    monkeypatch.setattr(_permutation_loss, "at_most", lambda *_, **__: violated("as if"))
    truth = Truth([[1], [0]])
    report = check([truth.M, truth.M, [[1], [noise]]], HALF, Constants(0.1, 0, 1), truth)[1]
    finding = last(report, "Row-loss bound")
    assert (finding.verdict, finding.detail == TOO_CLOSE) == (verdict, verdict == "vacuous")
    assert last(report, "Lemma B.7").verdict == "held"


@pytest.mark.parametrize(("rho", "needed"), [(10, "1,600"), (1e7, "1.6e+15")])
def test_a_run_without_a_scan_gives_the_size_that_the_widest_level_needs(rho, needed):
    report = judge(stage(STAIRS, rho=rho, levels=[Level(0.5, 0.1), HALF]))
    assert f"= {needed} rows" in report.why_untested


def test_one_good_scan_is_enough_for_a_run_to_test_something():
    loud = {(2, 0, 0): 3, (5, 0, 0): 2}
    assert judge(stage(STAIRS, [ROOT], [TOP, BOTTOM], noise=loud)).why_untested is None
    report = judge(stage(STAIRS, [ROOT], [TOP], noise=loud))
    least = min(event.smallest_rho for event in report.events if event.event == "ξ")
    assert 0 < least < max(event.smallest_rho for event in report.events)
    assert f"The noise called for ρ ≥ {least:.3g}," in report.why_untested


def test_a_run_whose_sums_overflow_tests_nothing():
    report = judge(replace(stage(STAIRS, [ROOT], noise={(1, 0, 0): 1e308}), truth=None))
    assert last(report, "Replay", "trisection").detail == OVERFLOW
    assert "overflow" in report.why_untested


def test_in_each_round_the_replay_comes_first_in_the_order_of_the_run():
    middle = Cut(1, ([], [2], []))
    rounds = [ROOT], [TOP, middle, BOTTOM]
    both = [[replace(cut, levels=(0, 1)) for cut in cuts] for cuts in rounds]
    report = judge(stage(STAIRS, *both, levels=[HALF] * 2))
    second = [each for each in report.findings if each.place.round == 2]
    steps = [(each.place.set, each.place.level, each.part) for each in second[:15]]
    of_a_set = [*itertools.product((0, 1), ("envelope", "edges")), (None, "trisection")]
    assert steps == [(t, *step) for t in range(3) for step in of_a_set]


def test_catching_up_gives_only_what_is_new():
    trace = stage(STAIRS, [ROOT], [TOP, BOTTOM])
    begun = replace(trace, rounds=trace.rounds[:1], pi=None)
    live = Judge(begun, CellData(begun, np.inf))
    before = live.report().findings
    assert before + live.catch_up(trace, CellData(trace, np.inf)) == judge(trace).findings


def test_a_run_is_also_judged_as_an_estimate_from_its_first_sample():
    *inputs, truth = runs.deep()
    trace = replace(runs.report(runs.deep).trace, constants=replace(inputs[2], lambda1=0.8))
    Y = 1 - trace.samples[min(trace.samples)]  # So that it misclassifies cells.
    trace = replace(trace, samples={**trace.samples, min(trace.samples): Y})
    eta_hat = model.inverse(np.argsort(-Y.sum(axis=0), kind="stable"))
    expected = judge_estimates(truth, trace.pi, eta_hat, trace.levels, M_hat=Y / 0.8).findings
    assert judge(trace).findings[-len(expected) :] == expected


def test_a_run_that_names_no_sample_is_not_judged_as_an_estimate():
    trace = stage(STAIRS, [replace(ROOT, levels=())])
    report = judge(replace(trace, samples={}))
    assert report["Structure"].violated
    assert report["Lemma A.1"].note == "it never arose"


def test_an_estimate_of_another_shape_is_refused():
    with pytest.raises(InputError, match="shape"):
        judge_estimates(Truth(STAIRS), range(6), range(5), HALF, M_hat=STAIRS.T)


def test_a_replay_asks_exactly_what_needs_neither_the_truth_nor_a_good_event():
    trace = runs.report(runs.deep).trace
    report = replay(trace)
    asked = {(each.statement, each.part) for each in report.findings}
    assert asked == {(c.statement, c.part) for c in CHECKS if not (c.needs_truth or c.premises)}
    assert set(report.not_checkable) == {(c.statement, c.part) for c in CHECKS} - asked
    assert {"Replay", "Structure"} <= {statement for statement, _ in asked}
    assert (report.why_untested, report.events) == (None, [])
    variant = replay(replace(trace, replaced=("envelope", "permutation")))
    assert "envelope is replaced" in variant.why_untested
    assert ("Replay", "envelope") in variant.not_checkable


def test_a_replay_that_was_cut_short_is_no_pass():
    trace = runs.report(runs.deep).trace
    assert "not recomputed in full" in replay(trace, replay_work=0).why_untested
    assert "no set was scanned" in replay(runs.report(runs.idle).trace).why_untested


def test_a_claim_keeps_its_functions_name_and_needs_the_truth_unless_told():
    @claim("run")
    def always(run):
        """It holds."""
        return True

    assert (always.__name__, always.__doc__) == ("always", "It holds.")
    report = judge(replace(stage(STAIRS, [ROOT]), truth=None), claims=[always])
    assert report["always"].verdict == "not checkable"


def least_rho(noise, lambda1):
    """Over every set of columns in every row."""
    sets = np.array(list(itertools.product((0, 1), repeat=noise.shape[1]))[1:])
    return (abs(noise @ sets.T) / np.sqrt(lambda1 * sets.sum(axis=1))).max()


@pytest.mark.parametrize("seed", range(8))
def test_the_worst_of_all_sets_is_found_by_sorting(seed):
    rng = np.random.default_rng(seed)
    M, noise = rng.random((3, 6)), rng.normal(0, 0.1, (3, 6))
    _, rho = _definitions.concentration_on_any_set(0.5 * M + noise, M, Constants(1, 0, 0.5))
    assert rho == pytest.approx(least_rho(noise, 0.5))


def test_each_kind_of_sum_that_a_variant_reads_is_bounded():
    trace = stage(STAIRS, [ROOT])
    noise = np.random.default_rng(0).normal(0, 0.1, STAIRS.shape)
    trace.samples[1] += noise
    rows, columns = np.array([0, 2, 3]), np.array([1, 4])
    block = noise[np.ix_(rows, columns)]
    expected = {
        "each row": [abs(block.sum(axis=1)).max() / 2**0.5],
        "each column": [abs(block.sum(axis=0)).max() / 3**0.5],
        "any": [least_rho(block, 1), least_rho(block.T, 1)],
    }
    for of, rhos in expected.items():
        reads = [
            Sums(1, r, c, of)
            for r, c in ((rows, columns), (rows[:0], columns), (rows, columns[:0]))
        ]
        assert [rho for _, rho in _variants.fits(reads, trace)] == pytest.approx(rhos)
        assert _variants.fits(reads, replace(trace, truth=None)) == []


def test_a_premise_on_the_constants_is_not_lost_by_a_variant():
    report = judge(replace(stage(STAIRS, [ROOT], gamma=1000), replaced=("permutation",)))
    assert "γ shuts out" in last(report, "Lemma B.3").detail
    assert not any("γ shuts out" in remark for remark in report.remarks)


@pytest.mark.parametrize(("size", "shown"), [(1e15 - 1, "999,999,999,999,999"), (1e15, "1e+15")])
def test_a_size_of_sixteen_digits_is_written_with_an_exponent(size, shown, monkeypatch):
    monkeypatch.setattr(_judge, "size_unit", lambda *_: size / 4)
    assert f"= {shown} rows" in judge(stage(STAIRS, rho=10)).why_untested
