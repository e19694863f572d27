"""Saving a result and loading it back."""

import json
from pathlib import Path

import pytest

from sohlob_ref import FitResult, InputError, fit, fit_games
from tests.fitting.samples import answers, games

pytestmark = pytest.mark.filterwarnings("ignore::sohlob_ref.fitting.FitWarning")


@pytest.mark.parametrize(
    "make",
    [
        lambda: fit(*answers(), [0.4, 0.8], 0.1, method="borda", folds=2),
        lambda: fit(*answers(), 0.5, 0.1, method="paper", block_size=1),
        lambda: fit_games(*games(), 0.6, 0.1, method="borda"),
        lambda: fit([7, "7", (1, ("a", 2.5))], ["é", "é", True], [1, 0, 1], 0.5, 0.1),
    ],
)
def test_a_saved_result_loads_back_equal(tmp_path, make):
    result = make()
    result.save(tmp_path / "fit.json")
    loaded = FitResult.load(tmp_path / "fit.json")
    assert loaded == result
    assert loaded.above(result.rows[0]) == result.above(result.rows[0])


def test_a_label_that_json_cannot_hold_is_refused():
    with pytest.raises(InputError, match="cannot hold the label b'a'"):
        fit([b"a"], ["x"], [1], 0.5, 0.1).to_json()


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda saved: saved.update(version=2), "has version 2, and this release reads version 1"),
        (lambda saved: saved.pop("format"), "not a saved fit"),
        (lambda saved: saved.pop("method"), "lacks the field 'method'"),
        (lambda saved: saved.update(level_sets=[]), "damaged"),
        (lambda saved: saved["level_sets"][0]["runs"].append([99, 0, 1]), "out of range"),
        (lambda saved: saved["level_sets"][0]["runs"].reverse(), "out of order"),
        (lambda saved: saved["level_sets"][0]["rows"]["ranks"].pop(), "each with a rank"),
    ],
)
def test_a_damaged_document_is_refused(damage, message):
    saved = json.loads(json.dumps(fit(*answers(), 0.5, 0.1, method="borda").to_json()))
    damage(saved)
    with pytest.raises(InputError, match=message):
        FitResult.from_json(saved)


def test_a_file_that_is_not_json(tmp_path):
    (tmp_path / "rows.csv").write_text("label,rank\n")
    with pytest.raises(InputError, match=r"cannot load .*rows\.csv"):
        FitResult.load(tmp_path / "rows.csv")


def test_a_file_of_version_1_opens_whole():
    # Every release must read this file as it stands: never regenerate it.
    path = Path(__file__).with_name("version_1.json")
    loaded = FitResult.load(path)
    assert loaded.to_json() == json.loads(path.read_text("utf-8"))
    assert list(loaded.rows) == ["Ada", "007", "Zoë"]
    assert list(loaded.at(0.8).above("007")) == [7, "q2"]
