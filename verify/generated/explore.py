"""Run a strategy through the checker, steering Hypothesis towards the tightest cases."""

import hashlib
from collections import Counter
from collections.abc import Callable
from typing import Any

from hypothesis import given, settings, strategies as st, target

from sohlob_ref import sohlob
from sohlob_ref.algorithms import Run
from sohlob_ref.conformance.strategies import Instance
from sohlob_ref.invariants import Finding, Report, Verdict, check
from verify.harness.evidence import Evidence

SEEDS = st.integers(0, 2**16)
LOOSE_BOUNDS = ("Lemma B.3", "Lemma B.10", "Row-loss bound")
B3_CONSTANT, ROW_LOSS_CONSTANT = "constant of Lemma B.3", "constant of the row-loss bound"
B3_STATED = 3744


class Exploration:
    """What the distinct cases of one strategy have shown."""

    def __init__(self, evidence: Evidence) -> None:
        self._evidence = evidence
        self.scores: dict[int, dict[str, float]] = {}
        self.depths: Counter[int] = Counter()
        self.tightest: dict[str, float] = {}
        self.held: Counter[str] = Counter()
        self.held_with_a_loss: Counter[str] = Counter()

    def record(self, key: int, report: Report) -> None:
        """Count a case, unless one with the same `digest` was met before."""
        if key in self.scores:
            return
        self.scores[key] = tightness(report)
        self._evidence.add_report(report)
        self.depths[report.depth] += 1
        as_stated = [finding for finding in report.findings if "sharper" not in finding.part]
        held = [finding for finding in as_stated if finding.verdict is Verdict.HELD]
        self.held.update(finding.statement for finding in held)
        self.held_with_a_loss.update(finding.statement for finding in held if finding.ratio)
        for name, score in self.scores[key].items():
            self.tightest[name] = max(score, self.tightest.get(name, 0))

    def store(self, name: str) -> None:
        """Keep the summary with the results of the run."""
        with_a_loss = {statement: self.held_with_a_loss[statement] for statement in LOOSE_BOUNDS}
        loose = {
            statement: {"held": self.held[statement], "left side above 0": count}
            for statement, count in with_a_loss.items()
            if self.held[statement]
        }
        summary = {
            "cases": len(self.scores),
            "by depth": [self.depths[depth] for depth in range(max(self.depths) + 1)],
            "tightest": dict(sorted(self.tightest.items())),
            "loose bounds": loose,
        }
        self._evidence.measure(f"generated/{name}", summary)


def explore(
    strategy: st.SearchStrategy[Instance],
    examples: int,
    evidence: Evidence,
    *,
    engine: Callable[..., Run] = sohlob,
    hunt: tuple[str, ...] = (),
) -> Exploration:
    """Judge instances on the good event, and fail at a violation. `hunt` names scores to raise."""
    exploration = Exploration(evidence)

    @settings(max_examples=examples)
    @given(strategy)
    def no_statement_fails(case: Instance) -> None:
        key = digest(case.samples, case.levels, case.constants, case.truth.M, case.truth.pi)
        if key not in exploration.scores:
            inputs = (case.samples, case.levels, case.constants, case.truth)
            _, report = check(*inputs, rng=key, engine=engine)
            assert not report.violations, str(report)
            assert all(event.occurred for event in report.events)
            exploration.record(key, report)
        for name in hunt:
            target(exploration.scores[key].get(name, 0.0), label=name)

    no_statement_fails()
    return exploration


def tightness(report: Report) -> dict[str, float]:
    """The largest ratio of each bound, and the least constants that two of them needed."""
    scores: dict[str, float] = {}
    for finding in report.findings:
        if finding.ratio is not None:
            scores[name_of(finding)] = max(float(finding.ratio), scores.get(name_of(finding), 0))
    if "Lemma B.3" in scores:
        scores[B3_CONSTANT] = B3_STATED * scores["Lemma B.3"]
    if "Row-loss bound" in scores:
        stated = row_loss_stated(report.depth)
        scores[ROW_LOSS_CONSTANT] = stated * scores["Row-loss bound"]
    return scores


def row_loss_stated(depth: int) -> int:
    """The constant in front of ρ²(n ∨ d)/(λ₁h²) in the row-loss bound."""
    return 44928 * depth + 8


def name_of(finding: Finding) -> str:
    """The statement, and its part if it has one."""
    return f"{finding.statement} ({finding.part})" if finding.part else finding.statement


def digest(*inputs: Any) -> int:
    """A number that tells one case from another. Many draws give the same case."""
    parts = (each.tobytes() if hasattr(each, "tobytes") else repr(each).encode() for each in inputs)
    return int.from_bytes(hashlib.sha256(b"".join(parts)).digest()[:8])
