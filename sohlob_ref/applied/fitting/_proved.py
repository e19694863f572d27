"""What the data prove about the order of the rows and of the columns, whatever the method."""

import functools
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from sohlob_ref.applied.fitting import _interval_messages as messages
from sohlob_ref.applied.fitting._dataset import Dataset
from sohlob_ref.applied.fitting._estimate import Order
from sohlob_ref.applied.fitting._level_set import Ranking
from sohlob_ref.applied.fitting._rank_intervals import RankIntervals
from sohlob_ref.applied.fitting._request import Request
from sohlob_ref.applied.intervals import MAX_CELLS, MAX_ROWS, ProvedOrder, prove_order
from sohlob_ref.model import Indices, inverse


@dataclass(frozen=True, eq=False)
class Proved:
    """A partial order of each side, or None where it was left out, and what to tell the user."""

    data: Dataset
    confidence: float
    rows: ProvedOrder | None = None
    columns: ProvedOrder | None = None
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()

    @classmethod
    def of(cls, data: Dataset, request: Request) -> Self:
        """Compare each side that is within the limits."""
        seen, confidence = data.observations, float(request.confidence)
        if seen.Y.min() < 0 or seen.Y.max() > 1:
            return cls(data, confidence, warnings=[messages.UNBOUNDED])
        if not data.games and seen.n * seen.d > MAX_CELLS:
            return cls(data, confidence, warnings=[messages.too_many_cells(seen.n, seen.d)])
        orders: list[ProvedOrder | None] = []
        warnings, notes = [], []
        for side, table in zip(messages.sides(data), (seen, seen.transposed()), strict=False):
            if table.n > MAX_ROWS:
                orders.append(None)
                warnings.append(side.too_many())
                continue
            report = functools.partial(request.report, f"comparing {side.noun}s")
            findings = prove_order(table, confidence, games=data.games, report=report)
            orders.append(findings.order)
            warnings += side.conflict(findings.conflict)
            notes += side.wide(findings, confidence)
        if any(orders):
            notes += messages.copies(seen, data.games)
        rows = orders[0]
        columns = (rows and rows.reversed()) if data.games else orders[1]
        return cls(data, confidence, rows, columns, warnings, notes)

    def agreeing(self, rows: Order, columns: Order) -> tuple[Order, Order]:
        """The orders, put right where they contradict what is proved."""
        corrected = _agreeing(rows, self.rows)
        if self.data.games and corrected is not rows:
            return corrected, _in_order(corrected.indices[::-1], -corrected.ranks[::-1])
        return corrected, columns if self.data.games else _agreeing(columns, self.columns)

    def intervals(self, rows: Ranking, columns: Ranking) -> RankIntervals:
        """The intervals by label, in the order of these rankings."""
        return RankIntervals(
            self.confidence,
            _by_label(self.rows, self.data.rows, rows),
            _by_label(self.columns, self.data.columns, columns),
            tuple(self.notes),
        )


def _agreeing(order: Order, proved: ProvedOrder | None) -> Order:
    if proved is None:
        return order
    ranks = proved.agreeing(order.ranks[inverse(order.indices)])[order.indices]
    return order if np.array_equal(ranks, order.ranks) else _in_order(order.indices, ranks)


def _in_order(indices: Indices, keys: Indices) -> Order:
    """The lowest key comes first. Equal keys share a rank, and keep their order."""
    places = np.argsort(keys, kind="stable")
    return Order(indices[places], 1 + np.searchsorted(keys[places], keys[places]))


def _by_label(
    proved: ProvedOrder | None, labels: Sequence[Hashable], ranking: Ranking
) -> dict[Hashable, tuple[int, int]]:
    if proved is None:
        return {}
    ends = zip(proved.best.tolist(), proved.worst.tolist(), strict=True)
    intervals = dict(zip(labels, ends, strict=True))
    return {label: intervals[label] for label in ranking.labels}
