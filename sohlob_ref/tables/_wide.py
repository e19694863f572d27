"""Matrices with a worker on each line and a task in each column."""

import functools
from collections import Counter
from collections.abc import Callable

from sohlob_ref._errors import InputError
from sohlob_ref.fitting import _values
from sohlob_ref.tables._gold import Gold
from sohlob_ref.tables._sheet import Sheet, filled_width
from sohlob_ref.tables._table import TableBuilder, clean_label, is_summary_name

_IF_INTENDED = "give --layout wide if this is intended"


def read_wide(
    sheet: Sheet, gold: Gold | None, bounds: tuple[float, float], *, declared: bool
) -> TableBuilder:
    """Read the cells as outcomes, or as labels if there are gold labels.

    Unless the user has `declared` the layout, whatever suggests another one is an error.
    """
    table = TableBuilder()
    tasks = [clean_label(name) for name in sheet.header[1 : filled_width(sheet.header)]]
    if not declared:
        _check_header(sheet, tasks)
    mark = _marker(gold, bounds)
    lines: dict[str, int] = {}
    for line, cells in sheet.rows():
        worker = clean_label(cells[0])
        try:
            if not declared:
                _check_worker(worker, lines.setdefault(worker, line), line)
            _read_row(table, line, worker, cells[1:], tasks, mark)
        except InputError as error:
            raise sheet.error(line, error) from None
    if set(lines) == set(tasks) and not all(task.isdecimal() for task in tasks):
        table.warnings.append(
            "Rows and columns have the same names, and were read as workers and tasks. "
            "For a tournament, list the games as left, right, winner."
        )
    return table


Marker = Callable[[str, str], float | None]


def _marker(gold: Gold | None, bounds: tuple[float, float]) -> Marker:
    """How a task and a cell become an outcome."""
    if gold is not None:
        return lambda task, cell: gold.mark(task, clean_label(cell))
    read = functools.lru_cache(maxsize=4096)(functools.partial(_values.outcome, bounds=bounds))
    return lambda _, cell: read(cell)


def _read_row(
    table: TableBuilder, line: int, worker: str, cells: list[str], tasks: list[str], mark: Marker
) -> None:
    if not worker:
        raise InputError("the first cell, which names the worker, is blank")
    for column, (task, cell) in enumerate(zip(tasks, cells, strict=False), start=2):
        if not task:
            if cell.strip():
                raise InputError(f"column {column} holds {cell!r} but has no name in the header")
        elif not cell:
            table.add_missing(line, worker, task)
        else:
            try:
                outcome = mark(task, cell)
            except InputError as error:
                raise InputError(f"in column {task!r} of this wide matrix, {error}") from None
            if outcome is not None:
                table.add(line, worker, task, outcome)


def _check_header(sheet: Sheet, tasks: list[str]) -> None:
    names = [task for task in tasks if task]
    numbers = [_values.as_number(name) for name in names]
    name, count = Counter(names).most_common(1)[0]
    if names != ["0", "1"] and all(number is not None and 0 <= number <= 1 for number in numbers):
        cause = "this line looks like outcomes; a wide matrix starts with a line of task names"
    elif count > 1:
        cause = f"{count} columns are named {name!r}"
    elif is_summary_name(names[-1]):
        cause = f"the column {names[-1]!r} looks like a summary of the others; delete it"
    else:
        return
    raise sheet.error(sheet.header_line, f"{cause} ({_IF_INTENDED})")


def _check_worker(worker: str, first_line: int, line: int) -> None:
    if is_summary_name(worker):
        raise InputError(f"{worker!r} looks like a summary; delete the line ({_IF_INTENDED})")
    if first_line != line:
        raise InputError(
            f"{worker!r} is on line {first_line} too, and a wide matrix starts each line with "
            f"another worker's name ({_IF_INTENDED}; for one answer a line, name the columns "
            "with --worker, --task and --outcome)"
        )
