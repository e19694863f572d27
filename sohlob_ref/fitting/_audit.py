"""What can be checked of any result, whichever method made it and with no truth at hand."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from sohlob_ref.fitting._dataset import Dataset
from sohlob_ref.fitting._fit import fit_dataset
from sohlob_ref.fitting._level_set import LevelSet
from sohlob_ref.fitting._request import Request
from sohlob_ref.fitting._result import FitResult


@dataclass(frozen=True)
class Audit:
    """Whether each property holds of the result, at every threshold."""

    method: str
    properties: dict[str, bool]

    @property
    def violated(self) -> bool:
        """Whether anything that was checked is false."""
        return not all(self.properties.values())

    def to_json(self) -> dict[str, object]:
        """The same facts as JSON data."""
        return {"violated": self.violated, "properties": self.properties}

    def __str__(self) -> str:
        return str(self.properties)


def fit_and_audit(data: Dataset, request: Request) -> tuple[FitResult, Audit]:
    """Fit, and check the result."""
    result = fit_dataset(data, request)
    return result, Audit(result.method, properties(result, data))


def properties(result: FitResult, data: Dataset) -> dict[str, bool]:
    """Check what this kind of result promises."""
    sets = result.level_sets
    found = {
        "each order lists every label once": all(_lists_each_label_once(s, data) for s in sets)
    }
    if result.method != "paper":
        found["each row's cells include those of the rows below"] = all(map(_is_staircase, sets))
    if result.games:
        found["no two players beat each other"] = all(map(_only_beats_lower_players, sets))
    return found


def _lists_each_label_once(level_set: LevelSet, data: Dataset) -> bool:
    sides = ((level_set.rows, data.rows), (level_set.columns, data.columns))
    return all(Counter(ranking.labels) == Counter(labels) for ranking, labels in sides)


def _is_staircase(level_set: LevelSet) -> bool:
    from_the_left = all(start == 0 for _, start, _ in level_set.runs)
    return from_the_left and bool(np.all(np.diff(level_set.row_sizes()) <= 0))


def _only_beats_lower_players(level_set: LevelSet) -> bool:
    """With one order for both sides, every win must be over a player further down."""
    players = level_set.rows.labels
    one_order = level_set.columns.labels == players[::-1]
    return one_order and all(stop < len(players) - i for i, _, stop in level_set.runs)
