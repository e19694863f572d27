"""Rewrite the stored vectors: `python -m tests.conformance.regenerate [--from-scratch]`.

The inputs in the file are kept, and their answers come from the reference again. A fault that no
vector exposes gets a new one, found among generated cases and shrunk.
"""

import argparse
import contextlib
import itertools
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

from sohlob_ref import InputError
from sohlob_ref._files import write_text
from sohlob_ref.conformance._answers import Problem
from sohlob_ref.conformance._case import Case
from sohlob_ref.conformance.cases import _vectors
from sohlob_ref.conformance.cases._generate import generated
from sohlob_ref.conformance.cases._shrink_case import shrink
from sohlob_ref.conformance.grades import agrees
from sohlob_ref.conformance.reference._clearance import audited
from sohlob_ref.conformance.reference._solve import calls, solve
from sohlob_ref.conformance.runners._call import call
from tests.conformance.constructed import CONSTRUCTED
from tests.conformance.correct.estimator import MISTAKES, Stages
from tests.conformance.faults.collection import FAULTS
from tests.conformance.faults.edits import Fault

PATH = Path(_vectors.__file__).parents[1] / _vectors.file_of("sohlob")
STAGES_PATH = PATH.with_name(_vectors.file_of("deal"))
SEARCH_SEED = 2408  # Not the default seed, so that the stored cases add to the generated ones.
SEARCH_LIMIT = 1000

# This vector comes first. It reaches every routine, so a candidate compiles during the first call.
WARM_UP = "erratum-2"


def exposes(case: Case, fault: Fault) -> bool:
    """Whether the fault changes the result. In a whole run the graph does not count."""
    with warnings.catch_warnings(action="ignore"):
        outcome = call(fault.functions[case.routine], case)
    if isinstance(outcome, Problem):
        return True
    return not agrees(case, outcome | {"graph": None})


def refreshed(vectors: Iterable[Case]) -> list[Case]:
    """The same inputs, with the reference's answers and the faults' present descriptions."""
    descriptions = {fault.name: fault.description for fault in FAULTS}
    result = []
    for vector in vectors:
        checked = audited(vector)
        if checked is None:
            raise ValueError(f"rounding could decide a comparison in {vector.name}")
        fault_name = vector.name.removeprefix(f"{vector.routine}/")
        result.append(replace(checked, catches=descriptions.get(fault_name, vector.catches)))
    return result


def completed(vectors: list[Case]) -> list[Case]:
    """The vectors, with more for the faults that they miss."""
    by_name = {vector.name: vector for vector in vectors + refreshed(CONSTRUCTED)}
    runs = [vector for vector in by_name.values() if vector.routine == "sohlob"]
    pool = _Pool()
    missed = [fault for fault in FAULTS if _is_missed(fault, runs)]
    found = {fault: at for fault in missed if (at := pool.first_to_expose(fault)) is not None}
    # The rarest go first, since their vectors expose many of the common faults as well.
    for fault in sorted(found, key=lambda fault: -found[fault]):
        if _is_missed(fault, runs):
            runs.append(_vector(fault, pool.cases[found[fault]]))
    runs.sort(key=lambda run: (run.name != WARM_UP, run.name))

    others = [vector for vector in vectors if vector.routine != "sohlob"]
    for fault in FAULTS:
        mine = [vector for vector in others if vector.routine == fault.routine]
        if fault.routine != "sohlob" and _is_missed(fault, mine):
            within = _calls_of(fault.routine, runs)
            exposing = itertools.islice((case for case in within if exposes(case, fault)), 1)
            others += [_vector(fault, case) for case in exposing]
    return runs + sorted(others, key=lambda vector: vector.name)


class _Pool:
    """Small generated runs, made as they are needed."""

    def __init__(self) -> None:
        self.cases: list[Case] = []
        self._more = (case for case in generated("sohlob", SEARCH_SEED) if max(case.shape) < 40)

    def first_to_expose(self, fault: Fault) -> int | None:
        for position in range(SEARCH_LIMIT):
            self.cases += itertools.islice(self._more, position == len(self.cases))
            if exposes(self.cases[position], fault):
                print(f"case {position} exposes {fault.name}", flush=True)
                return position
        return None


def _is_missed(fault: Fault, vectors: list[Case]) -> bool:
    """A fault that leaves an erratum unrepaired always gets a vector of its own."""
    if "erratum" in fault.description:
        return not any(vector.catches == fault.description for vector in vectors)
    return not any(exposes(vector, fault) for vector in vectors)


def _vector(fault: Fault, case: Case) -> Case:
    def accept(simpler: Case) -> Case | None:
        with contextlib.suppress(InputError):
            checked = audited(simpler)
            return checked if checked and exposes(checked, fault) else None

    name = fault.name if case.routine == "sohlob" else f"{case.routine}/{fault.name}"
    print("adding", name, flush=True)
    return replace(shrink(case, accept, tries=120), name=name, catches=fault.description)


def _calls_of(routine: str, runs: list[Case]) -> Iterator[Case]:
    for run in sorted(runs, key=lambda run: run.inputs["samples"].size):
        for within in calls(run, solve(run)[1]):
            if within.routine == routine:
                yield replace(within, expected=solve(within)[0])


def mistakes_of(routine: str) -> list[SimpleNamespace]:
    """The mistakes in one stage of the estimator, with the fields of a `Fault`."""
    return [
        SimpleNamespace(
            name=name, description=text, functions={routine: getattr(Stages(name), routine)}
        )
        for name, text in MISTAKES[routine].items()
    ]


def completed_stage(routine: str, vectors: list[Case]) -> list[Case]:
    """A stage's vectors, with one more for each mistake that they miss. Small cases go first."""
    vectors = [vector for vector in vectors if vector.routine == routine]
    if not (missed := [fault for fault in mistakes_of(routine) if _is_missed(fault, vectors)]):
        return vectors
    pool = sorted(itertools.islice(generated(routine, SEARCH_SEED), 250), key=lambda c: c.numbers)
    for fault in missed:
        if _is_missed(fault, vectors) or routine in ("constants", "deal", "classify"):
            more = itertools.chain(pool, itertools.islice(generated(routine, 1), SEARCH_LIMIT))
            vectors.append(_vector(fault, next(case for case in more if exposes(case, fault))))
    return vectors


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--from-scratch", action="store_true", help="search for all inputs anew")
    anew = parser.parse_args().from_scratch
    kept, of_stages = (
        [] if anew else _vectors.from_text(path.read_text("utf-8")) for path in (PATH, STAGES_PATH)
    )
    of_stages = refreshed(of_stages)
    of_stages = [each for routine in MISTAKES for each in completed_stage(routine, of_stages)]
    write_text(STAGES_PATH, _vectors.to_text(of_stages))
    vectors = completed(refreshed(kept))
    write_text(PATH, _vectors.to_text(vectors))
    print(f"wrote {len(vectors)} vectors to {PATH}")
    runs = [vector for vector in vectors if vector.routine == "sohlob"]
    if missed := [fault.name for fault in FAULTS if _is_missed(fault, runs)]:
        raise SystemExit(f"no case was found for {', '.join(missed)}: add one to constructed.py")


if __name__ == "__main__":
    main()
