"""Turning checking on, and what a user then sees."""

import os
import pickle
import subprocess
import sys
import tempfile

import numpy as np
import pytest

from sohlob_ref import Constants, InputError, Level, Truth, check, checking, model, sohlob
from sohlob_ref.algorithms import RoundStarted
from sohlob_ref.cli import main
from sohlob_ref.invariants import Checker, InvariantViolation
from tests.invariants import runs

HALVES = ([[[1], [0]]] * 3, [runs.HALF], Constants(0.1, 0, 1))
# Off the good event: rows 0 and 1 beat row 2 on one column, and lose to it on the other.
TWO_WAY = ([[[0, 1], [0, 1], [1, 0]]] * 6, [runs.HALF], Constants(0.1, 0, 1))


def test_checking_changes_no_result():
    samples, levels, constants, truth = runs.tournament()
    plain = sohlob(samples, levels, constants, rng=7)
    checked, report = check(samples, levels, constants, truth, rng=7)
    assert (checked.partition, checked.depth) == (plain.partition, report.depth)
    assert np.array_equal(checked.graph, plain.graph)
    assert np.array_equal(checked.pi, plain.pi)


def test_the_checker_does_not_trust_the_algorithms_arithmetic(monkeypatch):
    monkeypatch.setattr(Constants, "deviation", lambda *_: 0.0)
    assert check(*runs.deep())[1]["Lemma B.1"].violated


def test_each_level_is_judged():
    truth = Truth(model.finite_valued(24, 24, [0, 0.5, 1], 0))
    levels = [Level(0.25, 0.25), Level(0.75, 0.2)]
    _, report = check(runs.noisy(truth, 0.02), levels, Constants(0.1, 1, 1), truth)
    held = {(f.statement, f.place.level) for f in report.findings if f.verdict == "held"}
    assert held >= {(name, l) for name in ("Lemma B.4", "Lemma C.2") for l in (0, 1)}
    assert not report.violations


def test_without_the_truth_the_rest_is_listed_as_not_checkable():
    _, report = check(*runs.deep()[:3])
    assert {part.verdict for part in report["Structure"].parts} == {"held"}
    assert report["Lemma B.1"].verdict == "not checkable"
    assert report["Lemma B.1"].note == "it needs the truth"
    assert report.events == []


def test_without_the_truth_a_two_way_edge_is_explained():
    assert "ρ is too small for this noise" in str(check(*TWO_WAY)[1])


def test_strict_checking_stops_the_run_at_the_first_bad_round():
    truth = Truth(model.blocks(16, 16, steps=4, low=0, high=1))
    checker, rounds = Checker(truth, strict=True), []

    def observer(event):
        rounds.extend([event.k] if isinstance(event, RoundStarted) else [])
        checker(event)

    with pytest.raises(InvariantViolation, match=r"Lemma C\.2") as raised:
        sohlob(
            [truth.M] * 12, runs.HALF, Constants(0.1, 0, 1), reading="printed", observer=observer
        )
    assert rounds == [1]
    assert pickle.loads(pickle.dumps(raised.value)).finding == raised.value.finding


def test_a_violation_names_its_place_and_comes_with_a_snippet(capsys):
    with pytest.raises(InvariantViolation) as raised:
        check(*HALVES, Truth([[1], [0]]), reading="printed", strict=True)
    message, snippet = str(raised.value).split("To reproduce:\n")
    for fact in ("Lemma C.2", "round 1, set 0", "the set: [0, 1]", "row: 1", "distance: 10"):
        assert fact in message
    exec(snippet)
    assert message.strip() in capsys.readouterr().out


def test_a_long_run_is_reproduced_by_a_command(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    truth = Truth(model.halves(32, 32, low=0, high=1))
    _, report = check(runs.noisy(truth, 0.01), *HALVES[1:], truth, reading="printed")
    assert main(report.reproduction.split()[1:]) == 1


def test_a_block_judges_rows_and_columns_against_the_right_truth():
    truth = model.shuffle(model.random_staircase(12, 12, 0, low=0, high=1), 0)
    samples = runs.noisy(truth, 0.01)
    with checking(truth) as reports:
        for each in (samples, samples.transpose(0, 2, 1)):
            sohlob(each, *HALVES[1:])
    sohlob(*HALVES)
    assert [report["Lemma B.1"].verdict for report in reports] == ["held", "held"]


def test_a_block_transposes_a_rectangular_truth():
    truth = Truth([[1, 0]])
    with checking(truth) as reports:
        sohlob(*HALVES)
    assert reports[0]["Lemma B.1"].held == 1


@pytest.mark.parametrize("setting", ["", "0", "off"])
def test_the_variable_is_off(setting, monkeypatch):
    monkeypatch.setenv("SOHLOB_CHECK", setting)
    assert sohlob(*TWO_WAY).depth == 1


def test_explicit_checking_takes_the_place_of_the_variable(monkeypatch):
    monkeypatch.setenv("SOHLOB_CHECK", "1")
    assert check(*TWO_WAY)[1].violations


def test_the_variable_raises_even_under_python_O():
    program = f"from sohlob_ref import *; sohlob(*{TWO_WAY!r})"
    environment = os.environ | {"SOHLOB_CHECK": "1", "PYTHONUTF8": "1"}
    done = subprocess.run(
        [sys.executable, "-O", "-c", program], env=environment, capture_output=True
    )
    assert done.returncode == 1
    assert b"InvariantViolation: Structure (one-way)" in done.stderr


def test_the_variable_fails_aloud_if_the_checker_cannot_be_loaded(monkeypatch):
    monkeypatch.setenv("SOHLOB_CHECK", "1")
    monkeypatch.setitem(sys.modules, "sohlob_ref.invariants", None)
    with pytest.raises(ImportError):
        sohlob(*HALVES)


def test_mistakes_are_named(monkeypatch):
    with pytest.raises(InputError, match="truth has shape"):
        check(*HALVES, Truth([[1, 0]]))
    with pytest.raises(InputError, match="truth must be Truth"):
        check(*HALVES, np.ones((2, 1)))
    with pytest.raises(InputError, match="has seen no run"):
        _ = Checker().report
    monkeypatch.setenv("SOHLOB_CHECK", "maybe")
    with pytest.raises(InputError, match="SOHLOB_CHECK must be 1 or 0"):
        sohlob(*HALVES)
