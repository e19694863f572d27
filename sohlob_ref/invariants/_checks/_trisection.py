"""The lemmas on one scan and its trisection: B.1 to B.3, and C.2 to C.4.

Corollary B.6 and item 2.b of Theorem B.5 repeat their conclusions, on the event ξᵏ.
"""

import numpy as np

from sohlob_ref.invariants import _definitions as define, _rounding as rounding
from sohlob_ref.invariants._checks._properties import property_1, property_1_at_every_level
from sohlob_ref.invariants._conclusions import edges_are_true
from sohlob_ref.invariants._premises import good_round, small_gamma, xi, xi_at_every_level
from sohlob_ref.invariants._registry import each_scan, each_split, state
from sohlob_ref.invariants._round_facts import ScanFacts, SplitFacts
from sohlob_ref.invariants._verdicts import (
    ROUNDING,
    Outcome,
    at_most,
    gravest,
    held,
    vacuous,
    violated,
)
from sohlob_ref.model import Mask, Matrix

state("Lemma B.1", "a scan adds only true edges")
state("Lemma B.2", "the median separates O from I")
state("Lemma B.3", "the undecided rows cost little")
state("Corollary B.6", "each trisection of the tree is sharp")
state("Lemma C.2", "rows far from the median are decided")
state("Lemma C.3", "P̄ holds the completion of P")
state("Lemma C.4", "the empirical median is near the true one")

# A lemma on a trisection needs its premises at every level that scanned the set.
SOUND_SCANS = (xi_at_every_level, property_1_at_every_level)

_SUMS_AT_ONCE = 2**22


@each_scan.claim("Lemma B.1", given=(xi, property_1))
def lemma_b1(scan: ScanFacts) -> Outcome:
    """Lemma B.1: the scan adds only true edges, G_ii′ = 1 ⇒ π(i) < π(i′)."""
    _, new_edges = scan.edges
    return edges_are_true(new_edges, scan.truth.pi)


@each_split.claim("Theorem B.5", "2.b", given=(good_round,))
@each_split.claim("Lemma B.2", given=SOUND_SCANS)
def lemma_b2(split: SplitFacts) -> Outcome:
    """Lemma B.2: π(i_O) < π(ī) < π(i_I) for all i_O ∈ O and i_I ∈ I."""
    pi = split.truth.pi
    median = define.median_row(split.E, pi)
    misplaced = {"O": split.O[pi[split.O] >= pi[median]], "I": split.I[pi[split.I] <= pi[median]]}
    for name, rows in misplaced.items():
        for i in rows.tolist():
            how = f"row {i} of {name} has rank {pi[i]}; the median, row {median}, has {pi[median]}"
            return violated(how, row=i, median=median, ranks=pi[[i, median]].tolist())
    return held(unless=len(split.O) + len(split.I) == 0, because="O and I are empty")


@each_scan.claim("Corollary B.6", "6", given=(good_round, small_gamma))
@each_scan.claim("Lemma B.3", given=(xi, property_1, small_gamma))
def lemma_b3(scan: ScanFacts) -> Outcome:
    """Lemma B.3: 𝓡̃_{p,h,P̄,[d]} ≤ 3744ρ²(|E| ∨ |Q|)/(λ₁h²), with the ρ² of erratum 10."""
    units = 3744 * max(len(scan.E), len(scan.Q))
    return _P_bar_costs_at_most("𝓡̃(P̄) ≤ 3744ρ²(|E| ∨ |Q|)/(λ₁h²)", units, scan)


@each_scan.claim("Lemma B.3", "sharper", given=(xi, property_1, small_gamma))
def lemma_b3_sharper(scan: ScanFacts) -> Outcome:
    """What the proof in Coq gives: 𝓡̃_{p,h,P̄,[d]} ≤ (605|E| + 72|Q|)ρ²/(λ₁h²)."""
    units = 605 * len(scan.E) + 72 * len(scan.Q)
    return _P_bar_costs_at_most("𝓡̃(P̄) ≤ (605|E| + 72|Q|)ρ²/(λ₁h²)", units, scan)


@each_split.claim("Corollary B.6", "6 (unscanned)", given=(good_round,))
def corollary_b6_unscanned(split: SplitFacts) -> Outcome:
    """Erratum 25: at a level that did not scan E, 𝓡̃_{p,h,E,[d]} ≤ 2ρ²(|E| ∨ |Q*(E)|)/(λ₁h²)."""
    truth, scanned, outcomes = split.truth, {scan.l for scan in split.scans}, []
    for level in (level for l, level in enumerate(split.trace.levels) if l not in scanned):
        size = max(len(split.E), len(truth.relevant_columns(split.E, level)))
        bound = 2 * define.size_unit(split.constants, level.h) * size
        loss, largest = (truth.exchange_loss(E, level) for E in (split.E, np.arange(split.trace.n)))
        outcomes += [at_most("𝓡̃(E) ≤ 2ρ²(|E| ∨ |Q*|)/(λ₁h²)", loss, bound, largest=largest)]
    return gravest(outcomes) if outcomes else vacuous("every level scanned the set")


@each_scan.claim("Corollary B.6", "1", given=(good_round,))
@each_scan.claim("Lemma C.2", "ahead", given=SOUND_SCANS)
def lemma_c2_ahead(scan: ScanFacts) -> Outcome:
    """Lemma C.2: a row over 2ρ√(λ₁/|Q′|) ahead of the empirical median on some Q′ is in O."""
    return _within_margin(scan.lead, ~np.isin(scan.E, scan.O), scan, "is not in O")


