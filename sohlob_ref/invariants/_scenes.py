"""The parts of a round that statements speak of, each with the objects that they mention.

Whatever needs the truth is computed only when a check asks, so the same scenes serve without it.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from sohlob_ref.invariants import _definitions as define
from sohlob_ref.invariants._trace import Envelope, Scan, Step, Trace
from sohlob_ref.invariants._verdicts import ROUNDING, Concentration, Outcome, Place
from sohlob_ref.model import Graph, Indices, Mask, Matrix, Truth, relevant_columns

SampleUses = dict[int, dict[str, set[int]]]
"""For each sample and each purpose that it served, the rows that were read."""


class Scene:
    """A part of a run."""

    def __init__(self, trace: Trace, place: Place) -> None:
        self.trace, self.place, self.constants = trace, place, trace.constants
        self.outcomes: dict[object, Outcome] = {}

    @property
    def truth(self) -> Truth:
        """(M, π, η). Checks that use it are skipped when it is unknown."""
        if self.trace.truth is None:
            raise LookupError("this check needs the truth")
        return self.trace.truth


class RoundScene(Scene):
    """Round k: it turns `sets_before` into `sets_after`."""

    def __init__(self, trace: Trace, previous: "RoundScene | None") -> None:
        self.k: int = previous.k + 1 if previous else 1
        super().__init__(trace, Place(self.k))
        record = trace.rounds[self.k - 1]
        self.previous, self.steps = previous, record.steps
        self.sets_before: Sequence[Indices] = (
            previous.sets_after if previous else [np.arange(trace.n)]
        )
        self.v_before: Sequence[bool] = previous.v_after if previous else [True]
        self.sets_after: Sequence[Indices] = record.partition
        self.v_after: Sequence[bool] = record.v
        # The scenes below add their edges to this graph, in the order of the run.
        self.graph: Graph = (
            previous.graph.copy() if previous else np.zeros((trace.n, trace.n), dtype=bool)
        )
        levels = sorted({found.l for step in self.steps for found in step.envelopes})
        self.envelopes = {l: EnvelopesScene(self, l) for l in levels}
        self.scans: list[ScanScene] = []
        for step in self.steps:
            for found in step.envelopes:
                if found.scan is not None:
                    self.scans.append(ScanScene(self, step, found, found.scan))
        self.splits = [SplitScene(self, s, s.trisection) for s in self.steps if s.trisection]

    @cached_property
    def good_before(self) -> bool:
        """ξᵏ⁻¹: every concentration event of the earlier rounds occurred."""
        return self.previous is None or self.previous.good

    @cached_property
    def good(self) -> bool:
        """ξᵏ: every concentration event occurred, up to and including this round."""
        return self.good_before and all(event.occurred for event in self.events)

    @cached_property
    def events(self) -> list[Concentration]:
        """The events that this round adds to ξᵏ. Round 1 reads no sample for its envelope."""
        envelope_events = [scene.xi_env for scene in self.envelopes.values() if self.k > 1]
        return envelope_events + [scan.xi for scan in self.scans]

    @cached_property
    def sample_uses(self) -> SampleUses:
        """What this round and the earlier ones read."""
        uses: SampleUses = defaultdict(lambda: defaultdict(set))
        for index, purposes in (self.previous.sample_uses if self.previous else {}).items():
            uses[index].update(purposes)
        readers: list[EnvelopesScene | ScanScene] = [*self.envelopes.values(), *self.scans]
        for scene in readers:
            for index, purpose, rows in scene.reads:
                uses[index][purpose].update(rows.tolist())
        return uses

    def place_of(self, step: Step, l: int | None = None) -> Place:
        """Where a step stands in the run."""
        return Place(self.k, step.t, l, tuple(self.sets_before[step.t].tolist()))


class EnvelopesScene(Scene):
    """The envelopes of one level in one round. Its active sets are those that were given one."""

    def __init__(self, round_: RoundScene, l: int) -> None:
        super().__init__(round_.trace, Place(round_.k, level=l))
        self.round, self.level = round_, round_.trace.levels[l]
        self.found = {s.t: found for s in round_.steps for found in s.envelopes if found.l == l}
        self.active = {t: round_.sets_before[t] for t in sorted(self.found)}
        purpose = f"the envelopes of round {round_.k}"
        read = self.active if len(self.active) > 1 else {}
        self.reads = [(self.found[t].sample, purpose, E) for t, E in read.items()]

    @cached_property
    def xi_env(self) -> Concentration:
        """ξ_env: on every active set, every column sum is close to its expectation."""
        results = [
            _column_concentration(
                self.trace.samples[self.found[t].sample][E], self.truth.M[E], self
            )
            for t, E in self.active.items()
        ]
        return _event("ξ_env", self.place, results)

    @cached_property
    def Q_star(self) -> dict[int, Indices]:
        """Q* of each active set."""
        return {t: relevant_columns(self.truth.M, E, self.level) for t, E in self.active.items()}


class ScanScene(Scene):
    """One scan of the rows E on the envelope Q, at one level, and the trisection that used it."""

    def __init__(self, round_: RoundScene, step: Step, found: Envelope, scan: Scan) -> None:
        super().__init__(round_.trace, round_.place_of(step, found.l))
        self.round, self.step, self.l = round_, step, found.l
        self.level = round_.trace.levels[found.l]
        self.E, self.Q = round_.sets_before[step.t], found.Q
        block = np.ix_(self.E, self.Q)
        self.Y_a = self.trace.samples[scan.column_sample][block]
        self.Y_b = self.trace.samples[scan.row_sample][block]
        self.reads = [
            (scan.column_sample, f"choosing columns in round {round_.k}", self.E),
            (scan.row_sample, f"comparing rows in round {round_.k}", self.E),
        ]
        self.old_edges = self.E[np.argwhere(round_.graph[np.ix_(self.E, self.E)])]
        self.new_edges = scan.edges
        round_.graph[scan.edges[:, 0], scan.edges[:, 1]] = True
        self.O, self.P, self.I = step.trisection or (self.E[:0], self.E, self.E[:0])

    @cached_property
    def siblings(self) -> list["ScanScene"]:
        """The scans of the same set in this round, at every level, in order; this one too."""
        return [scan for scan in self.round.scans if scan.step is self.step]

    @cached_property
    def M(self) -> Matrix:
        """M on E × Q."""
        return self.truth.M[np.ix_(self.E, self.Q)]

    @cached_property
    def family(self) -> Mask:
        """𝒬."""
        return define.scanned_family(self.Y_a, self.constants)

    @cached_property
    def row_sums(self) -> Matrix:
        """The sum of Y⁽ᵇ⁾, for each row of E over each set of 𝒬."""
        return self.Y_b @ self.family.T

    @cached_property
    def lead(self) -> Matrix:
        """How far each row is ahead of the empirical median on each set, in ρ√(λ₁/|Q′|)."""
        unit = self.constants.rho * np.sqrt(self.constants.lambda1 * self.family.sum(axis=1))
        return np.asarray((self.row_sums - define.empirical_median(self.row_sums)) / unit)

    @cached_property
    def distance(self) -> Matrix:
        """For each row of E, its greatest distance from the empirical median, in the same unit."""
        return np.asarray(abs(self.lead).max(axis=1, initial=0))

    @cached_property
    def P_bar(self) -> Indices:
        """P̄: the rows within 8ρ√(λ₁/|Q′|) of the empirical median on every set of 𝒬."""
        return self.E[self.distance <= 8 * (1 + ROUNDING)]

    @cached_property
    def xi(self) -> Concentration:
        """ξ: the column sums over E, and the row sums over each set of 𝒬, are all close."""
        columns = _column_concentration(self.Y_a, self.M, self)
        rows = define.concentration(self.Y_b, self.M, self.family, self.constants)
        return _event("ξ", self.place, [columns, rows])


class SplitScene(Scene):
    """One trisection of E, after its scans at every level."""

    def __init__(
        self, round_: RoundScene, step: Step, parts: tuple[Indices, Indices, Indices]
    ) -> None:
        super().__init__(round_.trace, round_.place_of(step))
        self.round, self.E = round_, round_.sets_before[step.t]
        self.O, self.P, self.I = parts
        self.scans = [scan for scan in round_.scans if scan.step is step]

    def P_bar(self, l: int) -> Indices:
        """P̄ for level l. If that level did not scan E, no set constrains it and it is E."""
        return next((scan.P_bar for scan in self.scans if scan.l == l), self.E)


def _column_concentration(Y: Matrix, M: Matrix, scene: Scene) -> tuple[bool, float]:
    all_rows = np.ones((1, len(Y)), dtype=bool)
    return define.concentration(Y.T, M.T, all_rows, scene.constants)


def _event(name: str, place: Place, results: list[tuple[bool, float]]) -> Concentration:
    occurred, smallest_rhos = zip(*results, strict=True)
    return Concentration(name, place, all(occurred), max(smallest_rhos))
