"""The JSON form of a result.

Version 2 is version 1 with the fields of `_ADDED`. A result that has none of them, such as one
read from version 1, is written as version 1 again.
"""

import json
import math
from collections.abc import Hashable, Mapping
from dataclasses import asdict
from typing import Any

from sohlob_ref._errors import InputError
from sohlob_ref.applied.fitting import _rank_intervals
from sohlob_ref.applied.fitting._json_values import (
    MAX_DEPTH,
    TOO_DEEP,
    check_shallow_and_finite,
    count,
    number,
    of_kind,
    unexpected,
)
from sohlob_ref.applied.fitting._level_set import HeldOut, LevelSet, Ranking
from sohlob_ref.model import Level

FORMAT = "sohlob-fit"
VERSIONS = (1, 2)

_PLAIN_FIELDS = ("method", "theorem", "guarantee", "games", "seed", "observations", "missing")
_ADDED = ("overall", "intervals")
_LABEL_DEPTH = MAX_DEPTH - 5  # A label stands inside five lists and objects.


def encode(fields: Mapping[str, Any]) -> dict[str, Any]:
    """The document for the fields of a FitResult.

    `ranked`, `rows` and `columns` repeat the rankings, for readers that need no more.
    """
    first = fields["level_sets"][0]
    rows, columns = fields["overall"] or (first.rows, first.columns)
    document = {
        "format": FORMAT,
        "version": 1,
        **{name: fields[name] for name in _PLAIN_FIELDS},
        "warnings": list(fields["warnings"]),
        "settings": dict(fields["settings"]),
        "ranked": rows.is_ranked,
        "rows": [_encode_label(label) for label in rows.labels],
        "columns": [_encode_label(label) for label in columns.labels],
        "level_sets": [_encode_level_set(level_set) for level_set in fields["level_sets"]],
    }
    if any(fields[name] is not None for name in _ADDED):
        document |= {"version": 2, **_encode_added(fields, rows, columns)}
    return document


def parse(text: bytes) -> object:
    """The document in a file."""
    try:
        return json.loads(text)
    except RecursionError:
        raise InputError(f"the saved fit is damaged: {TOO_DEEP}") from None


def decode(document: object) -> dict[str, Any]:
    """The fields of a FitResult."""
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f'this is not a saved fit: it has no "format": "{FORMAT}"')
    try:
        check_shallow_and_finite(document)
        version = of_kind(int, "version", document["version"])
        if version in VERSIONS:
            fields = _decode_version_1(document)
            return fields if version == 1 else fields | _decode_added(document, fields)
    except KeyError as error:
        raise InputError(f"the saved fit is damaged: it lacks the field {error}") from None
    except (TypeError, ValueError) as error:
        raise InputError(f"the saved fit is damaged: {error}") from None
    raise InputError(
        f"the saved fit has version {version}, and this release reads up to version {VERSIONS[-1]}"
    )


def _decode_version_1(document: dict[str, Any]) -> dict[str, Any]:
    theorem = document["theorem"]
    level_sets = tuple(map(_decode_level_set, _list_of(dict, "level_sets", document)))
    if not level_sets:
        raise ValueError("it has no level set")
    for other in level_sets[1:]:
        _check_same_labels((other.rows, other.columns), level_sets[0])
    return {
        "method": of_kind(str, "method", document["method"]),
        "theorem": None if theorem is None else of_kind(str, "theorem", theorem),
        "guarantee": of_kind(str, "guarantee", document["guarantee"]),
        "games": of_kind(bool, "games", document["games"]),
        "seed": of_kind(int, "seed", document["seed"]),
        "observations": count("observations", document["observations"]),
        "missing": count("missing", document["missing"]),
        "warnings": tuple(_list_of(str, "warnings", document)),
        "settings": dict(of_kind(dict, "settings", document["settings"])),
        "level_sets": level_sets,
    }


def _encode_added(fields: Mapping[str, Any], rows: Ranking, columns: Ranking) -> dict[str, Any]:
    overall, intervals = fields["overall"], fields["intervals"]
    return {
        "overall": overall and _encode_sides(*overall),
        "intervals": intervals and _rank_intervals.encode(intervals, rows, columns),
    }


