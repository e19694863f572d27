"""The baseline: sort by means, then take the best staircase."""

from collections.abc import Sequence

import numpy as np

from sohlob_ref.applied.practical._arrays import Floats, both_sides, descending, totals
from sohlob_ref.applied.practical._staircase import Staircase, as_tournament, best_staircase
from sohlob_ref.model import Indices, Level, Observations


def borda(
    observations: Observations, levels: Sequence[Level], *, tournament: bool = False
) -> list[Staircase]:
    """Sort rows and columns by their means, and give the best staircase for each level.

    In a tournament each game is one observation (left, right, left's score), and the columns
    are in the reverse order of the rows. The tolerances play no part.
    """
    table = both_sides(observations) if tournament else observations
    rows, columns = map(descending, mean_outcomes(observations, tournament=tournament))
    if tournament:
        return [as_tournament(best_staircase(table, l.p, rows, rows[::-1]), l.p) for l in levels]
    return [best_staircase(table, level.p, rows, columns) for level in levels]


def mean_outcomes(observations: Observations, *, tournament: bool) -> tuple[Floats, Floats]:
    """The mean of each row and of each column."""
    table = both_sides(observations) if tournament else observations
    return _means(table.I, table.Y, table.n), _means(table.J, table.Y, table.d)


def _means(index: Indices, outcomes: Floats, size: int) -> Floats:
    """The mean outcome of each index; one that was never observed gets the overall mean."""
    counts = np.bincount(index, minlength=size)
    overall = outcomes.sum() / max(len(outcomes), 1)
    return np.where(counts > 0, totals(index, outcomes, size) / np.maximum(counts, 1), overall)
