"""The default estimator for real tables: three models, and a trial that chooses among them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from sohlob_ref.applied.data import as_cells
from sohlob_ref.applied.practical._decide import Orders, decide
from sohlob_ref.applied.practical._draws import Draws
from sohlob_ref.applied.practical._model_choice import HiddenJumps, Trial
from sohlob_ref.applied.practical._posterior import Cliff, Posterior
from sohlob_ref.applied.practical._rasch import Rasch
from sohlob_ref.applied.practical._repeats import without_echoes
from sohlob_ref.applied.practical._sharp import Jump, Places, near_for, sample_sharp
from sohlob_ref.applied.practical._smooth import SmoothModel
from sohlob_ref.applied.practical._staircase import Staircase, borda
from sohlob_ref.applied.practical._tallies import Cells, in_unit_range, without_noise
from sohlob_ref.applied.practical._threads import one_blas_thread
from sohlob_ref.model import Level, Observations, as_generator

# Gibbs sweeps, as (discarded, kept): in the trial, and then on all the observations.
SMOOTH_TRIAL, SMOOTH_FINAL = (30, 30), (10, 110)
SHARP_FINAL = (2, 30)
SHARP_TRIAL = 20  # as `progress` counts it
# With many rows and columns, each has few observations and the surface very many. Draws are then
# nearly independent, and a share of the smooth sweeps does as well.
ALL_SWEEPS_UP_TO, LEAST_SHARE = 30_000, 1 / 3  # rows and columns
# With fewer cells, a jump can win the trial by luck, so it gets a second opinion.
SMALL_TABLE = 3_000

Progress = Callable[[int, int], None]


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
    return refine_with_posterior(observations, levels, tournament, as_generator(rng), progress)[0]


@one_blas_thread()
def refine_with_posterior(
    observations: Observations,
    levels: Sequence[Level],
    tournament: bool,
    rng: np.random.Generator,
    progress: Progress | None,
    ranked: Orders | None = None,
) -> tuple[list[Staircase], Posterior]:
    """The staircases keep to the orders `ranked`, unless the data say otherwise."""
    unit, width = in_unit_range(observations)
    if width > 1:
        shrunk = [Level(0.5 + (level.p - 0.5) / width, level.h / width) for level in levels]
        staircases, posterior = refine_with_posterior(
            unit, shrunk, tournament, rng, progress, ranked
        )
        risks = dict(zip(levels, map(posterior.step_risks.__getitem__, shrunk), strict=True))
        return staircases, replace(posterior, step_risks=risks, width=width)
    distinct, sweeps = list(dict.fromkeys(levels)), _smooth_sweeps(observations.n + observations.d)
    sharp_sweeps = len(distinct) * (SHARP_TRIAL + sum(SHARP_FINAL))
    meter = _Meter(progress, sum(map(sum, sweeps)) + sharp_sweeps + 1)
    sampler = _Sampler(without_echoes(observations, tournament), tournament, rng, meter)
    posterior = sampler.posterior(distinct, sweeps)
    if exact := without_noise(as_cells(observations, tournament), tournament):
        staircases = borda(exact, levels, tournament=tournament)
    else:
        staircases = decide(sampler.table, levels, posterior, sampler.boundaries, ranked, rng)
    meter.finish()
    return staircases, posterior


class _Sampler:
    """Runs the models on one table. `boundaries` gets the levels at which a jump is sure."""

    def __init__(
        self,
        observations: Observations,
        tournament: bool,
        rng: np.random.Generator,
        meter: "_Meter",
    ) -> None:
        self.table = as_cells(observations, tournament)
        self.boundaries: dict[Level, Places] = {}
        self._cells, self._tournament, self._meter = Cells.of(self.table), tournament, meter
        # With a stream of their own, the other models do not depend on the levels.
        self._rng, self._sharp_rng = np.random.default_rng(rng.integers(2**63)), rng
        self._trial = Trial.deal(observations, tournament, self._rng)
        self._is_small = len(self._cells.means) < SMALL_TABLE

    def posterior(self, levels: list[Level], sweeps: list[tuple[int, int]]) -> Posterior:
        """Hold the trial, and fit the models that win it to all the observations."""
        trial, rasch = self._trial, Rasch.tuned(self._trial.seen, self._trial.unseen)
        ladder = rasch.for_a_ladder(trial.seen)
        model = ladder or SmoothModel(rasch, mirrored=self._tournament)

        def sample(cells: Cells, stage: int) -> Posterior:
            draws = model.draws(cells, *sweeps[stage], self._rng, self._meter.tick)
            return Posterior(draws, [], dict.fromkeys(levels, 0.0), self._tournament)

        found = sample(trial.seen, 0)
        if not ladder and trial.favours_rasch(rasch, found.chance(trial.unseen.I, trial.unseen.J)):
            model = rasch
            found = sample(trial.seen, 0)
        cliffs = dict(self._cliffs_that_win(levels, found.smooth))
        if len(cliffs) == len(levels) and not self._is_small:
            return replace(found, cliffs=list(cliffs.values()))
        return self._with_hidden_jumps(sample(self._cells, 1), cliffs, matched=bool(ladder))

    def _cliffs_that_win(self, levels: list[Level], smooth: Draws) -> Iterator[tuple[Level, Cliff]]:
        """The sharp model's fit to the whole table, at each level where it wins the trial."""
        trial, cells, rng = self._trial, self._cells, self._sharp_rng
        start = Places.diagonal(smooth.row_means(), smooth.transposed().row_means())
        expected, near = smooth.at(trial.unseen.I, trial.unseen.J), near_for(cells)
        for level in levels:
            draws = trial.sharp_draws(level, start, expected, rng)
            self._meter.tick(SHARP_TRIAL)
            if draws and trial.favours_sharp(level, draws, expected):
                flat = trial.favours_two_values(level, draws, expected)
                chain = sample_sharp(cells, level, draws[-1], rng, near)
                draws = list(islice(chain, SHARP_FINAL[0], sum(SHARP_FINAL)))
                self.boundaries[level] = Places.median(draws)
                yield level, Cliff.of(draws, Jump.mean(cells, level, draws, near), flat=flat)
            self._meter.tick(sum(SHARP_FINAL))

    def _with_hidden_jumps(
        self, found: Posterior, won: dict[Level, Cliff], *, matched: bool
    ) -> Posterior:
        """Add the jumps that are not ruled out, and drop those that won a small trial by luck."""
        hidden = HiddenJumps(self.table, found.smooth, self._tournament, self._rng)
        risks = {level: hidden.step_risk(level) for level in found.step_risks}
        # Where like meets like, the cells far from the boundary are unseen and may hold anything.
        suspect = None if matched else hidden.two_values(self._cells, self._rng)
        weight = suspect[0].weight if suspect else 0
        for level, risk in risks.items():
            if self._is_small and max(risk, weight) < 0.5 and level in won:
                del won[level], self.boundaries[level]
            if suspect and weight == 1 and suspect[0].spans(level.p):
                self.boundaries.setdefault(level, suspect[1])
        cliffs = [*won.values(), *([suspect[0]] if suspect else [])]
        return replace(found, cliffs=cliffs, step_risks=risks)


class _Meter:
    """Counts sweeps for the caller's `progress`. The total is a forecast, and never passed."""

    def __init__(self, progress: Progress | None, total: int) -> None:
        self._progress, self._done, self._total = progress, 0, total

    def tick(self, sweeps: int = 1) -> None:
        self._done += sweeps
        if self._progress and self._done < self._total:
            self._progress(self._done, self._total)

    def finish(self) -> None:
        if self._progress:
            self._progress(self._total, self._total)


def _smooth_sweeps(traits: int) -> list[tuple[int, int]]:
    """The sweeps of the trial and of the final fit. They come in antithetic pairs."""
    share = min(max(ALL_SWEEPS_UP_TO / traits, LEAST_SHARE), 1)
    return [
        (round(share * discarded), 2 * round(share * kept / 2))
        for discarded, kept in (SMOOTH_TRIAL, SMOOTH_FINAL)
    ]
