"""A ridge-penalised Rasch fit: the start of the smooth model, and its fallback.

On a mirrored tournament it is a Bradley–Terry fit.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sohlob_ref.applied.practical._arrays import Floats, totals
from sohlob_ref.applied.practical._noise import logistic
from sohlob_ref.applied.practical._posterior import Draw, Posterior
from sohlob_ref.model import Observations

RIDGES = (1.0, 0.3, 0.1, 0.03, 0.01)
NEWTON_STEPS = 3
LONGEST_STEP = 4.0  # in logits
MOST_DIRECTIONS = 40  # of conjugate gradients, for one Newton step
RESIDUAL_SHARE = 1e-3  # of the squared residual, at which they stop
ROUNDINGS = 32


@dataclass(frozen=True)
class Rasch:
    """The logit of cell (i, j) is intercept + skill[i] + ease[j]."""

    intercept: float
    skill: Floats
    ease: Floats
    ridge: float

    @staticmethod
    def tuned(seen: Observations, unseen: Observations) -> "Rasch":
        """Weaken the ridge for as long as that predicts the unseen observations better."""
        best = Rasch(0.0, np.zeros(seen.n), np.zeros(seen.d), np.inf).refit(seen, RIDGES[0])
        for ridge in RIDGES[1:]:
            weaker = best.refit(seen, ridge)
            if weaker._log_loss(unseen) >= best._log_loss(unseen):
                break
            best = weaker
        return best

    def refit(self, table: Observations, ridge: float) -> "Rasch":
        """The fit to a table, found by Newton's method from this one."""
        effects = np.concatenate([self.skill, self.ease, [self.intercept]])
        for _ in range(NEWTON_STEPS):
            effects = effects + _newton_step(table, effects, ridge)
        return Rasch(effects[-1], effects[: table.n], effects[table.n : -1], ridge)

    def logits(self, table: Observations) -> Floats:
        return self.intercept + self.skill[table.I] + self.ease[table.J]

    def matching(self, table: Observations) -> float:
        """The correlation between a row's skill and the hardness of the columns that it meets."""
        if len(table) == 0:
            return 0.0
        covariance = np.cov(self.skill[table.I], -self.ease[table.J], bias=True)
        return float(covariance[0, 1] / np.sqrt(covariance[0, 0] * covariance[1, 1] + 1e-12))

    def posterior(self) -> Posterior:
        """The fit in the form of the smooth model's: roundings to evenly staggered grids."""
        draws = []
        for shift in (np.arange(ROUNDINGS) + 0.5) / ROUNDINGS:
            rows, skills = _rounded(self.skill, shift)
            columns, eases = _rounded(self.ease, shift)
            draws.append(Draw(rows, columns, logistic(self.intercept + skills[:, None] + eases)))
        return Posterior(draws)

    def _log_loss(self, table: Observations) -> float:
        logits = self.logits(table)
        return float(np.sum(np.logaddexp(0, logits) - table.Y * logits))


def _rounded(values: Floats, shift: float) -> tuple[NDArray[np.uint8], Floats]:
    """The nearest of 256 grid points to each value, and the grid."""
    spacing = (np.ptp(values) + 1e-9) / 255
    points = np.floor((values - values.min()) / spacing + shift)
    return points.astype(np.uint8), values.min() + spacing * (np.arange(256) + 0.5 - shift)


def _logits(table: Observations, effects: Floats) -> Floats:
    """`effects` holds the skills, then the eases, then the intercept."""
    logits: Floats = (effects[: table.n] + effects[-1])[table.I] + effects[table.n :][table.J]
    return logits


def _by_effect(table: Observations, values: Floats) -> Floats:
    """For each effect, the sum of the values of the observations that it enters."""
    by_row, by_column = totals(table.I, values, table.n), totals(table.J, values, table.d)
    return np.concatenate([by_row, by_column, [values.sum()]])


def _newton_step(table: Observations, effects: Floats, ridge: float) -> Floats:
    chance = logistic(_logits(table, effects))
    weights = chance * (1 - chance)

    def curvature(direction: Floats) -> Floats:
        return _by_effect(table, weights * _logits(table, direction)) + ridge * direction

    gradient = _by_effect(table, table.Y - chance) - ridge * effects
    step = _solve(curvature, _by_effect(table, weights) + ridge, gradient)
    return step * LONGEST_STEP / float(np.abs(step).max(initial=LONGEST_STEP))


def _solve(times: Callable[[Floats], Floats], diagonal: Floats, target: Floats) -> Floats:
    """An x with times(x) close to the target, by preconditioned conjugate gradients."""
    x, residual, direction = np.zeros(len(target)), target, target / diagonal
    size = residual @ direction
    small_enough = RESIDUAL_SHARE * size + 1e-12
    for _ in range(MOST_DIRECTIONS):
        if size <= small_enough:
            break
        image = times(direction)
        stride = size / (direction @ image)
        x, residual = x + stride * direction, residual - stride * image
        previous, size = size, residual @ (residual / diagonal)
        direction = residual / diagonal + size / previous * direction
    return x
