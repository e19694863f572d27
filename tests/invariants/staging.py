"""Tiny traces in which a test dictates every step, so that it can stand on a check's boundary.

Unless a test says otherwise there is no noise, λ₁ = 1, p = h = ½ and ρ = ¼. Then ρ²/(λ₁h²) = ¼,
and a set is large if it has two members or more. The rows of M come in their true order.
"""

from dataclasses import dataclass, field

import numpy as np

from sohlob_ref import Constants, Level, Truth
from sohlob_ref.invariants import CellData, RoundFacts, Trace, judge
from sohlob_ref.invariants._trace import Envelope, Round, Scan, Step

HALF = Level(0.5, 0.5)
STAIRS = np.tri(6, 5, -1)[::-1]
"""Row i has 5 − i ones."""


@dataclass
class Cut:
    """What a round does with set t. `Q` is all columns by default, and `parts` is (O, P, I)."""

    t: int
    parts: tuple | None = None
    Q: list | None = None
    edges: list = field(default_factory=list)
    levels: tuple = (0,)
    scanned: bool = True


ROOT = Cut(0, ([0, 1], [2], [3, 4, 5]))
TOP, BOTTOM = Cut(0, ([], [0], [1])), Cut(2, ([3], [4], [5]))


def indices(members):
    return np.array(members, dtype=np.intp)


def stage(M, *rounds, rho=0.25, gamma=0, lambda1=1, levels=(HALF,), noise=(), pi=None):
    """The trace of these rounds, each a list of cuts. `noise` maps (sample, i, j) to a number."""
    truth, constants = Truth(M), Constants(rho, gamma, lambda1)
    n, d = truth.M.shape
    samples = dict(enumerate(lambda1 * np.tile(truth.M, (3 * len(rounds), 1, 1))))
    for (index, i, j), amount in dict(noise).items():
        samples[index][i, j] += amount

    h_max, sets, records = max(level.h for level in levels), [np.arange(n)], []
    for k, cuts in enumerate(rounds):
        steps = [_step(cut, 3 * k, d) for cut in cuts]
        sets, v = _refined(sets, steps, lambda E: constants.is_large(len(E), h_max))
        records.append(Round(steps, sets, v))
    pi = indices(range(n) if pi is None else pi)
    return Trace(n, d, levels, constants, "repaired", samples, records, pi, truth)


def _step(cut, first_sample, d):
    Q, edges = indices(range(d) if cut.Q is None else cut.Q), indices(cut.edges).reshape(-1, 2)
    scan = Scan(first_sample + 1, first_sample + 2, edges) if cut.scanned else None
    envelopes = [Envelope(l, Q, first_sample, scan) for l in cut.levels]
    return Step(cut.t, envelopes, cut.parts and tuple(map(indices, cut.parts)))


def _refined(sets, steps, is_large):
    parts = {step.t: step.trisection for step in steps if step.trisection}
    new_sets, v = [], []
    for t, E in enumerate(sets):
        new_sets += parts.get(t, [E])
        v += [is_large(parts[t][0]), False, is_large(parts[t][2])] if t in parts else [False]
    return new_sets, v


def staged(M, *rounds, **setting):
    """The report on a staged trace."""
    return judge(stage(M, *rounds, **setting))


def round_facts(trace, k=1):
    return RoundFacts(trace, CellData(trace), round_facts(trace, k - 1) if k > 1 else None)


def findings(report, statement, part=""):
    return [f for f in report.findings if (f.statement, f.part) == (statement, part)]


def last(report, statement, part=""):
    return findings(report, statement, part)[-1]


def verdicts(report, statement, part=""):
    """In the order of the run."""
    return [finding.verdict.value for finding in findings(report, statement, part)]


def swapped(n, i, j):
    """The true ranks, but for rows i and j."""
    return [{i: j, j: i}.get(row, row) for row in range(n)]
