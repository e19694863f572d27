"""Judge a run on sums: it gives the checks sums in place of cells, and one edge for many."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from sohlob_ref.aggregate._class_truth import ClassTruth
from sohlob_ref.aggregate._engine import ScanSums, SummedRun, graphs_on
from sohlob_ref.aggregate._source import Source
from sohlob_ref.aggregate._witnesses import any_edge, false_edge, new_edge
from sohlob_ref.invariants import Judge, Report, ScanFacts
from sohlob_ref.model import Indices, Mask, Matrix

LONGEST_WITNESS = 20


def judge(
    run: SummedRun,
    source: Source,
    truth: ClassTruth,
    progress: Callable[[str, int, int], None] = lambda *_: None,
) -> Report:
    """The verdicts on a run. A list in a witness is cut to its first entries."""
    report = Judge(run.trace, _SumData(run, source, truth, progress)).report()
    findings = [
        replace(each, witnesses={name: _short(x) for name, x in each.witnesses.items()})
        for each in report.findings
    ]
    return replace(report, findings=findings, trace=None)


@dataclass
class _SumData:
    """The checker's `RunData`. The sums that the run read are those that are judged."""

    run: SummedRun
    source: Source
    truth: ClassTruth
    progress: Callable[[str, int, int], None]
    has_cells: bool = False
    replay_work: float = 0

    def fingerprint(self, sample: int) -> int:
        return sample

    def column_sums(self, sample: int, E: Indices) -> Matrix:
        return self.source.column_sums(sample, E)

    def column_fit(self, sample: int, E: Indices, Q: Indices) -> tuple[bool, float]:
        return self._fit([(self.column_sums(sample, E)[Q], self.truth.column_sums(E)[Q], len(E))])

    def row_fit(self, scan: ScanFacts) -> tuple[bool, float]:
        return self._fit(
            (sums, self.truth.sums_on(scan.E, scan.Q, Q_prime[None])[:, 0], int(Q_prime.sum()))
            for sums, Q_prime in zip(scan.row_sums.T, scan.family, strict=True)
        )

    def family(self, scan: ScanFacts) -> Mask:
        return self._own(scan).family[:, scan.Q]

    def row_sums(self, scan: ScanFacts) -> Matrix:
        return self._own(scan).family_sums.T

    def edges(self, scan: ScanFacts) -> tuple[Indices, Indices]:
        graph, ranks = self._own(scan).graph, self.truth.pi[scan.E]
        earlier = graphs_on(scan.E, self.run.scans[: scan.round.history.index(scan)])
        false = next(filter(None, (false_edge(each, ranks) for each in earlier)), None)
        old = false or next(filter(None, map(any_edge, earlier)), None)
        # A false edge is new unless an old one was false, and then Property 1 fails already.
        new = false_edge(graph, ranks) or new_edge(graph, earlier)
        return scan.E[list(old or ())].reshape(-1, 2), scan.E[list(new or ())].reshape(-1, 2)

    def _own(self, scan: ScanFacts) -> ScanSums:
        number = scan.round.history.index(scan)
        self.progress("judging scans", number + 1, len(self.run.scans))
        return self.run.scans[number]

    def _fit(self, sums: Iterable[tuple[Matrix, Matrix, int]]) -> tuple[bool, float]:
        """From sums of a sample, the same sums of M, and the number of cells in each."""
        rho, lambda1 = self.run.trace.constants.rho, self.run.trace.constants.lambda1
        needed = [abs(y - lambda1 * m).max() / np.sqrt(lambda1 * cells) for y, m, cells in sums]
        smallest_rho = float(max(needed, default=0))
        return smallest_rho <= rho, smallest_rho


def _short(value: object) -> object:
    if isinstance(value, list | tuple):
        return [_short(each) for each in value[:LONGEST_WITNESS]]
    return value
