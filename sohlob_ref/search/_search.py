"""Judge case after case, count the verdicts, and keep the simplest case of each violation."""

import hashlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity, given, settings, strategies as st

from sohlob_ref.conformance.strategies import Instance
from sohlob_ref.invariants import Counts, Finding, Report, Tally, is_sharper, variant_remarks
from sohlob_ref.search._search_report import Counterexample, SearchReport, script_for
from sohlob_ref.search._shrink import complexity, shrink
from sohlob_ref.search._subject import Subject

Scores = Callable[[Report], Mapping[str, float]]


class _Stop(BaseException):
    """Leaves Hypothesis at once. It would take an `Exception` for a failure, and replay it."""


class Search:
    """One subject under test. `on_report` hears of each distinct case."""

    def __init__(
        self, subject: Subject, on_report: Callable[[Report], object] = lambda _: None
    ) -> None:
        self.subject, self._on_report = subject, on_report
        self.replaced: tuple[str, ...] = ()
        self._counts = Counts()
        self._not_checkable: Mapping[tuple[str, str], str] = {}
        self._scores: dict[int, Mapping[str, float]] = {}  # By the digest of each case.
        self._simplest: dict[tuple[str, str], tuple[Instance, int, Finding, Report]] = {}
        self._broken: dict[tuple[int, int], set[tuple[str, str]]] = {}

    def __len__(self) -> int:
        return len(self._scores)

    def judge(self, case: Instance, scores: Scores = lambda _: {}) -> Mapping[str, float]:
        """Count a case unless it was met before, and give its scores."""
        if (key := _digest_of(case)) not in self._scores:
            report = self._run(case, seed=key % 2**32)
            self._scores[key], self._not_checkable = scores(report), report.not_checkable
            self._counts.add(report.findings)
            self._on_report(report)
        return self._scores[key]

    def explore(
        self,
        strategy: st.SearchStrategy[Instance],
        examples: int,
        *,
        seed: int | None = None,
        scores: Scores = lambda _: {},
        go_on: Callable[[], bool] = lambda: True,
    ) -> None:
        """Judge what Hypothesis draws, and steer it towards high `scores`, while `go_on` agrees.

        Without a `seed`, Hypothesis's own profile decides the draws.
        """
        errors: list[Exception] = []

        @settings(
            max_examples=examples,
            phases=[Phase.generate, Phase.target],
            database=None,
            deadline=None,
            suppress_health_check=list(HealthCheck),
            verbosity=Verbosity.quiet,
        )
        @given(st.data())
        def visit(data: st.DataObject) -> None:
            try:
                found = self.judge(data.draw(strategy), scores)
            except hypothesis.errors.HypothesisException:
                raise
            except Exception as error:
                errors.append(error)
                raise _Stop from None
            if not go_on():
                raise _Stop
            for name, score in found.items():
                hypothesis.target(score, label=name)

        with suppress(_Stop):
            (visit if seed is None else hypothesis.seed(seed)(visit))()
        if errors:
            raise errors[0]

    def report(self, progress: Callable[[str, int, int], None] = lambda *_: None) -> SearchReport:
        """Shrink a counterexample to each violated statement, and sum up."""
        claims = [each.name for each in self.subject.claims]
        statements = self._counts.tallies(self._not_checkable, claims)
        # A part that fails with the paper's constant says more than one that fails with a sharper.
        parts = [
            (name, min((p.id for p in tally.parts if p.violated), key=is_sharper, default=""))
            for name, tally in statements.items()
            if tally.violated
        ]
        for done, part in enumerate(parts):
            progress("shrinking counterexamples", done, len(parts))
            case, seed, _, _ = self._simplest[part]
            shrink(case, partial(self._violates, part, seed))
        return SearchReport(
            tallies=statements,
            runs=len(self),
            counterexamples=[self._counterexample(part) for part in parts],
            remarks=variant_remarks(self.replaced, self._counts.lost_premises()),
            why_untested=_why_untested(statements, claims),
        )

    def _run(self, case: Instance, seed: int) -> Report:
        report = self.subject.judge(case, seed)
        self.replaced = tuple(report.trace.replaced if report.trace else ())
        first = {(each.statement, each.part): each for each in reversed(report.violations)}
        for part, finding in first.items():
            known = self._simplest.get(part)
            if known is None or complexity(case) < complexity(known[0]):
                self._simplest[part] = case, seed, finding, report
        return report

    def _violates(self, part: tuple[str, str], seed: int, case: Instance) -> bool:
        """Several statements often shrink along the same path, which is then run once."""
        if (key := (_digest_of(case), seed)) not in self._broken:
            self._broken[key] = {(f.statement, f.part) for f in self._run(case, seed).violations}
        return part in self._broken[key]

    def _counterexample(self, part: tuple[str, str]) -> Counterexample:
        case, seed, finding, report = self._simplest[part]
        assert report.trace is not None
        return Counterexample(finding, report.trace, script_for(case, seed, self.subject))


def digest(*inputs: Any) -> int:
    """A number that tells one case from another. Many draws give the same case."""
    parts = (each.tobytes() if hasattr(each, "tobytes") else repr(each).encode() for each in inputs)
    return int.from_bytes(hashlib.sha256(b"".join(parts)).digest()[:8])


def _digest_of(case: Instance) -> int:
    M, pi = case.truth.M, case.truth.pi
    return digest(case.samples, case.levels, case.constants, M.shape, M, pi)


def _why_untested(statements: Mapping[str, Tally], claims: list[str]) -> str | None:
    for name in ("Lemma B.2", *claims):
        if not (statements[name].held or statements[name].violated):
            return f"no case could have broken {name}, since {statements[name].note}"
    return None
