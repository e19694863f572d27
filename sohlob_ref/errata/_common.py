"""How a computation becomes a counterexample, and the setting that the small ones share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from sohlob_ref.algorithms import Reading, Run
from sohlob_ref.invariants import Report, check
from sohlob_ref.model import Constants, Level, Ranks, Truth, inverse, sample_count

HALF = Level(0.5, 0.5)
Figures: TypeAlias = dict[str, Any]


@dataclass(frozen=True)
class Counterexample:
    """The `setting` in words, and what was computed in it for the paper and for the repair."""

    setting: str
    printed: Figures
    repaired: Figures


def example(setting: str) -> Callable[[Callable[[bool], Figures]], Callable[[], Counterexample]]:
    """Run a function of `printed` both ways."""
    return lambda compute: lambda: Counterexample(setting, compute(True), compute(False))


def only(erratum: int, printed: bool) -> Reading:
    """The reading that repairs every other erratum."""
    return Reading({erratum} if printed else set())


def constants(rho: float) -> Constants:
    """Every cell is observed, and every non-empty set of columns is used."""
    return Constants(rho, gamma=0, lambda1=1)


def checked_run(
    M: ArrayLike, rho: float, reading: Reading, *, levels: tuple[Level, ...] = (HALF,)
) -> tuple[Run, Report]:
    """Algorithm 1 on samples that all equal M, with every statement judged."""
    truth = Truth(M)
    samples = [truth.M] * sample_count(*truth.M.shape)
    return check(samples, levels, constants(rho), truth, reading=reading)


def broken(report: Report, *statements: str) -> list[str]:
    """Those of the statements that the run violated."""
    return [statement for statement in statements if report[statement].violated]


def backwards_within_sets(run: Run) -> Ranks:
    """The worst ranks that Permutation may draw, for a matrix given in its true order."""
    return inverse(np.concatenate([E[::-1] for E in run.partition]))