@each_scan.claim("Corollary B.6", "2", given=(good_round,))
@each_scan.claim("Lemma C.2", "behind", given=SOUND_SCANS)
def lemma_c2_behind(scan: ScanFacts) -> Outcome:
    """Lemma C.2: a row over 2ρ√(λ₁/|Q′|) behind the empirical median on some Q′ is in I."""
    return _within_margin(-scan.lead, ~np.isin(scan.E, scan.I), scan, "is not in I")


@each_scan.claim("Corollary B.6", "3", given=(good_round,))
@each_scan.claim("Lemma C.2", "undecided", given=SOUND_SCANS)
def lemma_c2_undecided(scan: ScanFacts) -> Outcome:
    """Lemma C.2: a row of P is within 2ρ√(λ₁/|Q′|) of the empirical median on every Q′."""
    return _within_margin(abs(scan.lead), np.isin(scan.E, scan.P), scan, "is in P")


@each_split.claim("Corollary B.6", "4", given=(good_round,))
@each_split.claim("Lemma C.3", "completions", given=SOUND_SCANS)
def lemma_c3_completions(split: SplitFacts) -> Outcome:
    """Lemma C.3: O ⊆ Õ, P ⊆ P̃ and I ⊆ Ĩ."""
    for name, rows in (("O", split.O), ("P", split.P), ("I", split.I)):
        outside = rows[~define.completion(rows, split.truth.pi)[rows]].tolist()
        if outside:
            return violated(f"{name} is not inside its completion", rows=outside)
    return vacuous("every set lies inside its completion, by definition")


@each_scan.claim("Corollary B.6", "5", given=(good_round,))
@each_scan.claim("Lemma C.3", "extension", given=SOUND_SCANS)
def lemma_c3_extension(scan: ScanFacts) -> Outcome:
    """Lemma C.3: P̃ ∩ E ⊆ P̄."""
    in_P_tilde = define.completion(scan.P, scan.truth.pi)[scan.E]
    ratio = float(scan.distance[in_P_tilde].max(initial=0)) / 8
    outside = define.without(scan.E[in_P_tilde], scan.P_bar)
    if outside:
        how = f"rows of P̃ ∩ E lie up to {8 * ratio:.4g}ρ√(λ₁/|Q′|) from the median, so not in P̄"
        return violated(how, ratio=ratio, rows=outside)
    return held(unless=len(scan.P_bar) == len(scan.E), because="P̄ is all of E", ratio=ratio)


@each_scan.claim("Lemma C.4")
def lemma_c4(scan: ScanFacts) -> Outcome:
    """Lemma C.4, on each Q′: expected row sums a, observed ones b, |a_ī − a_ι| ≤ 2 max|a − b|."""
    true_median = scan.E == define.median_row(scan.E, scan.truth.pi)
    ratio, could_fail, step = 0.0, False, max(1, _SUMS_AT_ONCE // len(scan.E))
    for first in range(0, len(scan.family), step):
        sets, b = scan.family[first : first + step], scan.row_sums[:, first : first + step]
        a = scan.constants.lambda1 * scan.truth.sums_on(scan.E, scan.Q, sets)
        R, gap = abs(a - b).max(axis=0) + ROUNDING, abs(a - a[true_median])
        is_median = abs(b - define.empirical_median(b)) <= ROUNDING  # Rounding must split no tie.
        ratios = np.where(is_median, gap, 0) / (2 * R)
        ratio, could_fail = max(ratio, float(ratios.max())), could_fail or bool((gap > 2 * R).any())
        error = rounding.sum_error(len(scan.Q), float(a.max()))
        for row, s in np.argwhere(is_median & (gap > 2 * R + error)).tolist():
            i = int(scan.E[row])
            how = f"row {i} is an empirical median, but {gap[row, s]:g} > 2R = {2 * R[s]:g}"
            return violated(how, ratio=ratio, row=i, columns=scan.Q[sets[s]].tolist())
    because = "no row's expected sum is more than 2R from the median's"
    return held(unless=not could_fail, because=because, ratio=ratio)


def _P_bar_costs_at_most(claim: str, units: int, scan: ScanFacts) -> Outcome:
    bound = units * define.size_unit(scan.constants, scan.level.h)
    loss, largest = scan.exchange_losses
    return at_most(claim, loss, bound, largest=largest, doubt=rounding.band_error(scan.level.h))


def _within_margin(lead: Matrix, rows: Mask, scan: ScanFacts, failure: str) -> Outcome:
    """On every Q′, these rows have a `lead` of at most the margin 2w(Q′) of Lemma C.2."""
    margin = 2  # Leads are in units of w(Q′) = ρ√(λ₁/|Q′|).
    far = lead > margin * (1 + ROUNDING) + scan.round.rho_error / scan.constants.rho
    ratio = float(lead.max(axis=1, initial=0)[rows].max(initial=0)) / margin
    for row, s in np.argwhere(far & rows[:, None])[:1].tolist():
        i, distance = int(scan.E[row]), float(lead[row, s])
        side = "ahead of" if scan.lead[row, s] > 0 else "behind"
        how = f"row {i} is {distance:.4g}ρ√(λ₁/|Q′|) {side} the empirical median, yet {failure}"
        Q_prime, distance = scan.Q[scan.family[s]].tolist(), round(distance, 9)
        return violated(how, ratio=ratio, row=i, columns=Q_prime, distance=distance, limit=margin)
    because = "no row is that far from the empirical median"
    return held(unless=not far.any(), because=because, ratio=ratio)
