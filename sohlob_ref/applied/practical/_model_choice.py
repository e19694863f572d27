"""Choosing among the models, by how well each foretells observations that it has not seen.

A `Trial` sets observations aside, and its leads are in standard errors.

`HiddenJumps` are those that the data neither prove nor rule out. A jump that is blurred by doubt
about the rows and columns looks much like a slope. Across a slope, a cell put on the wrong side of
p is still within the tolerance. Across a jump it is plainly wrong. So explanations with a jump are
weighed against the smooth model, by how well each foretells every observation from all the
others. These leads are differences in log-likelihood.
"""

from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from sohlob_ref.applied.data import as_cells
from sohlob_ref.applied.practical._draws import Draws
from sohlob_ref.applied.practical._posterior import Cliff
from sohlob_ref.applied.practical._rasch import Rasch, chances
from sohlob_ref.applied.practical._sharp import EXTREME, Jump, Places, sample_sharp
from sohlob_ref.applied.practical._tallies import Cells, dispersion, log_odds, logistic
from sohlob_ref.model import Level, Mask, Matrix, Observations

SET_ASIDE = 0.2
MOST_SET_ASIDE = 200_000
# Which sweeps of the sharp model are judged. The second look goes on from the first.
FIRST_LOOK, SECOND_LOOK = (2, 5), (5, 15)
CLEAR_LEAD = 2.5  # in standard errors
HOPELESS_LEAD = -10.0  # which only a large table can show

MOST_JUDGES = 20_000  # observations
PROBIT = 1.7  # logistic(1.7·z) is close to the normal distribution function

HALF_STEPS = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4)
STEP_ODDS = 0.1  # beforehand, of each step against the smooth model

# For a table of two values: the leads at which it is not tried, is as likely as not, and is sure.
LEAST_LEAD, EVEN_LEAD, SURE_LEAD = -15.0, 4.2, 11.0
LEAD_SCALE = 2.0  # of the log odds
NEGLIGIBLE = 0.01  # a cliff's weight
TYPICAL_HALF_JUMP = 0.1
CELLS_SWEPT, SWEEPS = 1_000_000, (20, 70)  # in all, within the least and the most sweeps

# Taking an outcome out of a fit is exact to first order only. A rival's lead is cut by these
# shares of the second-order term. A step errs much as the smooth model does, so most of it cancels.
STEP_SLACK, CLIFF_SLACK = 0.3, 1.8
# The more effects are fitted, the less exactly a lead is measured. A rival gets the benefit of
# that doubt: so much for each unit by which the root of their number exceeds FEW_EFFECTS.
FEW_EFFECTS, STEP_BENEFIT, CLIFF_BENEFIT = 4.0, 0.65, 3.1


