"""The methods refine and borda, which both end in a staircase."""

import functools

import numpy as np

from sohlob_ref.fitting._estimate import Estimate, Estimates, Order
from sohlob_ref.fitting._request import Request
from sohlob_ref.model import Observations
from sohlob_ref.practical import Staircase, borda, refine

_GUARANTEES = {
    "refine": "refine is a heuristic: no theorem covers it.",
    "borda": "borda is a baseline that sorts by means: no theorem of the paper covers it.",
}


def estimate(observations: Observations, games: bool, request: Request) -> Estimates:
    """Run the requested method."""
    each = [_as_estimate(staircase) for staircase in staircases(observations, games, request)]
    return Estimates(each, _GUARANTEES[request.method])


def staircases(observations: Observations, games: bool, request: Request) -> list[Staircase]:
    """The requested method's staircase for each level."""
    if request.method == "borda":
        return borda(observations, request.levels, tournament=games)
    progress = functools.partial(request.report, "refining")
    return refine(
        observations, request.levels, tournament=games, rng=request.seed, progress=progress
    )


def _as_estimate(staircase: Staircase) -> Estimate:
    cuts = staircase.cuts[staircase.row_order]
    positions = np.flatnonzero(cuts)
    runs = np.column_stack([positions, np.zeros_like(positions), cuts[positions]])
    return Estimate(Order.strict(staircase.row_order), Order.strict(staircase.column_order), runs)
