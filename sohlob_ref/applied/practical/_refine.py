"""The default estimator for real tables: three models, and a trial that chooses among them."""

from collections.abc import Callable, Sequence

import numpy as np

from sohlob_ref.applied.practical._arrays import both_sides
from sohlob_ref.applied.practical._borda import borda
from sohlob_ref.applied.practical._cells import Cells, without_noise
from sohlob_ref.applied.practical._decide import decide
from sohlob_ref.applied.practical._posterior import Posterior
from sohlob_ref.applied.practical._rasch import Rasch
from sohlob_ref.applied.practical._sharp import Places, sample_sharp
from sohlob_ref.applied.practical._smooth import SmoothModel
from sohlob_ref.applied.practical._staircase import Staircase
from sohlob_ref.applied.practical._threads import one_blas_thread
from sohlob_ref.applied.practical._trial import Trial
from sohlob_ref.model import Level, Observations, as_generator

# Gibbs sweeps, as (discarded, kept): in the trial, and then on all the observations.
SMOOTH_TRIAL, SMOOTH_FINAL = (30, 30), (10, 110)
SHARP_TRIAL, SHARP_FINAL = (10, 10), (2, 30)


@one_blas_thread()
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
    if np.any((observations.Y < 0) | (observations.Y > 1)):
        scaled = _in_unit_range(observations, levels)
        return refine(*scaled, tournament=tournament, rng=rng, progress=progress)
    generator, distinct = as_generator(rng), list(dict.fromkeys(levels))
    meter = _Meter(progress, len(distinct))
    table = both_sides(observations) if tournament else observations
    if exact := without_noise(table, tournament):
        meter.finish()
        return borda(exact, levels, tournament=tournament)
    cells, trial = Cells.of(table), Trial.deal(observations, tournament, generator)

    def symmetric(estimate: Posterior) -> Posterior:
        return estimate.skew_symmetric() if tournament else estimate

    rasch = Rasch.tuned(trial.seen, trial.unseen)
    model = SmoothModel(rasch, mirrored=tournament, rng=generator)
    smooth = symmetric(model.posterior(trial.seen, *SMOOTH_TRIAL, meter.tick))
    fall_back = trial.favours_rasch(rasch, smooth.at(trial.unseen.I, trial.unseen.J))
    if fall_back:
        smooth = symmetric(rasch.posterior())
    sharp = _sharp_levels(cells, distinct, trial, smooth, generator, meter)

    if fall_back:
        smooth = symmetric(rasch.refit(cells, rasch.ridge).posterior())
    elif len(sharp) < len(distinct):
        smooth = symmetric(model.posterior(cells, *SMOOTH_FINAL, meter.tick))
    staircases = decide(table, levels, smooth, sharp, tournament=tournament, rng=generator)
    meter.finish()
    return staircases


def _sharp_levels(
    cells: Cells,
    levels: list[Level],
    trial: Trial,
    smooth: Posterior,
    rng: np.random.Generator,
    meter: "_Meter",
) -> dict[Level, Places]:
    """The sharp model's fit to the whole table, at each level where it wins the trial."""
    start = Places.diagonal(smooth.row_means(), smooth.transposed().row_means())
    expected = smooth.at(trial.unseen.I, trial.unseen.J)
    sharp = {}
    for level in levels:
        draws = sample_sharp(trial.seen, level, start, *SHARP_TRIAL, rng, meter.tick)
        if trial.favours_sharp(level, draws, expected):
            draws = sample_sharp(cells, level, draws[-1], *SHARP_FINAL, rng, meter.tick)
            sharp[level] = Places.median(draws)
        else:
            meter.tick(sum(SHARP_FINAL))
    return sharp


def _in_unit_range(
    observations: Observations, levels: Sequence[Level]
) -> tuple[Observations, list[Level]]:
    """The same problem shrunk about ½ until its outcomes fit [0, 1], as Gaussian noise needs."""
    n, d, I, J = observations.n, observations.d, observations.I, observations.J
    width = 2 * float(np.abs(observations.Y - 0.5).max())
    shrunk = Observations(n, d, I, J, 0.5 + (observations.Y - 0.5) / width)
    return shrunk, [Level(0.5 + (level.p - 0.5) / width, level.h / width) for level in levels]


class _Meter:
    """Counts sweeps for the caller's `progress`."""

    def __init__(self, progress: Callable[[int, int], None] | None, levels: int) -> None:
        self._progress = progress
        self._done = 0
        self._total = sum(SMOOTH_TRIAL + SMOOTH_FINAL) + levels * sum(SHARP_TRIAL + SHARP_FINAL) + 1

    def tick(self, sweeps: int = 1) -> None:
        self._done += sweeps
        if self._progress is not None:
            self._progress(self._done, self._total)

    def finish(self) -> None:
        self.tick(self._total - self._done)
