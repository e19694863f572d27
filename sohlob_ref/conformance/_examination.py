"""Put the cases of a grade to a candidate, and report on them."""

import itertools
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache

from sohlob_ref.conformance import grades
from sohlob_ref.conformance._answers import Problem
from sohlob_ref.conformance._call_to_paste import Reproducer
from sohlob_ref.conformance._case import ALGORITHMS, Case, Measures
from sohlob_ref.conformance._climb import Climb
from sohlob_ref.conformance._conformance_report import ConformanceReport, Failure, Reach
from sohlob_ref.conformance._diagnosis import Diagnosis
from sohlob_ref.conformance.cases import generated, stored
from sohlob_ref.conformance.ladder import rung_case
from sohlob_ref.conformance.reference import largest, measure, solve, solve_abridged
from sohlob_ref.conformance.runners import Reply, Runner

GENERATED = 120
_GENERATED_IF_SLOW_TO_START = 15
KNOWN_TRUTHS = 16


class Examination:
    """One run of one grade."""

    def __init__(self, runner: Runner, routine: str, grade: str, seed: int) -> None:
        self._runner, self._routine, self._grade, self._seed = runner, routine, grade, seed
        self._ran: Counter[str] = Counter()
        self._verdicts: Counter[tuple[str, str]] = Counter()
        self._failed: list[Reply] = []
        self._small: dict[str, Case] = {}
        self._measures: list[Measures] = []
        self._left_out: Mapping[str, str] = {}
        self._notes: list[str] = []
        self._own: Case | None = None
        self._grader = grades.Admissible() if grade == "admissible" else grades.Grade()

    def run(self, count: int | None) -> None:
        """Run every vector, since the ones that fail together say most. Stop at anything worse."""
        if self._grade == "admissible":
            cases = itertools.islice(grades.known_truths(self._seed), count or KNOWN_TRUTHS)
            self._put("generated", cases, until_mismatch=False)
            self._put(
                "stored", () if self._failed else grades.against_means(), until_mismatch=False
            )
            return
        self._put("stored", stored(self._routine), until_mismatch=False)
        if count is None:
            is_cheap = not self._runner.refusal or self._routine not in ALGORITHMS
            count = GENERATED if is_cheap else _GENERATED_IF_SLOW_TO_START
        if not self._failed:
            cases = itertools.islice(generated(self._routine, self._seed), count)
            self._put("generated", cases, until_mismatch=True)

    def climb(self, climb: Climb) -> None:
        """Go on to the large cases, unless a small one has failed."""
        if not self._failed:
            for source, replies in climb.replies(self._runner, self._routine, self._seed):
                self._judge(source, replies, until_mismatch=True)
                if self._failed:
                    break
            self._left_out = climb.left_out

    def run_named(self, names: Sequence[str], seconds: float) -> None:
        """These cases only, in one process."""
        replies = self._runner.in_turn([*map(self._recall, names)], seconds)
        self._judge("rungs", replies, until_mismatch=True)

    def run_own(self, case: Case, notes: list[str], seconds: float) -> None:
        """A user's own input, on which rounding may decide."""
        self._own = case = replace(case, expected=solve(case)[0])
        self._grader = grades.WithTies()
        self._notes += notes + grades.idle_parts(case)
        self._judge("own", self._runner.in_turn([case], seconds), until_mismatch=True)

    def report(self, name: str, reproducer: Reproducer) -> ConformanceReport:
        statements = grades.STATEMENTS if self._grade == "admissible" else ()
        verdicts = ("held", "vacuous", "violated")
        failure = self._failure(reproducer) if self._failed else None
        if self._runner.refusal:
            self._notes.append(
                "The program takes one request for each start, so state that it might carry was "
                f"not tested. When it got two: {self._runner.refusal}"
            )
        failed = sorted((reply.case for reply in self._failed), key=_size)
        return ConformanceReport(
            candidate=name,
            routine=self._routine,
            grade=self._grade,
            stored=self._ran["stored"],
            generated=self._ran["generated"],
            graphs=self._ran["graphs"],
            failed={case.name: case.catches for case in failed},
            statements={s: {v: self._verdicts[s, v] for v in verdicts} for s in statements},
            failure=failure,
            rungs=self._ran["rungs"],
            reach=None if failure or self._own else self._reach(),
            repeated=self._ran["repeated"],
            input=self._own.name if self._own else None,
            doubts=() if failure else self._grader.doubts,
            notes=self._notes,
        )

    def _failure(self, reproducer: Reproducer) -> Failure:
        """The failure that stopped the run, or else the smallest."""
        first = self._failed[-1]
        if not isinstance(first.outcome, Problem):
            first = min(self._failed, key=lambda reply: _size(reply.case))
        diagnosis = Diagnosis(self._runner, self._grader, first, self._recall)
        self._failed[self._failed.index(first)] = diagnosis.culprit  # It may be another of a batch.
        return diagnosis.failure(reproducer, self._seed)

    def _reach(self) -> Reach:
        has_vectors = self._grade == "exact" and self._ran["stored"]
        of_vectors = _stored_measures(self._routine) if has_vectors else []
        return Reach(largest([*of_vectors, *self._measures]), self._left_out)

    def _recall(self, name: str) -> Case:
        """The case of this name. Small ones are kept, and rungs are built again."""
        if name in self._small:
            return self._small[name]
        among: Iterable[Case] = stored(self._routine)
        if match := re.fullmatch(rf"generated-{self._seed}-(\d{{1,4}})", name):
            among = itertools.islice(generated(self._routine, self._seed), int(match[1]) + 1)
        case = next((case for case in among if case.name == name), None)
        return case or rung_case(name, self._routine, self._seed)

    def _put(self, source: str, cases: Iterable[Case], *, until_mismatch: bool) -> None:
        kept = (self._small.setdefault(case.name, case) for case in cases)
        self._judge(source, self._runner.answers(kept), until_mismatch=until_mismatch)

    def _judge(self, source: str, replies: Iterable[Reply], *, until_mismatch: bool) -> None:
        for reply in replies:
            case, outcome = reply.case, reply.outcome
            self._ran[source] += 1
            if not isinstance(outcome, Problem) and source not in ("rungs", "repeated"):
                self._ran["graphs"] += outcome.get("graph", outcome.get("G")) is not None
                if self._grade == "admissible":
                    judged = grades.judgements(case, outcome)
                    self._verdicts.update((each.statement, each.verdict) for each in judged)
            if self._grader.verdict(case, outcome) == "pass":
                self._measures.append(case.measures or measure(case, []))
                continue
            self._failed.append(reply)
            if until_mismatch or isinstance(outcome, Problem):
                return


@cache
def _stored_measures(routine: str) -> list[Measures]:
    """The file holds no steps, so a whole run is repeated to measure them."""
    is_run = routine == "sohlob"
    return [measure(case, solve_abridged(case)[1] if is_run else []) for case in stored(routine)]


def _size(case: Case) -> int:
    n, d = case.shape
    return n * (d + 1)