@dataclass(frozen=True)
class Trial:
    """The observations that the models see, and those that judge them."""

    seen: Cells
    unseen: Observations
    mirrored: bool

    @staticmethod
    def deal(observations: Observations, tournament: bool, rng: np.random.Generator) -> "Trial":
        aside = _set_aside(len(observations), rng)
        seen, unseen = (as_cells(observations.where(part), tournament) for part in (~aside, aside))
        return Trial(Cells.of(seen), unseen, mirrored=tournament)

    def favours_rasch(self, rasch: Rasch, smooth: Matrix) -> bool:
        """Whether the Rasch fit clearly beats `smooth`, the estimates of the unseen cells."""
        return self._lead_in_fit(chances(self.unseen, rasch.effects), smooth) > CLEAR_LEAD

    def sharp_draws(
        self, level: Level, start: Places, smooth: Matrix, rng: np.random.Generator
    ) -> list[Places]:
        """The sharp model's draws from the seen cells; none if a first look shows it hopeless."""
        chain = sample_sharp(self.seen, level, start, rng)
        first_look = list(islice(chain, *FIRST_LOOK))
        if self.lead_of_jump(level, first_look, smooth, in_the_limit=True) < HOPELESS_LEAD:
            return []
        return list(islice(chain, *SECOND_LOOK))

    def favours_sharp(self, level: Level, draws: list[Places], smooth: Matrix) -> bool:
        """Whether the sharp draws clearly beat `smooth`, the estimates of the unseen cells.

        A clear lead in gain decides. So does a clear lead in squared error, which needs fewer
        observations to show, unless the gain is behind.
        """
        above = Places.median(draws).above(self.unseen.I, self.unseen.J)
        change = above.astype(np.float64) - (smooth > level.p)
        lead = self._lead(change, np.full(len(change), level.p))
        if lead < 0 or lead > CLEAR_LEAD:
            return lead > 0
        return self.lead_of_jump(level, draws, smooth) > CLEAR_LEAD

    def favours_two_values(self, level: Level, draws: list[Places], smooth: Matrix) -> bool:
        """Whether `smooth` does more harm than good where it goes beyond the values of the jump."""
        jump = Jump.mean(self.seen, level, draws, near=1)
        high = np.mean([draw.above(self.unseen.I, self.unseen.J) for draw in draws], axis=0)
        flat = jump.low + (jump.high - jump.low) * high
        return self._lead_in_fit(flat, flat + smooth - np.clip(smooth, jump.low, jump.high)) >= 0

    def lead_of_jump(
        self, level: Level, draws: list[Places], smooth: Matrix, *, in_the_limit: bool = False
    ) -> float:
        """How far the sharp draws lead `smooth` in squared error, in standard errors.

        The smooth estimates are cut to the range of the jump, since only the boundary matters.
        `in_the_limit` forgives the error that comes of averaging so few draws.
        """
        I, J = self.unseen.I, self.unseen.J
        jump = Jump.measure(self.seen, level, Places.median(draws))
        high, size = np.mean([draw.above(I, J) for draw in draws], axis=0), jump.high - jump.low
        forgiven = size**2 * float(high @ (1 - high)) / (len(draws) - 1) if in_the_limit else 0.0
        smooth = np.clip(smooth, jump.low, jump.high)
        return self._lead_in_fit(jump.low + size * high, smooth, forgiven)

    def _lead_in_fit(self, challenger: Matrix, holder: Matrix, forgiven: float = 0.0) -> float:
        """By how many standard errors the challenger has the smaller squared error."""
        return self._lead(challenger - holder, (challenger + holder) / 2, forgiven / 2)

    def _lead(self, change: Matrix, even: Matrix, start: float = 0.0) -> float:
        """start + Σ change·(y − even) in standard errors, were `even` the true means."""
        Y = self.unseen.Y
        copies = 2 if self.mirrored else 1
        # With few observations a lucky run shows too little spread, so the model's is used too.
        shown = np.sum((change * (Y - even)) ** 2)
        expected = np.sum(change**2 * (even * (1 - even) - Y * (1 - Y)))
        return float((start + change @ (Y - even)) / np.sqrt(copies * max(shown, expected) + 1e-12))


def cells_set_aside(cells: Observations, tournament: bool, rng: np.random.Generator) -> Mask:
    """Which of these distinct cells judge a trial. A pair of players has one fate in both."""
    if not tournament:
        return _set_aside(len(cells), rng)
    pair = np.minimum(cells.I, cells.J) * cells.d + np.maximum(cells.I, cells.J)
    pairs, which = np.unique(pair, return_inverse=True)
    return _set_aside(len(pairs), rng)[which]


def _set_aside(count: int, rng: np.random.Generator) -> Mask:
    return rng.random(count) < min(SET_ASIDE, MOST_SET_ASIDE / max(count, 1))


