"""The conclusions for which the dense checker reads cells or the whole graph, restated on sums."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sohlob_ref import invariants
from sohlob_ref.aggregate._scenes import EnvelopesScene, LossScene, RoundScene, ScanScene
from sohlob_ref.aggregate._truth import ClassTruth
from sohlob_ref.invariants import (
    ROUNDING,
    Outcome,
    Place,
    at_most,
    at_the_median,
    edges_are_true,
    held,
    loss_covers_both_sides,
    median_row,
    size_unit,
    unless_idle,
    violated,
)
from sohlob_ref.model import Indices, Level


@dataclass(frozen=True, eq=False)
class OrdersScene:
    """Two orders (π̂, η̂), by the moves that they make between classes, at one level."""

    truth: ClassTruth
    level: Level
    row_moves: Indices
    column_moves: Indices
    place: Place
    outcomes: dict[object, Outcome] = field(default_factory=dict)

    @property
    def loss(self) -> int:
        """𝓛_{p,h}."""
        return self.truth.loss(self.row_moves, self.column_moves, self.level)

    @property
    def frobenius_loss(self) -> float:
        """𝓛_F."""
        return self.truth.frobenius_loss(self.row_moves, self.column_moves)

    @property
    def largest_loss(self) -> int:
        """A ceiling on 𝓛: twice the rarer side of the level set, or 0 if M is sorted perfectly."""
        rows, columns = self.truth.rows.sizes, self.truth.columns.sizes
        rarer = min(int(rows @ side @ columns) for side in self.level.sides(self.truth.values))
        return 2 * rarer if self.frobenius_loss else 0

    def one_sided_losses(self, level: Level | None) -> tuple[int, int]:
        """𝓡 and 𝓒. A level outside [0, 1] loses nothing."""
        if level is None:
            return 0, 0
        truth = self.truth
        rows = truth.loss(self.row_moves, truth.columns.no_moves(), level)
        return rows, truth.loss(truth.rows.no_moves(), self.column_moves, level)


def _samples_are_fresh(scene: EnvelopesScene | ScanScene) -> Outcome:
    others = [read for reader in _readers(scene.round) for read in reader.reads]
    for sample, purpose, rows in scene.reads:
        for other_sample, other, other_rows in others:
            clash = other_sample == sample and other != purpose
            if clash and (shared := rows[np.isin(rows, other_rows)].tolist()):
                how = f"sample {sample} serves both {other} and {purpose}"
                return violated(how, sample=sample, rows=shared)
    because = "a lone active set reads no sample for its envelope"
    return held(unless=not scene.reads, because=because)


def _readers(
    round_: invariants.RoundScene,
) -> list[invariants.EnvelopesScene | invariants.ScanScene]:
    earlier = _readers(round_.previous) if round_.previous else []
    return [*earlier, *round_.envelopes.values(), *round_.scans]


def _whole_graph_is_true(round_: RoundScene) -> Outcome:
    witnesses = [np.empty((0, 2), dtype=np.intp), *(scan.new_edges for scan in round_.history)]
    return unless_idle(round_, edges_are_true(np.concatenate(witnesses), round_.truth.pi))


def _lemma_b3(scan: ScanScene) -> Outcome:
    bound = 3744 * size_unit(scan.constants, scan.level.h) * max(len(scan.E), len(scan.Q))
    loss, largest = (scan.known.truth.exchange_loss(E, scan.level) for E in (scan.P_bar, scan.E))
    return at_most("𝓡̃(P̄) ≤ 3744ρ²(|E| ∨ |Q|)/(λ₁h²)", loss, bound, largest=largest)


def _lemma_c4(scan: ScanScene) -> Outcome:
    is_median = scan.E == median_row(scan.E, scan.truth.pi)
    ratio, could_fail = 0.0, False
    for s, b in enumerate(scan.row_sums.T):
        a = scan.expected_row_sums(s)
        gaps = abs(a - a[is_median]) / (2 * (abs(a - b).max() + ROUNDING))
        ratio = max(ratio, float(gaps[at_the_median(b)].max()))
        could_fail |= bool(gaps.max() > 1)
    if ratio > 1:
        return violated(f"an empirical median is {ratio:g} times 2R from the true one", ratio=ratio)
    because = "no row's expected sum is more than 2R from the median's"
    return held(unless=not could_fail, because=because, ratio=ratio)


def _lemma_b10(scene: LossScene) -> Outcome:
    truth, level = scene.run.known.truth, scene.level
    leaves = sum(max(len(E), len(truth.relevant_columns(E, level))) for E in scene.run.leaves)
    undecided = sum(scene.exchange_loss(split.P_bar(scene.l)) for split in scene.run.splits)
    bound = 4 * size_unit(scene.constants, level.h) * leaves + 2 * undecided
    return at_most("𝓡(π̂) ≤ (I) + (II)", scene.loss, bound, largest=scene.largest_loss)


def _lemma_a1_upper(scene: OrdersScene) -> Outcome:
    below = scene.one_sided_losses(scene.level.lower_half())
    above = scene.one_sided_losses(scene.level.upper_half())
    bound = 2 * min(below[0] + above[1], above[0] + below[1])
    return at_most("𝓛 ≤ 2(𝓡 + 𝓒)", scene.loss, bound, largest=scene.largest_loss)


def _lemma_a1_lower(scene: OrdersScene) -> Outcome:
    return loss_covers_both_sides(*scene.one_sided_losses(scene.level), scene.loss)


def _frobenius_permutation(scene: OrdersScene) -> Outcome:
    bound = scene.frobenius_loss / (2 * scene.level.h) ** 2
    return at_most("𝓛 ≤ 𝓛_F/(2h)²", scene.loss, bound, largest=scene.largest_loss)


RESTATED: dict[tuple[str, str], Callable[[Any], Outcome]] = {
    ("Property 1", "independence"): _samples_are_fresh,
    ("Property 2", "independence"): _samples_are_fresh,
    ("Lemma A.1", "upper"): _lemma_a1_upper,
    ("Lemma A.1", "lower"): _lemma_a1_lower,
    ("Lemma B.3", ""): _lemma_b3,
    ("Theorem B.5", "3"): _whole_graph_is_true,
    ("Corollary B.6", "6"): _lemma_b3,
    ("Lemma B.10", ""): _lemma_b10,
    ("Lemma C.4", ""): _lemma_c4,
    ("Frobenius bound (permutation)", ""): _frobenius_permutation,
}

NOT_CHECKABLE = {
    ("Frobenius bound (classification)", ""): "it needs an estimate of every cell",
    ("Kendall identity", ""): "noisy sorting has a class for every row",
    ("Structure", "one-way"): "it needs the stored graph; Theorem B.5 (3) implies it",
    ("Structure", "degrees"): "it needs the stored graph",
}
