"""Turn checking on for one call or for a `with` block. The algorithms read SOHLOB_CHECK."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sohlob_ref.algorithms import (
    Event,
    Levels,
    Reading,
    Run,
    RunFinished,
    RunStarted,
    Samples,
    sohlob,
    watched_by,
)
from sohlob_ref.invariants._checker import Checker
from sohlob_ref.invariants._report import Report
from sohlob_ref.model import Constants, Seed, Truth


def check(
    samples: Samples,
    levels: Levels,
    constants: Constants,
    truth: Truth | None = None,
    rng: Seed = 0,
    *,
    reading: Reading | str = "repaired",
    strict: bool = False,
    engine: Callable[..., Run] = sohlob,
) -> tuple[Run, Report]:
    """Run SoHLoB and judge every statement; with `strict`, raise at the first violation.

    `engine` is any function with the call and the events of `sohlob`.
    """
    checker = Checker(truth, strict=strict)
    with watched_by(lambda: None):
        run = engine(samples, levels, constants, rng, reading=reading, observer=checker)
    return run, checker.report


@contextmanager
def checking(truth: Truth | None = None, *, strict: bool = False) -> Iterator[list[Report]]:
    """Judge every run inside the block, however deep in other code, and collect the reports.

    A run on the columns is judged against the transposed truth.
    """
    reports: list[Report] = []
    with watched_by(lambda: _CollectingChecker(truth, strict, reports)):
        yield reports


class _CollectingChecker:
    """Observes one run of a `checking` block."""

    _checker: Checker

    def __init__(self, truth: Truth | None, strict: bool, reports: list[Report]) -> None:
        self._truth, self._strict, self._reports = truth, strict, reports

    def __call__(self, event: Event) -> None:
        if isinstance(event, RunStarted):
            self._checker = Checker(_facing(self._truth, event), strict=self._strict)
        self._checker(event)
        if isinstance(event, RunFinished):
            self._reports.append(self._checker.report)


def _facing(truth: Truth | None, run: RunStarted) -> Truth | None:
    """The truth or its transpose, whichever the run's samples come from.

    For a square matrix the nearer to the first sample is taken. A wrong choice cannot cause a
    false violation, because the good events are decided against the same truth.
    """
    if not isinstance(truth, Truth) or truth.M.T.shape != (run.n, run.d):
        return truth
    if run.n != run.d:
        return truth.transposed()
    affinity = sum(float((Y * (truth.M.T - truth.M)).sum()) for Y in run.samples[:1])
    return truth.transposed() if affinity > 0 else truth
