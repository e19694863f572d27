"""The entry points: test a candidate, and report or assert."""

import contextlib
import os
import shlex
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from sohlob_ref._errors import InputError
from sohlob_ref.conformance._call_to_paste import Reproducer
from sohlob_ref.conformance._case import ARGUMENTS
from sohlob_ref.conformance._climb import CLIMB, PATIENCE, Climb
from sohlob_ref.conformance._conformance_report import ConformanceReport
from sohlob_ref.conformance._examination import KNOWN_TRUTHS, Examination
from sohlob_ref.conformance.cases import Input, own_case
from sohlob_ref.conformance.ladder import rungs_for
from sohlob_ref.conformance.runners import (
    InProcess,
    Isolated,
    Program,
    Runner,
    load,
    name_of,
    no_orphans,
    split,
)
from sohlob_ref.model import non_negative, positive, whole

GRADES = ("exact", "admissible")
TIMEOUT = 10.0

Function: TypeAlias = Callable[..., Any] | str
"""A candidate in Python: the callable, or its name as MODULE:FUNCTION or FILE.py:FUNCTION."""


def conform(
    candidate: Function | None = None,
    *,
    command: str | Sequence[str] | None = None,
    grade: str = "exact",
    routine: str = "sohlob",
    cases: int | None = None,
    seed: int = 0,
    timeout: float = TIMEOUT,
    isolate: bool = True,
    climb: float = CLIMB,
    large: bool = False,
    rung: str | None = None,
    sparse: bool = False,
    input: Input | None = None,
) -> ConformanceReport:
    """Test an implementation against the reference, as `sohlob conform` does.

    Give either `candidate`, which is any callable, "MODULE:FUNCTION" or "FILE.py:FUNCTION", or
    `command`, a program that speaks JSON. `cases` and `seed` choose the generated cases. A call may
    take `timeout` seconds, and the first four times that. With `isolate=False`, and for a callable
    on a system that cannot fork, the candidate runs in this process and has no timeout.

    The exact grade goes on to a ladder of large cases while the candidate keeps up, and gives it
    `climb` seconds for them in all. `large` demands the whole ladder, and `rung` the cases that it
    names and nothing else; each call then has 30 times the timeout.

    With `sparse`, the candidate gets every matrix in sparse form. With `input`, which is a file or
    a mapping of samples or observations, it is compared with the reference on that input alone.
    """
    _check_options(grade, routine, cases, [large, rung is not None, input is not None])
    seed, timeout = whole("the seed", seed, least=0), positive("the timeout", timeout)
    climb = non_negative("the time of the climb", climb)
    given: dict[str, Any] = {
        "grade": grade,
        "routine": routine,
        "cases": cases,
        "seed": seed,
        "timeout": timeout,
    }
    given |= {"climb": climb, "large": large, "rung": rung, "sparse": sparse, "input": input}
    defaults = conform.__kwdefaults__ or {}
    options = {name: value for name, value in given.items() if defaults[name] != value}

    def attempt(runner: Runner, name: str, reproducer: Reproducer) -> ConformanceReport:
        with no_orphans(), contextlib.closing(runner):
            examination = Examination(runner, routine, grade, seed)
            if input is not None:
                examination.run_own(*own_case(input, routine, seed), PATIENCE * timeout)
            elif rung is not None:
                examination.run_named(rung.split(","), PATIENCE * timeout)
            else:
                examination.run(cases)
                if grade == "exact":
                    examination.climb(Climb(rungs_for(routine), None if large else climb, timeout))
            return examination.report(name, reproducer)

    if command is not None and candidate is None:
        program = Program(command, timeout, sparse)
        return attempt(program, shlex.join(program.words), Reproducer(None, program.words, options))
    if command is not None or not (callable(candidate) or isinstance(candidate, str)):
        raise InputError("give one candidate: a function, MODULE:FUNCTION, or a command")

    target = candidate if isinstance(candidate, str) else name_of(candidate)
    name = target or getattr(candidate, "__qualname__", type(candidate).__name__)
    reproducer = Reproducer(target, (), options)
    report = attempt(_python(candidate, timeout, isolate, sparse), name, reproducer)
    if isolate and callable(candidate) and target and _may_be_due_to_the_fork(report):
        with contextlib.suppress(InputError):
            return attempt(Isolated(target, timeout, sparse), name, reproducer)
    return report


def _may_be_due_to_the_fork(report: ConformanceReport) -> bool:
    """A thread pool that is already running does not survive a fork. That fails every time."""
    repeats = report.failure is not None and "repeats" not in report.failure.where
    return repeats and report.verdict in ("exit", "hang")


def assert_conforms(candidate: Function | None = None, **options: Any) -> ConformanceReport:
    """`conform` for a test suite: the same arguments, and `AssertionError` with the report."""
    __tracebackhide__ = True  # pytest then shows the caller's line instead of this one.
    report = conform(candidate, **options)
    if not report.passed:
        raise AssertionError(str(report))
    return report


def _check_options(grade: str, routine: str, cases: int | None, modes: list[bool]) -> None:
    if grade not in GRADES:
        raise InputError(f"the grade must be 'exact' or 'admissible', not {grade!r}")
    if routine not in ARGUMENTS:
        raise InputError(f"the routine must be one of {', '.join(ARGUMENTS)}, not {routine!r}")
    if grade == "admissible" and routine != "sohlob":
        raise InputError(f"the admissible grade judges whole runs, so it cannot test {routine}")
    if grade == "admissible" and any(modes):
        raise InputError("the ladder and your own input are for the exact grade only")
    if modes[-1] and (any(modes[:-1]) or cases is not None):
        raise InputError("your own input is the only case, so give no large, rung or cases with it")
    if cases is not None:
        least = KNOWN_TRUTHS // 2 if grade == "admissible" else 0  # One of each design.
        whole("the number of cases", cases, least=least)


def _python(candidate: Function, timeout: float, isolate: bool, sparse: bool) -> Runner:
    if isinstance(candidate, str):
        split(candidate)
        return (
            Isolated(candidate, timeout, sparse) if isolate else InProcess(load(candidate), sparse)
        )
    can_fork = isolate and hasattr(os, "fork")
    return Isolated(candidate, timeout, sparse) if can_fork else InProcess(candidate, sparse)
