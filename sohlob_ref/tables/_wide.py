"""Matrices with a worker on each line and a task in each column."""

import functools
from collections import Counter
from collections.abc import Callable

from sohlob_ref._errors import InputError
from sohlob_ref.fitting import _values
from sohlob_ref.fitting._words import counted, examples
from sohlob_ref.tables._gold import Gold
from sohlob_ref.tables._sheet import Sheet, filled_width
from sohlob_ref.tables._table import TableBuilder, clean_label, is_summary_name

_IF_INTENDED = "give --layout wide if this is intended"
_IF_LONG = "for one answer a line, name the columns with --worker, --task and --outcome"

Marker = Callable[[str, str], float | None]


def read_wide(
    sheet: Sheet, name_column: int, gold: Gold | None, bounds: tuple[float, float], declared: bool
) -> TableBuilder:
    """Read the cells as outcomes, or as labels if there are gold labels.

    Unless the user has `declared` the layout, whatever suggests another one is an error.
    """
    names = enumerate(map(clean_label, sheet.header[: filled_width(sheet.header)]))
    tasks = {column: name for column, name in names if column != name_column}
    if not declared:
        _check_header(sheet, [task for task in tasks.values() if task])
    matrix = _Matrix(sheet, tasks, _marker(gold, bounds))
    lines: dict[str, int] = {}
    for line, cells in sheet.rows():
        worker = clean_label(cells[name_column])
        if not worker:
            raise sheet.error(line, f"column {name_column + 1}, which names the worker, is blank")
        if not declared:
            _check_worker(sheet, worker, lines.setdefault(worker, line), line)
        matrix.add_row(line, worker, cells)
    matrix.leave_out_text_columns()
    if set(lines) == set(tasks.values()) and not all(map(str.isdecimal, lines)):
        matrix.table.warnings.append(
            "Rows and columns have the same names, and were read as workers and tasks. "
            "For a tournament, list the games as left, right, winner."
        )
    return matrix.table


class _Matrix:
    """Reads the cells. Text is an error, except in a column that holds nothing else."""

    def __init__(self, sheet: Sheet, tasks: dict[int, str], mark: Marker) -> None:
        self.sheet, self.tasks, self.mark = sheet, tasks, mark
        self.table = TableBuilder()
        self.first_text: dict[str, InputError] = {}

    def add_row(self, line: int, worker: str, cells: list[str]) -> None:
        for column, task in self.tasks.items():
            cell = cells[column]
            if task and cell:
                self._add_cell(line, worker, task, cell)
            elif task:
                self.table.add_missing(line, worker, task)
            elif cell.strip():
                raise self.sheet.error(line, f"column {column + 1} holds {cell!r} but has no name")

    def leave_out_text_columns(self) -> None:
        observed = set(self.table.tasks)
        for task, error in self.first_text.items():
            if len(observed) < 2:
                raise InputError(f"{error} (labels need --gold FILE; {_IF_LONG})")
            if task in observed:
                raise error
        if self.first_text:
            self.table.tasks_with_gaps -= self.first_text.keys()
            columns = counted(len(self.first_text), "column")
            warning = f"Left out {columns} of text with no outcomes: {examples(self.first_text)}."
            self.table.warnings.append(warning)

    def _add_cell(self, line: int, worker: str, task: str, cell: str) -> None:
        try:
            outcome = self.mark(task, cell)
            if outcome is not None:
                self.table.add(line, worker, task, outcome)
        except InputError as cause:
            error = self.sheet.error(line, f"in column {task!r} of this wide matrix, {cause}")
            if not isinstance(cause, _values.NotAnOutcomeError):
                raise error from None
            self.first_text.setdefault(task, error)


def _marker(gold: Gold | None, bounds: tuple[float, float]) -> Marker:
    """How a task and a cell become an outcome."""
    if gold is not None:
        return lambda task, cell: gold.mark(task, clean_label(cell))
    read = functools.lru_cache(maxsize=4096)(functools.partial(_values.outcome, bounds=bounds))
    return lambda _, cell: read(cell)


def _check_header(sheet: Sheet, names: list[str]) -> None:
    numbers = [_values.as_number(name) for name in names]
    name, count = Counter(names).most_common(1)[0]
    if names != ["0", "1"] and all(number is not None and 0 <= number <= 1 for number in numbers):
        cause = "this line looks like outcomes; a wide matrix starts with a line of task names"
    elif count > 1:
        cause = f"{count} columns are named {name!r}"
    elif summaries := list(filter(is_summary_name, names)):
        cause = f"the column {summaries[0]!r} looks like a summary of the others; delete it"
    else:
        return
    raise sheet.error(sheet.header_line, f"{cause} ({_IF_INTENDED})")


def _check_worker(sheet: Sheet, worker: str, first_line: int, line: int) -> None:
    if is_summary_name(worker):
        cause = f"{worker!r} looks like a summary; delete the line ({_IF_INTENDED})"
        raise sheet.error(line, cause)
    if first_line != line:
        cause = f"{worker!r} is on line {first_line} too, and a wide matrix has one line a worker"
        raise sheet.error(line, f"{cause} ({_IF_INTENDED}; {_IF_LONG})")
