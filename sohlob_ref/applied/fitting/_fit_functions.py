"""`fit`: from labelled observations to rankings and level sets."""

import itertools
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypedDict, Unpack

import numpy as np

from sohlob_ref._errors import InputError
from sohlob_ref._versions import versions
from sohlob_ref.applied.data import Dataset, FitWarning, Progress, outcome_range, prepare
from sohlob_ref.applied.fitting import _heuristics, _paper, _stored
from sohlob_ref.applied.fitting._fit_result import FitResult
from sohlob_ref.applied.fitting._level_set import HeldOut, LevelSet, rankings
from sohlob_ref.applied.fitting._proved import SIDES, Proved
from sohlob_ref.applied.fitting._request import Overrides, Request, as_levels, for_games
from sohlob_ref.applied.practical import Predictor, held_out_gain, one_blas_thread, without_echoes
from sohlob_ref.applied.tables import read_frame
from sohlob_ref.model import Level, Observations

Levels = float | Iterable[float]


def fit(
    workers: Iterable[Any],
    tasks: Iterable[Any] | float | None = None,
    outcomes: Iterable[Any] | float | None = None,
    p: float | Iterable[float] | None = None,
    h: float | Iterable[float] | None = None,
    *,
    reading: Mapping[str, Any] | None = None,
    method: str = "refine",
    seed: int = 0,
    games: bool | None = None,
    folds: int | None = None,
    progress: Progress | None = None,
    confidence: float = 0.95,
    sigma: float | None = None,
    rho: float | None = None,
    gamma: float | None = None,
    lambda1: float | None = None,
    delta: float | None = None,
    block_size: int | tuple[int, int] | None = None,
) -> FitResult:
    """Rank workers and tasks, and estimate where the chance of a right answer is above p.

    The three sequences are parallel: lists, arrays, or pandas or polars columns. Labels are any
    hashable values. Outcomes are numbers in [0, 1], booleans or yes/no; None and NaN are counted
    as missing. The result does not depend on the order of the observations.

    In place of the three, `fit(frame, p, h)` takes a whole pandas or polars frame, and reads it as
    `read_table` reads a file. `reading` has that function's keywords, as {"ignore": ["age"]}.

    `p` is one threshold or several, and `h` the tolerance: a cell within h of p may go either
    way. `method` is "refine" (a heuristic), "borda" (the baseline) or "paper" (SoHLoB and the
    classifier of Section 5). With `games`, the arguments are read as `fit_games` reads them; by
    default that happens when the outcomes are left/right/tie or names.

    `confidence` is the chance that all of the result's `rank_intervals` hold at once. Each
    `verdict` and each of the `likely_ranks` is as sure as that, if refine's model is right.
    `folds` asks for a held-out score. `progress(stage, done, total)` is called as work goes on.
    `sigma` declares additive noise, so that outcomes may leave [0, 1]. It and the arguments after
    it replace the choices of the method "paper". Every line of the result's `warnings` is also
    issued as a `FitWarning`.
    """
    overrides = Overrides(rho, gamma, lambda1, delta, sigma, block_size)
    given, p, h = _split_arguments(workers, tasks, outcomes, p, h)
    request = Request(as_levels(p, h), method, seed, folds, overrides, progress, confidence)
    if len(given) == 1:
        data = read_frame(given[0], games, sigma, reading or {})
    elif reading:
        raise InputError("`reading` is about a frame's columns, and these are three sequences")
    else:
        data = prepare(given[0], given[1], given[2], games, outcome_range(sigma))
    result = fit_dataset(data, request)
    if games is None and not data.games and len(given) > 1:
        doubt = data.games_as_answers()
        result = replace(result, warnings=(*result.warnings, *doubt))
    for message in result.warnings:
        warnings.warn(message, FitWarning, stacklevel=2)
    return result


class FitOptions(TypedDict, total=False):
    """The keyword arguments that `fit_games` passes on to `fit`."""

    reading: Mapping[str, Any] | None
    method: str
    seed: int
    folds: int | None
    progress: Progress | None
    confidence: float
    sigma: float | None
    rho: float | None
    gamma: float | None
    lambda1: float | None
    delta: float | None
    block_size: int | tuple[int, int] | None