class HiddenJumps:
    """Some observations, and the normal law that all the others give the logit of each."""

    def __init__(
        self, table: Observations, smooth: Draws, mirrored: bool, rng: np.random.Generator
    ) -> None:
        self._judges = judges = table.where(rng.random(len(table)) * len(table) < MOST_JUDGES)
        self._smooth, self._share, Y = smooth, 0.5 if mirrored else 1.0, judges.Y
        chance, mean, deviation = smooth.moments(judges.I, judges.J)
        self._noise = dispersion(float(np.sum((Y - chance) ** 2)), float(Y @ (1 - Y)))
        leverage = np.minimum(deviation**2 * chance * (1 - chance) / self._noise, 0.5)
        variance = deviation**2 / (1 - leverage)
        self._mean = mean - variance * (Y - chance) / self._noise
        self._deviation = np.sqrt(variance)
        self._chance = logistic(self._mean / np.sqrt(1 + np.pi * variance / 8))
        self._second_order = self._share * float(leverage @ leverage)
        self._doubt = max(float(np.sqrt(self._share * leverage.sum())) - FEW_EFFECTS, 0)

    def step_risk(self, level: Level) -> float:
        """The chance that the surface has a step across the band, where it passes p."""
        above, odds = self._above(level.p), 0.0
        for half in (half for half in HALF_STEPS if half > level.h - 0.01):
            low, high = max(level.p - half, 0), min(level.p + half, 1)
            outside = self._chance - np.clip(self._chance, low, high)
            lead = self._lead(low + (high - low) * above + outside)
            lead += STEP_BENEFIT * self._doubt - STEP_SLACK * self._second_order
            odds += STEP_ODDS * np.exp(min(lead, 50))
        return float(odds / (1 + odds))

    def two_values(self, cells: Cells, rng: np.random.Generator) -> tuple[Cliff, Places] | None:
        """A flat cliff and its boundary, unless the data rule it out.

        A table that is costly to sweep must first look clearly like two values.
        """
        if len(self._judges) == 0:
            return None
        lowest, highest = np.quantile(self._chance, [0.05, 0.95])
        contours = np.linspace(lowest, highest, 7)[1:-1]
        lead, p = max((self._lead_of_contour(p), p) for p in contours.tolist())
        sweeps = min(CELLS_SWEPT // len(cells.means), SWEEPS[1])
        slack, benefit = CLIFF_SLACK * self._second_order, CLIFF_BENEFIT * self._doubt
        if lead - slack < (LEAST_LEAD - benefit if sweeps >= SWEEPS[0] else SURE_LEAD):
            return None
        level, sweeps = Level(p, TYPICAL_HALF_JUMP), max(sweeps, SWEEPS[0])
        rows, columns = self._smooth.row_means(), self._smooth.transposed().row_means()
        start = Places.interleaved(rows - p, rows.mean() - columns)
        draws = list(islice(sample_sharp(cells, level, start, rng, near=1), sweeps // 7, sweeps))
        jump = Jump.mean(cells, level, draws, near=1)
        lead = self._lead_of_draws(draws, jump) - slack
        odds = np.exp(min(lead + benefit - EVEN_LEAD, 20) / LEAD_SCALE)
        is_sure = lead > SURE_LEAD and sweeps == SWEEPS[1]  # A short chain only casts doubt.
        weight = 1.0 if is_sure else float(odds / (1 + odds))
        if weight < NEGLIGIBLE:
            return None
        return replace(Cliff.of(draws, jump, flat=True), weight=weight), Places.median(draws)

    def _lead_of_contour(self, p: float) -> float:
        """The lead of the best two values, one on each side of the surface's contour at p."""
        above = self._above(p)
        sides = np.column_stack([1 - above, above])
        return self._lead(sides @ np.linalg.lstsq(sides, self._judges.Y, rcond=None)[0])

    def _lead_of_draws(self, draws: list[Places], jump: Jump) -> float:
        """Averaging few draws costs some lead, and half as many twice that. It is given back."""
        judges = self._judges
        own_part = np.exp(np.clip(jump.evidence(judges.Y, 1), -50, 50))
        high = np.array([draw.above(judges.I, judges.J) for draw in draws])
        leads = []
        for some in (high, *np.array_split(high, 2)):
            above = some.mean(axis=0)
            above /= above + (1 - above) * own_part
            leads.append(self._lead(jump.low + (jump.high - jump.low) * above))
        return 2 * leads[0] - (leads[1] + leads[2]) / 2

    def _above(self, p: float) -> Matrix:
        """The chance that each observed cell is above p, were its own outcome unknown."""
        boundary = log_odds(min(max(p, EXTREME), 1 - EXTREME))
        return logistic(PROBIT * (self._mean - boundary) / self._deviation)

    def _lead(self, rival: Matrix) -> float:
        ours, theirs = (np.clip(chance, EXTREME, 1 - EXTREME) for chance in (self._chance, rival))
        Y = self._judges.Y
        lead = Y @ np.log(theirs / ours) + (1 - Y) @ np.log((1 - theirs) / (1 - ours))
        return float(lead) * self._share / self._noise
