"""Apply the dense checker's checks, premises and rules on vacuity to a run on sums."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from sohlob_ref import invariants
from sohlob_ref.aggregate._conclusions import NOT_CHECKABLE, RESTATED, OrdersScene
from sohlob_ref.aggregate._scenes import Known, LossScene, RoundScene, RunScene
from sohlob_ref.invariants import Finding, Judge, Place, Report
from sohlob_ref.model import inverse

LONGEST_WITNESS = 20


def judge(known: Known) -> Report:
    """The verdicts on a run. A list in a witness is cut to its first entries."""
    return _SumsJudge(known).judge_all()


class _SumsJudge(Judge):
    def __init__(self, known: Known) -> None:
        super().__init__(known.run.trace)
        self._known, self._facts = True, known

    def judge_all(self) -> Report:
        rounds: list[RoundScene] = []
        for _ in self._facts.trace.rounds:
            rounds.append(RoundScene(self._facts, rounds[-1] if rounds else None))
            self._judge_round(rounds[-1])
        self.rounds += rounds
        run = RunScene(self._facts, rounds)
        self._apply(invariants.each_run, [run])
        self._apply(invariants.each_loss, [LossScene(run, l) for l in range(len(run.trace.levels))])
        if run.splits:
            self._apply(invariants.each_estimates, _orders(self._facts))
        return replace(self.report(), not_checkable=dict(NOT_CHECKABLE), trace=None)

    def _apply(self, checks: invariants.Checks[Any], scenes: Iterable[Any]) -> None:
        for scene in scenes:
            for check in checks.checks:
                key = check.statement, check.part
                if key not in NOT_CHECKABLE:
                    on_sums = replace(check, conclusion=RESTATED.get(key, check.conclusion))
                    self._findings.append(_with_short_witnesses(on_sums.judge(scene)))


def _orders(known: Known) -> list[OrdersScene]:
    """As in the dense checker, the column sums of the first sample supply an η̂."""
    truth, first_sums = known.truth, known.source.column_sums(0, np.arange(known.trace.n))
    eta_hat = inverse(np.argsort(-first_sums, kind="stable"))
    moves = truth.rows.moves(known.run.pi), truth.columns.moves(eta_hat)
    levels = enumerate(known.trace.levels)
    return [OrdersScene(truth, level, *moves, Place(level=l)) for l, level in levels]


def _with_short_witnesses(finding: Finding) -> Finding:
    return replace(finding, witnesses={name: _short(x) for name, x in finding.witnesses.items()})


def _short(value: object) -> object:
    if isinstance(value, list | tuple):
        return [_short(each) for each in value[:LONGEST_WITNESS]]
    return value
