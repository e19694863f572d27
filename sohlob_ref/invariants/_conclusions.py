"""Conclusions that several statements share."""

from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise

import numpy as np

from sohlob_ref.invariants._definitions import false_edges, is_large, without
from sohlob_ref.invariants._scenes import EnvelopesScene, RoundScene, ScanScene
from sohlob_ref.invariants._verdicts import Outcome, Verdict, at_most, held, vacuous, violated
from sohlob_ref.model import Indices, Ranks


def is_partition(sets: Sequence[Indices], whole: Indices) -> Outcome:
    """Every row of `whole` is in exactly one of the sets, and no other row is in any."""
    rows, counts = np.unique(np.concatenate([whole[:0], *sets]), return_counts=True)
    if not np.array_equal(rows, whole) or (counts > 1).any():
        return violated(
            "the sets do not partition the rows",
            missing=without(whole, rows),
            repeated=rows[counts > 1].tolist(),
            foreign=without(rows, whole),
        )
    return held(unless=sum(len(E) > 0 for E in sets) < 2, because="there is only one set")


def edges_are_true(edges: Indices, pi: Ranks) -> Outcome:
    """G_ii′ = 1 ⇒ π(i) < π(i′)."""
    for i, j in false_edges(edges, pi).tolist():
        how = f"the edge {i} → {j} is false: the true ranks are {pi[i]} and {pi[j]}"
        return violated(how, edge=[i, j], ranks=pi[[i, j]].tolist())
    return held(unless=len(edges) == 0, because="there are no edges")


def sets_are_in_order(sets: Mapping[int, Indices], pi: Ranks) -> Outcome:
    """Every row of an earlier set truly ranks before every row of a later one."""
    occupied = [(s, E) for s, E in sets.items() if len(E)]
    for (s, earlier), (t, later) in pairwise(occupied):
        i, j = int(earlier[pi[earlier].argmax()]), int(later[pi[later].argmin()])
        if pi[i] >= pi[j]:
            how = f"row {i} of set {s} has rank {pi[i]}, and row {j} of set {t} has rank {pi[j]}"
            return violated(how, sets=[s, t], rows=[i, j], ranks=pi[[i, j]].tolist())
    return held(unless=len(occupied) < 2, because="there are fewer than two active sets")


def sizes_are_large(sizes: Mapping[str, int], scene: EnvelopesScene | ScanScene) -> Outcome:
    """λ₁·size > 4ρ²/h² for each named size."""
    constants, h = scene.constants, scene.level.h
    for name, size in sizes.items():
        if not is_large(size, constants, h):
            left, right = constants.lambda1 * size, 4 * constants.rho**2 / h**2
            how = f"{name} is too small: λ₁·{size} = {left:g} is not above 4ρ²/h² = {right:g}"
            return violated(how, size=size, left=left, right=right)
    return held(unless=is_large(1, constants, h), because="every non-empty set is large enough")


def envelopes_cover(scene: EnvelopesScene, positions: Sequence[int]) -> Outcome:
    """Q*(E_t) ⊆ Q_t for each set t among `positions`."""
    for t in positions:
        dropped = without(scene.Q_star[t], scene.found[t].Q)
        if dropped:
            how = f"the envelope of set {t} drops columns of Q*"
            return violated(how, set=t, rows=scene.active[t].tolist(), columns=dropped)
    if len(scene.active) < 2:
        return vacuous("a lone active set has every column in its envelope")
    return held(unless=not any(len(scene.Q_star[t]) for t in positions), because="Q* is empty")


def unless_idle(round_: RoundScene, outcome: Outcome) -> Outcome:
    """A round that scans nothing changes neither sets nor graph, so it earns no "held" for them."""
    idle = outcome.verdict is Verdict.HELD and not round_.scans
    return vacuous("nothing was scanned in this round") if idle else outcome


def loss_covers_both_sides(row_loss: int, column_loss: int, loss: int) -> Outcome:
    """𝓡 ∨ 𝓒 ≤ 𝓛. If one order is the true one, the two sides are equal by definition."""
    outcome = at_most("𝓡 ∨ 𝓒 ≤ 𝓛", max(row_loss, column_loss), loss, largest=np.inf)
    trivial = outcome.verdict is Verdict.HELD and min(row_loss, column_loss) == 0
    return vacuous("𝓡 or 𝓒 is 0") if trivial else outcome


def samples_are_fresh(scene: EnvelopesScene | ScanScene) -> Outcome:
    """No entry that this scene reads has served another purpose, in this round or before."""
    uses, samples = scene.round.sample_uses, scene.trace.samples
    for index, purpose, rows in scene.reads:
        for other, other_rows in uses[index].items():
            if other != purpose and (shared := sorted(other_rows.intersection(rows.tolist()))):
                how = f"sample {index} serves both {other} and {purpose}"
                return violated(how, sample=index, rows=shared)
    read = {index for index, _, _ in scene.reads}
    pairs = [pair for pair in combinations(uses, 2) if read.intersection(pair)]
    if any(np.array_equal(samples[one], samples[other]) for one, other in pairs):
        return vacuous("two samples are the same matrix, so keeping them apart shows nothing")
    return held(unless=not read, because="a lone active set reads no sample for its envelope")
