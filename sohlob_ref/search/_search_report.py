"""What a search found: the table, and each counterexample as a trace and a script."""

import os
import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from sohlob_ref._files import write_text
from sohlob_ref._versions import versions
from sohlob_ref.conformance.strategies import Instance
from sohlob_ref.invariants import (
    Finding,
    Tally,
    Trace,
    Verdicts,
    finding_json,
    finding_text,
    save_trace,
    table,
    tally_json,
    totals,
    trace_to_json,
)
from sohlob_ref.search._subject import Subject

_VERSION = 1


@dataclass(frozen=True, eq=False)
class Counterexample:
    """A shrunk run that breaks a statement. `script` is Python that runs and judges it again.

    `trace_file` is where `SearchReport.save` has put the `trace`.
    """

    finding: Finding
    trace: Trace
    script: str
    trace_file: str | None = None


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SearchReport(Verdicts):
    """The verdicts of many distinct `runs`. `report["Lemma B.4"]` is a `Tally`.

    It has one of its `counterexamples` for each violated statement. `why_untested` is None unless
    the trisections, or some claim, were never put to the test. It is true if it has `passed`.
    """

    tallies: Mapping[str, Tally]
    runs: int
    counterexamples: Sequence[Counterexample]
    remarks: Sequence[str]
    why_untested: str | None
    seed: int | None = None

    @property
    def statements(self) -> dict[str, Tally]:
        """The tally of every statement and claim, over all the runs."""
        return dict(self.tallies)

    @property
    def passed(self) -> bool:
        """Whether nothing was violated, and the search could have shown otherwise."""
        return not (self.counterexamples or self.why_untested)

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        sections = [table(self.tallies), *self.remarks]
        for script in dict.fromkeys(each.script for each in self.counterexamples):
            sections += _paragraphs([x for x in self.counterexamples if x.script == script])
        if self.why_untested:
            sections.append(f"Not tested: {self.why_untested}.")
        return "\n\n".join([*sections, f"{self.runs:,} distinct runs. {totals(self.tallies)}."])

    def save(self, directory: str | os.PathLike[str]) -> "SearchReport":
        """Write each counterexample's trace and script, and give a report that names the files."""
        saved, names = [], set()
        for number, each in enumerate(self.counterexamples):
            name = "-".join(re.findall("[a-z0-9]+", each.finding.statement.lower()))[:60] or "claim"
            name += f"-{number}" * (name in names)
            names.add(name)
            save_trace(each.trace, path := Path(directory, f"{name}.json"))
            write_text(Path(directory, f"rerun-{name}.py"), each.script + "\n")
            saved.append(replace(each, trace_file=str(path)))
        return replace(self, counterexamples=saved)

    def to_json(self) -> dict[str, Any]:
        """The report as plain data, in the format of docs/variants.md."""
        return {
            "format": "sohlob-search",
            "version": _VERSION,
            "versions": versions(),
            "seed": self.seed,
            "runs": self.runs,
            "passed": self.passed,
            "why_untested": self.why_untested,
            "remarks": list(self.remarks),
            "statements": [tally_json(each) for each in self.tallies.values()],
            "counterexamples": [
                finding_json(each.finding)
                | {"n": each.trace.n, "d": each.trace.d, "script": each.script}
                | {"trace_file": each.trace_file, "trace": trace_to_json(each.trace)}
                for each in self.counterexamples
            ],
        }


def script_for(case: Instance, seed: int, subject: Subject) -> str:
    """Python that judges the subject on this case, and prints the report."""
    (preamble, keywords), truth = subject.preamble(), case.truth
    expected = case.constants.lambda1 * truth.M
    noisy = {k: Y for k, Y in enumerate(case.samples) if (Y != expected).any()}
    lines = [
        "from sohlob_ref import Constants, Level, Truth, check",
        *preamble,
        f"truth = Truth({truth.M.tolist()}, pi={truth.pi.tolist()}, eta={truth.eta.tolist()})",
        f"levels, constants = {case.levels!r}, {case.constants!r}",
        f"samples = [constants.lambda1 * truth.M] * {len(case.samples)}",
        *(f"samples[{k}] = {Y.tolist()}" for k, Y in noisy.items()),
        f"run, report = check(samples, levels, constants, truth, {seed}{keywords})",
        "print(report)",
    ]
    return "\n".join(lines)


def _paragraphs(on_one_run: Sequence[Counterexample]) -> list[str]:
    first = on_one_run[0]
    heading = f"A counterexample of {first.trace.n} × {first.trace.d}:"
    to_see = [f"To see it: sohlob explain --trace {shlex.quote(first.trace_file or '')}"]
    findings = [finding_text(each.finding) for each in on_one_run]
    return [
        "\n".join([heading, *findings, *to_see * bool(first.trace_file)]),
        f"To reproduce:\n{first.script}",
    ]
