"""The trial that chooses among the models, on observations set aside."""

from dataclasses import dataclass

import numpy as np

from sohlob_ref.applied.practical._arrays import Floats, both_sides
from sohlob_ref.applied.practical._noise import logistic
from sohlob_ref.applied.practical._rasch import Rasch
from sohlob_ref.applied.practical._sharp import Jump, Places
from sohlob_ref.model import Level, Observations

SET_ASIDE = 0.2
MOST_SET_ASIDE = 200_000
CLEAR_LEAD = 2.5  # in standard errors
MOST_MATCHING = 0.4  # a correlation


@dataclass(frozen=True)
class Trial:
    """The observations that the models see, and those that judge them."""

    seen: Observations
    unseen: Observations
    mirrored: bool

    @staticmethod
    def deal(observations: Observations, tournament: bool, rng: np.random.Generator) -> "Trial":
        share = min(SET_ASIDE, MOST_SET_ASIDE / max(len(observations), 1))
        aside = rng.random(len(observations)) < share
        seen, unseen = observations.where(~aside), observations.where(aside)
        if tournament:
            return Trial(both_sides(seen), both_sides(unseen), mirrored=True)
        return Trial(seen, unseen, mirrored=False)

    def favours_rasch(self, rasch: Rasch, smooth: Floats) -> bool:
        """Whether to give up the smooth model, whose estimates of the unseen cells are `smooth`.

        It supposes that who meets whom says nothing about their traits. On a ladder or in an
        adaptive test that is far from true, and it loses the overall order.
        """
        if rasch.matching(self.seen) > MOST_MATCHING:
            return True
        return self._fits_clearly_better(logistic(rasch.logits(self.unseen)), smooth)

    def favours_sharp(self, level: Level, draws: list[Places], smooth: Floats) -> bool:
        """Whether the sharp draws clearly beat `smooth`, the estimates of the unseen cells.

        A clear lead in gain decides. So does a clear lead in squared error, which needs fewer
        observations to show, unless the gain is behind. For that comparison the smooth
        estimates are cut to the range of the jump, since only this level matters.
        """
        I, J = self.unseen.I, self.unseen.J
        places = Places.median(draws)
        change = places.above(I, J).astype(np.float64) - (smooth > level.p)
        lead = self._lead(change, np.full(len(I), level.p))
        if lead < 0 or lead > CLEAR_LEAD:
            return lead > 0
        jump = Jump.measure(self.seen, level, places)
        chance_of_high = np.mean([draw.above(I, J) for draw in draws], axis=0)
        sharp = jump.low + (jump.high - jump.low) * chance_of_high
        return self._fits_clearly_better(sharp, np.clip(smooth, jump.low, jump.high))

    def _fits_clearly_better(self, challenger: Floats, holder: Floats) -> bool:
        """Whether the challenger's estimates have clearly the smaller squared error."""
        return self._lead(challenger - holder, (challenger + holder) / 2) > CLEAR_LEAD

    def _lead(self, change: Floats, even: Floats) -> float:
        """Σ change·(y − even) in standard errors, were `even` the true mean of each outcome."""
        Y = self.unseen.Y
        copies = 2 if self.mirrored else 1
        # With few observations a lucky run shows too little spread, so the model's is used too.
        shown = np.sum((change * (Y - even)) ** 2)
        expected = np.sum(change**2 * (even * (1 - even) - Y * (1 - Y)))
        return float(change @ (Y - even) / np.sqrt(copies * max(shown, expected) + 1e-12))
