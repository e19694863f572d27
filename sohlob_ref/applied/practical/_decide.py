"""From the two models' estimates to one pair of orders and nested staircases."""

from collections.abc import Mapping, Sequence

import numpy as np

from sohlob_ref.applied.practical._arrays import Floats, positions
from sohlob_ref.applied.practical._boundary_search import BoundarySearch
from sohlob_ref.applied.practical._posterior import Posterior
from sohlob_ref.applied.practical._sharp import Places
from sohlob_ref.applied.practical._staircase import Staircase, as_tournament
from sohlob_ref.model import Indices, Level, Observations

ALTERNATIONS = 3


def decide(
    table: Observations,
    levels: Sequence[Level],
    smooth: Posterior,
    sharp: Mapping[Level, Places],
    *,
    tournament: bool,
    rng: np.random.Generator,
) -> list[Staircase]:
    """A staircase for each level: from `sharp` where it has the level, else from `smooth`."""
    smooth_levels = [level for level in levels if level not in sharp]
    rows, columns = _orders(smooth, [level.p for level in smooth_levels], sharp, tournament)
    cuts = {level: np.sort(sharp[level].cuts())[::-1][positions(rows)] for level in sharp}
    if smooth_levels:
        search = BoundarySearch(smooth, table, rng)
        cuts |= {level: search.cuts(level.p, rows, columns) for level in smooth_levels}
    cuts = _nested(cuts)
    staircases = [Staircase(rows, columns, cuts[level]) for level in levels]
    if tournament:
        return [as_tournament(found, l.p) for found, l in zip(staircases, levels, strict=True)]
    return staircases


def _orders(
    smooth: Posterior, thresholds: list[float], sharp: Mapping[Level, Places], tournament: bool
) -> tuple[Indices, Indices]:
    """Sort by the sharp cuts, then by the smooth cuts, then by the estimated means.

    A row's smooth cuts depend on the order of the columns and the other way round, so the two
    sides take turns.
    """
    flipped = smooth.transposed()
    row_keys = _keys(smooth.row_means(), [places.cuts() for places in sharp.values()])
    column_keys = _keys(flipped.row_means(), [one.transposed().cuts() for one in sharp.values()])

    def orders() -> tuple[Indices, Indices]:
        if tournament:
            players = np.lexsort(column_keys - row_keys)
            return players, players[::-1]
        return np.lexsort(-row_keys), np.lexsort(-column_keys)

    for _ in range(ALTERNATIONS if thresholds else 0):
        row_keys[1] = smooth.total_cuts(orders()[1], thresholds)
        column_keys[1] = flipped.total_cuts(orders()[0], thresholds)
    return orders()


def _keys(means: Floats, sharp_cuts: list[Indices]) -> Floats:
    """Three sort keys, the weakest first. The middle one, the smooth cuts, is not yet known."""
    nothing = np.zeros(len(means))
    return np.array([means, nothing, sum(sharp_cuts, nothing)])


def _nested(cuts: dict[Level, Indices]) -> dict[Level, Indices]:
    """Make the cuts fall as p rises. Of two levels that disagree, the earlier one stands."""
    settled: dict[Level, Indices] = {}
    for level, own in cuts.items():
        for other, theirs in settled.items():
            if other.p <= level.p:
                own = np.minimum(own, theirs)
            if other.p >= level.p:
                own = np.maximum(own, theirs)
        settled[level] = own
    return settled
