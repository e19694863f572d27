"""What the data prove about the ranks, and why intervals are missing, wide or not to be trusted."""

import functools
import math
from collections.abc import Sequence

import numpy as np

from sohlob_ref.applied.data import Dataset, counted, examples, nouns
from sohlob_ref.applied.fitting._level_set import Order, Ranges, Ranking, RankIntervals
from sohlob_ref.applied.fitting._request import Request
from sohlob_ref.applied.intervals import (
    MAX_CELLS,
    MAX_ROWS,
    Findings,
    Link,
    ProvedOrder,
    prove_order,
)
from sohlob_ref.applied.practical import Posterior
from sohlob_ref.model import Indices, Observations, inverse

SIDES = ("rows", "columns")
_WIDE = 0.8  # The mean width, as a share of n − 1, that calls for an explanation.
_MANY = 20  # Fewer lines or cells than this can look like copies by chance.
_PHRASES = {
    "worker": ("better", "on", "give all workers more common tasks"),
    "task": ("easier", "for", "have more workers do every task"),
    "player": ("better", "against", "play more games, head to head or against the same opponents"),
}


class Proved:
    """A partial order of each side that is within the limits, and what to say of it.

    In games only the rows are compared.
    """

    def __init__(self, data: Dataset, request: Request) -> None:
        self.data, self.confidence, seen = data, float(request.confidence), data.observations
        self.orders: dict[str, ProvedOrder] = {}
        self.warnings, self.notes = list[str](), list[str]()
        if obstacle := _obstacle(seen, data.games):
            self.warnings.append(f"Left out the rank intervals: {obstacle}.")
            return
        for name in SIDES[: 1 if data.games else 2]:
            self._compare(name, seen if name == "rows" else seen.transposed(), request)
        if self.orders:
            self.notes += _copies(seen, data.games)

    def _compare(self, name: str, table: Observations, request: Request) -> None:
        side = _Side(self.data, is_rows=name == "rows")
        if table.n > MAX_ROWS:
            cause = f"{counted(table.n, side.noun)} are above the limit of {MAX_ROWS:,}"
            self.warnings.append(f"Left out the {side.noun}s' rank intervals: {cause}.")
            return
        report = functools.partial(request.report, f"comparing {side.noun}s")
        findings = prove_order(table, self.confidence, games=self.data.games, report=report)
        self.orders[name] = findings.order
        if findings.conflict:
            self.warnings.append(side.conflict(findings.conflict))
        else:
            self.notes += side.wide(findings, self.confidence)

    def reconcile(self, name: str, order: Order) -> Order:
        """If a rank lies outside its interval, the ranks give way, unless the proof is refuted."""
        proved, ranks = self.orders.get(name), order.ranks[inverse(order.indices)]
        if proved is None or proved.admits(ranks):
            return order
        if proved.refuted:
            self.orders[name] = proved.pruned_to(ranks)
            return order
        return Order.by(proved.agreeing(ranks)[order.indices], order.indices)

    def intervals(
        self, sides: tuple[Ranking, Ranking], posterior: Posterior | None
    ) -> RankIntervals:
        """The intervals by label, in these orders, with the likely ranges if there is a model."""
        ranges: dict[str, Ranges] = {"rows": {}, "columns": {}}
        refuted, orders = [], self.orders
        if self.data.games and orders:
            orders = orders | {"columns": orders["rows"].reversed()}
        for name, ranking in zip(SIDES, sides, strict=True):
            proved, labels = orders.get(name), getattr(self.data, name)
            order, possible = inverse(ranking.positions(labels)), np.array([1, len(labels)])
            if proved:
                possible = np.array([proved.best, proved.worst])[:, order]
                ranges[name] = _by_label(possible, ranking)
                refuted += [name] * proved.refuted
            if posterior:
                likely = posterior.likely_ranks(self.confidence, of_rows=name == "rows")
                likely = np.clip(_holding(ranking.ranks, likely[:, order]), *possible)
                ranges[f"likely_{name}"] = _by_label(likely, ranking)
        notes = tuple(self.notes)
        return RankIntervals(self.confidence, notes=notes, refuted=tuple(refuted), **ranges)


