"""Five-fold held-out gain, log loss and calibration on the public files in SOHLOB_DATA."""

import functools

import numpy as np
import pytest

from sohlob_ref import fit
from sohlob_ref.applied.data import as_cells
from verify.benchmarks.averaged_rasch import AveragedRasch
from verify.benchmarks.real_tables import needs_data, read

ANSWERS = {"bluebirds": 0.65, "rte": 0.75, "swebench_verified": 0.5}
GAMES = {"intl_football": 0.7, "llmfao": 0.6}
THRESHOLDS = ANSWERS | GAMES
FOLDS, BINS, TOLERANCE = 5, 10, 0.1

pytestmark = [needs_data, pytest.mark.filterwarnings("ignore::sohlob_ref.fitting.FitWarning")]


@functools.cache
def held_out(name):
    """Each outcome, and what the fits that did not see it said. Unknown labels are left out."""
    (table, games), p, parts = read(name), THRESHOLDS[name], []
    fold_of = np.random.default_rng(0).permutation(len(table)) % FOLDS
    for fold in range(FOLDS):
        seen, unseen = table.where(fold_of != fold), table.where(fold_of == fold)
        ours, borda = (
            fit(seen.I, seen.J, seen.Y, p, TOLERANCE, games=games, method=method)
            for method in ("refine", "borda")
        )
        unseen = as_cells(unseen, games)
        unseen = unseen.where(np.isin(unseen.I, ours.rows) & np.isin(unseen.J, ours.columns))
        baseline = AveragedRasch(seen, games).chance[unseen.I, unseen.J]
        asked = (ours.chance, ours.verdict, ours.predict, borda.predict)
        parts.append([unseen.Y, baseline, *(ask(unseen.I, unseen.J) for ask in asked)])
    names = ("Y", "baseline", "chance", "verdict", "guess", "borda")
    return dict(zip(names, np.hstack(parts), strict=True))


def gains(name):
    said, p = held_out(name), THRESHOLDS[name]
    guesses = (said["guess"], said["borda"], said["baseline"] > p)
    return [np.mean((said["Y"] - p) * (2 * guess - 1)) for guess in guesses]


def lead(name):
    ours, *baselines = gains(name)
    return ours / max(baselines) - 1


def log_loss(chance, Y):
    return -np.mean(Y * np.log(chance) + (1 - Y) * np.log1p(-chance))


def calibration_error(chance, Y):
    """The mean gap between chance and outcome, over bins with equally many observations."""
    bins = np.array_split((chance - Y)[np.argsort(chance)], BINS)
    return np.mean([abs(gaps.mean()) for gaps in bins])


@pytest.mark.parametrize("name", THRESHOLDS)
def test_the_gain_is_never_more_than_two_percent_behind(name):
    print(f"\n| {name} |", *(f"{gain:.4f} |" for gain in gains(name)), f"{lead(name):+.1%} |")
    assert lead(name) >= -0.02


def test_the_gain_is_five_percent_ahead_on_the_answer_sets():
    assert np.mean([lead(name) for name in ANSWERS]) >= 0.05


@pytest.mark.parametrize("name", THRESHOLDS)
def test_the_chances_are_calibrated_and_the_verdicts_come_true(name):
    said, p = held_out(name), THRESHOLDS[name]
    Y, verdict, chances = said["Y"], said["verdict"], (said["chance"], said["baseline"])
    losses, errors = ([f(chance, Y) for chance in chances] for f in (log_loss, calibration_error))
    above, below = (Y[verdict == side].mean() for side in (1, -1))
    shown = (f"{figure:.3f} |" for figure in (*losses, *errors))
    print(f"\n| {name} |", *shown, f"{np.mean(verdict != 0):.0%} | {above:.2f} | {below:.2f} |")
    assert losses[0] <= 1.01 * losses[1]
    assert errors[0] <= max(errors[1], 0.02)
    assert below < p < above
