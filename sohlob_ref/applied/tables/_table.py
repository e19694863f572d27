"""A table that has been read, and the builder that the readers fill."""

import functools
import math
import unicodedata
from array import array
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sohlob_ref._errors import InputError
from sohlob_ref.applied.fitting import MAX_OBSERVATIONS, unobserved

# Invisible padding: spaces of several kinds, byte-order marks, and NULs of fixed-width exports.
_PADDING = " \t\n\x00\xa0\u200b\u202f\u3000\ufeff"
_SUMMARY_NAMES = frozenset({"total", "totals", "grand total", "sum", "mean", "average", "avg"})


@dataclass(frozen=True, eq=False)
class Table:
    """Three parallel sequences, ready for `fit(..., games=table.games)`.

    For `games`, `workers` and `tasks` are the left and right players, and an outcome is the
    left player's score. `missing` counts the values that were left out. `warnings` are about the
    data, and `notes` about the form of the file.
    """

    workers: list[str]
    tasks: list[str]
    outcomes: NDArray[np.float64]
    games: bool
    missing: int
    warnings: tuple[str, ...]
    notes: tuple[str, ...]


class TableBuilder:
    """Collects observations. Each distinct label is cleaned once and stored once."""

    def __init__(self) -> None:
        self.label = functools.cache(clean_label)
        self.workers: list[str] = []
        self.tasks: list[str] = []
        self.outcomes = array("d")
        self.missing = 0
        self.first_missing_line = 0
        self.workers_with_gaps: set[str] = set()
        self.tasks_with_gaps: set[str] = set()
        self.warnings: list[str] = []

    def add(self, line: int, worker: str, task: str, outcome: float) -> None:
        """Keep one observation, or count it as missing if a part of it is."""
        if math.isnan(outcome) or not worker or not task:
            self.add_missing(line, worker, task)
            return
        if len(self.workers) == MAX_OBSERVATIONS:
            raise InputError(f"the table passes the limit of {MAX_OBSERVATIONS:,} observations")
        self.workers.append(worker)
        self.tasks.append(task)
        self.outcomes.append(outcome)

    def add_missing(self, line: int, worker: str, task: str) -> None:
        """Count a missing value, and remember whose it is."""
        self.missing += 1
        self.first_missing_line = self.first_missing_line or line
        self.workers_with_gaps.add(worker)
        self.tasks_with_gaps.add(task)

    def build(self, *, games: bool, notes: Sequence[str]) -> Table:
        """The finished table."""
        warnings = self.warnings
        if self.missing:
            notes = [*notes, f"The first missing value is on line {self.first_missing_line}."]
            warnings = warnings + self._unobserved(games)
        return Table(
            workers=self.workers,
            tasks=self.tasks,
            outcomes=np.asarray(self.outcomes, dtype=np.float64),
            games=games,
            missing=self.missing,
            warnings=tuple(warnings),
            notes=tuple(notes),
        )

    def _unobserved(self, games: bool) -> list[str]:
        workers = self.workers_with_gaps.difference([""], self.workers, self.tasks if games else [])
        tasks = self.tasks_with_gaps.difference([""], self.tasks, self.workers if games else [])
        return unobserved(workers, tasks, games=games)


def clean_label(cell: str) -> str:
    """A label stays text. Only its padding goes, and its accents take one form."""
    return unicodedata.normalize("NFC", cell.strip(_PADDING))


def is_summary_name(label: str) -> bool:
    """Whether a row or column of this name is likely to hold a spreadsheet's totals."""
    return label.casefold().rstrip(":") in _SUMMARY_NAMES
