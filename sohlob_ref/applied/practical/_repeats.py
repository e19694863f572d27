"""What repeats in a table: observations that echo one another, and rows with the same record.

Echoes are not the evidence that their number suggests. Taken as independent, they make the smooth
model sure of the quirks of single cells. It bends its surface to fit them, until a higher trait
need not mean a stronger row.
"""

import numpy as np
from numpy.typing import NDArray

from sohlob_ref.applied.data import as_cells
from sohlob_ref.applied.practical._rasch import Rasch, chances
from sohlob_ref.applied.practical._tallies import Cells
from sohlob_ref.model import Indices, Matrix, Observations

FEW_REPEATS = 0.1  # of the observations
WEAKER_RIDGES = (0.1, 0.01)  # which let the fit follow a table without noise
MOST_SCATTER = 1.2  # the variance of the cells' means, over that of independent outcomes
MOST_CORRELATION = 0.5  # between the outcomes of one cell

MOST_ROUNDS = 10

Hashes = NDArray[np.uint64]


def without_echoes(observations: Observations, tournament: bool) -> Observations:
    """The observations less their copies, or one mean for each cell if its outcomes mostly agree.

    Nothing is dropped while the cells lie as near to a Rasch fit as independent outcomes would:
    twenty wins of twenty may be just what they seem.
    """
    cells = Cells.of(as_cells(observations, tournament))
    bounded = np.all((observations.Y >= 0) & (observations.Y <= 1))
    if not bounded or len(cells.means) >= (1 - FEW_REPEATS) * cells.counts.sum():
        return observations
    rasch = Rasch.first(cells)
    for ridge in WEAKER_RIDGES:
        rasch = rasch.refit(cells, ridge)
    chance = chances(cells.means, rasch.effects)
    scatter = cells.counts @ (cells.means.Y - chance) ** 2
    if scatter <= MOST_SCATTER * cells.dispersion(chance) * (chance @ (1 - chance)):
        return observations
    if len(original := without_copies(observations)) < len(observations):
        return without_echoes(original, tournament)
    if _correlation(cells, chance) <= MOST_CORRELATION:
        return observations
    return cells.means.where(cells.means.I < cells.means.J) if tournament else cells.means


def discounted(cells: Cells, chance: Matrix) -> Cells:
    """The cells, each counted for the independent outcomes that it is worth."""
    counts = cells.counts / (1 + (cells.counts - 1) * _correlation(cells, chance))
    return Cells(cells.means, counts, cells.fractional * counts / cells.counts)


def _correlation(cells: Cells, chance: Matrix) -> float:
    """0 if the outcomes of a cell differ as much as any others do, and 1 if they always agree."""
    outcomes, error = cells.counts.sum(), cells.squared_error(chance)
    if outcomes == len(cells.counts) or error == 0:
        return 0.0
    within_cells = cells.squared_error(cells.means.Y) / (outcomes - len(cells.counts))
    return max(1 - float(within_cells * outcomes / error), 0.0)


def without_copies(table: Observations) -> Observations:
    """The shortest table of which this one is a number of copies."""
    cell = table.I * table.d + table.J
    if not len(cell) or np.count_nonzero(cell == cell[0]) == 1:
        return table
    order = np.lexsort((table.Y, cell))
    differs = (np.diff(cell[order]) != 0) | (np.diff(table.Y[order]) != 0)
    copies = np.gcd.reduce(np.append(np.flatnonzero(differs) + 1, len(table)))
    kept = order[::copies]
    return Observations(table.n, table.d, table.I[kept], table.J[kept], table.Y[kept])


def fingerprints(cells: Cells, tournament: bool) -> tuple[Indices, Indices]:
    """A class for each row and each column, numbered from 0, by colour refinement.

    Two rows are in one class if they have the same outcomes on columns of the same classes. So
    the numbers depend on the data alone, and not on names or order.
    """
    table = cells.means
    outcome, count = (np.rint(x * 2**20).astype(np.uint64) for x in (table.Y, cells.counts))
    content = _scrambled(_scrambled(outcome) + count)
    rows, columns = np.zeros(table.n, dtype=np.uint64), np.zeros(table.d, dtype=np.uint64)
    classes = 0
    for _ in range(MOST_ROUNDS):
        rows = _refined(rows, table.I, content + columns[table.J])
        columns = rows if tournament else _refined(columns, table.J, content + rows[table.I])
        row_class, column_class = (np.unique(x, return_inverse=True)[1] for x in (rows, columns))
        before, classes = classes, row_class.max() + column_class.max() + 2
        if classes in (before, table.n + table.d):
            break
    return row_class, column_class


def record_hashes(table: Observations) -> Hashes:
    """A hash of each row's observations, whatever their order."""
    content = _scrambled((table.Y + 0.0).view(np.uint64)) + table.J.astype(np.uint64)
    return _refined(np.zeros(table.n, dtype=np.uint64), table.I, content)


def _refined(hashes: Hashes, index: Indices, seen: Hashes) -> Hashes:
    total = _scrambled(hashes)
    np.add.at(total, index, _scrambled(seen))
    return total


def _scrambled(x: Hashes) -> Hashes:
    """The output function of SplitMix64."""
    x = x + np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        x ^= x >> np.uint64(shift)
        x *= np.uint64(factor)
    return x ^ (x >> np.uint64(31))
