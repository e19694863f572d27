"""A level set as two orders and a cut in each row: the best one, the baseline, and its score."""

from array import array
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from sohlob_ref._errors import InputError
from sohlob_ref.applied.data import as_cells
from sohlob_ref.applied.practical._tallies import totals
from sohlob_ref.model import Indices, Level, Mask, Matrix, Observations, as_generator, inverse

# Sums of y − p smaller than this are rounding error, and count as zero.
NEGLIGIBLE = 1e-9


@dataclass(frozen=True, eq=False)
class Staircase:
    """An estimated level set.

    `row_order` lists the rows, best first, and `column_order` the columns, easiest first.
    `pi` and `eta` say the same as ranks, which is what the losses take.
    Row i is above the threshold on the first `cuts[i]` columns of `column_order`.
    In a `tournament` a player's own column is left out, even where the cut passes it
    (which happens only for p < ½).
    """

    row_order: Indices
    column_order: Indices
    cuts: Indices
    tournament: bool = False

    @property
    def pi(self) -> Indices:
        """The rank of each row, from 0 for the best."""
        return inverse(self.row_order)

    @property
    def eta(self) -> Indices:
        """The rank of each column, from 0 for the easiest."""
        return inverse(self.column_order)

    def predict(self, I: ArrayLike, J: ArrayLike) -> Mask:
        """Whether each cell (I[t], J[t]) is above the threshold. I and J broadcast."""
        rows, columns = np.asarray(I, dtype=np.intp), np.asarray(J, dtype=np.intp)
        above: Mask = self.eta[columns] < self.cuts[rows]
        if self.tournament:
            above = above & (rows != columns)
        return above


def best_staircase(
    observations: Observations, p: float, row_order: ArrayLike, column_order: ArrayLike
) -> Staircase:
    """The staircase with the largest sum of y − p inside it, for the given orders.

    On the observed cells this is exactly where the bi-isotonic least-squares fit exceeds p.
    Where unobserved cells leave a choice, a cut goes halfway.
    """
    n, d = observations.n, observations.d
    rows, columns = _as_order(row_order, n, "row"), _as_order(column_order, d, "column")
    row_position = inverse(rows)
    cell = row_position[observations.I] * d + inverse(columns)[observations.J]
    cells, which = np.unique(cell, return_inverse=True)
    row, column = np.divmod(cells, d)
    inside = _best_cells(column, totals(which, observations.Y - p, len(cells)), d)
    return Staircase(rows, columns, _cuts_around(inside, row, column, n, d)[row_position])


def as_tournament(staircase: Staircase, p: float) -> Staircase:
    """Keep the boundary on its side of the diagonal, where the probability is ½."""
    cuts, weaker = staircase.cuts, len(staircase.row_order) - 1 - staircase.pi
    cuts = np.minimum(cuts, weaker) if p >= 0.5 else np.maximum(cuts, weaker + 1)
    return Staircase(staircase.row_order, staircase.column_order, cuts, tournament=True)


def _as_order(order: ArrayLike, size: int, name: str) -> Indices:
    if np.ndim(order) != 1 or not np.array_equal(np.sort(order), np.arange(size)):
        raise InputError(f"the {name} order must hold each of 0 to {size - 1} once")
    return np.array(order, dtype=np.intp)


def _best_cells(column: Indices, gain: Matrix, d: int) -> Mask:
    """Which cells, given in reading order, the smallest best staircase holds."""
    columns = column.data  # a memoryview yields plain numbers without making a list of them
    reach = _sweep(columns[::-1], gain.data[::-1], d)[::-1]
    inside = bytearray()
    cut = d
    for j, last_useless_cut in zip(columns, reach, strict=True):
        if j < cut <= last_useless_cut:
            cut = j
        inside.append(j < cut)
    return np.array(inside, dtype=np.bool_)