def fit_games(
    left: Iterable[Any],
    right: Iterable[Any] | float | None = None,
    winners: Iterable[Any] | float | None = None,
    p: float | Iterable[float] | None = None,
    h: float | Iterable[float] | None = None,
    **options: Unpack[FitOptions],
) -> FitResult:
    """Rank players, and estimate who beats whom with a chance above p. Options are as in `fit`.

    A winner is "left", "right", "tie", a player's label or any spelling that a file may have; or
    else all are the left player's scores, 1, ½ or 0. `fit_games(frame, p, h)` takes a whole frame.
    The result never has each of two players beating the other: a threshold below ½ marks the same
    boundary as 1 − p, and is reported as that.
    """
    return fit(left, right, winners, p, h, games=True, **options)


@one_blas_thread()
def fit_dataset(data: Dataset, request: Request) -> FitResult:
    """Run the request, and gather all that the user should be told."""
    messages: list[str] = []
    if data.games:
        levels, messages = for_games(request.levels)
        request = replace(request, levels=levels)
    if request.folds and request.folds > len(data.observations):
        raise InputError(f"{request.folds} folds need at least as many observations")
    if request.method == "paper":
        level_sets, shortfalls, settings = _paper.estimate(data, request)
        proved, overall, posterior = Proved(data, request), None, None
    else:
        proved, orders = Proved(data, request), _heuristics.overall(data, request.method)
        if request.method == "refine":
            rows, columns = map(proved.reconcile, SIDES, orders)
            orders = rows, rows.reversed() if data.games else columns
        level_sets, posterior = _heuristics.estimate(data, request, orders)
        overall, shortfalls, settings = rankings(orders, data), [], {}
    if request.folds:
        level_sets = _with_held_out_scores(level_sets, data, request, request.folds)
    messages += [*_doubts(level_sets), *data.doubts(), *proved.warnings]
    Y, sides = data.observations.Y, overall or (level_sets[0].rows, level_sets[0].columns)
    return FitResult(
        method=request.method,
        theorem=None,
        guarantee=request.guarantee(),
        games=data.games,
        seed=int(request.seed),
        observations=len(data.observations),
        missing=data.missing,
        warnings=(*shortfalls, *messages),
        settings=settings,
        level_sets=tuple(level_sets),
        overall=overall,
        intervals=proved.intervals(sides, posterior),
        versions=versions(),
        fractional=bool(np.any((Y != 0) & (Y != 1))),
        posterior=_stored.encode_posterior(posterior, orders) if posterior else None,
    )


def _with_held_out_scores(
    level_sets: list[LevelSet], data: Dataset, request: Request, folds: int
) -> list[LevelSet]:
    """The folds are the same for the method and for borda."""
    independent = without_echoes(data.observations, data.games)
    if len(independent) >= folds:  # A copy in another fold would give an outcome away.
        data = replace(data, observations=independent)
    baseline = gains = _gains(data, request, folds)
    if request.method != "borda":
        baseline = _gains(data, replace(request, method="borda", overrides=Overrides()), folds)
    mean = float(data.cells().Y.mean())
    return [
        replace(each, held_out=HeldOut(int(folds), gain, borda, constant=abs(mean - each.p)))
        for each, gain, borda in zip(level_sets, gains, baseline, strict=True)
    ]


def _gains(data: Dataset, request: Request, folds: int) -> list[float]:
    quiet, fold = replace(request, progress=None), itertools.count()

    def method(observations: Observations, _: Sequence[Level]) -> Sequence[Predictor]:
        request.report(f"held-out score of {request.method}", next(fold), folds)
        part = replace(data, observations=observations)
        if request.method == "paper":
            return _paper.predictors(part, quiet)
        return _heuristics.staircases(part, quiet, _heuristics.overall(part, request.method))[0]

    return held_out_gain(data.observations, request.levels, method, folds=folds, rng=request.seed)


def _doubts(level_sets: list[LevelSet]) -> list[str]:
    return [
        f"At p = {each.p:g} the level set does no better on held-out data than one answer for "
        "every cell. The data may be too few, or not follow one order of rows and of columns."
        for each in level_sets
        if each.held_out and each.held_out.gain <= each.held_out.constant + 1e-12
    ]


def _split_arguments(first: Any, *others: Any) -> tuple[tuple[Any, ...], Levels, Levels]:
    """The data, p and h, from the five positional arguments. After a frame, p and h move up."""
    given = [argument for argument in others if argument is not None]
    if all(hasattr(first, name) for name in ("columns", "shape", "to_dict")):
        if len(given) != 2:
            raise InputError(
                "a frame is followed by p and h alone; name its columns as in "
                "reading={'worker': 'name'}"
            )
        p, h = given
        return (first,), p, h
    if len(given) != 4:
        raise InputError("give three sequences or one pandas or polars frame, and then p and h")
    return (first, *given[:2]), given[2], given[3]
