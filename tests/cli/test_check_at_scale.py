"""`sohlob check` beyond the dense limit. The paper's own ρ is in verify/paper_scale."""

import json
import shlex

import numpy as np
import pytest

from sohlob_ref import model
from sohlob_ref.cli import _at_scale, main
from sohlob_ref.cli._scenario import MODELS, Scenario
from tests.aggregate.dense import expanded

SMALL_RHO = ["--constants", "paper", "--rho", "4.5"]
HALVES = ["--model", "halves", "--rows", "8192", *SMALL_RHO]


def run_json(capsys, *options):
    status = main(["check", "--json", *options])
    document = json.loads(capsys.readouterr().out)
    return status, document, {each["id"]: each for each in document["statements"]}


def refusal(capsys, *words):
    assert main(words) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    return printed.err


@pytest.mark.parametrize("noise", ["bernoulli", "gaussian"])
def test_halves_are_sorted_without_loss(capsys, noise):
    status, document, statements = run_json(capsys, *HALVES, "--rho", "5", "--noise", noise)
    assert status == 0
    assert (document["set_sizes"], document["row_losses"]) == ([4096, 4096], [0])
    assert statements["Lemma B.1"]["held"] == statements["Lemma B.2"]["held"] == 1
    assert statements["Kendall identity"]["verdict"] == "not checkable"


def test_the_printed_reading_loses_half_of_the_cells_and_says_so_briefly(capsys):
    status, document, statements = run_json(capsys, *HALVES, "--reading", "printed")
    assert status == 1
    assert statements["Lemma C.2"]["violated"] > 0
    (loss,) = document["row_losses"]
    assert loss == pytest.approx(8192**2 / 2, rel=0.05)
    assert len(json.dumps(document["violations"])) < 10_000

    assert main(shlex.split(document["reproduction"])[1:]) == 1
    text = capsys.readouterr().out
    assert f"Row loss at p = 0.5, h = 0.25: {loss:,}" in text
    assert "nd/2 = 33,554,432" in text


def test_the_staircase_is_coarse_and_says_so(capsys):
    assert (
        main(
            [
                "check",
                "--rows",
                "35000",
                "--constants",
                "paper",
                "--rho",
                "14",
                "--tolerance",
                "0.5",
            ]
        )
        == 0
    )
    text = capsys.readouterr().out
    assert "staircase is a coarse one" in text
    assert "Columns in each scan of round 2" in text


@pytest.mark.parametrize("size", [["--rows", "4097"], ["--rows", "50000", "--cols", "3"]])
def test_below_the_size_where_the_papers_constants_act_nothing_is_tested(capsys, size):
    status, document, _ = run_json(capsys, "--constants", "paper", *size)
    assert (status, document["depth"]) == (3, 0)
    assert "no set was scanned" in document["why_untested"]


def test_an_edge_through_a_cluster_is_refused(capsys):
    # With this ρ, two windows are as wide as the gap between the two clusters of columns.
    scenario = Scenario(model="lower-bound", rows=20_000, constants="paper")
    rho = (scenario.chosen_constants.lambda1 * 20_000) ** 0.5 / 16
    options = ["--model", "lower-bound", "--rows", "20000", "--constants", "paper"]
    assert "cuts through" in refusal(capsys, "check", *options, "--rho", str(rho))


@pytest.mark.parametrize("name", ["smooth", "random-staircase", "finite-valued", "noisy-sorting"])
def test_a_model_with_many_classes_is_refused(capsys, name):
    assert "too many classes" in refusal(capsys, "check", "--model", name, "--rows", "5000")


def test_what_needs_the_cells_is_refused(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "--save writes every cell" in refusal(capsys, "check", *HALVES, "--save", "run.json")
    assert "too large" in refusal(capsys, "explain", *HALVES)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("rows", [2**24 + 1, 10**18])
def test_an_absurd_size_is_refused(capsys, rows):
    assert "limit" in refusal(capsys, "check", "--constants", "paper", "--rows", str(rows))


@pytest.mark.parametrize("shape", [(23, 17), (10, 40), (2, 3), (1, 1)])
def test_the_classes_are_those_of_the_dense_models(shape):
    for name in ("halves", "lower-bound", "blocks", "staircase"):
        scenario = Scenario(name, *shape)
        matrix = _at_scale.class_matrix(scenario)
        coarse = model.blocks(*shape, steps=len(matrix.rows))
        M = coarse if name == "staircase" else MODELS[name](scenario, None)
        assert np.array_equal(expanded(matrix), M)
