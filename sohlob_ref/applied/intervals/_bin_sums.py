"""The sums of D, D² and D³ in each bin of columns of like difficulty, for many pairs of rows.

Columns are cut into layers, in which any two cells give the same number of matches.
D is the difference between two matched outcomes. By the binomial theorem, the mean of Dʳ is a sum
of products of the two cells' moments, so its sum over layers is a sum of matrix products. The bin
depends on how many of the two cells are high: where that matters, a layer has a term for each of
the four cases. Thin layers would be nearly all zeros, and are summed pair by pair.
"""

import math
from itertools import product

import numpy as np

from sohlob_ref.applied.data import as_cells
from sohlob_ref.model import Indices, Mask, Matrix, Observations

BINS = 16
HEAD_TO_HEAD = BINS  # One more bin, for the games between the two players themselves.

_THIN = 1 / 12  # Below this share of the rows, listing a layer's pairs beats a matrix product.

_EITHER = 2  # A term takes the low cells (0), the high cells (1), or either.
_TERMS_AT_ONCE = 512
_MEMBERS_AT_ONCE = 4096

# (p, q): how much xᵖ·y^q adds to D, D² and D³.
_BY_POWERS = {
    (p, q): [math.comb(r, p) * (-1) ** q * (p + q == r) for r in (1, 2, 3)]
    for p, q in product(range(4), repeat=2)
    if 1 <= p + q <= 3
}
# For outcomes of 0 and 1 two products are enough: those of the shares of x = p and of y = q.
_BY_OUTCOMES = {(1, 0): [1, 1, 1], (0, 1): [-1, 1, -1]}


class Cells:
    """The observed cells of n rows, numbered from 1. The empty cell 0 stands for all others.

    `at[j, i]` is the number of the cell in row i and column j. `moments[r]` is the mean of Yʳ in
    each cell, for r from 0 to 3. A cell is `high` if its mean is above ½. A game is in two cells.
    """

    def __init__(self, observations: Observations, games: bool) -> None:
        table = as_cells(observations, games)
        self.n, self.games, Y = table.n, games, table.Y
        place = table.J * table.n + table.I
        observed = np.zeros(table.d * table.n, dtype=bool)
        observed[place] = True
        self.at = (np.cumsum(observed, dtype=np.int32) * observed).reshape(-1, table.n)
        self.column, self.row = np.divmod(np.append(0, np.flatnonzero(observed)), table.n)
        cell = self.at.take(place).astype(np.intp)
        self.count: Indices = np.bincount(cell)
        totals = [self.count, *(np.bincount(cell, power) for power in (Y, Y * Y, Y * Y * Y))]
        self.moments: Matrix = np.array(totals) / np.maximum(self.count, 1)
        self.high: Mask = self.moments[1] > 0.5 + 1e-9  # A mean of ½ is low, however rounded.
        self.binary = bool(np.all((Y == 0) | (Y == 1)))


def column_bins(cells: Cells) -> Indices:
    """Entry (c, j) is the bin of column j for a pair of rows that has c high cells in it.

    The pair's own cells are taken out, so that its windows depend on the other rows alone.
    """
    d = len(cells.at)
    others = np.maximum(np.bincount(cells.column[1:], minlength=d) - 2, 0)
    high = np.bincount(cells.column[cells.high], minlength=d)
    high = np.clip(high - np.arange(3)[:, None], 0, others)
    bins: Indices = BINS * (2 * high + 1) // (2 * others + 2)
    return bins


class _Layers:
    """A column has a layer for each count in it, which holds the cells with at least that count.

    `matches` is the step from the count below, so that over their common layers, cells with a and
    b observations get a ∧ b. `thin_members` lists the thin layers' (row, cell, layer), by row.
    """

    def __init__(self, cells: Cells) -> None:
        """The layers, by column and then by count."""
        base = cells.count.max() + 1
        keys, top = np.unique((cells.column * base + cells.count)[1:], return_inverse=True)
        self.column, self.least = np.divmod(keys, base)
        is_first = np.diff(self.column, prepend=-1) > 0
        self.matches = np.where(is_first, self.least, np.diff(self.least, prepend=0))

        owner, layer = _ranges(np.searchsorted(self.column, cells.column[1:]), top + 1)
        self.thin = np.bincount(layer) < _THIN * cells.n
        cell, layer = 1 + owner[self.thin[layer]], layer[self.thin[layer]]
        members = np.array([cells.row[cell], cell, layer])
        self.thin_members: Indices = members[:, np.argsort(members[0])]

    def thin_members_in(self, rows: slice) -> Indices:
        """The part of `thin_members` that is in a range of rows."""
        start, stop = np.searchsorted(self.thin_members[0], [rows.start, rows.stop])
        return self.thin_members[:, start:stop]


