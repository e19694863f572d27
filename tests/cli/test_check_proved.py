"""`sohlob check --constants proved`."""

import json
import math
from dataclasses import asdict

from sohlob_ref import Constants
from sohlob_ref.cli import main

HALVES = ["check", "--constants", "proved", "--model", "halves", "--tolerance", "0.5"]


def test_the_first_split_is_at_the_size_that_regime_gives(capsys):
    assert main([*HALVES, "--rows", "1483", "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    constants = asdict(Constants.proved(1483, 1483, math.log(1483**2)))
    assert {name: document["setting"][name] for name in constants} == constants
    assert [event["occurred"] for event in document["events"]] == [True]
    held = {each["id"] for each in document["statements"] if each["held"]}
    assert {"Lemma B.1", "Lemma B.2", "Lemma C.2"} <= held

    assert main([*HALVES, "--rows", "1482"]) == 3
    text = capsys.readouterr().out
    assert "Proved constants: ρ = 5.756" in text
    assert "the size at which the proved constants start to act" in text


def test_a_matrix_too_large_for_cells_is_sorted_through_sums(capsys):
    assert main([*HALVES, "--rows", "20000", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["row_losses"] == [0]


def test_unbounded_noise_is_refused(capsys):
    assert main([*HALVES, "--noise", "gaussian"]) == 2
    assert "cover outcomes in [0, 1]" in capsys.readouterr().err
