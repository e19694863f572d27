"""The sums of D, D² and D³ in each bin, for many pairs of rows at once.

D is the difference between two matched outcomes. By the binomial theorem, the sum of Dʳ over
columns is a matrix product of the cells' moments. Two things in it depend on both rows, and are
split into terms that depend on one row at a time:

- cells with a and b observations give a ∧ b matches. A column has a term for each count in it,
  and a cell takes part in those up to its own;
- the bin depends on how many of the two cells are high. Where that matters, a column has a term
  for each of the four cases.
"""

import math
from itertools import product

import numpy as np

from sohlob_ref.applied.intervals._cells import Cells
from sohlob_ref.applied.intervals._windows import BINS, HEAD_TO_HEAD, column_bins
from sohlob_ref.model import Indices, Matrix

_EITHER = 2  # A term takes the low cells (0), the high cells (1), or either.
_TERMS_AT_ONCE = 1024


class BinSums:
    """Called with two ranges of rows, gives an array [r − 1, bin, row, other row]."""

    def __init__(self, cells: Cells) -> None:
        self._cells = cells
        powers = (1, 2) if cells.binary else (1, 2, 3)  # For 0 and 1, D³ is D.
        self._expansions = [_expansion(r, cells.binary) for r in powers]
        terms = _terms(cells)
        self._batches = [
            (b, inside[1:, start : start + _TERMS_AT_ONCE])
            for b in range(BINS)
            for inside in [terms[:, terms[0] == b]]
            for start in range(0, inside.shape[1], _TERMS_AT_ONCE)
        ]

    def __call__(self, rows: slice, others: slice) -> Matrix:
        cells = self._cells
        sums = np.zeros((3, BINS + 1, *(len(range(cells.n)[side]) for side in (rows, others))))
        moments = cells.moments[: len(self._expansions[-1])]
        for b, (column, least, matches, kind, other_kind) in self._batches:
            own = self._taking_part(rows, column, least, kind)
            other = self._taking_part(others, column, least, other_kind)
            used = (own.max(axis=1) >= 0) & (other.max(axis=1) >= 0)
            x = moments.take(own[used], axis=1) * matches[used, None]
            y = moments.take(other[used], axis=1)
            for total, expansion in zip(sums, self._expansions, strict=False):
                left, right = x[: len(expansion)], np.tensordot(expansion, y[: len(expansion)], 1)
                total[b] += left.reshape(-1, x.shape[2]).T @ right.reshape(-1, y.shape[2])
        if cells.binary:
            sums[2] = sums[0]
        if cells.games:
            sums[:, HEAD_TO_HEAD] = self._head_to_head(rows, others)
        return sums

    def _taking_part(self, rows: slice, column: Indices, least: Indices, kind: Indices) -> Indices:
        """For each term and row its cell, or −1, the empty cell, if that takes no part."""
        cells = self._cells
        cell = cells.at[column, rows].astype(np.intp)
        takes_part = (cells.count[cell] >= least[:, None]) & (cells.high[cell] != 1 - kind[:, None])
        return np.where(takes_part, cell, -1)

    def _head_to_head(self, rows: slice, others: slice) -> Matrix:
        """A game with the score y is a match of its own, with D = 2y − 1."""
        cell = self._cells.at[others, rows].T
        powers_of_D = [[-1, 2, 0, 0], [1, -4, 4, 0], [-1, 6, -12, 8]]
        return np.tensordot(powers_of_D, self._cells.moments[:, cell] * self._cells.count[cell], 1)


def _expansion(r: int, binary: bool) -> Matrix:
    """Entry (p, q) is the factor of xᵖ·y^q in (x − y)ʳ. For 0 and 1, no power is above 1."""
    top = 1 if binary else r
    factors = np.zeros((top + 1, top + 1))
    for p in range(r + 1):
        factors[min(p, top), min(r - p, top)] += math.comb(r, p) * (-1) ** (r - p)
    return factors


def _terms(cells: Cells) -> Indices:
    """Each term's bin, column, least count, number of matches, and the kinds of its two cells."""
    layers = _layers(cells)
    bins = column_bins(cells)[:, layers[0]]
    same = bins[0] == bins[2]
    cases = [(bins[0], same, _EITHER, _EITHER)]
    cases += [(bins[a + b], ~same, a, b) for a, b in product((0, 1), repeat=2)]
    return np.hstack(
        [
            np.vstack([b, layers, np.full_like(b, kind), np.full_like(b, other_kind)])[:, applies]
            for b, applies, kind, other_kind in cases
        ]
    )


def _layers(cells: Cells) -> Indices:
    """For each count in each shared column: the column, the count, and its step from the last."""
    shared = (cells.count > 0) & (cells.in_each_column(cells.count > 0)[cells.column] > 1)
    base = cells.count.max() + 1
    column, count = np.divmod(np.unique((cells.column * base + cells.count)[shared]), base)
    is_first = np.diff(column, prepend=-1) > 0
    return np.array([column, count, np.where(is_first, count, np.diff(count, prepend=0))])
