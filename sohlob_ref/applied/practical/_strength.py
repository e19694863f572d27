"""Overall strength: what a row is expected to score on all columns, whatever the threshold.

It is skill in a Rasch model (for games, Bradley–Terry), corrected where the chances jump: the
cells beside a jump place a row precisely. Only that correction is random. It has a seed of its own
and numbers the rows and columns by their fingerprints, so no name or user's seed can change it.
"""

import graphlib
from dataclasses import dataclass
from itertools import islice

import numpy as np

from sohlob_ref.applied.data import as_cells
from sohlob_ref.applied.practical import _rasch, _tallies
from sohlob_ref.applied.practical._model_choice import Trial, cells_set_aside
from sohlob_ref.applied.practical._rasch import by_effect, chances, newton_step
from sohlob_ref.applied.practical._repeats import discounted, fingerprints, without_copies
from sohlob_ref.applied.practical._sharp import Places, sample_sharp
from sohlob_ref.applied.practical._staircase import mean_outcomes
from sohlob_ref.applied.practical._tallies import Cells, totals, without_noise
from sohlob_ref.model import Indices, Level, Matrix, Observations, inverse

EQUAL_WITHIN = 1e-8  # Strengths this close differ by rounding alone.
_WINNING_MARGIN = 1000 * EQUAL_WITHIN

LEARNING_ROUNDS = 6
MOST_STEPS = 30
SETTLED = 1e-8  # a Newton step this short, in logits, is the last
IMAGINED_EFFECTS = 4  # of size 1, which steady the learned spread of a few rows
TREND_PRECISION = 16.0  # of the prior on how an effect goes with activity, in spreads
FIRST_RIDGE = 0.03  # weak, since a strong one hides that like meets like
INTERCEPT_RIDGE = 0.01
# The final fit trusts the prior this many times more than the model would. Real outcomes share
# judges, days and batches, so a short record says less than independent ones would.
CAUTION = 2.0

CELLS_SWEPT, FINAL_SWEEPS = 10**7, (12, 100)  # in all, within the least and the most sweeps
FEWEST_JUDGES = 50  # cells set aside
DIGITS = 6  # of a logit; beyond them, rounding errors depend on the names
LEAST_JUMP = 0.02
SURE_LEAD = 4.0  # in standard errors
RIVAL_WEIGHT = 2.0  # of a lag behind two kinds of column, which some true jumps only match
# Where the sharp model is true, the gap between the models is the part of the logistic fit's
# error that it removes, so the mean square of the gap stays below that fit's variance.
MOST_DISCORD = 1.2
FARTHEST = 4.0  # standard errors that a strength may lie from the logistic one

ALTERNATIONS = 12
IMAGINED_CELLS = 5  # with no residual, which shrink the factor of a short row


def strengths(observations: Observations, *, tournament: bool) -> tuple[Matrix, Matrix]:
    """Scores that rise with a row's expected share of all columns, and with a column's ease.

    They are the same for any numbering of the rows and columns, and any number of copies of the
    table. In a tournament each game is one observation, and ease is minus strength.
    """
    table = without_copies(as_cells(observations, tournament))
    if exact := without_noise(table, tournament):
        return mean_outcomes(exact, tournament=tournament)
    n, d, Y = table.n, table.d, table.Y
    if np.ptp(Y) == 0:
        return np.zeros(n), np.zeros(d)
    cells = Cells.of(_tallies.in_unit_range(table)[0])
    effects = _sharpened(LogisticStrength.fit(cells), tournament)
    skill, ease = effects[:n], effects[n:-1]
    if not tournament:
        return skill, ease
    strength = _winners_first((skill - ease) / 2, table)
    return strength, -strength


def _winners_first(strength: Matrix, table: Observations) -> Matrix:
    """If one order fits every game, move the strengths just enough to give such an order."""
    winners, losers = table.I[table.Y == 1], table.J[table.Y == 1]
    if 2 * len(winners) < len(table) or np.bincount(losers, minlength=table.n).all():
        return strength
    beaten: dict[int, list[int]] = {player: [] for player in range(table.n)}
    for winner, loser in zip(winners.tolist(), losers.tolist(), strict=True):
        beaten[winner].append(loser)
    try:
        upwards = list(graphlib.TopologicalSorter(beaten).static_order())
    except graphlib.CycleError:
        return strength
    raised, lowered = strength.tolist(), strength.tolist()
    for winner in upwards:
        for loser in beaten[winner]:
            raised[winner] = max(raised[winner], raised[loser] + _WINNING_MARGIN)
    for winner in reversed(upwards):
        for loser in beaten[winner]:
            lowered[loser] = min(lowered[loser], lowered[winner] - _WINNING_MARGIN)
    middle: Matrix = np.add(raised, lowered) / 2
    return middle


