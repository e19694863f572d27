"""Relations between the losses, which hold for any estimates at all."""

import numpy as np

from sohlob_ref.invariants._conclusions import loss_covers_both_sides
from sohlob_ref.invariants._final_scenes import EstimatesScene
from sohlob_ref.invariants._registry import each_estimates
from sohlob_ref.invariants._verdicts import Outcome, at_most, held, vacuous, violated
from sohlob_ref.model import (
    Level,
    classification_loss,
    column_loss,
    frobenius_loss,
    kendall_tau,
    permutation_loss,
    row_loss,
)


@each_estimates.claim("Lemma A.1", "upper")
def lemma_a1_upper(scene: EstimatesScene) -> Outcome:
    """Lemma A.1: 𝓛_{p,h} ≤ 2(𝓡 + 𝓒), with one at (p − h/2, h/2) and one at (p + h/2, h/2)."""
    rows_below, columns_below = _one_sided_losses(scene, scene.level.lower_half())
    rows_above, columns_above = _one_sided_losses(scene, scene.level.upper_half())
    bound = 2 * min(rows_below + columns_above, rows_above + columns_below)
    return at_most("𝓛 ≤ 2(𝓡 + 𝓒)", _loss(scene), bound, largest=_largest_loss(scene))


@each_estimates.claim("Lemma A.1", "lower")
def lemma_a1_lower(scene: EstimatesScene) -> Outcome:
    """Lemma A.1: 𝓡_{p,h} ∨ 𝓒_{p,h} ≤ 𝓛_{p,h}."""
    return loss_covers_both_sides(*_one_sided_losses(scene, scene.level), _loss(scene))


@each_estimates.claim("Frobenius bound (classification)")
def frobenius_classification(scene: EstimatesScene) -> Outcome:
    """Section 1.1: L_{0,1,NA}(1{M̂ ≥ p}) ≤ ‖M̂ − M‖²/h², with the constant of erratum 12."""
    M, M_hat, level = scene.truth.M, scene.M_hat, scene.level
    if M_hat is None:
        return vacuous("there is no estimate of M")
    loss = classification_loss(M, M_hat >= level.p, level)
    squared_error = float(((M_hat - M) ** 2).sum())
    largest = sum(int(side.sum()) for side in level.sides(M)) if squared_error else 0
    return at_most("L ≤ ‖M̂ − M‖²/h²", loss, squared_error / level.h**2, largest=largest)


@each_estimates.claim("Frobenius bound (permutation)")
def frobenius_permutation(scene: EstimatesScene) -> Outcome:
    """Section 2.2: 𝓛_{p,h} ≤ 𝓛_F/(2h)², with the constant of erratum 12."""
    bound = frobenius_loss(scene.truth, scene.pi_hat, scene.eta_hat) / (2 * scene.level.h) ** 2
    return at_most("𝓛 ≤ 𝓛_F/(2h)²", _loss(scene), bound, largest=_largest_loss(scene))


def noisy_sorting(scene: EstimatesScene) -> str | None:
    """The premise of the Kendall identity: at p = ½, exactly the better player's cells are high."""
    M, pi, eta = scene.truth.M, scene.truth.pi, scene.truth.eta
    if scene.level.p == 0.5 and np.array_equal(eta, len(pi) - 1 - pi):
        high, low = scene.level.sides(M)
        better = pi[:, None] < pi[None, :]
        if np.array_equal(high, better) and np.array_equal(low, better.T):
            return None
    return "M is not a noisy-sorting matrix at this level"


@each_estimates.claim("Kendall identity", given=(noisy_sorting,))
def kendall_identity(scene: EstimatesScene) -> Outcome:
    """Section 6.1: 𝓛_{½,h} = 2·d_KT(π̂, π), with the columns in π̂ reversed (erratum 15)."""
    reverse = len(scene.pi_hat) - 1 - scene.pi_hat
    loss = permutation_loss(scene.truth, scene.pi_hat, reverse, scene.level)
    distance = kendall_tau(scene.pi_hat, scene.truth.pi)
    if loss != 2 * distance:
        return violated(f"𝓛 = {loss}, but d_KT = {distance}", loss=loss, distance=distance)
    return held(unless=distance == 0, because="π̂ is the true order")


def _loss(scene: EstimatesScene) -> int:
    return permutation_loss(scene.truth, scene.pi_hat, scene.eta_hat, scene.level)


def _one_sided_losses(scene: EstimatesScene, level: Level | None) -> tuple[int, int]:
    """𝓡 and 𝓒. A level outside [0, 1] has an empty side, and loses nothing."""
    if level is None:
        return 0, 0
    truth = scene.truth
    return row_loss(truth, scene.pi_hat, level), column_loss(truth, scene.eta_hat, level)


def _largest_loss(scene: EstimatesScene) -> int:
    """A ceiling on 𝓛: twice the rarer side of the level set, or 0 if M is sorted perfectly."""
    if frobenius_loss(scene.truth, scene.pi_hat, scene.eta_hat) == 0:
        return 0
    return 2 * min(int(side.sum()) for side in scene.level.sides(scene.truth.M))
