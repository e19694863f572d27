"""Column sums and row sums of samples that are held in memory."""

import numpy as np

from sohlob_ref._errors import InputError
from sohlob_ref.algorithms import RunStarted
from sohlob_ref.fast._compile import compiled
from sohlob_ref.fast._family import Family, Sums
from sohlob_ref.fast._work import Work
from sohlob_ref.model import Indices, Matrix

# Multiples of 2⁻²⁰ whose absolute values add up to less than 2³⁰ have exact sums in any order.
_GRID, _EXACT_BELOW = 2.0**20, 2.0**30
_LARGEST_SUM = 1e300


class DenseEngine:
    """What both engines share: the three samples of the current round, and the count of work."""

    def __init__(self, given: RunStarted) -> None:
        self.given, self.work = given, Work()
        self.Y: dict[int, Matrix] = {}

    def start_round(self, samples: tuple[int, int, int]) -> None:
        self.Y.clear()
        for k in samples:
            # One layout and one flag for every input, so that each kernel is compiled once.
            self.Y[k] = np.require(self.given.samples[k], requirements=["C", "A"]).view()
            self.Y[k].flags.writeable = False

    def column_sums(self, sample: int, E: Indices) -> Sums:
        Y = self.Y[sample]
        self.work.additions += len(E) * Y.shape[1]
        if Y.shape[1] == 1:  # NumPy adds a lone column pairwise, and several row after row.
            sums: Sums = Y[E].sum(axis=0)
        else:
            sums = np.zeros(Y.shape[1])
            _add_rows(Y, E, sums)
        _require_room(abs(sums).max())
        return sums


class RowSums:
    """The sums of the rows of E over any set of a family, as `prefix[stop] - prefix[start]`.

    A difference between two rows that is formed this way is within `tolerance` of the reference's.
    """

    def __init__(self, Y: Matrix, E: Indices, family: Family, work: Work) -> None:
        self.E, self.family = E, family
        self.prefix = np.zeros((family.pieces + 1, len(E)))
        scratch = np.empty((family.pieces, 8))
        mass, off_grid = _fill_prefix(Y, E, family.Q, family.piece, self.prefix, scratch)
        _require_room(mass)
        work.additions += len(E) * (len(family.Q) + family.pieces)

        # Six sums enter the two differences, each with an error below |Q|·mass·eps/2.
        rounding = 4 * (len(family.Q) + 2) * mass * float(np.finfo(np.float64).eps)
        self.tolerance = rounding if off_grid or mass >= _EXACT_BELOW else 0.0


def _require_room(largest: float) -> None:
    if not largest < _LARGEST_SUM:
        raise InputError(f"the samples' values are too large: their sums pass {_LARGEST_SUM:g}")


@compiled
def _add_rows(Y: Matrix, E: Indices, sums: Sums) -> None:
    for i in range(len(E)):
        row = Y[E[i]]
        for j in range(len(sums)):
            sums[j] += row[j]


@compiled
def _fill_prefix(
    Y: Matrix, E: Indices, Q: Indices, piece: Indices, prefix: Matrix, scratch: Matrix
) -> tuple[float, bool]:
    """Fill `prefix`; return the largest absolute sum of a row, and if any entry is off the grid.

    Rows are taken several at a time, so that each write to `prefix` fills a cache line.
    """
    pieces, width = scratch.shape
    largest, off_grid = 0.0, False
    for first in range(0, len(E), width):
        count = min(width, len(E) - first)
        scratch.fill(0.0)
        for r in range(count):
            row, mass = Y[E[first + r]], 0.0
            for j in range(len(Q)):
                entry = row[np.uintp(Q[j])]
                scratch[np.uintp(piece[j]), r] += entry
                mass += abs(entry)
                off_grid |= np.floor(entry * _GRID) != entry * _GRID
            largest = max(largest, mass)
        for g in range(pieces):
            before, after = prefix[g, first:], prefix[g + 1, first:]
            for r in range(count):
                after[r] = before[r] + scratch[g, r]
    return largest, off_grid
