"""A quick Rasch fit, from which the samplers start."""

import numpy as np

from sohlob_ref.model import Observations
from sohlob_ref.practical._arrays import Floats, Indices, totals
from sohlob_ref.practical._noise import log_odds, logistic

ROUNDS = 30
MOMENTUM = 0.7
RIDGE = 0.5


def rasch_fit(table: Observations) -> tuple[float, Floats, Floats]:
    """An intercept, skills and eases whose sum is roughly the logit of each cell."""
    I, J, Y = table.I, table.J, table.Y
    intercept = log_odds((Y.sum() + 0.5) / (len(Y) + 1))
    skill, ease = _Effects(I, table.n), _Effects(J, table.d)
    for _ in range(ROUNDS):
        for effects in (skill, ease):
            effects.climb(Y - logistic(intercept + skill.value[I] + ease.value[J]))
    return intercept, skill.value, ease.value


class _Effects:
    """The logits of the rows, or of the columns, under gradient ascent with momentum."""

    def __init__(self, index: Indices, size: int) -> None:
        self.index = index
        self.value: Floats = np.zeros(size)
        self.velocity: Floats = np.zeros(size)
        self.greatest_curvature = np.bincount(index, minlength=size) / 4 + RIDGE

    def climb(self, residuals: Floats) -> None:
        gradient = totals(self.index, residuals, len(self.value)) - RIDGE * self.value
        self.velocity = MOMENTUM * self.velocity + gradient / self.greatest_curvature
        self.value = self.value + self.velocity
