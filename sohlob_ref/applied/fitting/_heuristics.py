"""The methods refine and borda, which both end in a staircase."""

import functools
from itertools import pairwise

import numpy as np

from sohlob_ref.applied.fitting._estimate import Estimate, Estimates, Order
from sohlob_ref.applied.fitting._request import Request
from sohlob_ref.applied.practical import Staircase, borda, both_sides, refine
from sohlob_ref.model import Indices, Observations

_GUARANTEES = {
    "refine": "refine is a heuristic: no theorem covers it.",
    "borda": "borda is a baseline that sorts by means: no theorem of the paper covers it.",
}


def estimate(observations: Observations, games: bool, request: Request) -> Estimates:
    """Run the requested method."""
    table = both_sides(observations) if games else observations
    found = staircases(observations, games, request)
    rows = _with_ties(found[0].row_order, table)
    columns = _with_ties(found[0].column_order, table.transposed())
    each = [Estimate(rows, columns, _runs(staircase)) for staircase in found]
    return Estimates(each, _GUARANTEES[request.method], overall=(rows, columns))


def staircases(observations: Observations, games: bool, request: Request) -> list[Staircase]:
    """The requested method's staircase for each level."""
    if request.method == "borda":
        return borda(observations, request.levels, tournament=games)
    progress = functools.partial(request.report, "refining")
    return refine(
        observations, request.levels, tournament=games, rng=request.seed, progress=progress
    )


def _runs(staircase: Staircase) -> Indices:
    cuts = staircase.cuts[staircase.row_order]
    positions = np.flatnonzero(cuts)
    return np.column_stack([positions, np.zeros_like(positions), cuts[positions]])


def _with_ties(order: Indices, table: Observations) -> Order:
    """Neighbours in the order that have the very same observations share a rank."""
    by_row = np.lexsort((table.Y, table.J, table.I))
    ends = np.cumsum(np.bincount(table.I, minlength=table.n))
    records = np.split(np.column_stack([table.J, table.Y])[by_row], ends[:-1])
    keys = [records[i].tobytes() for i in order.tolist()]
    starts_a_tie = [True, *(before != after for before, after in pairwise(keys))]
    return Order(order, np.maximum.accumulate(np.arange(1, len(order) + 1) * starts_a_tie))
