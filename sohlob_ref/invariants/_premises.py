"""The good events, and the condition on γ, as premises. Each says why it fails, or None."""

import math

from sohlob_ref.invariants._definitions import size_unit
from sohlob_ref.invariants._final_scenes import LossScene, RunScene
from sohlob_ref.invariants._scenes import EnvelopesScene, RoundScene, ScanScene, SplitScene

InRound = RoundScene | EnvelopesScene | ScanScene | SplitScene


def xi(scan: ScanScene) -> str | None:
    """ξ occurred in this scan."""
    return None if scan.xi.occurred else "ξ did not occur"


def xi_env(scene: EnvelopesScene) -> str | None:
    """ξ_env occurred for these envelopes."""
    return None if scene.xi_env.occurred else "ξ_env did not occur"


def good_before_round(scene: EnvelopesScene | ScanScene) -> str | None:
    """ξᵏ⁻¹ occurred."""
    return None if scene.round.good_before else "a good event of an earlier round did not occur"


def good_envelope(scan: ScanScene) -> str | None:
    """ξ_env occurred for the envelope of this scan. Round 1 needs none."""
    return xi_env(scan.round.envelopes[scan.l]) if scan.round.k > 1 else None


def good_earlier_scans(scan: ScanScene) -> str | None:
    """ξ occurred for the levels that scanned the same set before this one."""
    earlier = scan.siblings[: scan.siblings.index(scan)]
    return next(filter(None, map(xi, earlier)), None)


def good_round(scene: InRound) -> str | None:
    """ξᵏ occurred."""
    round_ = scene if isinstance(scene, RoundScene) else scene.round
    return None if round_.good else "a good event did not occur, in this round or before"


def good_round_or_unknown(scene: InRound) -> str | None:
    """ξᵏ occurred, or cannot be decided: without the truth, it is assumed."""
    return None if scene.trace.truth is None else good_round(scene)


def good_run(scene: RunScene | LossScene) -> str | None:
    """ξᴷ occurred."""
    run = scene if isinstance(scene, RunScene) else scene.run
    return None if run.good else "a good event of the run did not occur"


def small_gamma(scene: ScanScene | LossScene) -> str | None:
    """γ admits every set with λ₁|Q′| > 576ρ²/h², which are those that Lemma B.3's proof uses."""
    smallest_used = math.floor(576 * size_unit(scene.constants, scene.level.h)) + 1
    return (
        None if scene.constants.gamma <= smallest_used else "γ shuts out sets that the proof uses"
    )
