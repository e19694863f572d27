"""Python sequences take the words that files do, and are not mistaken for something else."""

import pandas as pd
import pytest

from sohlob_ref import InputError, fit, fit_games

pytestmark = pytest.mark.filterwarnings("ignore::sohlob_ref.fitting.FitWarning")

LEVEL = {"p": 0.6, "h": 0.1, "method": "borda"}
LEFT, RIGHT = list("xyzx"), list("yzxz")


@pytest.mark.parametrize(
    "winners",
    [
        ["model_a", "both_bad", "model_b", None],
        ["white", "draw", "black", "*"],
        ["1-0", "½-½", "0-1", "*"],
        ["3-1", "2-2", "0-2", "postponed"],
        ["H", "D", "A", ""],
        ["home", "draw", "away", "NA"],
        ["W", "D", "L", float("nan")],
    ],
)
def test_spellings_of_a_winner(winners):
    expected = fit_games(LEFT, RIGHT, ["left", "tie", "right", None], **LEVEL)
    assert fit_games(LEFT, RIGHT, winners, **LEVEL) == expected
    assert fit(LEFT, RIGHT, winners, **LEVEL) == expected


def test_the_names_of_columns_tell_who_is_at_home():
    games = pd.DataFrame({"home": ["x"], "away": ["y"], "FTR": ["H"]})
    assert fit_games(games.away, games.home, games.FTR, **LEVEL).rows == ["x", "y"]
    assert fit_games(games.away, games.home, ["left"], **LEVEL).rows == ["y", "x"]


@pytest.mark.parametrize("outcomes", [["right"] * 4, ["right", "incorrect", "Right", 0]])
def test_right_answers_are_not_games(outcomes):
    result = fit(list("aabb"), list("tutu"), outcomes, **LEVEL)
    assert (result.games, set(result.columns)) == (False, {"t", "u"})


def test_choices_are_not_games():
    with pytest.raises(InputError, match="the outcome 'A' is not"):
        fit(list("aabb"), list("tutu"), list("ABBA"), **LEVEL)


def test_a_blank_label_is_missing():
    result = fit(["a", "", " ", "a"], ["t", "t", "t", ""], [1] * 4, **LEVEL)
    assert (result.rows, result.columns, result.missing) == (["a"], ["t"], 3)


def test_a_number_and_its_text_get_a_warning():
    warnings = fit_games([6, 7], ["7", "6"], ["left"] * 2, **LEVEL).warnings
    assert "Kept apart players whose labels differ only in type: (6, '6'), (7, '7')." in warnings
    assert "only in type" in fit(["a", "a"], [6.0, "6"], [1, 0], **LEVEL).warnings[0]


def test_a_deeply_nested_label_is_sorted():
    label = "a"
    for _ in range(60):
        label = (label,)
    assert fit([label, "b"], ["t", "t"], [1, 0], **LEVEL).rows == [label, "b"]


def test_a_label_that_is_nested_too_deeply_is_refused():
    label = "a"
    for _ in range(5000):
        label = (label,)
    with pytest.raises(InputError, match="nested too deeply"):
        fit([label, "b"], ["t", "t"], [1, 0], **LEVEL)
