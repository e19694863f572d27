"""The outcome of a conformance run, as text and as JSON."""

import re
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from sohlob_ref.conformance._call_to_paste import brief, through_file
from sohlob_ref.conformance._case import VERSION
from sohlob_ref.conformance.reference import KINDS, QUANTITIES

_HINTS_SHOWN = 5
_DOUBTS_SHOWN = 8
_COMPARED = {
    "equal": "equal to the reference",
    "rounding": "differs only where rounding may decide",
}
_LONGEST_FAILURE = 3500  # Characters. With the headline and the hints, that is about 4 kB.
_KEPT_AT_EACH_END = 350
_LONGEST_LINE = 1000  # A reproduction up to this length is always printed.


@dataclass(frozen=True)
class Failure:
    """One failing case, shrunk where possible.

    `case` names the case that it started from, and `input` is the request as it ended. `where` has
    what is known of the place, such as `round`, `set` and `edge`, and in `after` any earlier
    requests that the failure needs. `expected` is the reference's answer in the exact grade, and
    `truth` is M in the admissible grade.
    For a large case, `input` only names the rung and the seed, and the graphs are left out.
    Printing a long failure abridges it, and saves a long `reproduction` in a temporary file.
    """

    verdict: str
    message: str
    where: Mapping[str, Any]
    case: str
    shrunk: bool
    input: Mapping[str, Any]
    expected: dict[str, Any] | None
    returned: dict[str, Any] | None
    truth: list[list[float]] | None
    reproduction: str

    def __str__(self) -> str:
        text = "\n".join([*self._findings(), "", "To reproduce:", "", self.reproduction])
        if len(text) <= _LONGEST_FAILURE:
            return text
        to_paste = self.reproduction if len(self.reproduction) <= _LONGEST_LINE else self._saved
        return "\n".join([*map(_abridged, self._findings()), "", "To reproduce:", "", to_paste])

    @cached_property
    def _saved(self) -> str:
        """What to paste for a long failure. The file is written when it is first printed."""
        try:
            return through_file(self.reproduction)
        except OSError:
            return self.reproduction

    def _findings(self) -> list[str]:
        lines = [f"{self.verdict}: {self.message}"]
        lines.append(f"  case:     {self.case}{', shrunk' if self.shrunk else ''}")
        if self.truth is not None:
            lines.append(f"  M:        {self.truth}")
        if self.expected is not None:
            lines.append(f"  expected: {brief(self.expected)}")
        if self.returned is not None:
            lines.append(f"  returned: {brief(self.returned)}")
        return lines


def _abridged(text: str) -> str:
    if len(text) <= 2 * _KEPT_AT_EACH_END:
        return text
    return f"{text[:_KEPT_AT_EACH_END]} … {text[-_KEPT_AT_EACH_END:]}"


@dataclass(frozen=True)
class Reach:
    """What a candidate was tried on.

    `largest` gives, for each quantity and kind of data, the largest value in a case that passed.
    `left_out` names each rung of the ladder that was not run, and says why.
    """

    largest: Mapping[str, Mapping[str, int]]
    left_out: Mapping[str, str]

    def __str__(self) -> str:
        kinds = [kind for kind in KINDS if kind in self.largest.get("rows", ())]
        lines = [f"{'Reach':<29}" + "".join(f"{kind:>15}" for kind in kinds)]
        for quantity, values in self.largest.items():
            cells = (f" {values[kind]:,}" if kind in values else "-" for kind in kinds)
            lines.append(f"  {QUANTITIES[quantity]:<27}" + "".join(f"{c:>15}" for c in cells))
        for reason in dict.fromkeys(self.left_out.values()):
            names = [name for name, why in self.left_out.items() if why == reason]
            lines.append(f"Left out, {reason}:{_summary(names)}")
        return "\n".join(lines)


def _summary(names: list[str]) -> str:
    """The number of rungs, and where each series stops."""
    first: dict[str, str] = {}
    for name in names:
        series, size = re.findall(r"(.+?)-(\d+)-", name)[0]
        first.setdefault(series, size)
    stops = ", ".join(f"{series}-{size}" for series, size in first.items())
    text = f"{len(names)} rung{'s' * (len(names) > 1)}, from {stops}"
    return "".join(f"\n  {line}" for line in textwrap.wrap(text, 96, break_on_hyphens=False))


