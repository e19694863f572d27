"""Rank intervals in the user's terms, and their JSON form."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

from sohlob_ref.applied.fitting._json_values import count, number, of_kind, unexpected
from sohlob_ref.applied.fitting._level_set import Ranking


@dataclass(frozen=True)
class RankIntervals:
    """Each label's best and worst possible rank, from 1.

    With probability `confidence`, all the intervals of `rows` hold at once, and likewise those of
    `columns`, if outcomes are independent, that side has a true order, and outcomes did not decide
    who was given what. A side that was left out is empty. `notes` say why intervals are wide, and
    when repeated lines look like copies.
    """

    confidence: float
    rows: Mapping[Hashable, tuple[int, int]]
    columns: Mapping[Hashable, tuple[int, int]]
    notes: tuple[str, ...] = ()


def encode(intervals: RankIntervals, rows: Ranking, columns: Ranking) -> dict[str, Any]:
    """The intervals are listed in the order of these rankings."""
    return {
        "confidence": intervals.confidence,
        "rows": [list(intervals.rows[label]) for label in rows.labels if intervals.rows],
        "columns": [list(intervals.columns[each]) for each in columns.labels if intervals.columns],
        "notes": list(intervals.notes),
    }


def decode(document: dict[str, Any], rows: Ranking, columns: Ranking) -> RankIntervals:
    """What `encode` was given, with the same rankings."""
    confidence = number("confidence", document["confidence"])
    if not 0 < confidence < 1:
        raise unexpected("confidence", confidence, "a number between 0 and 1")
    return RankIntervals(
        confidence,
        _decode_side(of_kind(list, "rows", document["rows"]), rows),
        _decode_side(of_kind(list, "columns", document["columns"]), columns),
        tuple(of_kind(str, "notes", note) for note in of_kind(list, "notes", document["notes"])),
    )


def _decode_side(pairs: list[Any], ranking: Ranking) -> dict[Hashable, tuple[int, int]]:
    n = len(ranking.labels)
    if len(pairs) not in (0, n):
        raise ValueError(f"it has {len(pairs):,} rank intervals for {n:,} labels")
    intervals = {}
    for label, pair in zip(ranking.labels, pairs, strict=False):
        if len(of_kind(list, "intervals", pair)) != 2:
            raise unexpected("intervals", pair, "a best and a worst rank")
        best = count("intervals", pair[0], 1, n)
        intervals[label] = (best, count("intervals", pair[1], best, n))
    return intervals
