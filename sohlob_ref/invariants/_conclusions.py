"""Conclusions that several statements share."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from sohlob_ref.invariants._definitions import is_large, without
from sohlob_ref.invariants._round_facts import EnvelopeFacts, RoundFacts, ScanFacts
from sohlob_ref.invariants._verdicts import Outcome, Verdict, held, vacuous, violated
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
    for i, j in edges[pi[edges[:, 0]] >= pi[edges[:, 1]]][:1].tolist():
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


def sizes_are_large(sizes: Mapping[str, int], facts: EnvelopeFacts | ScanFacts) -> Outcome:
    """λ₁·size > 4ρ²/h² for each named size."""
    constants, h = facts.constants, facts.level.h
    for name, size in sizes.items():
        if not is_large(size, constants, h):
            left, right = constants.lambda1 * size, 4 * constants.rho * constants.rho / h**2
            how = f"{name} is too small: λ₁·{size} = {left:g} is not above 4ρ²/h² = {right:g}"
            return violated(how, size=size, left=left, right=right)
    return held(unless=is_large(1, constants, h), because="every non-empty set is large enough")


def envelopes_cover(facts: EnvelopeFacts, positions: Sequence[int]) -> Outcome:
    """Q*(E_t) ⊆ Q_t for each set t among `positions`."""
    for t in positions:
        dropped = without(facts.Q_star[t], facts.found[t].Q)
        if dropped:
            how = f"the envelope of set {t} drops columns of Q*"
            return violated(how, set=t, rows=facts.active[t].tolist(), columns=dropped)
    if len(facts.active) < 2:
        return vacuous("a lone active set has every column in its envelope")
    return held(unless=not any(len(facts.Q_star[t]) for t in positions), because="Q* is empty")


def unless_idle(round_: RoundFacts, outcome: Outcome) -> Outcome:
    """A round that scans nothing changes neither sets nor graph, so it earns no "held" for them."""
    idle = outcome.verdict is Verdict.HELD and not round_.scans
    return vacuous("nothing was scanned in this round") if idle else outcome


def samples_are_fresh(facts: EnvelopeFacts | ScanFacts) -> Outcome:
    """No entry that is read here has served another purpose, in this round or before."""
    for index, purpose, rows in facts.reads:
        for other, sets in facts.round.sample_uses[index].items():
            if other != purpose and len(shared := np.intersect1d(rows, np.concatenate(sets))):
                how = f"sample {index} serves both {other} and {purpose}"
                return violated(how, sample=index, rows=shared.tolist())
    if any(index in facts.round.repeated_samples for index, _, _ in facts.reads):
        return vacuous("two samples are the same matrix, so keeping them apart shows nothing")
    because = "a lone active set reads no sample for its envelope"
    return held(unless=not facts.reads, because=because)
