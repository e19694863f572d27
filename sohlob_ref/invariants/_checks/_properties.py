"""Properties 1 and 2, clause by clause.

The lemmas assume them, and the proof of Theorem B.5 shows that they hold at every call while the
good events last. So each is judged as a claim here, and offered as a premise to the lemmas.
"""

import numpy as np

from sohlob_ref.invariants import _conclusions as conclude
from sohlob_ref.invariants._premises import good_before_round, good_earlier_scans, good_envelope
from sohlob_ref.invariants._registry import each_envelopes, each_scan, outcome_of
from sohlob_ref.invariants._scenes import EnvelopesScene, ScanScene
from sohlob_ref.invariants._verdicts import Outcome, Verdict


@each_scan.claim("Property 1", "independence", needs_truth=False)
def property_1_independence(scan: ScanScene) -> Outcome:
    """Property 1: the entries of Y⁽ᵃ⁾ and Y⁽ᵇ⁾ on E serve no other purpose."""
    return conclude.samples_are_fresh(scan)


@each_scan.claim("Property 1", "envelope", given=(good_before_round, good_envelope))
def property_1_envelope(scan: ScanScene) -> Outcome:
    """Property 1: Q*(E) ⊆ Q."""
    return conclude.envelopes_cover(scan.round.envelopes[scan.l], [scan.step.t])


@each_scan.claim("Property 1", "size", needs_truth=False)
def property_1_size(scan: ScanScene) -> Outcome:
    """Property 1: λ₁(|E| ∧ |Q|) > 4ρ²/h²."""
    return conclude.sizes_are_large({"E": len(scan.E), "Q": len(scan.Q)}, scan)


@each_scan.claim("Property 1", "graph", given=(good_before_round, good_earlier_scans))
def property_1_graph(scan: ScanScene) -> Outcome:
    """Property 1: before the scan, G_ii′ = 1 ⇒ π(i) < π(i′) within E."""
    return conclude.edges_are_true(scan.old_edges, scan.truth.pi)


@each_envelopes.claim("Property 2", "independence", needs_truth=False)
def property_2_independence(scene: EnvelopesScene) -> Outcome:
    """Property 2: the entries of Y on the active sets serve no other purpose."""
    return conclude.samples_are_fresh(scene)


@each_envelopes.claim("Property 2", "partition", needs_truth=False)
def property_2_partition(scene: EnvelopesScene) -> Outcome:
    """Property 2: 𝓔 is a partition of [n]."""
    return conclude.is_partition(scene.round.sets_before, np.arange(scene.trace.n))


@each_envelopes.claim("Property 2", "size", needs_truth=False)
def property_2_size(scene: EnvelopesScene) -> Outcome:
    """Property 2: v_s = 1 ⇒ λ₁|E_s| > 4ρ²/h²."""
    return conclude.sizes_are_large({f"set {t}": len(E) for t, E in scene.active.items()}, scene)


@each_envelopes.claim("Property 2", "order", given=(good_before_round,))
def property_2_order(scene: EnvelopesScene) -> Outcome:
    """Property 2: the active sets stand in their true order."""
    return conclude.sets_are_in_order(scene.active, scene.truth.pi)


# Independence makes the good events likely. Once they have occurred no lemma needs it, so it is
# not among the premises.


def property_1(scan: ScanScene) -> str | None:
    """Property 1 as a premise."""
    clauses = (property_1_envelope, property_1_size, property_1_graph)
    fails = any(outcome_of(clause, scan).verdict is Verdict.VIOLATED for clause in clauses)
    return "Property 1 does not hold" if fails else None


def property_2(scene: EnvelopesScene) -> str | None:
    """Property 2 as a premise."""
    clauses = (property_2_partition, property_2_size, property_2_order)
    fails = any(outcome_of(clause, scene).verdict is Verdict.VIOLATED for clause in clauses)
    return "Property 2 does not hold" if fails else None
