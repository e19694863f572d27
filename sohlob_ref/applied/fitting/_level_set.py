"""The parts of a result, and how a method's orders and runs of cells get the user's labels."""

import functools
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sohlob_ref.applied.data import Dataset, as_lists, index_of, look_up
from sohlob_ref.model import Indices, Level, Mask, Matrix

Ranges = Mapping[Hashable, tuple[int, int]]


@dataclass(frozen=True)
class Ranking:
    """Rows, best first, or columns, easiest first, with what was observed of each.

    `ranks` start at 1, and labels that share a rank are in no order among themselves. `counts`
    and `means` describe the outcomes in that row or column.
    """

    labels: tuple[Hashable, ...]
    ranks: tuple[int, ...]
    counts: tuple[int, ...]
    means: tuple[float, ...]

    @property
    def is_ranked(self) -> bool:
        """False when there are several labels and all share one rank."""
        return len(self.ranks) == 1 or self.ranks[-1] > 1

    def positions(self, labels: Iterable[Any]) -> Indices:
        """Where each of these labels stands, from 0; −1 for one that is not here."""
        return look_up(self._index, as_lists(labels=labels)[0])

    @functools.cached_property
    def _index(self) -> dict[Hashable, int]:
        return index_of(self.labels)


@dataclass(frozen=True)
class RankIntervals:
    """Each label's best and worst rank, from 1: those that are possible, and those that are likely.

    With probability `confidence`, all the intervals of `rows` hold at once, and likewise those of
    `columns`, if outcomes are independent, that side has a true order, and outcomes did not decide
    who was given what. A side that was left out is empty. `refuted` names the sides, "rows" or
    "columns", that were shown to have no true order. `notes` say why intervals are wide, and when
    repeated lines look like copies.

    Only refine fills `likely_rows` and `likely_columns`. Each of their ranges holds its own rank
    with probability `confidence` under the fitted model, and no theorem covers that.
    """

    confidence: float
    rows: Mapping[Hashable, tuple[int, int]]
    columns: Mapping[Hashable, tuple[int, int]]
    notes: tuple[str, ...] = ()
    refuted: tuple[str, ...] = ()
    likely_rows: Mapping[Hashable, tuple[int, int]] = field(default_factory=dict)
    likely_columns: Mapping[Hashable, tuple[int, int]] = field(default_factory=dict)


@dataclass(frozen=True)
class HeldOut:
    """The cross-validated mean of (y − p)(2R̂ − 1); higher is better.

    `gain` is the chosen method's, `borda` the baseline's on the same folds, and `constant` that
    of putting every cell on one side of p, whichever side is better.
    """

    folds: int
    gain: float
    borda: float
    constant: float


@dataclass(frozen=True)
class LevelSet:
    """The cells estimated to be above p.

    `rows` and `columns` are the orders that suit this threshold, and can differ from the result's
    ranks. A run (i, start, stop) says that the row at position i is above p on the columns at
    positions start to stop − 1. Runs are sorted. A staircase has at most one in a row, from 0.
    """

    p: float
    h: float
    rows: Ranking
    columns: Ranking
    runs: tuple[tuple[int, int, int], ...]
    held_out: HeldOut | None = None

    def contains(self, i: Indices, j: Indices) -> Mask:
        """Whether the cells at these positions are above p. Position −1 never is."""
        rows, starts, stops = self._runs
        d = len(self.columns.labels)
        run = np.searchsorted(rows * d + starts, i * d + j, side="right") - 1
        inside: Mask = (rows[run] == i) & (starts[run] <= j) & (j < stops[run])
        return inside

    def row_sizes(self) -> Indices:
        """How many columns each row is above p on, by position."""
        rows, starts, stops = self._runs
        return np.bincount(rows, stops - starts, len(self.rows.labels)).astype(np.intp)

    def column_sizes(self) -> Indices:
        """How many rows are above p on each column, by position."""
        _, starts, stops = self._runs
        edges = len(self.columns.labels) + 1
        change = np.bincount(starts, minlength=edges) - np.bincount(stops, minlength=edges)
        return np.cumsum(change)[:-1]

    @functools.cached_property
    def _runs(self) -> Indices:
        return np.array(self.runs or [(0, 0, 0)], dtype=np.intp).T  # An empty run stands for none.


def runs_of(marks: Mask) -> Indices:
    """A line (row, start, stop) for each stretch of marked cells, in reading order."""
    change = np.diff(marks.astype(np.int8), axis=1, prepend=np.int8(0), append=np.int8(0))
    starts, stops = np.argwhere(change == 1), np.argwhere(change == -1)
    return np.column_stack([starts, stops[:, 1]])


@dataclass(frozen=True, eq=False)
class Order:
    """Indices, best first, and the rank of each position."""

    indices: Indices
    ranks: Indices

    @staticmethod
    def by(keys: Indices, indices: Indices) -> "Order":
        """indices[t] has keys[t]. The lowest is first; equal keys share a rank, in this order."""
        places = np.argsort(keys, kind="stable")
        return Order(indices[places], 1 + np.searchsorted(keys[places], keys[places]))

    def reversed(self) -> "Order":
        """The same order from its other end, with the same ties."""
        worse = len(self.ranks) - np.searchsorted(self.ranks, self.ranks, side="right")
        return Order(self.indices[::-1], worse[::-1] + 1)


def labelled(level: Level, orders: tuple[Order, Order], runs: Indices, data: Dataset) -> LevelSet:
    """A level set in the user's terms. `runs` has a line (row position, start, stop) for each."""
    return LevelSet(level.p, level.h, *rankings(orders, data), tuple(map(tuple, runs.tolist())))


def rankings(orders: tuple[Order, Order], data: Dataset) -> tuple[Ranking, Ranking]:
    """The orders of the rows and of the columns in the user's terms."""
    (rows, columns), cells = orders, data.cells()
    return (
        _ranking(rows, data.rows, cells.I, cells.Y),
        _ranking(columns, data.columns, cells.J, cells.Y),
    )


def _ranking(order: Order, labels: Sequence[Hashable], index: Indices, Y: Matrix) -> Ranking:
    counts = np.bincount(index)
    means = np.bincount(index, weights=Y) / counts
    return Ranking(
        labels=tuple(labels[k] for k in order.indices.tolist()),
        ranks=tuple(order.ranks.tolist()),
        counts=tuple(counts[order.indices].tolist()),
        means=tuple(means[order.indices].tolist()),
    )