@dataclass(frozen=True)
class LogisticStrength:
    """A Rasch fit that learns its own prior, and what its effects were fitted to and with.

    The counts of `cells` are discounted for repeats that agree, and `noise` is their dispersion.
    """

    cells: Cells
    noise: float
    effects: Matrix
    ridge: Matrix
    centre: Matrix

    @staticmethod
    def fit(cells: Cells) -> "LogisticStrength":
        """Take turns to fit the effects, and to learn their prior and the weight of a cell."""
        means = cells.means
        sides = [slice(0, means.n), slice(means.n, -1)]
        met = by_effect(means, np.ones(len(means)))
        activities = [_tallies.activity(met[side]) for side in sides]
        ridge = np.append(np.full(means.n + means.d, FIRST_RIDGE), INTERCEPT_RIDGE)
        centre, weights = np.zeros(len(ridge)), cells.counts
        effects = newton_step(means, centre, ridge, centre, weights)
        for _ in range(LEARNING_ROUNDS):
            effects += newton_step(means, effects, ridge, centre, weights)
            chance = chances(means, effects)
            known = by_effect(means, weights * chance * (1 - chance))
            for side, active in zip(sides, activities, strict=True):
                prior = _learn_prior(effects[side], known[side], ridge[side], centre[side], active)
                ridge[side], centre[side] = prior
            ridge[:-1] *= _rasch.loosening(cells, effects)
            worth, noise = discounted(cells, chance), cells.dispersion(chance)
            weights = worth.counts / noise
        ridge[:-1] *= CAUTION
        for _ in range(MOST_STEPS):
            step = newton_step(means, effects, ridge, centre, weights)
            effects += step
            if np.abs(step).max() < SETTLED:
                break
        return LogisticStrength(worth, noise, effects, ridge, centre)

    def variances(self) -> Matrix:
        """How uncertain each effect is, given the others."""
        means, weights = self.cells.means, self.cells.counts / self.noise
        chance = chances(means, self.effects)
        return 1 / (by_effect(means, weights * chance * (1 - chance)) + self.ridge)


def _learn_prior(
    effects: Matrix, information: Matrix, ridge: Matrix, centre: Matrix, active: Matrix
) -> tuple[float, Matrix]:
    """A better precision and centres for one side, by MacKay's fixed point of the evidence."""
    from_data = information / (information + ridge)
    departure = effects - centre
    variance = (departure @ departure + IMAGINED_EFFECTS) / (from_data.sum() + IMAGINED_EFFECTS)
    trend = (departure + from_data * centre) @ active / (from_data @ active**2 + TREND_PRECISION)
    return 1 / variance, trend * active


def _sharpened(fit: LogisticStrength, tournament: bool) -> Matrix:
    """The effects of the fit, corrected by the sharp model if that clearly finds a jump.

    Each model's estimate is weighed by its precision. If the two differ by more than chance, the
    jump is not the whole story, and the logistic fit stands.
    """
    n, effects = fit.cells.means.n, fit.effects
    row_class, column_class = fingerprints(fit.cells, tournament)
    rows, columns = (inverse(np.argsort(x, kind="stable")) for x in (row_class, column_class))
    draws = _draws_if_sharp(_renumbered(fit, rows, columns), tournament)
    if not draws:
        return effects
    skill, skill_doubt = _on_scale(effects[:n], [draw.rows[rows] for draw in draws], row_class)
    eases = [-draw.columns[columns] for draw in draws]
    ease, ease_doubt = _on_scale(effects[n:-1], eases, column_class)
    gap = np.concatenate([skill, ease, effects[-1:]]) - effects
    variance, doubt = fit.variances(), np.concatenate([skill_doubt, ease_doubt, [0]])
    discord = (gap**2 + doubt / 2) / variance
    if max(discord[:n].mean(), discord[n:-1].mean()) > MOST_DISCORD:
        return effects
    limit = FARTHEST * np.sqrt(variance)
    corrected: Matrix = effects + np.clip(gap * variance / (variance + doubt), -limit, limit)
    return corrected


def _renumbered(fit: LogisticStrength, rows: Indices, columns: Indices) -> LogisticStrength:
    """The same fit, with row i called rows[i] and column j called columns[j]."""
    n, d, means = len(rows), len(columns), fit.cells.means
    cells = fit.cells.rearranged(n, d, rows[means.I], columns[means.J])
    old = inverse(np.concatenate([rows, n + columns, [n + d]]))
    return LogisticStrength(cells, fit.noise, fit.effects[old], fit.ridge[old], fit.centre[old])


