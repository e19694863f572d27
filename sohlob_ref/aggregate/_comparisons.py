"""The graph on a set of rows, kept as the row sums that define it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sohlob_ref._errors import InputError
from sohlob_ref.model import Indices, Mask, Matrix

MOST_GROUPS = 32
MOST_WORK = 4e9
"""How many pairs of sums one question about the graph may compare: some ten seconds."""

_TIGHT = 1 / 8
_PAIRS_AT_ONCE = 2**20


class Group(NamedTuple):
    """Some rows, with their least and their greatest sum on each set."""

    rows: Indices
    low: Matrix
    high: Matrix


class Budget:
    """Turns a question that would take too long into a refusal, never into a guess."""

    def __init__(self) -> None:
        self._left = MOST_WORK

    def spend(self, work: float) -> None:
        """Account for work that is about to be done."""
        self._left -= work
        if self._left < 0:
            raise InputError(
                "the graph cannot be decided exactly in reasonable time: on several sets at once, "
                "many rows lead others by almost exactly the margin of Algorithm 4. "
                "Another size or λ₀ moves the margin"
            )


@dataclass(frozen=True, eq=False)
class Comparisons:
    """There is an edge i → j if sums[s, i] − sums[s, j] > thresholds[s] on some set s.

    Rows are numbered by their position in the set. Rounding a difference keeps its order, so what
    the extremes of a group say holds for each of its rows, bit for bit.
    """

    sums: Matrix
    thresholds: Matrix

    def on(self, rows: Indices) -> "Comparisons":
        """The graph among these rows."""
        return Comparisons(self.sums.take(rows, axis=1), self.thresholds)

    def transposed(self) -> "Comparisons":
        """The graph with every edge turned round."""
        return Comparisons(-self.sums, self.thresholds)

    def exceeds(self, ahead: Matrix, behind: Matrix) -> Mask:
        """On which sets a row with the first sums has an edge to a row with the second."""
        return ahead - behind > self.thresholds

    def edges(self, tails: Indices, heads: Indices, sets: Mask) -> Mask:
        """The block of the graph that these sets give, pair by pair."""
        block = np.zeros((len(tails), len(heads)), dtype=bool)
        for s in np.flatnonzero(sets):
            block |= (
                np.subtract.outer(self.sums[s, tails], self.sums[s, heads]) > self.thresholds[s]
            )
        return block

    def groups(self) -> list[Group]:
        """The rows, halved along the widest spread until the groups are tight or too many."""
        groups = [self._group(np.arange(self.sums.shape[1]))]
        while len(self.thresholds) and len(groups) < MOST_GROUPS:
            spreads = np.array([(group.high - group.low) / self.thresholds for group in groups])
            if spreads.max() <= _TIGHT:
                break
            widest, s = divmod(int(spreads.argmax()), len(self.thresholds))
            rows, low, high = groups.pop(widest)
            is_low = self.sums[s, rows] - low[s] < (high[s] - low[s]) / 2
            groups += [self._group(rows[is_low]), self._group(rows[~is_low])]
        return groups

    def _group(self, rows: Indices) -> Group:
        sums = self.sums.take(rows, axis=1)
        return Group(rows, sums.min(axis=1), sums.max(axis=1))


def union(graphs: Sequence[Comparisons]) -> Comparisons:
    """The edges of any of these graphs, of which there is at least one, on the same rows."""
    if len(graphs) == 1:
        return graphs[0]
    sums = np.concatenate([graph.sums for graph in graphs])
    return Comparisons(sums, np.concatenate([graph.thresholds for graph in graphs]))


def in_chunks(tails: Indices, heads: Indices) -> Iterator[Indices]:
    """The tails in parts, so that the block of a part and all the heads is small."""
    step = max(1, _PAIRS_AT_ONCE // len(heads))
    return (tails[first : first + step] for first in range(0, len(tails), step))