def _obstacle(seen: Observations, games: bool) -> str | None:
    """Why neither side can be compared."""
    if seen.Y.min() < 0 or seen.Y.max() > 1:
        return "they need outcomes in [0, 1]"
    if not games and seen.n * seen.d > MAX_CELLS:
        return f"{seen.n:,} workers × {seen.d:,} tasks are above the limit of {MAX_CELLS:,} cells"
    return None


def _holding(ranks: Sequence[int], ends: Indices) -> Indices:
    """The ranges, widened to hold each estimated rank with all its ties."""
    last = np.searchsorted(ranks, ranks, side="right")
    return np.array([np.minimum(ends[0], ranks), np.maximum(ends[1], last)])


def _by_label(ends: Indices, ranking: Ranking) -> Ranges:
    return dict(zip(ranking.labels, map(tuple, ends.T.tolist()), strict=True))


class _Side:
    """The labels being ranked, those that they are compared on, and the words for both."""

    def __init__(self, data: Dataset, is_rows: bool) -> None:
        row, column, self.observation = nouns(data.games)
        self.labels, self.others = (data.rows, data.columns)[:: 1 if is_rows else -1]
        self.noun, self.other_noun = (row, column) if is_rows else (column, row)
        self.ahead, self.preposition, self.remedy = _PHRASES[self.noun]

    def conflict(self, links: Sequence[Link]) -> str:
        """The data refute every order of this side."""
        return (
            f"The {self.noun}s have no single true order, so their rank intervals carry no "
            f"guarantee: {', yet '.join(map(self._link, links))}."
        )

    def wide(self, findings: Findings, confidence: float) -> list[str]:
        """If the intervals say little: whether the design is to blame, and what would help."""
        n = len(self.labels)
        width = np.mean(findings.order.worst - findings.order.best) / max(n - 1, 1)
        if width < _WIDE:
            return []
        needed = math.ceil(math.log2(n * (n - 1) / (1 - confidence)))
        typical = f"a typical pair has {counted(findings.typical_overlap, self.observation)}"
        cause = f"{typical} to compare, too few for gaps of this size"
        if findings.typical_overlap < needed:
            cause = f"{typical} to compare, and even a clean sweep needs about {needed}"
        is_sparse = 2 * findings.typical_overlap < len(self.others) - 2
        if is_sparse and findings.typical_overlap < needed:
            cause = f"the design is sparse: {cause}"
        has_room = is_sparse or self.observation == "game"
        remedy = self.remedy if has_room else f"add more {self.other_noun}s"
        return [
            f"The {self.noun}s' intervals are wide ({width:.1%} of the ranking on average) "
            f"because {cause}; it would help to {remedy}."
        ]

    def _link(self, link: Link) -> str:
        met_each_other = self.observation == "game" and link.behind in link.columns
        names = [self.others[j] for j in link.columns if not (met_each_other and j == link.behind)]
        where = ["head to head"] if met_each_other else []
        if names:
            count = counted(len(names), self.other_noun)
            where.append(f"{self.preposition} {count} ({examples(names)})")
        ahead, behind = (examples([self.labels[i]]) for i in (link.ahead, link.behind))
        return f"{ahead} is surely {self.ahead} than {behind} {' and '.join(where)}"


def _copies(seen: Observations, games: bool) -> list[str]:
    """Repeats that look copied, and so not independent. `seen` is sorted by cell and outcome."""
    new_cell = (np.diff(seen.I, prepend=-1) != 0) | (np.diff(seen.J, prepend=-1) != 0)
    new_line = new_cell | (np.diff(seen.Y, prepend=0) != 0)
    times = np.diff(np.flatnonzero(new_line), append=len(seen))
    factor, repeated = int(np.gcd.reduce(times)), int(np.count_nonzero(times > 1))
    observation = nouns(games)[2]
    if repeated >= _MANY and factor > 1:
        sign = f"Every line appears {factor} times, or a multiple of that."
    elif repeated >= _MANY and np.array_equal(new_cell, new_line):
        sign = f"{repeated:,} lines are repeated, and no repeat has another outcome."
    else:
        return []
    return [
        f"{sign} The rank intervals count each as an independent {observation}. If they are "
        f"copies, the intervals are too narrow: list each {observation} once."
    ]
