"""A threshold with its tolerance, and which side of it an entry of M lies on."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sohlob_ref._errors import InputError
from sohlob_ref.model._types import Mask
from sohlob_ref.model._validation import positive, probability

# In floating point 0.2 + 0.1 > 0.3 and 0.3 − 0.1 < 0.2, which could leave the values of a
# two-valued matrix inside its own band. An entry this close to p ± h counts as lying on it.
BOUNDARY_TOLERANCE = 1e-12


@dataclass(frozen=True)
class Level:
    """A threshold p in [0, 1] and a tolerance h in (0, 1] (Section 2.1)."""

    p: float
    h: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "p", probability("the threshold p", self.p))
        object.__setattr__(self, "h", positive("the tolerance h", self.h))
        if self.h > 1:
            raise InputError(f"the tolerance h must be at most 1, not {self.h:g}")
        if self.h <= BOUNDARY_TOLERANCE:
            raise InputError(f"the tolerance h = {self.h:g} is lost in rounding: use h > 1e-12")

    def sides(self, M: ArrayLike) -> tuple[Mask, Mask]:
        """Where M ≥ p + h, and where M ≤ p − h. An entry within 1e-12 of a boundary is on it."""
        entries = np.asarray(M)
        high = entries >= self.p + self.h - BOUNDARY_TOLERANCE
        low = entries <= self.p - self.h + BOUNDARY_TOLERANCE
        return high, low

    def lower_half(self) -> "Level | None":
        """(p − h/2, h/2), the band from p − h to p; None if its threshold is below 0."""
        return level_if_in_range(self.p - self.h / 2, self.h / 2)

    def upper_half(self) -> "Level | None":
        """(p + h/2, h/2), the band from p to p + h; None if its threshold is above 1."""
        return level_if_in_range(self.p + self.h / 2, self.h / 2)


def level_if_in_range(p: float, h: float) -> Level | None:
    """The level (p, h), or None where p leaves [0, 1]: one side is then empty, every loss 0."""
    return Level(p, h) if 0 <= p <= 1 else None