def _sweep(columns: Iterable[int], gains: Iterable[float], d: int) -> "array[int]":
    """The dynamic programme, from the worst cell to the best.

    The best total so far with cuts of at most c rises with c, so only its steps are stored.
    A gain in column j adds a step at j; a loss wears down the next steps from j on. For each
    cell, the result is the column of the first step left: cuts up to there do no better than j.
    """
    height = [0.0] * d
    has_step = bytearray(d) + b"\x01"
    reach = array("q")
    for j, gain in zip(columns, gains, strict=True):
        height[j] += gain
        has_step[j] = 1
        while j < d and height[j] <= NEGLIGIBLE:
            loss, height[j], has_step[j] = height[j], 0.0, 0
            j = has_step.find(1, j)
            if j < d:
                height[j] += loss
        reach.append(j)
    return reach


def _cuts_around(inside: Mask, row: Indices, column: Indices, n: int, d: int) -> Indices:
    """Cuts by row position, halfway between the cells inside and the cells outside."""
    if not inside.any():
        return np.zeros(n, dtype=np.intp)
    if inside.all():
        return np.full(n, d, dtype=np.intp)
    least, most = np.zeros(n, dtype=np.intp), np.full(n, d, dtype=np.intp)
    np.maximum.at(least, row[inside], column[inside] + 1)
    np.minimum.at(most, row[~inside], column[~inside])
    least = np.maximum.accumulate(least[::-1])[::-1]
    most = np.minimum.accumulate(most)
    return (least + most) // 2


def borda(
    observations: Observations, levels: Sequence[Level], *, tournament: bool = False
) -> list[Staircase]:
    """Sort rows and columns by their means, and give the best staircase for each level.

    In a tournament each game is one observation (left, right, left's score), and the columns
    are in the reverse order of the rows. The tolerances play no part.
    """
    table = as_cells(observations, tournament)
    means = mean_outcomes(observations, tournament=tournament)
    rows, columns = (np.argsort(-side, kind="stable") for side in means)
    if tournament:
        return [as_tournament(best_staircase(table, l.p, rows, rows[::-1]), l.p) for l in levels]
    return [best_staircase(table, level.p, rows, columns) for level in levels]


def mean_outcomes(observations: Observations, *, tournament: bool) -> tuple[Matrix, Matrix]:
    """The mean of each row and of each column."""
    table = as_cells(observations, tournament)
    return _means(table.I, table.Y, table.n), _means(table.J, table.Y, table.d)


def _means(index: Indices, outcomes: Matrix, size: int) -> Matrix:
    """The mean outcome of each index; one that was never observed gets the overall mean."""
    counts = np.bincount(index, minlength=size)
    overall = outcomes.sum() / max(len(outcomes), 1)
    return np.where(counts > 0, totals(index, outcomes, size) / np.maximum(counts, 1), overall)


class Predictor(Protocol):
    """As much of a `Staircase` as a held-out score uses."""

    @property
    def tournament(self) -> bool:
        """Whether the observations are games."""

    def predict(self, I: Indices, J: Indices) -> Mask:
        """For each pair of a row and a column, whether the cell is above p."""


def held_out_gain(
    observations: Observations,
    levels: Sequence[Level],
    method: Callable[[Observations, Sequence[Level]], Sequence[Predictor]],
    *,
    folds: int = 5,
    rng: int | np.random.Generator = 0,
) -> list[float]:
    """The cross-validated mean of (y − p)(2R̂ − 1) for each level; higher is better.

    The observations are dealt at random into `folds` parts, and each part is scored by a fit to
    the others. When the method returns a tournament, a held-out game is scored from both sides.
    """
    count = len(observations.Y)
    if folds < 2:
        raise InputError(f"a held-out score needs at least 2 folds, not {folds}")
    if count < folds:
        raise InputError(f"{folds} folds need at least {folds} observations, not {count}")
    fold_of = as_generator(rng).permutation(count) % folds
    gains = np.zeros(len(levels))
    for fold in range(folds):
        level_sets = method(observations.where(fold_of != fold), levels)
        unseen = observations.where(fold_of == fold)
        shares = zip(level_sets, levels, strict=True)
        gains += [_total_gain(found, level.p, unseen) for found, level in shares]
    return [float(gain / count) for gain in gains]


def _total_gain(found: Predictor, p: float, unseen: Observations) -> float:
    scored = as_cells(unseen, found.tournament)
    sign = np.where(found.predict(scored.I, scored.J), 1.0, -1.0)
    return float(np.mean((scored.Y - p) * sign)) * len(unseen.Y)
