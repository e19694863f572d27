"""The default estimator for real tables."""

from collections.abc import Callable, Sequence

import numpy as np

from sohlob_ref.model import Level, Observations
from sohlob_ref.practical._arrays import both_sides, descending, totals
from sohlob_ref.practical._staircase import Staircase, as_tournament, best_staircase


def refine(
    observations: Observations,
    levels: Sequence[Level],
    *,
    tournament: bool = False,
    rng: int | np.random.Generator = 0,
    progress: Callable[[int, int], None] | None = None,
) -> list[Staircase]:
    """Estimate one level set for each level. A heuristic: no theorem covers it."""
    table = both_sides(observations) if tournament else observations
    I, J, Y, n, d = table.I, table.J, table.Y, table.n, table.d
    row_counts, column_counts = np.bincount(I, minlength=n), np.bincount(J, minlength=d)
    centred = Y - Y.sum() / max(len(Y), 1)
    skill, ease = np.zeros(n), np.zeros(d)
    rounds = 20
    for done in range(1, rounds + 1):
        skill = totals(I, centred - ease[J], n) / (row_counts + 3)
        ease = totals(J, centred - skill[I], d) / (column_counts + 3)
        if progress is not None:
            progress(done, rounds)
    rows = descending(skill)
    if tournament:
        return [as_tournament(best_staircase(table, l.p, rows, rows[::-1]), l.p) for l in levels]
    return [best_staircase(table, level.p, rows, descending(ease)) for level in levels]
