"""Work a failed reply into a failure that is small, and that a new process has repeated."""

from collections.abc import Callable, Sequence
from typing import Any

from sohlob_ref.conformance._answers import Problem
from sohlob_ref.conformance._call_to_paste import Reproducer
from sohlob_ref.conformance._case import ALGORITHMS, BOOLEANS, VERSION, Answer, Case, to_json
from sohlob_ref.conformance._conformance_report import Failure
from sohlob_ref.conformance.cases import shrink, spans
from sohlob_ref.conformance.grades import Grade, WithTies
from sohlob_ref.conformance.runners import FIRST_CALL, Program, Reply, Runner

_MOST_REPLAYS = 30
_MOST_REPLAYS_OF_A_HANG = 4  # Each of them costs a timeout.
_MOST_NUMBERS_SHRUNK = 100_000
_MOST_NUMBERS_SHOWN = 10_000


class Diagnosis:
    """For one failed reply. `recall` gives the case that has a name."""

    def __init__(
        self, runner: Runner, grade: Grade, failed: Reply, recall: Callable[[str], Case]
    ) -> None:
        self._runner, self._grade, self._recall = runner, grade, recall
        self._verdict = grade.verdict(failed.case, failed.outcome)
        self._seconds = failed.seconds * (1 if self._verdict == "hang" else FIRST_CALL)
        self._is_own_input = isinstance(grade, WithTies)
        repeated = self._repeated(failed)
        self._repeats, self.culprit = repeated is not None, repeated or failed

    def failure(self, reproducer: Reproducer, seed: int) -> Failure:
        shown = self.culprit
        if self._repeats and not shown.earlier and (smaller := self._shrunk(shown.case)):
            shown = self._replayed((), smaller) or shown
        case, outcome = shown.case, shown.outcome
        answers = [case.expected, None if isinstance(outcome, Problem) else outcome]
        if _is_too_long(case):
            request = {"version": VERSION, "routine": case.routine}
            request |= (
                {"file": case.name} if self._is_own_input else {"rung": case.name, "seed": seed}
            )
            answers = [answer and _without_matrices(answer) for answer in answers]
        else:
            request = case.request(reproducer.sparse)
        problem, (history, where) = self._grade.problem(case, outcome), self._history()
        return Failure(
            verdict=problem.verdict,
            message=problem.message + history,
            where={**(problem.where or {}), **where},
            case=self.culprit.case.name,
            shrunk=case is not self.culprit.case,
            input=request,
            expected=to_json(answers[0]),
            returned=to_json(answers[1]),
            truth=to_json(case.truth),
            reproduction=self._reproduction(reproducer, shown, seed),
        )

    def _history(self) -> tuple[str, dict[str, Any]]:
        """What to add to the message and to `where`, unless the case fails by itself."""
        if not self._repeats:
            message = (
                "\nIt does not fail every time in a new process, even after the same requests."
            )
            return f"{message} The candidate is not deterministic.", {"repeats": False}
        if not (earlier := list(self.culprit.earlier)):
            return "", {}
        requests = f"{len(earlier)} earlier request{'s' * (len(earlier) > 1)} to the same process"
        return f"\nIt fails only after {requests}, so the candidate carries state.", {
            "after": earlier
        }

    def _reproduction(self, reproducer: Reproducer, reply: Reply, seed: int) -> str:
        is_too_long = _is_too_long(reply.case)
        if not self._repeats or (is_too_long and self._is_own_input):
            return reproducer.again()
        if is_too_long or any(_is_too_long(self._recall(name)) for name in reply.earlier):
            return reproducer.rerun([*reply.earlier, reply.case.name], seed)
        return reproducer.script([*map(self._recall, reply.earlier), reply.case])

    def _repeated(self, failed: Reply) -> Reply | None:
        """The failure in a new process, after as few earlier requests as were found to do."""
        case, earlier, count = failed.case, failed.earlier, 0
        while (found := self._replayed(earlier[max(0, len(earlier) - count) :], case)) is None:
            if count >= len(earlier):
                return None
            count = len(earlier) if self._verdict == "hang" else 2 * count + 1
        if not count:
            return found
        found = self._thinned(found)
        return self._replayed(found.earlier, found.case)  # Chance, too, fails one of many tries.

    def _thinned(self, found: Reply) -> Reply:
        """A program that crashes does not say on which request, so the last one may go as well."""
        tries = _MOST_REPLAYS_OF_A_HANG if self._verdict == "hang" else _MOST_REPLAYS
        untried = spans(len(found.earlier) + 1)
        while (tries := tries - 1) >= 0 and (span := next(untried, None)):
            names = [*found.earlier, found.case.name]
            *earlier, last = names[: span.start] + names[span.stop :]
            if shorter := self._replayed(earlier, self._recall(last)):
                found, untried = shorter, spans(len(shorter.earlier) + 1)
        return found

    def _replayed(self, earlier: Sequence[str], case: Case) -> Reply | None:
        """The last reply of a new process to these requests, if it fails in the same way."""
        self._runner.close()
        cases = (self._recall(name) if name else case for name in (*earlier, ""))
        for reply in self._runner.in_turn(cases, self._seconds):
            last = reply  # The earlier ones may be too large to keep.
        return last if self._grade.verdict(last.case, last.outcome) == self._verdict else None

    def _shrunk(self, case: Case) -> Case | None:
        """A smaller case that fails in the same way, and is short enough to write out.

        Each try of a hang or an exit costs a timeout or a restart, so those are left alone.
        """
        is_hopeless = self._verdict in ("hang", "exit") or case.numbers > _MOST_NUMBERS_SHRUNK
        calls_left = 0 if is_hopeless or self._is_own_input else self._calls_allowed(case)

        def accept(simpler: Case) -> Case | None:
            nonlocal calls_left
            if calls_left <= 0 or (admitted := self._grade.admitted(simpler)) is None:
                return None
            found = self._grade.verdict(admitted, next(self._runner.answers([admitted])).outcome)
            calls_left = 0 if found in ("hang", "exit") else calls_left - 1
            return admitted if found == self._verdict else None

        smaller = shrink(case, accept, tries=2 * calls_left) if calls_left else case
        return None if smaller is case or _is_too_long(smaller) else smaller

    def _calls_allowed(self, case: Case) -> int:
        if case.routine not in ALGORITHMS:
            return 120
        is_costly = isinstance(self._runner, Program) or max(case.shape) > 40
        return 40 if is_costly or case.truth is not None else 250


def _is_too_long(case: Case) -> bool:
    return case.on_ladder and case.numbers > _MOST_NUMBERS_SHOWN


def _without_matrices(answer: Answer) -> Answer:
    return {name: None if name in (*BOOLEANS, "samples") else at for name, at in answer.items()}
