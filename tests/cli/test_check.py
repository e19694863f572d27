"""`sohlob check`."""

import json
import math

import pytest

from sohlob_ref.cli import main
from sohlob_ref.cli._scenario import MODELS


def run_json(capsys, *words):
    status = main(["check", "--json", *words])
    document = json.loads(capsys.readouterr().out)
    return status, document, {each["id"]: each for each in document["statements"]}


def test_the_default_run_is_deep_and_holds_the_main_lemmas(capsys):
    status, document, statements = run_json(capsys)
    assert (status, document["version"]) == (0, 1)
    assert document["depth"] >= 3
    main_ones = ["Property 1", "Property 2", "Theorem B.5"]
    for name in main_ones + [f"Lemma {number}" for number in ("B.1", "B.2", "B.4", "C.2")]:
        assert all(part["held"] > 0 for part in [statements[name], *statements[name]["parts"]])
    assert all(event["occurred"] and event["smallest_rho"] > 0 for event in document["events"])


def test_the_printed_reading_fails_on_halves_and_says_how_to_see_it_again(capsys):
    assert main(["check", "--model", "halves", "--reading", "printed", "--rows", "16"]) == 1
    text = capsys.readouterr().out
    assert "Lemma C.2 (behind) is violated in round 1, set 0" in text
    command = text.split("To reproduce:\n")[1].splitlines()[0]
    assert main(command.split()[1:]) == 1
    assert capsys.readouterr().out == text


def test_the_papers_constants_test_nothing_and_say_why(capsys):
    status, document, statements = run_json(capsys, "--constants", "paper")
    assert (status, document["depth"]) == (3, 0)
    assert not any(statement["held"] for statement in statements.values())
    assert main(["check", "--constants", "paper"]) == 3
    assert "Nothing was tested: no set was scanned" in capsys.readouterr().out


def test_a_run_off_the_good_event_is_no_pass(capsys):
    assert main(["check", "--rows", "16", "--lambda0", "12", "--rho", "0.1"]) == 3
    assert "ξ occurred in no scan" in capsys.readouterr().out


@pytest.mark.parametrize("model", MODELS)
def test_every_model_is_split_soundly(model, capsys):
    status, _, statements = run_json(capsys, "--model", model, "--rows", "24")
    assert status == 0
    assert statements["Lemma B.2"]["held"]


def test_several_levels_with_gaussian_noise(capsys):
    words = ["--model=smooth", "--rows=30", "--cols=20", "--threshold=0.3,0.7", "--noise=gaussian"]
    status, document, _ = run_json(capsys, *words)
    assert status == 0
    assert {event["place"]["level"] for event in document["events"]} == {0, 1}


def test_the_effort_may_be_the_logarithm(capsys):
    report = run_json(capsys, "--rows", "8", "--lambda0", "log")[1]
    assert report["setting"]["lambda0"] == pytest.approx(math.log(64))


def test_a_saved_run_is_judged_alike(capsys, tmp_path):
    path = str(tmp_path / "run.json")
    live = run_json(capsys, "--rows", "16", "--save", path)
    assert run_json(capsys, "--trace", path)[2] == live[2]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--rows 0", "--rows"),
        ("--seed -1", "--seed"),
        ("--tolerance 0", "tolerance"),
        ("--threshold nan", "NaN"),
        ("--threshold 0.2,0.5,0.8 --tolerance 0.1,0.2", "as many"),
        ("--lambda0 -1", "lambda0"),
        ("--lambda0 1e300", "lambda0"),
        ("--delta 2", "delta"),
        ("--rho 1e-9", "steps"),
        ("--rows 2000", "steps"),
        ("--rows 5000", "--model halves"),
        ("--rho 1e160", "too large"),
        ("--sigma 1e200", "too large"),
        ("--model noisy-sorting --cols 3", "tournament"),
        ("--trace absent.json", "absent.json"),
        ("--trace absent.json --rows 3", "--rows cannot apply"),
    ],
)
def test_bad_input_gets_one_line(words, cause, capsys):
    assert main(["check", *words.split()]) == 2
    error = capsys.readouterr().err
    assert cause in error
    assert error.count("\n") == 1


def test_a_trace_that_is_not_json_is_named(capsys):
    assert main(["check", "--trace", __file__]) == 2
    assert "is not JSON" in capsys.readouterr().err
