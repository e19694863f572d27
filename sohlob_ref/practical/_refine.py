"""The default estimator for real tables: two models, and a trial that chooses between them."""

from collections.abc import Callable, Sequence

import numpy as np

from sohlob_ref.model import Level, Observations
from sohlob_ref.model._validation import as_generator
from sohlob_ref.practical._arrays import Mask, both_sides
from sohlob_ref.practical._decide import decide
from sohlob_ref.practical._posterior import Posterior
from sohlob_ref.practical._sharp import Places, sample_sharp
from sohlob_ref.practical._smooth import SmoothModel
from sohlob_ref.practical._staircase import Staircase

# Gibbs sweeps in the trial, of which the later half counts, and then on all observations.
SMOOTH_TRIAL, SMOOTH_FINAL = 60, 120
SHARP_TRIAL, SHARP_FINAL = 20, 40
SET_ASIDE = 0.2  # the share of the observations that judges the trial
MOST_SET_ASIDE = 200_000
STANDARD_ERRORS = 2.0  # the lead that the sharp model needs


def refine(
    observations: Observations,
    levels: Sequence[Level],
    *,
    tournament: bool = False,
    rng: int | np.random.Generator = 0,
    progress: Callable[[int, int], None] | None = None,
) -> list[Staircase]:
    """Estimate a level set for each level. This is a heuristic: no theorem covers it.

    The staircases share their orders and are nested. In a tournament each game is one
    observation (left, right, left's score), the columns are in the reverse order of the rows,
    and for p ≥ ½ no two players are each said to beat the other. `progress(done, total)` is
    called as the work goes on.
    """
    generator, distinct = as_generator(rng), list(dict.fromkeys(levels))
    meter = _Meter(progress, len(distinct))
    share = min(SET_ASIDE, MOST_SET_ASIDE / max(len(observations), 1))
    aside = generator.random(len(observations)) < share
    table, seen, unseen = observations, observations.where(~aside), observations.where(aside)
    if tournament:
        table, seen, unseen = both_sides(table), both_sides(seen), both_sides(unseen)

    model = SmoothModel(seen, mirrored=tournament, rng=generator)
    smooth = Posterior(model.sample(seen, SMOOTH_TRIAL, meter.tick)[SMOOTH_TRIAL // 2 :])
    if tournament:
        smooth = smooth.skew_symmetric()
    start = Places.diagonal(smooth.row_means(), smooth.transposed().row_means())
    expected = smooth.at(unseen.I, unseen.J)

    sharp = {}
    for level in distinct:
        trial = sample_sharp(seen, level, start, SHARP_TRIAL, generator, meter.tick)
        above = Places.median(trial[SHARP_TRIAL // 2 :]).above(unseen.I, unseen.J)
        if _clearly_better(above, expected > level.p, unseen, level.p, tournament):
            draws = sample_sharp(table, level, trial[-1], SHARP_FINAL, generator, meter.tick)
            sharp[level] = Places.median(draws)
        else:
            meter.tick(SHARP_FINAL)

    if len(sharp) < len(distinct):
        smooth = Posterior(model.sample(table, SMOOTH_FINAL, meter.tick)[10:])
        if tournament:
            smooth = smooth.skew_symmetric()
    staircases = decide(table, levels, smooth, sharp, tournament=tournament, rng=generator)
    meter.finish()
    return staircases


def _clearly_better(
    challenger: Mask, holder: Mask, unseen: Observations, p: float, mirrored: bool
) -> bool:
    """Whether the challenger's gain on the unseen observations is significantly the larger."""
    lead = (unseen.Y - p) * (challenger.astype(np.float64) - holder)
    if mirrored:
        lead = lead.reshape(2, -1).sum(axis=0)  # the two sides of a game are one observation
    return bool(lead.sum() > STANDARD_ERRORS * np.sqrt(lead @ lead))


class _Meter:
    """Counts sweeps for the caller's `progress`."""

    def __init__(self, progress: Callable[[int, int], None] | None, levels: int) -> None:
        self._progress = progress
        self._done = 0
        self._total = SMOOTH_TRIAL + SMOOTH_FINAL + levels * (SHARP_TRIAL + SHARP_FINAL) + 1

    def tick(self, sweeps: int = 1) -> None:
        self._done += sweeps
        if self._progress is not None:
            self._progress(self._done, self._total)

    def finish(self) -> None:
        self.tick(self._total - self._done)
