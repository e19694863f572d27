"""Lemma B.4, and item 1 of Theorem B.5, which repeats it on the event ξᵏ."""

from sohlob_ref.invariants._checks._properties import property_2
from sohlob_ref.invariants._conclusions import envelopes_cover
from sohlob_ref.invariants._premises import good_round, xi_env
from sohlob_ref.invariants._registry import each_envelopes, state
from sohlob_ref.invariants._round_facts import EnvelopeFacts
from sohlob_ref.invariants._verdicts import Outcome, at_most

state("Lemma B.4", "envelopes hold Q* and overlap little")


@each_envelopes.claim("Theorem B.5", "1 (cover)", given=(good_round,))
@each_envelopes.claim("Lemma B.4", "cover", given=(xi_env, property_2))
def lemma_b4_cover(facts: EnvelopeFacts) -> Outcome:
    """Lemma B.4: Q*(E_s) ⊆ Q_s for every active set."""
    return envelopes_cover(facts, list(facts.active))


@each_envelopes.claim("Lemma B.4", "total", given=(xi_env, property_2))
def lemma_b4_total(facts: EnvelopeFacts) -> Outcome:
    """Lemma B.4: Σ|Q_s| ≤ 3d over the active sets."""
    return _total([len(found.Q) for found in facts.found.values()], 3, facts.trace.d)


@each_envelopes.claim("Lemma B.4", "sharper total", given=(xi_env, property_2))
def lemma_b4_sharper_total(facts: EnvelopeFacts) -> Outcome:
    """What the proof in Coq gives: Σ|Q_s| ≤ 2d over the active sets."""
    return _total([len(found.Q) for found in facts.found.values()], 2, facts.trace.d)


@each_envelopes.claim("Theorem B.5", "1 (total)", given=(good_round,))
def theorem_b5_total(facts: EnvelopeFacts) -> Outcome:
    """Theorem B.5, item 1: Σ|Q_t| ≤ 3d over the sets that were scanned."""
    return _total([len(found.Q) for found in facts.found.values() if found.scan], 3, facts.trace.d)


def _total(sizes: list[int], factor: int, d: int) -> Outcome:
    return at_most(f"Σ|Q| ≤ {factor}d", sum(sizes), factor * d, largest=len(sizes) * d)
