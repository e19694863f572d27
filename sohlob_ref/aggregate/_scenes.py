"""The dense checker's scenes, with sums in place of cells and a witness in place of the edges.

They keep its attribute names, so every check that needs no cell applies to them as it stands.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import cast

import numpy as np

from sohlob_ref import invariants
from sohlob_ref.aggregate._engine import ScanSums, SummedRun, graphs_on
from sohlob_ref.aggregate._source import Source
from sohlob_ref.aggregate._truth import ClassTruth
from sohlob_ref.aggregate._witnesses import Edge, any_edge, false_edge, new_edge
from sohlob_ref.invariants import Concentration, Envelope, Place, Scan, Step
from sohlob_ref.model import Constants, Indices, Matrix, Truth


class Known:
    """All that the judge knows: the run, the source of its sums, and the truth."""

    def __init__(self, run: SummedRun, source: Source, truth: ClassTruth) -> None:
        self.run, self.source, self.truth = run, source, truth
        # The checks that are shared with the dense checker read only π from the truth.
        self.trace = replace(run.trace, truth=cast(Truth, truth))

    def column_noise(self, sample: int, E: Indices) -> Matrix:
        """How far each column's sum over E is from its expectation."""
        expected = self.trace.constants.lambda1 * self.truth.column_sums(E)
        return self.source.column_sums(sample, E) - expected


class RoundScene(invariants.RoundScene):
    """Round k. `history` holds the scans of the run up to its end."""

    def __init__(self, known: Known, previous: "RoundScene | None") -> None:
        self.k = previous.k + 1 if previous else 1
        invariants.Scene.__init__(self, known.trace, Place(self.k))
        record = known.trace.rounds[self.k - 1]
        self.known, self.previous, self.steps = known, previous, record.steps
        self.sets_before = previous.sets_after if previous else [np.arange(known.trace.n)]
        self.v_before = previous.v_after if previous else [True]
        self.sets_after, self.v_after = record.partition, record.v
        levels = sorted({found.l for step in self.steps for found in step.envelopes})
        self.envelopes = {l: EnvelopesScene(self, l) for l in levels}

        self.history: list[ScanScene] = list(previous.history) if previous else []
        first = len(self.history)
        for step in self.steps:
            for found in step.envelopes:
                if found.scan is not None:
                    self.history.append(ScanScene(self, step, found, found.scan))
        self.scans = list(self.history[first:])
        self.splits = [
            invariants.SplitScene(self, s, s.trisection) for s in self.steps if s.trisection
        ]

    def place_of(self, step: Step, l: int | None = None) -> Place:
        """Where a step stands in the run. Its rows are too many to list."""
        return Place(self.k, step.t, l)


class EnvelopesScene(invariants.EnvelopesScene):
    """The envelopes of one level in one round."""

    round: RoundScene

    @cached_property
    def xi_env(self) -> Concentration:
        """ξ_env. The sums that the run read are those that are judged."""
        noise = self.round.known.column_noise
        sums = ((noise(self.found[t].sample, E), len(E)) for t, E in self.active.items())
        return _event("ξ_env", self.place, sums, self.constants)

    @cached_property
    def Q_star(self) -> dict[int, Indices]:
        """Q* of each active set."""
        truth = self.round.known.truth
        return {t: truth.relevant_columns(E, self.level) for t, E in self.active.items()}


class ScanScene(invariants.ScanScene):
    """One scan. `old_edges` and `new_edges` hold one edge at most: a false one, if any is false."""

    def __init__(self, round_: RoundScene, step: Step, found: Envelope, scan: Scan) -> None:
        invariants.Scene.__init__(self, round_.trace, round_.place_of(step, found.l))
        self.round, self.step, self.l = round_, step, found.l
        self.known, self.level = round_.known, round_.trace.levels[found.l]
        self.E, self.Q = round_.sets_before[step.t], found.Q
        self.O, self.P, self.I = step.trisection or (self.E[:0], self.E, self.E[:0])
        self.reads = [
            (scan.column_sample, f"choosing columns in round {round_.k}", self.E),
            (scan.row_sample, f"comparing rows in round {round_.k}", self.E),
        ]
        self._column_sample = scan.column_sample
        scans: Sequence[ScanSums] = self.known.run.scans
        position = len(round_.history)
        own = scans[position]
        self.family, self.row_sums = own.family[:, self.Q], own.family_sums.T

        ranks, earlier = self.truth.pi[self.E], graphs_on(self.E, scans[:position])
        was_false = _first(false_edge(graph, ranks) for graph in earlier)
        self.old_edges = self._as_rows(was_false or _first(map(any_edge, earlier)))
        # A false edge is new unless an old one was false, and then Property 1 fails already.
        self.new_edges = self._as_rows(false_edge(own.graph, ranks) or new_edge(own.graph, earlier))

    def expected_row_sums(self, s: int) -> Matrix:
        """The expected sum of each row of E over set s of 𝒬."""
        return self.constants.lambda1 * self.known.truth.row_sums(self.E, self.Q[self.family[s]])

    @cached_property
    def xi(self) -> Concentration:
        """ξ: the column sums over E, and the row sums over each set of 𝒬, are all close."""
        columns = self.known.column_noise(self._column_sample, self.E)[self.Q]
        rows = (
            (self.row_sums[:, s] - self.expected_row_sums(s), int(np.count_nonzero(Q_prime)))
            for s, Q_prime in enumerate(self.family)
        )
        return _event("ξ", self.place, chain([(columns, len(self.E))], rows), self.constants)

    def _as_rows(self, edge: Edge | None) -> Indices:
        return self.E[list(edge or ())].reshape(-1, 2)


class RunScene(invariants.RunScene):
    """A finished run."""

    def __init__(self, known: Known, rounds: Sequence[RoundScene]) -> None:
        super().__init__(known.trace, rounds, known.run.pi)
        self.known = known

    @cached_property
    def leaves(self) -> list[Indices]:
        """The root and the sets O and I, where they are not empty and were not trisected."""
        born = [(0, np.arange(self.trace.n))]
        born += [(split.round.k, E) for split in self.splits for E in (split.O, split.I) if len(E)]
        cut = {(split.round.k - 1, split.E[0]) for split in self.splits}
        return [E for k, E in born if (k, E[0]) not in cut]


class LossScene(invariants.LossScene):
    """A finished run, seen from one of its levels."""

    run: RunScene

    @cached_property
    def loss(self) -> int:
        """𝓡_{p,h}(π̂)."""
        return self.run.known.truth.row_loss(self.run.pi_hat, self.level)

    def exchange_loss(self, E: Indices) -> int:
        """𝓡̃_{p,h,E,[d]}."""
        return self.run.known.truth.exchange_loss(E, self.level)


def _first(edges: Iterable[Edge | None]) -> Edge | None:
    return next(filter(None, edges), None)


def _event(
    name: str, place: Place, noises: Iterable[tuple[Matrix, int]], constants: Constants
) -> Concentration:
    """Whether each noise, that of sums of so many cells, is within ρ√(λ₁·cells)."""
    worst = [(float(abs(noise).max()), constants.lambda1 * cells) for noise, cells in noises]
    occurred = all(noise**2 <= constants.rho**2 * observed for noise, observed in worst)
    smallest_rho = max(noise / observed**0.5 for noise, observed in worst)
    return Concentration(name, place, occurred, smallest_rho)
