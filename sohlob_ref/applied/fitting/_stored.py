"""The JSON form of a result."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import asdict
from typing import Any

from sohlob_ref._errors import InputError
from sohlob_ref.applied.fitting._level_set import HeldOut, LevelSet, Ranking
from sohlob_ref.model import Level

FORMAT = "sohlob-fit"
VERSION = 1

_PLAIN_FIELDS = ("method", "theorem", "guarantee", "games", "seed", "observations", "missing")


def encode(fields: Mapping[str, Any]) -> dict[str, Any]:
    """The document for the fields of a FitResult.

    `ranked`, `rows` and `columns` repeat the first level set, for readers that need no more.
    """
    level_sets = [_encode_level_set(level_set) for level_set in fields["level_sets"]]
    return {
        "format": FORMAT,
        "version": VERSION,
        **{name: fields[name] for name in _PLAIN_FIELDS},
        "warnings": list(fields["warnings"]),
        "settings": dict(fields["settings"]),
        "ranked": fields["level_sets"][0].rows.is_ranked,
        "rows": level_sets[0]["rows"]["labels"],
        "columns": level_sets[0]["columns"]["labels"],
        "level_sets": level_sets,
    }


def decode(document: object) -> dict[str, Any]:
    """The fields of a FitResult."""
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f'this is not a saved fit: it has no "format": "{FORMAT}"')
    if document.get("version") != VERSION:
        raise InputError(
            f"the saved fit has version {document.get('version')!r}, "
            f"and this release reads version {VERSION}"
        )
    try:
        first, *others = map(_decode_level_set, document["level_sets"])
        return {
            **{name: document[name] for name in _PLAIN_FIELDS},
            "warnings": tuple(document["warnings"]),
            "settings": dict(document["settings"]),
            "level_sets": (first, *others),
        }
    except KeyError as error:
        raise InputError(f"the saved fit is damaged: it lacks the field {error}") from None
    except (TypeError, ValueError) as error:
        raise InputError(f"the saved fit is damaged: {error}") from None


def _encode_level_set(level_set: LevelSet) -> dict[str, Any]:
    return {
        "p": level_set.p,
        "h": level_set.h,
        "held_out": level_set.held_out and asdict(level_set.held_out),
        "rows": _encode_ranking(level_set.rows),
        "columns": _encode_ranking(level_set.columns),
        "runs": [list(run) for run in level_set.runs],
    }


def _decode_level_set(document: dict[str, Any]) -> LevelSet:
    rows, columns = _decode_ranking(document["rows"]), _decode_ranking(document["columns"])
    runs = tuple((int(i), int(start), int(stop)) for i, start, stop in document["runs"])
    previous_end = (0, 0)
    for i, start, stop in runs:
        in_range = i < len(rows.labels) and 0 <= start < stop <= len(columns.labels)
        if not in_range or (i, start) < previous_end:
            raise ValueError(f"the run {[i, start, stop]} is out of range or out of order")
        previous_end = (i, stop)
    held_out = document["held_out"] and HeldOut(**document["held_out"])
    level = Level(float(document["p"]), float(document["h"]))
    return LevelSet(level.p, level.h, rows, columns, runs, held_out)


def _encode_ranking(ranking: Ranking) -> dict[str, Any]:
    return {
        "labels": [_encode_label(label) for label in ranking.labels],
        "ranks": list(ranking.ranks),
        "counts": list(ranking.counts),
        "means": list(ranking.means),
    }


def _decode_ranking(document: dict[str, Any]) -> Ranking:
    labels = tuple(_decode_label(label) for label in document["labels"])
    ranks, counts, means = (tuple(document[name]) for name in ("ranks", "counts", "means"))
    if not 0 < len(set(labels)) == len(labels) == len(ranks) == len(counts) == len(means):
        raise ValueError("a ranking needs distinct labels, each with a rank, a count and a mean")
    return Ranking(labels, ranks, counts, means)


def _encode_label(label: Hashable) -> object:
    if isinstance(label, tuple):
        return [_encode_label(part) for part in label]
    if isinstance(label, str | int) or (isinstance(label, float) and math.isfinite(label)):
        return label
    raise InputError(f"JSON cannot hold the label {label!r}; use text, numbers or tuples of them")


def _decode_label(label: Any) -> Hashable:
    return tuple(map(_decode_label, label)) if isinstance(label, list) else label
