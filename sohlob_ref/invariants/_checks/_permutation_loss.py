"""From the tree to the loss of π̂: Lemmas B.7 to B.10, and the bound that they add up to."""

from collections.abc import Iterable

import numpy as np

from sohlob_ref.invariants._definitions import completion, size_unit
from sohlob_ref.invariants._premises import good_run, small_gamma
from sohlob_ref.invariants._registry import each_loss, each_run, state
from sohlob_ref.invariants._rounding import band_error
from sohlob_ref.invariants._run_facts import LossFacts, RunFacts
from sohlob_ref.invariants._verdicts import Outcome, at_most, held, vacuous, violated

state("Lemma B.7", "π̂ follows every partition")
state("Lemma B.8", "a stray of O or I stays within some P̄")
state("Lemma B.9", "a row of P stays within some P̄")
state("Lemma B.10", "the loss is that of the leaves and the P̄")
state("Row-loss bound", "the explicit bound behind Theorem A.2")


@each_run.claim("Lemma B.7", needs_truth=False)
def lemma_b7(run: RunFacts) -> Outcome:
    """Lemma B.7: in every 𝓔ᵏ, π̂ gives each set the ranks that follow those of the sets before."""
    for round_ in run.rounds:
        first = 0
        for s, E in enumerate(round_.sets_after):
            ranks = run.pi_hat[E]
            for i in E[(ranks < first) | (ranks >= first + len(E))].tolist():
                how = f"row {i} has rank {run.pi_hat[i]}, outside {first} to {first + len(E) - 1}"
                return violated(how, round=round_.k, set=s, row=i)
            first += len(E)
    trivial = not any(len(split.P) < len(split.E) for split in run.splits)
    return held(unless=trivial, because="there is only one set")


@each_loss.claim("Lemma B.8", given=(good_run,))
def lemma_b8(facts: LossFacts) -> Outcome:
    """Lemma B.8: if i is in a set O or I and î is outside its completion, they share some P̄."""
    i_hat, pi = facts.run.i_hat, facts.truth.pi
    strays = [
        (i, split.round.k)
        for split in facts.run.splits
        for E in (split.O, split.I)
        for i in E[~completion(E, pi)[i_hat[E]]].tolist()
    ]
    return _each_shares_a_P_bar(strays, facts, len(strays) > 0)


@each_loss.claim("Lemma B.9", given=(good_run,))
def lemma_b9(facts: LossFacts) -> Outcome:
    """Lemma B.9: if i is in a set P, then i and î share some P̄."""
    splits, i_hat = facts.run.splits, facts.run.i_hat
    undecided = [(i, split.round.k) for split in splits for i in split.P.tolist()]
    some_stray = any(not np.isin(i_hat[split.P], split.P).all() for split in splits)
    return _each_shares_a_P_bar(undecided, facts, some_stray)


@each_loss.claim("Lemma B.10", given=(good_run,))
def lemma_b10(facts: LossFacts) -> Outcome:
    """Lemma B.10: 𝓡(π̂) ≤ 4ρ²/(λ₁h²)·Σ_leaves (|E| ∨ |Q*(E)|) + 2Σ 𝓡̃(P̄), as in erratum 11."""
    truth, level = facts.truth, facts.level
    leaves = sum(max(len(E), len(truth.relevant_columns(E, level))) for E in facts.run.leaves)
    undecided = sum(truth.exchange_loss(split.P_bar(facts.l), level) for split in facts.run.splits)
    bound = 4 * size_unit(facts.constants, level.h) * leaves + 2 * undecided
    return at_most("𝓡(π̂) ≤ (I) + (II)", facts.loss, bound, largest=facts.largest_loss)


@each_loss.claim("Row-loss bound", given=(good_run, small_gamma))
def row_loss_bound(facts: LossFacts) -> Outcome:
    """Behind Theorem A.2: 𝓡(π̂) ≤ (44928K + 8)ρ²(n ∨ d)/(λ₁h²), with the ρ² of erratum 10."""
    return _row_loss_is_at_most(44928, facts)


@each_loss.claim("Row-loss bound", "sharper", given=(good_run, small_gamma))
def row_loss_bound_sharper(facts: LossFacts) -> Outcome:
    """What the proof in Coq gives: 𝓡(π̂) ≤ (1502K + 8)ρ²(n ∨ d)/(λ₁h²)."""
    return _row_loss_is_at_most(1502, facts)


def _row_loss_is_at_most(per_round: int, facts: LossFacts) -> Outcome:
    """K is the depth: the number of rounds that scanned a set."""
    K = sum(bool(round_.scans) for round_ in facts.rounds)
    longer_side = max(facts.trace.n, facts.trace.d)
    bound = (per_round * K + 8) * size_unit(facts.constants, facts.level.h) * longer_side
    claim = f"𝓡(π̂) ≤ ({per_round}K + 8)ρ²(n ∨ d)/(λ₁h²)"
    doubt = band_error(facts.level.h)
    return at_most(claim, facts.loss, bound, largest=facts.largest_loss, doubt=doubt)


def _each_shares_a_P_bar(
    rows: Iterable[tuple[int, int]], facts: LossFacts, some_stray: bool
) -> Outcome:
    """For each (i, k): i and î lie together in the P̄ of a trisection of round k or before."""
    P_bars = [(split.round.k, set(split.P_bar(facts.l).tolist())) for split in facts.run.splits]
    for i, k in rows:
        i_hat = int(facts.run.i_hat[i])
        if not any(made <= k and {i, i_hat} <= P_bar for made, P_bar in P_bars):
            how = f"row {i} takes the place of row {i_hat}, and no P̄ up to round {k} holds both"
            return violated(how, round=k, rows=[i, i_hat])
    if not some_stray:
        return vacuous("no row takes the place of one from outside its own set")
    return held(unless=len(P_bars[0][1]) == facts.trace.n, because="the first P̄ holds every row")
