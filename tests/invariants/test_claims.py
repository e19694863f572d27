"""A conjecture is judged and counted as a statement of the paper is."""

import json

import numpy as np
import pytest

from sohlob_ref import Constants, InputError, Truth, check, checking, sohlob
from sohlob_ref.invariants import (
    InvariantViolation,
    at_most,
    claim,
    held,
    judge,
    vacuous,
    violated,
)
from tests.invariants import runs


def total(factor):
    @claim("envelopes", name=f"Σ|Q| ≤ {factor}d")
    def small_total(facts):
        sizes, d = np.array([len(found.Q) for found in facts.found.values()]), facts.trace.d
        return at_most("the total", sizes.sum(), factor * d, largest=len(sizes) * d)

    return small_total


def test_a_claim_is_counted_with_the_statements():
    report = check(*runs.deep(), claims=[total(1), total(2)])[1]
    wrong, right = report["Σ|Q| ≤ 1d"], report["Σ|Q| ≤ 2d"]
    sharper = next(part for part in report["Lemma B.4"].parts if part.id == "sharper total")
    assert (right.held, right.vacuous, right.ratio) == (
        sharper.held,
        sharper.vacuous,
        sharper.ratio,
    )
    assert min(right.held, right.vacuous, wrong.violated) > 0
    assert {each.statement for each in report.violations} == {"Σ|Q| ≤ 1d"}
    assert str(report).endswith(" 1 violated.")
    assert json.loads(json.dumps(report.to_json()))["statements"][-2]["verdict"] == "violated"
    assert judge(report.trace, claims=[total(1), total(2)]).findings == report.findings


@pytest.mark.parametrize(
    ("over", "count"), [("scan", 9), ("envelopes", 5), ("round", 3), ("run", 1)]
)
def test_each_scope_gives_a_case_for_each_of_its_kind(over, count):
    report = check(*runs.two_levels(), claims=[claim(over, name="c")(lambda _: np.True_)])[1]
    assert (report["c"].held, report["c"].vacuous) == (count, 0)
    alike = {"scan": "Lemma B.1", "envelopes": "total", "round": "one-way", "run": "Lemma B.7"}[
        over
    ]
    assert count == sum(alike in (each.statement, each.part) for each in report.findings)


@pytest.mark.parametrize("over", ["scan", "envelopes", "round", "run"])
def test_a_claim_rests_on_the_truth_and_the_good_events_unless_it_says_not(over):
    truth = Truth([[1], [0]])
    inputs = [truth.M, truth.M, [[1], [0.5]]], runs.HALF, Constants(0.1, 0, 1)
    claims = [claim(over, name=str(x), needs_truth=x)(lambda _: False) for x in (True, False)]
    for known, verdict in ((truth, "vacuous"), (None, "not checkable")):
        report = check(*inputs, known, claims=claims)[1]
        assert (report["True"].verdict, report["False"].verdict) == (verdict, "violated")


def test_a_claim_gives_its_own_reason_for_being_vacuous():
    outcomes = {"a": vacuous("no reason"), "b": held(unless=True, because="no reason")}
    claims = [claim("run", name=name)(lambda _, x=x: x) for name, x in outcomes.items()]
    report = check(*runs.flat(), claims=claims)[1]
    assert [(report[x].verdict, report[x].note) for x in "ab"] == [("vacuous", "no reason")] * 2


def test_witnesses_become_plain_data():
    odd = violated("so", rows=np.arange(2), sizes=[np.inf], kind=int, ratio=np.float32(2))
    report = check(*runs.flat(), claims=[claim("run")(lambda _: odd)])[1]
    (found,) = json.loads(json.dumps(report.to_json(), allow_nan=False))["violations"]
    assert found["witnesses"] == {"rows": [0, 1], "sizes": [None], "kind": "<class 'int'>"}
    assert found["ratio"] == 2
    assert "claims=: <lambda>" in report.reproduction


def test_rounding_alone_does_not_excuse_a_claim():
    truth = Truth([[1], [0]])
    on_the_bound = [truth.M, truth.M, [[1], [0.1]]], runs.HALF, Constants(0.1, 0, 1), truth
    assert check(*on_the_bound, claims=[claim("scan")(lambda _: False)])[1].violations


def test_a_block_judges_claims_and_can_be_strict():
    *inputs, truth = runs.two_levels()
    strictly = checking(truth, strict=True, claims=iter([total(1)]))
    with pytest.raises(InvariantViolation, match="≤ 1d is violated in round 2"), strictly:
        sohlob(*inputs)


@pytest.mark.parametrize(
    ("claims", "cause"),
    [
        ([len], "len is not a claim: decorate"),
        ([total(1), total(1)], "two statements are called"),
        (claim("run", name="Lemma B.1")(bool), "two statements are called Lemma B.1"),
        ([claim("run", name="c")(lambda _: None)], "the claim c returned None"),
        ([claim("run", name="c")(lambda run: run.Q)], "the claim c raised AttributeError"),
    ],
)
def test_a_faulty_claim_is_named(claims, cause):
    with pytest.raises(InputError, match=cause):
        check(*runs.flat(), claims=claims)


@pytest.mark.parametrize("sides", [(np.nan, 1, 2), (0, np.nan, 2), (0, 1, np.nan)])
def test_a_bound_on_what_is_not_a_number_is_vacuous(sides):
    bound = claim("run", name="c")(lambda _: at_most("x", *sides[:2], largest=sides[2]))
    tally = check(*runs.two_levels(), claims=bound)[1]["c"]
    assert (tally.held, tally.vacuous, tally.violated) == (0, 1, 0)


@pytest.mark.parametrize("over", ["set", len])
def test_a_claim_needs_a_scope(over):
    with pytest.raises(InputError, match="scan, envelopes, round, run"):
        claim(over)
