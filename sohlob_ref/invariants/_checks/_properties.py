"""Properties 1 and 2, clause by clause.

The lemmas assume them, and the proof of Theorem B.5 shows that they hold at every call while the
good events last. So each is judged as a claim here, and offered as a premise to the lemmas.
"""

import numpy as np

from sohlob_ref.invariants import _conclusions as conclude
from sohlob_ref.invariants._premises import (
    good_before_round,
    xi_at_earlier_levels,
    xi_env_unless_root,
)
from sohlob_ref.invariants._registry import all_true, each_envelopes, each_scan, premise, state
from sohlob_ref.invariants._round_facts import EnvelopeFacts, ScanFacts, SplitFacts
from sohlob_ref.invariants._verdicts import Outcome

state("Property 1", "the inputs of a scan are fit for it")
state("Property 2", "the inputs of the envelopes are fit for them")


@each_scan.claim("Property 1", "independence", needs_truth=False)
def property_1_independence(scan: ScanFacts) -> Outcome:
    """Property 1: the entries of Y⁽ᵃ⁾ and Y⁽ᵇ⁾ on E serve no other purpose."""
    return conclude.samples_are_fresh(scan)


@each_scan.claim("Property 1", "envelope", given=(good_before_round, xi_env_unless_root))
def property_1_envelope(scan: ScanFacts) -> Outcome:
    """Property 1: Q*(E) ⊆ Q."""
    return conclude.envelopes_cover(scan.round.envelopes[scan.l], [scan.step.t])


@each_scan.claim("Property 1", "size", needs_truth=False)
def property_1_size(scan: ScanFacts) -> Outcome:
    """Property 1: λ₁(|E| ∧ |Q|) > 4ρ²/h²."""
    return conclude.sizes_are_large({"E": len(scan.E), "Q": len(scan.Q)}, scan)


@each_scan.claim("Property 1", "graph", given=(good_before_round, xi_at_earlier_levels))
def property_1_graph(scan: ScanFacts) -> Outcome:
    """Property 1: before the scan, G_ii′ = 1 ⇒ π(i) < π(i′) within E."""
    old_edges, _ = scan.edges
    return conclude.edges_are_true(old_edges, scan.truth.pi)


@each_envelopes.claim("Property 2", "independence", needs_truth=False)
def property_2_independence(facts: EnvelopeFacts) -> Outcome:
    """Property 2: the entries of Y on the active sets serve no other purpose."""
    return conclude.samples_are_fresh(facts)


@each_envelopes.claim("Property 2", "partition", needs_truth=False)
def property_2_partition(facts: EnvelopeFacts) -> Outcome:
    """Property 2: 𝓔 is a partition of [n]."""
    return conclude.is_partition(facts.round.sets_before, np.arange(facts.trace.n))


@each_envelopes.claim("Property 2", "size", needs_truth=False)
def property_2_size(facts: EnvelopeFacts) -> Outcome:
    """Property 2: v_s = 1 ⇒ λ₁|E_s| > 4ρ²/h²."""
    return conclude.sizes_are_large({f"set {t}": len(E) for t, E in facts.active.items()}, facts)


@each_envelopes.claim("Property 2", "order", given=(good_before_round,))
def property_2_order(facts: EnvelopeFacts) -> Outcome:
    """Property 2: the active sets stand in their true order."""
    return conclude.sets_are_in_order(facts.active, facts.truth.pi)


# Independence makes the good events likely. Once they have occurred no lemma needs it, so it is
# not among the premises.


@premise(otherwise="Property 1 does not hold")
def property_1(scan: ScanFacts) -> bool:
    return all_true((property_1_envelope, property_1_size, property_1_graph), scan)


@premise(otherwise="Property 1 does not hold")
def property_1_at_every_level(facts: ScanFacts | SplitFacts) -> bool:
    return all(property_1.holds(scan) for scan in facts.scans)


@premise(otherwise="Property 2 does not hold")
def property_2(facts: EnvelopeFacts) -> bool:
    return all_true((property_2_partition, property_2_size, property_2_order), facts)
