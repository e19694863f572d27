"""Who observes a run besides its caller."""

import pytest

from sohlob_ref import Constants, InputError, Level, sohlob
from sohlob_ref.algorithms import watched_by
from sohlob_ref.invariants import InvariantViolation

# Row 2 beats the others on one column and loses on the other: a two-way edge.
BROKEN = [[[0, 1], [0, 1], [1, 0]]] * 6, Level(0.5, 0.5), Constants(0.1, 0, 1)


def test_the_variable_turns_on_strict_checking(monkeypatch):
    monkeypatch.setenv("SOHLOB_CHECK", "1")
    with pytest.raises(InvariantViolation):
        sohlob(*BROKEN)


def test_a_setting_that_is_neither_on_nor_off_is_refused(monkeypatch):
    monkeypatch.setenv("SOHLOB_CHECK", "perhaps")
    with pytest.raises(InputError, match="must be 1 or 0"):
        sohlob(*BROKEN)


def test_a_watcher_hears_the_runs_of_its_block_only(monkeypatch):
    monkeypatch.setenv("SOHLOB_CHECK", "0")
    heard, told = [], []
    with watched_by(lambda: heard.append):
        sohlob(*BROKEN, observer=told.append)
    sohlob(*BROKEN)
    assert heard == told != []
