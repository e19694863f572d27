"""Levels, and constants at which a small matrix is split."""

import math

from hypothesis import strategies as st

from sohlob_ref.algorithms import Levels, as_levels
from sohlob_ref.model import Constants, Level, positive

# Some values are exact in binary, which makes exact ties, and some are not, which tests rounding.
_TOLERANCES = (0.5, 0.25, 0.4, 0.3, 0.2, 0.125, 0.1)
_PLACES = (0.5, 0.0, 1.0, 0.25, 0.75)
_FRACTIONS = (1.0, 0.5, 0.3, 0.0625)


@st.composite
def levels(draw: st.DrawFn) -> Level:
    """A level whose band lies in [0, 1], often touching an end of it."""
    h = draw(st.sampled_from(_TOLERANCES))
    place = draw(st.sampled_from(_PLACES))
    return Level(round(h + place * (1 - 2 * h), 6), h)


@st.composite
def constants(draw: st.DrawFn, levels: Levels, *, limit: float) -> Constants:
    """Constants with 4ρ²/(λ₁h²) = `limit` for the largest h: only larger sets are scanned.

    γ is at most `limit`, as the paper's is, so that a scan always compares rows on all of Q.
    """
    h = max(level.h for level in as_levels(levels))
    lambda1 = draw(st.sampled_from(_FRACTIONS))
    rho = h / 2 * math.sqrt(lambda1 * positive("limit", limit))
    return Constants(rho, draw(st.integers(0, math.floor(limit))), lambda1)
