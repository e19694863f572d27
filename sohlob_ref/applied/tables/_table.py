"""A table that has been read, and the builder that accounts for every line of it."""

import functools
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sohlob_ref._errors import InputError
from sohlob_ref.applied import data
from sohlob_ref.applied.data import MAX_OBSERVATIONS, counted, examples
from sohlob_ref.applied.tables._grid import STAND_INS
from sohlob_ref.applied.tables._options import Fix, UnclearError
from sohlob_ref.applied.tables._sheet import Body, Causes, Sheet, Texts
from sohlob_ref.model import Indices, Mask, Matrix


@dataclass(frozen=True, eq=False)
class Table:
    """Three parallel sequences, ready for `fit(..., games=table.games)`.

    For `games`, `workers` and `tasks` are the left and right players, and an outcome is the
    left player's score. `missing` counts the values that were left out. `warnings` are about the
    data, and `notes` about the form of the file. `reading` says in one line how the file was read,
    and what was left out.
    """

    workers: list[str]
    tasks: list[str]
    outcomes: NDArray[np.float64]
    games: bool
    missing: int
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    reading: str = ""


class TableBuilder:
    """Collects what a layout reads, what it leaves out, and what it doubts.

    `columns` has the column of each role, and `across` a matrix's other columns that are read.
    `sources` has the columns that the workers and the tasks come from, with None for the header.
    """

    def __init__(self, sheet: Sheet, kind: str, columns: Mapping[str, int]) -> None:
        self.sheet, self.kind, self.columns = sheet, kind, dict(columns)
        self.games, self.is_matrix = kind.endswith("games"), kind.startswith("a ")
        self.across: Iterable[int] = ()
        self.sources: tuple[list[int] | None, list[int] | None] = ([], [])
        self.remarks, self.warnings, self.notes = list[str](), list[str](), list[str]()
        self.left_out = Causes()
        self.workers, self.tasks, self.outcomes = list[str](), list[str](), np.zeros(0)
        self.missing = self._explained = 0
        self._first_missing: list[int] = []
        self._with_gaps = set[str](), set[str]()

    @functools.cached_property
    def body(self) -> Body:
        """The rows, with at least the columns that are read."""
        every = range(len(self.sheet.names))
        return self.sheet.body(every if self.is_matrix else self.columns.values())

    def cells(self, role: str) -> Texts:
        """The column of a role, without the marks that pandas leaves on floats and on bytes."""
        column = self.columns[role]
        cells = self.body[:, column]
        values = set(cells)
        for mark in STAND_INS.keys() & values:
            cause = f"the column {self.sheet.called(column)!r} holds {STAND_INS[mark]}"
            row = int(np.argmax(cells == mark))
            raise self.fault(row, f"{cause}, so it cannot be the {role}", column=column)
        # Whole numbers are written as 6.0 if some are missing.
        pattern = re.compile(r"b'([^'\\]*)'" + r"|(-?\d+)\.0|" * ("" in values))
        if self.sheet.grid.delimiter and all(map(pattern.fullmatch, values)):
            plain = {text: pattern.sub(lambda m: m[m.lastindex or 0], text) for text in values}
            return np.array([plain[cell] for cell in cells], dtype=object)
        return cells

    def each(self, role: str, read: Callable[[str], float]) -> Matrix:
        """Read the column of a role as numbers."""
        try:
            return data.read_each(read, self.cells(role).tolist())
        except data.UnreadableError as error:
            cause = f"in column {self.sheet.called(self.columns[role])!r}, {error.cause}"
            raise self.fault(error.index, cause, column=self.columns[role]) from None

    def fault(
        self, row: int, cause: object, *fixes: Fix, column: int | None = None
    ) -> UnclearError:
        """An error about one row of the body."""
        line = int(self.body.lines[row]) if len(self.body.lines) else None
        return self.sheet.error(cause, *fixes, line=line, column=column)

    def doubt(self, cause: str, *fixes: Fix, stop: bool, row: int | None = None) -> None:
        """Stop if the evidence is strong. Otherwise read on, and warn."""
        if stop:
            raise self.sheet.error(cause, *fixes) if row is None else self.fault(row, cause, *fixes)
        advice = [f" If {when}, add {self.sheet.options.spell(more)}." for when, more in fixes[:1]]
        shown = "".join(filter(str.isprintable, advice))
        self.warnings.append(f"{cause[0].upper()}{cause[1:]}.{shown}")

    def explain(self, rows: Mask, noun: str, why: str) -> None:
        """Give the true cause of some missing values."""
        self.left_out[noun, why] += int(rows.sum())
        self._explained += int(rows.sum())

    def add(
        self, rows: Indices, workers: Texts, tasks: Texts, Y: Matrix, counts: Matrix | None = None
    ) -> None:
        """Keep observations from these rows. One with a part missing is only counted."""
        counts = np.ones(len(Y)) if counts is None else counts
        gaps = np.isnan(Y + counts) | (workers == "") | (tasks == "")
        self.add_missing(rows[gaps], workers[gaps], tasks[gaps], int(gaps.sum()))
        counts = np.where(gaps, 0, counts)
        if (beyond := np.flatnonzero(counts.cumsum() > MAX_OBSERVATIONS)).size:
            cause = f"the table passes the limit of {MAX_OBSERVATIONS:,} observations"
            raise InputError(str(self.fault(rows[beyond[0]], cause)))
        kept = np.repeat(np.arange(len(Y)), counts.astype(np.intp))
        self.workers, self.tasks = workers[kept].tolist(), tasks[kept].tolist()
        self.outcomes = Y[kept]

    def add_missing(
        self, rows: Indices, workers: Iterable[str], tasks: Iterable[str], count: int
    ) -> None:
        """Count missing values, and remember whose they are."""
        self.missing += count
        self._first_missing += self.body.lines[rows[:1]].tolist()
        self._with_gaps[0].update(workers)
        self._with_gaps[1].update(tasks)

    def build(self, other_sheets: Sequence[str], notes: Sequence[str]) -> Table:
        """The finished table."""
        warnings, notes = self.warnings, [*self.sheet.grid.notes, *notes, *self.notes]
        if self.missing:
            first = f"{self.sheet.grid.unit} {min(self._first_missing)}"
            notes.append(f"The first missing value is on {first}.")
            both = [self.workers, self.tasks]
            seen = (both, both) if self.games else ([self.workers], [self.tasks])
            lost = (a.difference([""], *b) for a, b in zip(self._with_gaps, seen, strict=True))
            warnings = [*warnings, *data.unobserved(*lost, games=self.games)]
        sequences, reading = (self.workers, self.tasks, self.outcomes), self._account(other_sheets)
        return Table(*sequences, self.games, self.missing, tuple(warnings), tuple(notes), reading)

    def _account(self, other_sheets: Sequence[str]) -> str:
        """Such as: Read a.csv as games (winner in 'w', loser in 'l'): 9 games. Left out: ..."""
        sheet, names = self.sheet, self.sheet.names
        columns = {role.removesuffix("_column"): k for role, k in self.columns.items()}
        places = {x: repr(names[k]) if names[k] else f"column {k + 1}" for x, k in columns.items()}
        roles = [f"{role.replace('_', ' ')} in {place}" for role, place in places.items()]
        used = {*self.across, *self.columns.values(), *sheet.header.filters}
        used |= sheet.header.taken - sheet.header.ignored
        unread = [name for column, name in enumerate(names) if name and column not in used]
        named = {"column": unread, "sheet": other_sheets}
        parts = [f"{counted(len(x), noun)} ({examples(x)})" for noun, x in named.items() if x]
        self_play = sum(map(str.__eq__, self.workers, self.tasks)) if self.games else 0
        amounts = {
            ("line", " above the header"): sheet.titles,
            **self.body.left_out,
            ("missing value", ""): self.missing - self._explained,
            **self.left_out,
            ("game", " against oneself"): self_play,
        }
        parts += [counted(amount, noun) + why for (noun, why), amount in amounts.items() if amount]
        size = counted(len(self.workers), "game" if self.games else "answer")
        how, left_out = ", ".join([*roles, *self.remarks]), ", ".join(parts) or "nothing"
        return f"Read {sheet.grid.name} as {self.kind} ({how}): {size}. Left out: {left_out}."
