"""The sum of each row over any set of a family, by one subtraction."""

import numpy as np

from sohlob_ref.fast._adding import EPS, Prefixes
from sohlob_ref.fast._family import Family, Intervals, Sums
from sohlob_ref.fast._instructions import WORDS, lines
from sohlob_ref.fast._operation_count import Work
from sohlob_ref.fast._sample_access import Sample
from sohlob_ref.model import Indices

# Values on the grid whose absolute values add up to less than this have exact sums in any order.
_EXACT_BELOW = 2.0**30
_CELLS_SUMMED_AT_ONCE = 2**17


class RowSums:
    """The sums of the rows of E over the sets that start and stop at the increasing `ends`.

    `prefix[e]` holds their sums over the pieces from ends[0] to ends[e], and then padding. The lead
    of one row over another that is formed from them is within `tolerance` of the reference's.

    Means of a few zeros and ones are fractions. Unless `denominator` is 0, both leads are that
    close to one fraction with this denominator.
    """

    def __init__(self, Y: Sample, E: Indices, family: Family, ends: Indices, work: Work) -> None:
        self.E, self.family, self._ends = E, family, ends
        # A column is added into the first prefix that holds it, and into 0 if there is none.
        slot = np.zeros(Y.d, dtype=np.uint32)
        slot[family.Q] = (ends.searchsorted(np.arange(family.pieces), "right") % len(ends))[
            family.piece
        ]
        width = -(-len(E) // WORDS) | 1  # An odd number of lines spreads them over the cache.
        self.prefix = lines(len(ends), width).view(np.float64).reshape(len(ends), -1)
        self.prefix[0] = 0
        mass, off_grid = np.empty(len(E)), np.empty(len(E), dtype=bool)
        scratch = np.zeros(len(ends) * WORDS)
        denominator = Y.fill(E, Prefixes(slot, self.prefix, scratch, mass, off_grid))
        largest = float(mass.max())
        Y.require_room(largest)
        work.additions += self.prefix.size

        self._inexact = np.flatnonzero(off_grid | (mass >= _EXACT_BELOW))
        # Six sums enter the two leads, each with an error below |Q|·largest·eps/2. The rest of
        # the bound covers the subtractions, and how far a stored fraction is from its value.
        rounding = 4 * (len(family.Q) + 3) * largest * EPS
        self.tolerance = rounding if len(self._inexact) else 0.0
        self.denominator = denominator if largest < 2**20 and rounding < 2**-10 else 0

    def positions(self, intervals: Intervals) -> Intervals:
        """Which two rows of `prefix` give the sums of each set."""
        position = np.zeros(self._ends[-1] + 1, dtype=np.intp)
        position[self._ends] = np.arange(len(self._ends))
        return Intervals(position[intervals.start], position[intervals.stop])

    def as_the_reference(self, Y: Sample, start: int, stop: int) -> Sums:
        """The sums over one set, with the reference's own rounding."""
        first, last = np.searchsorted(self._ends, [start, stop])
        y: Sums = (self.prefix[last] - self.prefix[first])[: len(self.E)]
        Q_prime = self.family.columns(start, stop)
        parts = len(self._inexact) * len(Q_prime) // _CELLS_SUMMED_AT_ONCE + 1
        for rows in np.array_split(self._inexact, parts):
            y[rows] = Y.block(self.E[rows], Q_prime).sum(axis=1)
        return y
