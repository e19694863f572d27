"""Find one edge of a kind, or show that there is none, without listing the edges."""

from itertools import product
from typing import TypeAlias

import numpy as np

from sohlob_ref.aggregate._comparisons import Budget, Comparisons, Group, in_chunks, union
from sohlob_ref.model import Mask, Ranks

Edge: TypeAlias = tuple[int, int]


def any_edge(graph: Comparisons) -> Edge | None:
    """An edge, if there is one."""
    for sums, threshold in zip(graph.sums, graph.thresholds, strict=True):
        if sums.max() - sums.min() > threshold:
            return int(sums.argmax()), int(sums.argmin())
    return None


def false_edge(graph: Comparisons, ranks: Ranks) -> Edge | None:
    """An edge towards a row that truly ranks earlier, if there is one."""
    order = np.argsort(ranks)
    for sums, threshold in zip(graph.sums, graph.thresholds, strict=True):
        best_first = sums[order]
        lead = best_first - np.minimum.accumulate(best_first)
        if lead.max() > threshold:
            later = int(lead.argmax())
            return int(order[later]), int(order[best_first[:later].argmin()])
    return None


def new_edge(graph: Comparisons, earlier: list[Comparisons]) -> Edge | None:
    """An edge that none of the earlier graphs has, if there is one."""
    edge = any_edge(graph)
    if edge is None or not earlier:
        return edge
    both, budget = union([graph, *earlier]), Budget()
    is_new = np.arange(len(both.thresholds)) < len(graph.thresholds)
    pairs = product(both.groups(), repeat=2)
    return next(filter(None, (_new_between(a, b, both, is_new, budget) for a, b in pairs)), None)


def _new_between(
    tails: Group, heads: Group, both: Comparisons, is_new: Mask, budget: Budget
) -> Edge | None:
    possible = both.exceeds(tails.high, heads.low)
    if not possible[is_new].any() or both.exceeds(tails.low, heads.high)[~is_new].any():
        return None
    sums = both.sums[:, tails.rows].T
    has_new_edge = both.exceeds(sums, heads.low)[:, is_new].any(axis=1)
    had_every_edge = both.exceeds(sums, heads.high)[:, ~is_new].any(axis=1)
    for chunk in in_chunks(tails.rows[has_new_edge & ~had_every_edge], heads.rows):
        budget.spend(len(chunk) * len(heads.rows) * int(possible.sum()))
        now = both.edges(chunk, heads.rows, possible & is_new)
        before = both.edges(chunk, heads.rows, possible & ~is_new)
        for i, j in np.argwhere(now & ~before)[:1]:
            return int(chunk[i]), int(heads.rows[j])
    return None
