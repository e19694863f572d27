"""The methods refine and borda, which both end in a staircase."""

import functools

import numpy as np

from sohlob_ref.applied.fitting._estimate import Estimate, Estimates, Order
from sohlob_ref.applied.fitting._request import Request
from sohlob_ref.applied.practical import (
    EQUAL_WITHIN,
    Staircase,
    borda,
    both_sides,
    mean_outcomes,
    record_hashes,
    refine,
    strengths,
)
from sohlob_ref.model import Indices, Mask, Matrix, Observations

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
    overall = _overall(observations, games, request.method)
    return Estimates(each, _GUARANTEES[request.method], overall=overall)


def staircases(observations: Observations, games: bool, request: Request) -> list[Staircase]:
    """The requested method's staircase for each level."""
    if request.method == "borda":
        return borda(observations, request.levels, tournament=games)
    progress = functools.partial(request.report, "refining")
    return refine(
        observations, request.levels, tournament=games, rng=request.seed, progress=progress
    )


def _overall(observations: Observations, games: bool, method: str) -> tuple[Order, Order]:
    """The rows and the columns by strength, which for borda is the mean."""
    score = mean_outcomes if method == "borda" else strengths
    rows, columns = map(_by_score, score(observations, tournament=games))
    return rows, rows.reversed() if games else columns


def _by_score(scores: Matrix) -> Order:
    """Highest first. Equal scores share a rank, and are listed in the order of their labels."""
    order = np.argsort(-scores)
    ranks = _shared_ranks(-np.diff(scores[order]) > EQUAL_WITHIN)
    return Order(order[np.lexsort((order, ranks))], ranks)


def _shared_ranks(falls: Mask) -> Indices:
    """Ranks such as 1, 2, 2, 4, from whether each position is worse than the one before."""
    return np.maximum.accumulate(np.arange(1, len(falls) + 2) * np.append(True, falls))


def _runs(staircase: Staircase) -> Indices:
    cuts = staircase.cuts[staircase.row_order]
    positions = np.flatnonzero(cuts)
    return np.column_stack([positions, np.zeros_like(positions), cuts[positions]])


def _with_ties(order: Indices, table: Observations) -> Order:
    """Neighbours in a staircase that have the very same observations share a place."""
    return Order(order, _shared_ranks(np.diff(record_hashes(table)[order]) != 0))