@dataclass(frozen=True)
class ConformanceReport:
    """What `conform` found. `print` it for a summary.

    `stored` and `generated` count the small cases that were run, `graphs` those of them answered
    with a graph, and `rungs` the large cases. `failed` maps each failed case to the mistake that it
    was made to catch, if any. In the admissible grade, `statements` counts how often each held, was
    vacuous or was violated. A pass has a `reach`. `repeated` counts the large cases that were sent
    again in a row, to show carried state, and `notes` say what was assumed or could not be tested.

    After a run on a user's own `input`, `doubts` lists the comparisons that rounding may have
    decided, if the answers differ only by those.
    """

    candidate: str
    routine: str
    grade: str
    stored: int
    generated: int
    graphs: int
    failed: Mapping[str, str | None]
    statements: Mapping[str, Mapping[str, int]]
    failure: Failure | None
    rungs: int = 0
    reach: Reach | None = None
    repeated: int = 0
    input: str | None = None
    doubts: Sequence[Mapping[str, Any]] = ()
    notes: Sequence[str] = ()

    @property
    def passed(self) -> bool:
        """Whether no case failed."""
        return self.failure is None

    @property
    def verdict(self) -> str:
        """pass, mismatch, violation, crash, exit, hang, altered-input or nonsense.

        On a user's own input, equal or rounding stands for pass, and wrong for mismatch.
        """
        verdict = self.failure.verdict if self.failure else "pass"
        if self.input is None:
            return verdict
        return {"pass": "rounding" if self.doubts else "equal", "mismatch": "wrong"}.get(
            verdict, verdict
        )

    def to_json(self) -> dict[str, Any]:
        """The document that `sohlob conform --json` prints."""
        document = {"version": VERSION, "passed": self.passed, "verdict": self.verdict}
        return (
            document
            | asdict(self)
            | {
                "failed": [
                    {"id": name, "catches": mistake} for name, mistake in self.failed.items()
                ],
                "statements": [{"id": name, **counts} for name, counts in self.statements.items()],
            }
        )

    def __str__(self) -> str:
        lines = [self._headline()]
        has_no_graph = not self.graphs and (self.stored + self.generated > 0 or self.input)
        if self.passed and self.routine == "sohlob" and has_no_graph:
            lines.append("It returned no graph, so only its partitions were judged.")
        lines += [f"  {doubt['message']}" for doubt in self.doubts[:_DOUBTS_SHOWN]]
        if len(self.doubts) > _DOUBTS_SHOWN:
            lines.append(f"  and {len(self.doubts) - _DOUBTS_SHOWN} more, which --json lists")
        lines += self.notes
        for name, counts in self.statements.items():
            tally = ", ".join(f"{count} {verdict}" for verdict, count in counts.items())
            lines.append(f"  {name}: {tally}")
        if self.passed and self.repeated:
            lines.append(
                f"{self.repeated} more large requests showed no state that is carried over."
            )
        if self.reach is not None:
            lines += ["", str(self.reach)]
            lines += ["Left out: the ladder, which is for the exact grade."] * (
                self.grade != "exact"
            )
        if self.failure is not None:
            lines += ["", str(self.failure), *self._hints()]
        return "\n".join(lines)

    def _headline(self) -> str:
        subject = self.candidate + ("" if self.routine == "sohlob" else f" as {self.routine}")
        if self.input is not None:
            outcome = _COMPARED.get(self.verdict, self.verdict)
            return f"{'PASS' if self.passed else 'FAIL'}  {subject}, on {self.input}: {outcome}"
        cases = f"{self.stored + self.generated + self.rungs} cases"
        if self.grade == "exact":
            rungs = f", {self.rungs} on the ladder" if self.rungs else ""
            cases += f" ({self.stored} stored, {self.generated} generated{rungs})"
        if self.passed:
            return f"PASS  {subject}, {self.grade} grade: {cases}"
        return f"FAIL  {subject}, {self.grade} grade: failed {len(self.failed)} of {cases}"

    def _hints(self) -> list[str]:
        hints = [f"  {name}: {mistake}" for name, mistake in self.failed.items() if mistake]
        fails_alone = self.failure and not {"after", "repeats"} & set(self.failure.where)
        if not hints or self.verdict != "mismatch" or not fails_alone:
            return []
        if len(hints) > _HINTS_SHOWN:
            hints[_HINTS_SHOWN:] = [f"  and {len(hints) - _HINTS_SHOWN} more"]
        heading = "Hints only, since other mistakes fail these vectors too. Each was made to catch:"
        return ["", heading, *hints]
