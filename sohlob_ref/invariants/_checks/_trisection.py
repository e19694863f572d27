"""The lemmas on one scan and its trisection: B.1 to B.3, and C.2 to C.4.

Corollary B.6 and item 2.b of Theorem B.5 repeat their conclusions, on the event ξᵏ.
"""

import numpy as np

from sohlob_ref.invariants import _definitions as define
from sohlob_ref.invariants._checks._properties import property_1
from sohlob_ref.invariants._conclusions import edges_are_true
from sohlob_ref.invariants._premises import good_round, small_gamma, xi
from sohlob_ref.invariants._registry import each_scan, each_split
from sohlob_ref.invariants._scenes import ScanScene, SplitScene
from sohlob_ref.invariants._verdicts import ROUNDING, Outcome, at_most, held, vacuous, violated
from sohlob_ref.model import Indices, Mask, exchange_loss


def sound_scans(scene: ScanScene | SplitScene) -> str | None:
    """The premise of a trisection: Property 1 and ξ, at every level that scanned the set."""
    scans = scene.siblings if isinstance(scene, ScanScene) else scene.scans
    return next(filter(None, (xi(scan) or property_1(scan) for scan in scans)), None)


@each_scan.claim("Lemma B.1", given=(xi, property_1))
def lemma_b1(scan: ScanScene) -> Outcome:
    """Lemma B.1: the scan adds only true edges, G_ii′ = 1 ⇒ π(i) < π(i′)."""
    return edges_are_true(scan.new_edges, scan.truth.pi)


@each_split.claim("Theorem B.5", "2.b", given=(good_round,))
@each_split.claim("Lemma B.2", given=(sound_scans,))
def lemma_b2(split: SplitScene) -> Outcome:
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
def lemma_b3(scan: ScanScene) -> Outcome:
    """Lemma B.3: 𝓡̃_{p,h,P̄,[d]} ≤ 3744ρ²(|E| ∨ |Q|)/(λ₁h²), with the ρ² of erratum 10."""
    M, columns = scan.truth.M, np.arange(scan.trace.d)
    bound = 3744 * define.size_unit(scan.constants, scan.level.h) * max(len(scan.E), len(scan.Q))
    loss = exchange_loss(M, scan.P_bar, columns, scan.level)
    largest = exchange_loss(M, scan.E, columns, scan.level)
    return at_most("𝓡̃(P̄) ≤ 3744ρ²(|E| ∨ |Q|)/(λ₁h²)", loss, bound, largest=largest)


@each_scan.claim("Corollary B.6", "1", given=(good_round,))
@each_scan.claim("Lemma C.2", "ahead", given=(sound_scans,))
def lemma_c2_ahead(scan: ScanScene) -> Outcome:
    """Lemma C.2: a row over 2ρ√(λ₁/|Q′|) ahead of the empirical median on some Q′ is in O."""
    return _far_rows_are_in(scan.O, scan.lead > 2 * (1 + ROUNDING), scan, "is not in O")


@each_scan.claim("Corollary B.6", "2", given=(good_round,))
@each_scan.claim("Lemma C.2", "behind", given=(sound_scans,))
def lemma_c2_behind(scan: ScanScene) -> Outcome:
    """Lemma C.2: a row over 2ρ√(λ₁/|Q′|) behind the empirical median on some Q′ is in I."""
    return _far_rows_are_in(scan.I, -scan.lead > 2 * (1 + ROUNDING), scan, "is not in I")


@each_scan.claim("Corollary B.6", "3", given=(good_round,))
@each_scan.claim("Lemma C.2", "undecided", given=(sound_scans,))
def lemma_c2_undecided(scan: ScanScene) -> Outcome:
    """Lemma C.2: a row of P is within 2ρ√(λ₁/|Q′|) of the empirical median on every Q′."""
    decided = np.setdiff1d(scan.E, scan.P)
    return _far_rows_are_in(decided, abs(scan.lead) > 2 * (1 + ROUNDING), scan, "is in P")


@each_split.claim("Corollary B.6", "4", given=(good_round,))
@each_split.claim("Lemma C.3", "completions", given=(sound_scans,))
def lemma_c3_completions(split: SplitScene) -> Outcome:
    """Lemma C.3: O ⊆ Õ, P ⊆ P̃ and I ⊆ Ĩ."""
    for name, rows in (("O", split.O), ("P", split.P), ("I", split.I)):
        outside = rows[~define.completion(rows, split.truth.pi)[rows]].tolist()
        if outside:
            return violated(f"{name} is not inside its completion", rows=outside)
    return vacuous("every set lies inside its completion, by definition")


@each_scan.claim("Corollary B.6", "5", given=(good_round,))
@each_scan.claim("Lemma C.3", "extension", given=(sound_scans,))
def lemma_c3_extension(scan: ScanScene) -> Outcome:
    """Lemma C.3: P̃ ∩ E ⊆ P̄."""
    in_P_tilde = define.completion(scan.P, scan.truth.pi)[scan.E]
    ratio = float(scan.distance[in_P_tilde].max(initial=0)) / 8
    outside = define.without(scan.E[in_P_tilde], scan.P_bar)
    if outside:
        how = f"rows of P̃ ∩ E lie up to {8 * ratio:.4g}ρ√(λ₁/|Q′|) from the median, so not in P̄"
        return violated(how, ratio=ratio, rows=outside)
    return held(unless=len(scan.P_bar) == len(scan.E), because="P̄ is all of E", ratio=ratio)


@each_scan.claim("Lemma C.4")
def lemma_c4(scan: ScanScene) -> Outcome:
    """Lemma C.4, on each Q′: expected row sums a, observed ones b, |a_ī − a_ι| ≤ 2 max|a − b|."""
    a, b = scan.constants.lambda1 * scan.M @ scan.family.T, scan.row_sums
    R = abs(a - b).max(axis=0) + ROUNDING
    gap = abs(a - a[scan.E == define.median_row(scan.E, scan.truth.pi)])
    ratios = np.where(define.at_the_median(b), gap, 0) / (2 * R)
    ratio = float(ratios.max(initial=0))
    for row, s in np.argwhere(ratios > 1).tolist():
        how = f"row {scan.E[row]} is an empirical median, but {gap[row, s]:g} > 2R = {2 * R[s]:g}"
        return violated(how, ratio=ratio, row=int(scan.E[row]), columns=_columns(scan, s))
    because = "no row's expected sum is more than 2R from the median's"
    return held(unless=not (gap > 2 * R).any(), because=because, ratio=ratio)


def _far_rows_are_in(part: Indices, far: Mask, scan: ScanScene, failure: str) -> Outcome:
    """Every row that is `far` from the empirical median on some set belongs to `part`."""
    for row, s in np.argwhere(far & ~np.isin(scan.E, part)[:, None])[:1].tolist():
        i, lead = int(scan.E[row]), float(scan.lead[row, s])
        side = "ahead of" if lead > 0 else "behind"
        how = f"row {i} is {abs(lead):.4g}ρ√(λ₁/|Q′|) {side} the empirical median, yet {failure}"
        return violated(
            how, row=i, columns=_columns(scan, s), distance=round(abs(lead), 9), limit=2
        )
    return held(unless=not far.any(), because="no row is that far from the empirical median")


def _columns(scan: ScanScene, s: int) -> list[int]:
    return [int(j) for j in scan.Q[scan.family[s]]]
