"""Apply the checks to a trace, round by round."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from sohlob_ref._errors import InputError
from sohlob_ref.algorithms import Levels, as_levels
from sohlob_ref.invariants import _registry as registry
from sohlob_ref.invariants._catalogue import CHECKS
from sohlob_ref.invariants._final_scenes import EstimatesScene, LossScene, RunScene
from sohlob_ref.invariants._report import Report
from sohlob_ref.invariants._scenes import RoundScene
from sohlob_ref.invariants._trace import Trace
from sohlob_ref.invariants._verdicts import Concentration, Finding, Place
from sohlob_ref.model import Ranks, Truth, as_matrix, as_ranks, inverse


class Judge:
    """Judges a trace as it grows."""

    def __init__(self, trace: Trace) -> None:
        require_shape(trace.truth, trace.n, trace.d)
        self._known = trace.truth is not None
        self._trace = trace
        self._findings: list[Finding] = []
        self._events: list[Concentration] = []
        self.rounds: list[RoundScene] = []

    def catch_up(self, trace: Trace) -> list[Finding]:
        """Judge the rounds that are new in `trace`, and its end if it has one."""
        self._trace, seen = trace, len(self._findings)
        while len(self.rounds) < len(trace.rounds):
            self.rounds.append(RoundScene(trace, self.rounds[-1] if self.rounds else None))
            self._judge_round(self.rounds[-1])
        if trace.pi is not None:
            self._judge_run(RunScene(trace, self.rounds, trace.pi))
        return self._findings[seen:]

    def report(self) -> Report:
        """The report on all that has been judged so far."""
        needs_truth = [(check.statement, check.part) for check in CHECKS if check.needs_truth]
        return Report(
            findings=list(self._findings),
            events=list(self._events),
            depth=sum(bool(round_.scans) for round_ in self.rounds),
            not_checkable=dict.fromkeys([] if self._known else needs_truth, "it needs the truth"),
            why_untested=self._why_untested(),
            trace=self._trace,
        )

    def _judge_round(self, round_: RoundScene) -> None:
        self._apply(registry.each_envelopes, round_.envelopes.values())
        self._apply(registry.each_scan, round_.scans)
        self._apply(registry.each_split, round_.splits)
        self._apply(registry.each_round, [round_])
        if self._known:
            self._events += round_.events

    def _judge_run(self, run: RunScene) -> None:
        self._apply(registry.each_run, [run])
        self._apply(registry.each_loss, [LossScene(run, l) for l in range(len(run.trace.levels))])
        if self._known and run.splits:
            self._apply(registry.each_estimates, _estimates(run.trace, run.truth, run.pi_hat))

    def _apply(self, checks: registry.Checks[registry.S], scenes: Iterable[registry.S]) -> None:
        for scene in scenes:
            self._findings += checks.judge(scene, truth_known=self._known)

    def _why_untested(self) -> str | None:
        trace = self._trace
        if not any(round_.scans for round_ in self.rounds):
            h = max(level.h for level in trace.levels)
            needed = 4 * trace.constants.rho**2 / (trace.constants.lambda1 * h**2)
            return (
                f"no set was scanned. A scan needs more than 4ρ²/(λ₁h²) = {needed:,.0f} rows and "
                f"as many columns, and the matrix is {trace.n:,} × {trace.d:,}"
            )
        scans = [event for event in self._events if event.event == "ξ"]
        if scans and not any(event.occurred for event in scans):
            return (
                f"ξ occurred in no scan, so the lemmas promise nothing. The noise called for "
                f"ρ ≥ {min(event.smallest_rho for event in scans):.3g}, "
                f"and ρ is {trace.constants.rho:.3g}"
            )
        return None


def judge(trace: Trace, truth: Truth | None = None) -> Report:
    """Judge every statement on a recorded run. `truth` replaces the trace's own, if it has one."""
    if truth is not None:
        trace = replace(trace, truth=truth)
    judging = Judge(trace)
    judging.catch_up(trace)
    return judging.report()


def judge_estimates(
    truth: Truth,
    pi_hat: ArrayLike,
    eta_hat: ArrayLike,
    levels: Levels,
    *,
    M_hat: ArrayLike | None = None,
) -> Report:
    """Judge Lemma A.1, the Frobenius bounds and the Kendall identity on any estimates."""
    n, d = truth.M.shape
    rows, columns = as_ranks("pi_hat", pi_hat, n), as_ranks("eta_hat", eta_hat, d)
    estimate = None if M_hat is None else as_matrix("M_hat", M_hat)
    if estimate is not None:
        require_shape(truth, *estimate.shape)
    findings: list[Finding] = []
    for l, level in enumerate(as_levels(levels)):
        scene = EstimatesScene(truth, level, rows, columns, estimate, Place(level=l))
        findings += registry.each_estimates.judge(scene, truth_known=True)
    return Report(findings=findings)


def require_shape(truth: Truth | None, n: int, d: int) -> None:
    """Refuse a truth that is not one, or that belongs to a matrix of another shape."""
    if truth is not None and not isinstance(truth, Truth):
        raise InputError(f"truth must be Truth(M, pi, eta), not {type(truth).__name__!r}")
    if truth is not None and truth.M.shape != (n, d):
        raise InputError(f"the truth has shape {truth.M.shape}, but the data has shape {(n, d)}")


def _estimates(trace: Trace, truth: Truth, pi_hat: Ranks) -> list[EstimatesScene]:
    """A run gives only π̂. The relations hold for any η̂ and M̂, so one sample supplies those."""
    Y = trace.samples[min(trace.samples)] if trace.samples else np.zeros(truth.M.shape)
    eta_hat = inverse(np.argsort(-Y.sum(axis=0), kind="stable"))
    M_hat = Y / trace.constants.lambda1
    return [
        EstimatesScene(truth, level, pi_hat, eta_hat, M_hat, Place(level=l))
        for l, level in enumerate(trace.levels)
    ]
