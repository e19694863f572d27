"""Put the cases of a grade to a candidate, and work its first failure into a small one."""

import itertools
from collections import Counter
from collections.abc import Callable, Iterator

from sohlob_ref.conformance import _admissible, _exact
from sohlob_ref.conformance._answers import Problem
from sohlob_ref.conformance._audit import audited
from sohlob_ref.conformance._candidates import Candidate
from sohlob_ref.conformance._cases import Answer, Case
from sohlob_ref.conformance._generate import generated
from sohlob_ref.conformance._known_truths import known_truths
from sohlob_ref.conformance._program import Program
from sohlob_ref.conformance._report import ConformanceReport, Failure
from sohlob_ref.conformance._shrink import shrink
from sohlob_ref.conformance._vectors import stored

GENERATED = 120
_GENERATED_IF_SLOW_TO_START = 15
KNOWN_TRUTHS = 16


class Trial:
    """One run of one grade."""

    def __init__(self, candidate: Candidate, routine: str, grade: str) -> None:
        self._candidate, self._routine, self._grade = candidate, routine, grade
        self._ran: Counter[str] = Counter()
        self._verdicts: Counter[tuple[str, str]] = Counter()
        self._failed: list[tuple[Case, Answer | Problem]] = []

    def run(self, count: int | None, seed: int) -> None:
        """Run every vector, since the ones that fail together say most. Stop at anything worse."""
        if self._grade == "admissible":
            cases = itertools.islice(known_truths(seed), count or KNOWN_TRUTHS)
            self._ask("generated", cases, until_mismatch=False)
            return
        self._ask("stored", iter(stored(self._routine)), until_mismatch=False)
        if count is None:
            slow = self._candidate.starts_for_each_case
            count = _GENERATED_IF_SLOW_TO_START if slow else GENERATED
        if not self._failed:
            cases = itertools.islice(generated(self._routine, seed), count)
            self._ask("generated", cases, until_mismatch=True)

    def report(self, name: str, reproduction: Callable[[Case], str]) -> ConformanceReport:
        statements = _admissible.STATEMENTS if self._grade == "admissible" else ()
        verdicts = ("held", "vacuous", "violated")
        return ConformanceReport(
            candidate=name,
            routine=self._routine,
            grade=self._grade,
            stored=self._ran["stored"],
            generated=self._ran["generated"],
            graphs=self._ran["graphs"],
            failed={case.name: case.catches for case, _ in sorted(self._failed, key=_size)},
            statements={s: {v: self._verdicts[s, v] for v in verdicts} for s in statements},
            failure=self._failure(reproduction) if self._failed else None,
        )

    def _ask(self, source: str, cases: Iterator[Case], *, until_mismatch: bool) -> None:
        for case, outcome in self._candidate.answers(cases):
            self._ran[source] += 1
            if not isinstance(outcome, Problem):
                self._ran["graphs"] += outcome.get("graph", outcome.get("G")) is not None
                if self._grade == "admissible":
                    judged = _admissible.judgements(case, outcome)
                    self._verdicts.update((each.statement, each.verdict) for each in judged)
            if self._verdict(case, outcome) != "pass":
                self._failed.append((case, outcome))
                if until_mismatch or isinstance(outcome, Problem):
                    return

    def _verdict(self, case: Case, outcome: Answer | Problem) -> str:
        if self._grade == "exact" and not isinstance(outcome, Problem):
            return "pass" if _exact.agrees(case, outcome) else "mismatch"
        problem = self._problem(case, outcome)
        return problem.verdict if problem else "pass"

    def _problem(self, case: Case, outcome: Answer | Problem) -> Problem | None:
        if isinstance(outcome, Problem):
            return outcome
        if self._grade == "exact":
            return _exact.first_difference(case, outcome)
        judged = _admissible.judgements(case, outcome)
        return next((each.problem() for each in judged if each.verdict == "violated"), None)

    def _failure(self, reproduction: Callable[[Case], str]) -> Failure | None:
        """The failure that stopped the run, or else the smallest."""
        original, outcome = self._failed[-1]
        if not isinstance(outcome, Problem):
            original, outcome = min(self._failed, key=_size)
        case, outcome = self._shrunk(original, outcome)
        problem = self._problem(case, outcome)
        if problem is None:
            return None
        return Failure(
            verdict=problem.verdict,
            message=problem.message,
            where=problem.where or {},
            case=original.name,
            shrunk=case is not original,
            input=case.request(),
            expected=case.expected,
            returned=None if isinstance(outcome, Problem) else outcome,
            truth=None if case.truth is None else case.truth.tolist(),
            reproduction=reproduction(case),
        )

    def _shrunk(self, case: Case, outcome: Answer | Problem) -> tuple[Case, Answer | Problem]:
        """Each try of a hang or an exit costs a timeout or a restart, so those are left alone."""
        verdict = self._verdict(case, outcome)
        calls_left = 0 if verdict in ("hang", "exit") else self._calls_allowed(case)

        def accept(simpler: Case) -> Case | None:
            nonlocal outcome, calls_left
            check = audited if self._grade == "exact" else _admissible.fair
            if calls_left <= 0 or (checked := check(simpler)) is None:
                return None
            ((_, again),) = self._candidate.answers([checked])
            found = self._verdict(checked, again)
            calls_left = 0 if found in ("hang", "exit") else calls_left - 1
            if found != verdict:
                return None
            outcome = again
            return checked

        return shrink(case, accept, tries=2 * calls_left), outcome

    def _calls_allowed(self, case: Case) -> int:
        is_costly = isinstance(self._candidate, Program) or max(case.shape) > 40
        return 40 if is_costly or self._grade == "admissible" else 250


def _size(failed: tuple[Case, object]) -> int:
    n, d = failed[0].shape
    return n * (d + 1)
