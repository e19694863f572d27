"""Matrices with a worker on each line and a task in each column, or the other way round."""

import functools
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from sohlob_ref._errors import InputError
from sohlob_ref.applied import fitting
from sohlob_ref.applied.fitting import counted, examples
from sohlob_ref.applied.tables._gold import Gold
from sohlob_ref.applied.tables._header import Roles
from sohlob_ref.applied.tables._sheet import Sheet, filled_width
from sohlob_ref.applied.tables._table import TableBuilder, clean_label, is_summary_name

_IF_INTENDED = "give --layout wide if this is intended"
_IF_LONG = (
    "for one answer a line, start the file with a header such as worker,task,correct, "
    "or name its columns with --worker, --task and --outcome"
)

Marker = Callable[[str, str], float | None]


class Side(NamedTuple):
    """The column that names the lines of a matrix, and whether each is a "worker" or a "task"."""

    column: int
    role: str

    @property
    def across(self) -> str:
        """What the header names."""
        return "task" if self.role == "worker" else "worker"


def find_side(roles: Roles, header: list[str]) -> Side | None:
    """The first column, unless a name says otherwise. None if the chosen name is not there."""
    workers, tasks = roles.candidates("worker", header), roles.candidates("task", header)
    if "worker" in roles.chosen:
        return Side(workers[0], "worker") if workers else None
    if tasks and ("task" in roles.chosen or (tasks[0] == 0 and not workers)):
        return Side(tasks[0], "task")
    return Side(workers[0] if workers else 0, "worker")


def read_wide(
    sheet: Sheet, side: Side, gold: Gold | None, bounds: tuple[float, float], declared: bool
) -> TableBuilder:
    """Read the cells as outcomes, or as labels if there are gold labels.

    Unless the user has `declared` the layout, whatever suggests another one is an error.
    """
    names = enumerate(map(clean_label, sheet.header[: filled_width(sheet.header)]))
    across = {column: name for column, name in names if column != side.column}
    if not declared:
        _check_header(sheet, side, [name for name in across.values() if name])
    matrix = _Matrix(sheet, side, across, _marker(gold, bounds))
    lines: dict[str, int] = {}
    for line, cells in sheet.rows():
        name = clean_label(cells[side.column])
        if not name:
            cause = f"column {side.column + 1}, which names the {side.role}, is blank"
            raise sheet.error(line, cause)
        if not declared:
            _check_line(sheet, side, name, lines.setdefault(name, line), line)
        matrix.add_row(line, name, cells)
    matrix.leave_out_text_columns()
    if set(lines) == set(across.values()) and not all(map(str.isdecimal, lines)):
        matrix.table.warnings.append(
            "Rows and columns have the same names, and were read as workers and tasks. "
            "For a tournament, list the games as left, right, winner."
        )
    return matrix.table


class _Matrix:
    """Reads the cells. Text is an error, except in a column that holds nothing else."""

    def __init__(self, sheet: Sheet, side: Side, across: dict[int, str], mark: Marker) -> None:
        self.sheet, self.across, self.mark = sheet, across, mark
        self.transposed = side.role == "task"
        self.table = TableBuilder()
        self.first_text: dict[str, InputError] = {}

    def add_row(self, line: int, name: str, cells: list[str]) -> None:
        for column, heading in self.across.items():
            cell = cells[column]
            worker, task = (heading, name) if self.transposed else (name, heading)
            if heading and cell:
                self._add_cell(line, heading, worker, task, cell)
            elif heading:
                self.table.add_missing(line, worker, task)
            elif cell.strip():
                raise self.sheet.error(line, f"column {column + 1} holds {cell!r} but has no name")

    def leave_out_text_columns(self) -> None:
        table = self.table
        observed = set(table.workers if self.transposed else table.tasks)
        for heading, error in self.first_text.items():
            if len(observed) < 2:
                raise InputError(f"{error} (labels need --gold FILE; {_IF_LONG})")
            if heading in observed:
                raise error
        if self.first_text:
            with_gaps = table.workers_with_gaps if self.transposed else table.tasks_with_gaps
            with_gaps.difference_update(self.first_text)
            columns = counted(len(self.first_text), "column")
            warning = f"Left out {columns} of text with no outcomes: {examples(self.first_text)}."
            table.warnings.append(warning)

    def _add_cell(self, line: int, heading: str, worker: str, task: str, cell: str) -> None:
        try:
            outcome = self.mark(task, cell)
            if outcome is not None:
                self.table.add(line, worker, task, outcome)
        except InputError as cause:
            error = self.sheet.error(line, f"in column {heading!r} of this wide matrix, {cause}")
            if not isinstance(cause, fitting.NotAnOutcomeError):
                raise error from None
            self.first_text.setdefault(heading, error)


def _marker(gold: Gold | None, bounds: tuple[float, float]) -> Marker:
    """How a task and a cell become an outcome."""
    if gold is not None:
        return lambda task, cell: gold.mark(task, clean_label(cell))
    read = functools.lru_cache(maxsize=4096)(functools.partial(fitting.outcome, bounds=bounds))
    return lambda _, cell: read(cell)


def _check_header(sheet: Sheet, side: Side, names: list[str]) -> None:
    numbers = [fitting.as_number(name) for name in names]
    name, count = Counter(names).most_common(1)[0]
    if names != ["0", "1"] and all(number is not None and 0 <= number <= 1 for number in numbers):
        cause = f"this line looks like outcomes; a wide matrix starts with the {side.across} names"
    elif count > 1:
        cause = f"{count} columns are named {name!r}"
    elif summaries := list(filter(is_summary_name, names)):
        cause = f"the column {summaries[0]!r} looks like a summary of the others; delete it"
    else:
        return
    raise sheet.error(sheet.header_line, f"{cause} ({_IF_INTENDED})")


def _check_line(sheet: Sheet, side: Side, name: str, first_line: int, line: int) -> None:
    if is_summary_name(name):
        cause = f"{name!r} looks like a summary; delete the line ({_IF_INTENDED})"
        raise sheet.error(line, cause)
    if first_line != line:
        cause = (
            f"{name!r} is on line {first_line} too, and a wide matrix has one line a {side.role}"
        )
        raise sheet.error(line, f"{cause} ({_IF_INTENDED}; {_IF_LONG})")