def _ranges(starts: Indices, stops: Indices) -> tuple[Indices, Indices]:
    """Every (t, v) with starts[t] ≤ v < stops[t]."""
    lengths = stops - starts
    owner = np.repeat(np.arange(len(lengths)), lengths)
    return owner, np.arange(len(owner)) + np.repeat(stops - np.cumsum(lengths), lengths)


class BinSums:
    """Called with two ranges of rows, gives an array [r − 1, bin, row, other row]."""

    def __init__(self, cells: Cells) -> None:
        self._cells, self._layers, self._bins = cells, _Layers(cells), column_bins(cells)
        seen, ones = cells.moments[:2]
        self._factors = np.array([seen - ones, ones]) if cells.binary else cells.moments
        self._products = _BY_OUTCOMES if cells.binary else _BY_POWERS
        self._weights = np.array(list(self._products.values()), dtype=np.float64).T
        terms = _terms(self._layers, self._bins)
        self._batches = [
            (b, inside[1:, start : start + _TERMS_AT_ONCE])
            for b in range(BINS)
            for inside in [terms[:, terms[0] == b]]
            for start in range(0, inside.shape[1], _TERMS_AT_ONCE)
        ]

    def __call__(self, rows: slice, others: slice) -> Matrix:
        shape = [len(range(self._cells.n)[side]) for side in (rows, others)]
        sums = np.zeros((3, BINS + 1, *shape))
        self._add_thick_layers(sums, rows, others)
        self._add_thin_layers(sums, rows, others)
        if self._cells.games:
            sums[:, HEAD_TO_HEAD] = self._head_to_head(rows, others)
        return sums

    def _add_thick_layers(self, sums: Matrix, rows: slice, others: slice) -> None:
        products = np.empty((len(self._products), *sums.shape[2:]))
        for b, (column, least, matches, kind, other_kind) in self._batches:
            own = self._taking_part(rows, column, least, kind)
            other = self._taking_part(others, column, least, other_kind)
            x, y = self._factors.take(own, axis=1), self._factors.take(other, axis=1)
            x *= matches[:, None]
            for out, (p, q) in zip(products, self._products, strict=True):
                np.matmul(x[p].T, y[q], out=out)
            sums[:, b] += np.tensordot(self._weights, products, 1)

    def _add_thin_layers(self, sums: Matrix, rows: slice, others: slice) -> None:
        layers, high = self._layers, self._cells.high
        own, other = layers.thin_members_in(rows), layers.thin_members_in(others)
        other = other[:, np.argsort(other[2])]
        first = np.searchsorted(other[2], np.arange(len(layers.thin) + 1))
        for start in range(0, own.shape[1], _MEMBERS_AT_ONCE):
            some = own[:, start : start + _MEMBERS_AT_ONCE]
            left, right = _ranges(first[some[2]], first[some[2] + 1])
            (i, cell, layer), (k, other_cell, _) = some.take(left, 1), other.take(right, 1)
            x, y = self._factors.take(cell, axis=1), self._factors.take(other_cell, axis=1)
            gains = self._weights @ [x[p] * y[q] for p, q in self._products] * layers.matches[layer]
            b = self._bins[high[cell].astype(np.intp) + high[other_cell], layers.column[layer]]
            place = np.ravel_multi_index((b, i - rows.start, k - others.start), sums.shape[1:])
            for total, gain in zip(sums.reshape(3, -1), gains, strict=True):
                np.add.at(total, place, gain)

    def _taking_part(self, rows: slice, column: Indices, least: Indices, kind: Indices) -> Indices:
        """For each term and row its cell, or the empty cell if that takes no part."""
        cells = self._cells
        cell = cells.at[column, rows].astype(np.intp)
        enough, high = cells.count.take(cell) >= least[:, None], cells.high.take(cell)
        cell *= enough & (high != 1 - kind[:, None])
        return cell

    def _head_to_head(self, rows: slice, others: slice) -> Matrix:
        """A game with the score y is a match of its own, with D = 2y − 1."""
        cell = self._cells.at[others, rows].T
        powers_of_D = [[-1, 2, 0, 0], [1, -4, 4, 0], [-1, 6, -12, 8]]
        return np.tensordot(powers_of_D, self._cells.moments[:, cell] * self._cells.count[cell], 1)


def _terms(layers: _Layers, bins: Indices) -> Indices:
    """Each term's bin, column, least count, number of matches, and the kinds of its two cells."""
    thick = np.array([layers.column, layers.least, layers.matches])[:, ~layers.thin]
    bins = bins[:, thick[0]]
    same = bins[0] == bins[2]
    cases = [(bins[0], same, _EITHER, _EITHER)]
    cases += [(bins[a + b], ~same, a, b) for a, b in product((0, 1), repeat=2)]
    return np.hstack(
        [
            np.vstack([b, thick, np.full_like(b, kind), np.full_like(b, other_kind)])[:, applies]
            for b, applies, kind, other_kind in cases
        ]
    )
