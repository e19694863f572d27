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
_TERMS_AT_ONCE = 512

# (p, q): how much xᵖ·y^q adds to D, D² and D³.
_BY_POWERS = {
    (p, q): [math.comb(r, p) * (-1) ** q * (p + q == r) for r in (1, 2, 3)]
    for p, q in product(range(4), repeat=2)
    if 1 <= p + q <= 3
}
# For outcomes of 0 and 1 two products are enough: those of the shares of x = p and of y = q.
_BY_OUTCOMES = {(1, 0): [1, 1, 1], (0, 1): [-1, 1, -1]}


class BinSums:
    """Called with two ranges of rows, gives an array [r − 1, bin, row, other row]."""

    def __init__(self, cells: Cells) -> None:
        self._cells = cells
        seen, ones = cells.moments[:2]
        self._factors = np.array([seen - ones, ones]) if cells.binary else cells.moments
        self._products = _BY_OUTCOMES if cells.binary else _BY_POWERS
        terms = _terms(cells)
        self._batches = [
            (b, inside[1:, start : start + _TERMS_AT_ONCE])
            for b in range(BINS)
            for inside in [terms[:, terms[0] == b]]
            for start in range(0, inside.shape[1], _TERMS_AT_ONCE)
        ]

    def __call__(self, rows: slice, others: slice) -> Matrix:
        shape = [len(range(self._cells.n)[side]) for side in (rows, others)]
        sums, products = np.zeros((3, BINS + 1, *shape)), np.empty((len(self._products), *shape))
        weights = np.array(list(self._products.values()), dtype=np.float64).T
        for b, (column, least, matches, kind, other_kind) in self._batches:
            own = self._taking_part(rows, column, least, kind)
            other = self._taking_part(others, column, least, other_kind)
            used = own.any(axis=1) & other.any(axis=1)
            x, y = (self._factors.take(cell[used], axis=1) for cell in (own, other))
            x *= matches[used, None]
            for out, (p, q) in zip(products, self._products, strict=True):
                np.matmul(x[p].T, y[q], out=out)
            sums[:, b] += np.tensordot(weights, products, 1)
        if self._cells.games:
            sums[:, HEAD_TO_HEAD] = self._head_to_head(rows, others)
        return sums

    def _taking_part(self, rows: slice, column: Indices, least: Indices, kind: Indices) -> Indices:
        """For each term and row its cell, or the empty cell if that takes no part."""
        cells = self._cells
        cell = cells.at[column, rows].astype(np.intp)
        cell *= (cells.count.take(cell) >= least[:, None]) & (
            cells.high.take(cell) != 1 - kind[:, None]
        )
        return cell

    def _head_to_head(self, rows: slice, others: slice) -> Matrix:
        """A game with the score y is a match of its own, with D = 2y − 1."""
        cell = self._cells.at[others, rows].T
        powers_of_D = [[-1, 2, 0, 0], [1, -4, 4, 0], [-1, 6, -12, 8]]
        return np.tensordot(powers_of_D, self._cells.moments[:, cell] * self._cells.count[cell], 1)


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
