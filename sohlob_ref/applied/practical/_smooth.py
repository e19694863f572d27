"""The smooth model: each row and column has one hidden trait, and a surface gives the chances.

Traits are drawn on a coarse grid, so that a sweep needs only sums of outcomes by grid point.
The grid shifts at random in every sweep, and averages over sweeps are therefore not coarse.
"""

from collections.abc import Callable

import numpy as np

from sohlob_ref.applied.practical._arrays import Floats, totals
from sohlob_ref.applied.practical._dice import Dice, dice_for_sweeps
from sohlob_ref.applied.practical._noise import dispersion, logistic
from sohlob_ref.applied.practical._posterior import Draw, Posterior
from sohlob_ref.applied.practical._rasch import Rasch
from sohlob_ref.applied.practical._surface import Surface
from sohlob_ref.model import Indices, Observations

POINTS = 32
GRID = np.linspace(-3.5, 3.5, POINTS)
SPACING = GRID[1] - GRID[0]
BLOCK = 2048  # rows drawn at a time, which bounds the memory
ACTIVITY_PRECISION = 16.0  # of the prior on how a trait goes with the number of observations


class SmoothModel:
    """A Gibbs sampler that starts at a Rasch fit, and can go on with more observations."""

    def __init__(self, start: Rasch, *, mirrored: bool, rng: np.random.Generator) -> None:
        self._rows, self._columns = _Traits(start.skill), _Traits(start.ease)
        self._surface = Surface(start.intercept, self._rows.unit, self._columns.unit)
        self._mirrored = mirrored
        self._rng = rng

    def posterior(
        self, table: Observations, discarded: int, kept: int, tick: Callable[[], None]
    ) -> Posterior:
        """Go on for some sweeps, and average over those that are kept."""
        rows, columns = self._rows, self._columns
        by_row, by_column = _Blocks(table), _Blocks(table.transposed())
        draws = []
        for dice in dice_for_sweeps(discarded, kept, self._rng):
            noise = self._update_surface(table, dice)
            rows.shift_grid(dice)
            rows.update(by_row, columns, self._logits(), noise, dice)
            columns.shift_grid(dice)
            columns.update(by_column, rows, self._logits().T, noise, dice)
            points = rows.point.astype(np.uint8), columns.point.astype(np.uint8)
            draws.append(Draw(*points, logistic(self._logits())))
            tick()
        return Posterior(draws[discarded:])

    def _logits(self) -> Floats:
        return self._surface.logits(self._rows.grid, self._columns.grid)

    def _update_surface(self, table: Observations, dice: Dice) -> float:
        """Draw the surface given the traits, and return the dispersion of the outcomes."""
        Y = table.Y
        pair = (self._rows.point * POINTS)[table.I] + self._columns.point[table.J]
        sums, counts = _tabulate(pair, Y, POINTS)
        chance, squares = logistic(self._logits()), float(Y @ Y)
        squared_error = squares + np.sum(counts * chance**2 - 2 * sums * chance)
        noise = dispersion(squared_error, Y.sum() - squares)
        weight = (0.5 if self._mirrored else 1) / noise  # a mirrored table has each game twice
        grids = self._rows.grid, self._columns.grid
        self._surface.update(grids, weight * sums, weight * counts, dice)
        return noise


class _Blocks:
    """The observations, split into blocks of rows, and how much each row was observed."""

    def __init__(self, table: Observations) -> None:
        by_row = np.argsort(table.I, kind="stable")
        I, J, Y = table.I[by_row], table.J[by_row], table.Y[by_row]
        self.parts: list[tuple[slice, Indices, Indices, Floats]] = []
        for first in range(0, table.n, BLOCK):
            part = slice(*np.searchsorted(I, [first, first + BLOCK]))
            offset = (I[part] - first) * POINTS
            self.parts.append((slice(first, first + BLOCK), offset, J[part], Y[part]))
        activity = np.log1p(np.bincount(I, minlength=table.n))
        self.activity = np.clip((activity - activity.mean()) / (activity.std() + 0.3), -3, 3)


class _Traits:
    """The traits of the rows (or columns). Their prior is normal, about a trend in activity."""

    def __init__(self, logits: Floats) -> None:
        self.unit = float(max(logits.std(), np.abs(logits).max() / 3) + 0.1)
        self.grid: Floats = GRID
        self.point: Indices = np.rint((logits / self.unit - GRID[0]) / SPACING).astype(np.intp)
        self._trend = 0.0

    def shift_grid(self, dice: Dice) -> None:
        self.grid = GRID + SPACING * (dice.uniform(1) - 0.5)

    def update(
        self,
        blocks: _Blocks,
        others: "_Traits",
        logits: Floats,
        noise: float,
        dice: Dice,
    ) -> None:
        """Draw every trait given those of the other side, then the trend given the traits."""
        per_success, per_trial = logits.T / noise, np.logaddexp(0, logits.T) / noise
        for rows, offset, J, Y in blocks.parts:
            prior_mean = self._trend * blocks.activity[rows]
            sums, counts = _tabulate(offset + others.point[J], Y, len(prior_mean))
            log_prior = np.outer(prior_mean, self.grid) - self.grid**2 / 2
            self.point[rows] = dice.choose(log_prior + sums @ per_success - counts @ per_trial)
        precision = blocks.activity @ blocks.activity + ACTIVITY_PRECISION
        likeliest = blocks.activity @ self.grid[self.point] / precision
        self._trend = likeliest + dice.normal(1)[0] / np.sqrt(precision)


def _tabulate(cell: Indices, outcomes: Floats, rows: int) -> tuple[Floats, Floats]:
    """The sum and the count of the outcomes in each cell of a rows × POINTS table."""
    sums = totals(cell, outcomes, rows * POINTS)
    counts = np.bincount(cell, minlength=rows * POINTS).astype(np.float64)
    return sums.reshape(rows, POINTS), counts.reshape(rows, POINTS)
