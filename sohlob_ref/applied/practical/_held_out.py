"""How well a method's level sets foretell observations that it has not seen."""

from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np

from sohlob_ref._errors import InputError
from sohlob_ref.applied.practical._arrays import both_sides
from sohlob_ref.model import Indices, Level, Mask, Observations, as_generator


class Predictor(Protocol):
    """As much of a `Staircase` as a held-out score uses."""

    @property
    def tournament(self) -> bool:
        """Whether the observations are games."""

    def predict(self, I: Indices, J: Indices) -> Mask:
        """For each pair of a row and a column, whether the cell is above p."""


def held_out_gain(
    observations: Observations,
    levels: Sequence[Level],
    method: Callable[[Observations, Sequence[Level]], Sequence[Predictor]],
    *,
    folds: int = 5,
    rng: int | np.random.Generator = 0,
) -> list[float]:
    """The cross-validated mean of (y − p)(2R̂ − 1) for each level; higher is better.

    The observations are dealt at random into `folds` parts, and each part is scored by a fit to
    the others. When the method returns a tournament, a held-out game is scored from both sides.
    """
    count = len(observations.Y)
    if folds < 2:
        raise InputError(f"a held-out score needs at least 2 folds, not {folds}")
    if count < folds:
        raise InputError(f"{folds} folds need at least {folds} observations, not {count}")
    fold_of = as_generator(rng).permutation(count) % folds
    gains = np.zeros(len(levels))
    for fold in range(folds):
        level_sets = method(observations.where(fold_of != fold), levels)
        unseen = observations.where(fold_of == fold)
        shares = zip(level_sets, levels, strict=True)
        gains += [_total_gain(found, level.p, unseen) for found, level in shares]
    return [float(gain / count) for gain in gains]


def _total_gain(found: Predictor, p: float, unseen: Observations) -> float:
    scored = both_sides(unseen) if found.tournament else unseen
    sign = np.where(found.predict(scored.I, scored.J), 1.0, -1.0)
    return float(np.mean((scored.Y - p) * sign)) * len(unseen.Y)