def _draws_if_sharp(fit: LogisticStrength, tournament: bool) -> list[Places]:
    """Draws from the sharp model, or none if it does not win a trial on whole cells."""
    cells, rng = fit.cells, np.random.default_rng(0)
    aside = cells_set_aside(cells.means, tournament, rng)
    if np.count_nonzero(aside) < FEWEST_JUDGES:
        return []
    seen, unseen = cells.where(~aside), cells.means.where(aside)
    n, weights = unseen.n, seen.counts / fit.noise
    effects = _rasch.refitted(seen.means, fit.effects, fit.ridge / CAUTION, fit.centre, weights)
    expected = _rasch.logits(unseen, effects)
    boundary, level = _best_step(expected, unseen.Y)
    heights = effects[:n] + effects[-1] - boundary, -effects[n:-1]
    start = Places.interleaved(*(side.round(DIGITS) for side in heights))
    trial, smooth = Trial(seen, unseen, tournament), _tallies.logistic(expected)
    draws = trial.sharp_draws(level, start, smooth, rng)
    lead = trial.lead_of_jump(level, draws, smooth) if draws else 0.0
    if lead < SURE_LEAD:
        return []
    rival = _with_two_kinds(seen, unseen, effects, np.random.default_rng(0))
    if lead + RIVAL_WEIGHT * trial.lead_of_jump(level, draws, rival) < SURE_LEAD:
        return []
    kept = int(np.clip(CELLS_SWEPT / len(cells.means), *FINAL_SWEEPS))
    return list(islice(sample_sharp(cells, level, draws[-1], rng), 2, 2 + kept))


def _best_step(logit: Matrix, Y: Matrix) -> tuple[float, Level]:
    """The logit at which one step up fits the outcomes best, and the level that it crosses."""
    logit = logit.round(DIGITS)
    order = np.argsort(logit, kind="stable")
    below, sums = np.arange(1, len(Y)), np.cumsum(Y[order])[:-1]
    low, high = sums / below, (Y.sum() - sums) / below[::-1]
    best = np.argmax((high - low) * np.sqrt(below * below[::-1]))
    p = float(np.clip((low[best] + high[best]) / 2, LEAST_JUMP, 1 - LEAST_JUMP))
    h = float(max((high[best] - low[best]) / 2, LEAST_JUMP))
    return float(logit[order[best : best + 2]].mean()), Level(p, h)


def _on_scale(effects: Matrix, places: list[Matrix], classes: Indices) -> tuple[Matrix, Matrix]:
    """The mean and variance of each class's draws, the k-th place counting as the k-th effect."""
    scale, sizes = np.sort(effects), np.bincount(classes) * len(places)
    drawn = np.array([scale[inverse(np.argsort(place))] for place in places])
    mean = (totals(classes, drawn.sum(axis=0), len(sizes)) / sizes)[classes]
    variance = totals(classes, np.sum((drawn - mean) ** 2, axis=0), len(sizes)) / sizes
    return mean, variance[classes]


def _with_two_kinds(
    seen: Cells, unseen: Observations, effects: Matrix, rng: np.random.Generator
) -> Matrix:
    """Estimates of the unseen cells: the logistic fit, plus a product that fits its residuals.

    This explains an apparent jump by two kinds of column, and rows that lean towards one, such as
    workers who favour one of two answers. A logistic fit then misses so much that the sharp model
    can beat it, by ranking the workers on one kind of task alone.
    """
    table, flipped = seen.means, seen.means.transposed()
    residuals = table.Y - chances(table, effects)
    kind = rng.standard_normal(table.d)
    for _ in range(ALTERNATIONS):
        leaning = _of_unit_size(_factor(table, residuals, _of_unit_size(kind)))
        kind = _factor(flipped, residuals, leaning)
    product = leaning[unseen.I] * kind[unseen.J]
    estimates: Matrix = np.clip(chances(unseen, effects) + product, 0, 1)
    return estimates


def _factor(table: Observations, residuals: Matrix, of_columns: Matrix) -> Matrix:
    """The rows' factors by ridge regression, given those of the columns."""
    other = of_columns[table.J]
    size = totals(table.I, other**2, table.n) + IMAGINED_CELLS
    return totals(table.I, residuals * other, table.n) / size


def _of_unit_size(factor: Matrix) -> Matrix:
    return factor / float(np.sqrt(np.mean(factor**2)) + 1e-12)
