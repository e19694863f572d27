"""Where the engine gets its sums, and a source that draws them."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from sohlob_ref.aggregate._cell_law import CellLaw
from sohlob_ref.aggregate._class_truth import ClassTruth
from sohlob_ref.model import Indices, Matrix


class Source(Protocol):
    """The samples, seen through sums."""

    def column_sums(self, sample: int, E: Indices) -> Matrix:
        """The sum over E of each of the d columns. Asking again gives the same answer."""

    def row_sums(self, sample: int, E: Indices, pieces: Sequence[Indices]) -> Matrix:
        """For each of these disjoint sets of columns, the sum over it of each row of E."""


class DrawnSource:
    """Draws each sum when it is first asked for.

    Sums over disjoint cells are independent, so their joint law is exact as long as no cell is
    drawn twice. A request that would do so is an error.
    """

    def __init__(self, truth: ClassTruth, law: CellLaw, rng: np.random.Generator) -> None:
        self._truth, self._law, self._rng = truth, law, rng
        self._drawn_rows = defaultdict[int, np.ndarray](lambda: np.zeros(len(truth.pi), dtype=bool))
        self._column_sums: list[tuple[int, Indices, Matrix]] = []

    def column_sums(self, sample: int, E: Indices) -> Matrix:
        """The sum over E of each of the d columns. Asking again gives the same answer."""
        for earlier, rows, sums in self._column_sums:
            if earlier == sample and np.array_equal(rows, E):
                return sums
        self._reserve(sample, E)
        truth = self._truth
        sums = self._draw(truth.columns.classes, truth.values.T, truth.rows.count(E))
        self._column_sums.append((sample, E, sums))
        return sums

    def row_sums(self, sample: int, E: Indices, pieces: Sequence[Indices]) -> Matrix:
        """For each of these disjoint sets of columns, the sum over it of each row of E."""
        self._reserve(sample, E)
        truth = self._truth
        classes, sums = truth.rows.classes[E], np.empty((len(pieces), len(E)))
        for index, piece in enumerate(pieces):
            sums[index] = self._draw(classes, truth.values, truth.columns.count(piece))
        return sums

    def _reserve(self, sample: int, E: Indices) -> None:
        if self._drawn_rows[sample][E].any():
            raise RuntimeError(f"some of these cells of sample {sample} were drawn before")
        self._drawn_rows[sample][E] = True

    def _draw(self, classes: Indices, values: Matrix, counts: Indices) -> Matrix:
        """A sum for each line: one of class a has counts[b] cells of values[a, b], for every b."""
        sums = np.zeros(len(classes))
        for a, line in enumerate(values):
            members = np.flatnonzero(classes == a)
            for value in np.unique(line[counts > 0]):
                cells = int(counts[line == value].sum())
                sums[members] += self._law.draw_sums(value, cells, len(members), self._rng)
        return sums