def _decode_added(document: dict[str, Any], fields: Mapping[str, Any]) -> dict[str, Any]:
    overall, intervals = document["overall"], document["intervals"]
    first = fields["level_sets"][0]
    if overall is not None:
        overall = _decode_sides(of_kind(dict, "overall", overall))
        _check_same_labels(overall, first)
    if intervals is not None:
        rows, columns = overall or (first.rows, first.columns)
        intervals = _rank_intervals.decode(of_kind(dict, "intervals", intervals), rows, columns)
    return {"overall": overall, "intervals": intervals}


def _encode_level_set(level_set: LevelSet) -> dict[str, Any]:
    return {
        "p": level_set.p,
        "h": level_set.h,
        "held_out": level_set.held_out and asdict(level_set.held_out),
        **_encode_sides(level_set.rows, level_set.columns),
        "runs": [list(run) for run in level_set.runs],
    }


def _decode_level_set(document: dict[str, Any]) -> LevelSet:
    rows, columns = _decode_sides(document)
    runs = tuple(map(_decode_run, _list_of(list, "runs", document)))
    previous_end = (0, 0)
    for i, start, stop in runs:
        in_range = i < len(rows.labels) and start < stop <= len(columns.labels)
        if not in_range or (i, start) < previous_end:
            raise ValueError(f"the run {[i, start, stop]} is out of range or out of order")
        previous_end = (i, stop)
    level = Level(number("p", document["p"]), number("h", document["h"]))
    return LevelSet(level.p, level.h, rows, columns, runs, _decode_held_out(document["held_out"]))


def _decode_run(run: list[Any]) -> tuple[int, int, int]:
    if len(run) != 3:
        raise unexpected("runs", run, "a row, a start and a stop")
    return count("runs", run[0]), count("runs", run[1]), count("runs", run[2])


def _decode_held_out(value: object) -> HeldOut | None:
    if value is None:
        return None
    score = of_kind(dict, "held_out", value)
    gains = (number(name, score[name]) for name in ("gain", "borda", "constant"))
    return HeldOut(count("folds", score["folds"]), *gains)


def _encode_sides(rows: Ranking, columns: Ranking) -> dict[str, Any]:
    return {"rows": _encode_ranking(rows), "columns": _encode_ranking(columns)}


def _decode_sides(document: dict[str, Any]) -> tuple[Ranking, Ranking]:
    rows, columns = (of_kind(dict, side, document[side]) for side in ("rows", "columns"))
    return _decode_ranking(rows), _decode_ranking(columns)


def _check_same_labels(sides: tuple[Ranking, Ranking], first: LevelSet) -> None:
    for ranking, other in zip(sides, (first.rows, first.columns), strict=True):
        if set(ranking.labels) != set(other.labels):
            raise ValueError("its rankings do not all have the same labels")


def _encode_ranking(ranking: Ranking) -> dict[str, Any]:
    return {
        "labels": [_encode_label(label) for label in ranking.labels],
        "ranks": list(ranking.ranks),
        "counts": list(ranking.counts),
        "means": list(ranking.means),
    }


def _decode_ranking(document: dict[str, Any]) -> Ranking:
    labels, ranks, counts, means = (
        of_kind(list, name, document[name]) for name in ("labels", "ranks", "counts", "means")
    )
    names = tuple(map(_decode_label, labels))
    if not 0 < len(set(names)) == len(names) == len(ranks) == len(counts) == len(means):
        raise ValueError("a ranking needs distinct labels, each with a rank, a count and a mean")
    if [count("ranks", rank, 1, len(names)) for rank in ranks] != sorted(ranks):
        raise ValueError("the ranks of a ranking are out of order")
    return Ranking(
        names,
        tuple(ranks),
        tuple(count("counts", each) for each in counts),
        tuple(number("means", each) for each in means),
    )


def _encode_label(label: Hashable, depth: int = 0) -> object:
    if isinstance(label, tuple):
        if depth == _LABEL_DEPTH:
            raise InputError(f"a saved label cannot nest tuples more than {_LABEL_DEPTH} deep")
        return [_encode_label(part, depth + 1) for part in label]
    if isinstance(label, str | int) or (isinstance(label, float) and math.isfinite(label)):
        return label
    raise InputError(f"JSON cannot hold the label {label!r}; use text, numbers or tuples of them")


def _decode_label(label: object) -> Hashable:
    if isinstance(label, list):
        return tuple(map(_decode_label, label))
    if isinstance(label, str | int | float):
        return label
    raise unexpected("labels", label, "text, a number or a list of them")


def _list_of(kind: type, name: str, document: dict[str, Any]) -> list[Any]:
    return [of_kind(kind, name, each) for each in of_kind(list, name, document[name])]
