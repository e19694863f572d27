"""Tables with one answer on each line, and the column that says how often a line counts."""

import functools
import math
from collections.abc import Mapping

from sohlob_ref._errors import InputError
from sohlob_ref.applied import fitting
from sohlob_ref.applied.tables._gold import Gold
from sohlob_ref.applied.tables._header import Header
from sohlob_ref.applied.tables._options import Fix
from sohlob_ref.applied.tables._sheet import Sheet
from sohlob_ref.applied.tables._table import TableBuilder, clean_label, is_summary_name, times


def read_answers(sheet: Sheet, columns: Mapping[str, int], gold: Gold | None) -> TableBuilder:
    """Lines of worker, task and outcome, or of labels to be marked against the gold labels."""
    table = TableBuilder("answers", columns, labels=([columns["worker"]], [columns["task"]]))
    table.gold = gold
    worker, task, count = columns["worker"], columns["task"], columns.get("count")
    value = columns["label" if gold else "outcome"]
    if not gold and sheet.names[value] in ("0", "1") and not sheet.options.no_header:
        table.warnings.append(f"Line {sheet.header_line} is the header, but may be an answer.")
    bounds = fitting.outcome_range(sheet.options.sigma)
    read = functools.lru_cache(maxsize=4096)(functools.partial(fitting.outcome, bounds=bounds))
    line, cells = sheet.header_line, sheet.header
    for line, cells in sheet.rows(needed=list(columns.values())):
        try:
            name = table.label(cells[task])
            y = gold.mark(name, table.label(cells[value])) if gold else read(cells[value])
            if y is not None:
                repeats = 1 if count is None else times(cells[count])
                table.add(line, table.label(cells[worker]), name, y, repeats)
        except InputError as error:
            _refuse_summary_line(sheet, line, cells[worker], cells[task])
            raise sheet.error(line, error) from None
    _refuse_summary_line(sheet, line, cells[worker], cells[task])
    return table


def count_column(sheet: Sheet, header: Header, used: Mapping[str, int]) -> dict[str, int]:
    """The column that says how many times a line counts, if there is one.

    A name such as n or weight may mean something else, unless no other column is left over.
    """
    if "count" in header.chosen:
        return header.columns(("count",), sheet)
    unused = set(range(len(sheet.names))) - header.ignored - set(used.values())
    suspects = [k for k in header.known("count") if k in unused and _could_count(sheet, k)]
    is_named = bool(suspects)
    if not is_named and unused == {2} and len(sheet.names) == 3 and _is_aggregated(sheet, used):
        suspects = [
            k for k in unused if _could_count(sheet, k) and not _is_serial(_numbers(sheet, k))
        ]
    if not suspects:
        return {}
    column = suspects[0]
    numbers = _numbers(sheet, column)
    is_sure = column in header.known("count", usual=True) or (
        is_named and unused == {column} and not _is_serial(numbers) and 0 not in numbers
    )
    is_whole = all(n >= 0 and n.is_integer() for n in numbers)
    if is_sure and is_whole and len(suspects) == 1:
        return {"count": column}
    name = sheet.called(column)
    raise sheet.error(
        sheet.header_line,
        f"the column {name!r} may be a count or a weight"
        + ("" if is_whole else ", and only whole counts can be read"),
        Fix("it says how often a line counts", {"count": name}),
        Fix("every line counts once", {"ignore": [sheet.called(k) for k in suspects]}),
    )


def _is_aggregated(sheet: Sheet, used: Mapping[str, int]) -> bool:
    """Whether most pairs have one line for each way round, as where equal games are summed."""
    if "loser" not in used:
        return False
    pairs = {(cells[used["winner"]], cells[used["loser"]]) for cells in sheet.sample}
    mirrored = sum(pair[::-1] in pairs for pair in pairs)
    return len(pairs) == len(sheet.sample) and 3 * mirrored >= 2 * len(pairs)


def _could_count(sheet: Sheet, column: int) -> bool:
    """Text changes nothing, nor do ones alone, nor the numbers of the lines in a first column."""
    numbers = _numbers(sheet, column)
    if not numbers or 2 * sum(map(math.isnan, numbers)) > len(numbers):
        return False
    is_whole_column = len(sheet.sample) + sheet.header_line >= sheet.grid.size
    is_constant = is_whole_column and set(sheet.values(column)) <= {"1", "1.0"}
    return not is_constant and not (column == 0 and _is_serial(numbers))


def _numbers(sheet: Sheet, column: int) -> list[float]:
    """The column's first values, with NaN for text."""
    cells = (cell for cell in sheet.values(column) if not fitting.is_missing(cell))
    numbers = (None if cell.isalpha() else fitting.as_number(cell) for cell in cells)
    return [math.nan if number is None else number for number in numbers]


def _is_serial(numbers: list[float]) -> bool:
    return len(numbers) > 2 and any(numbers == [*range(k, k + len(numbers))] for k in (0, 1))


def _refuse_summary_line(sheet: Sheet, line: int, worker: str, task: str) -> None:
    """A last line of totals would pass for an answer, or for a missing one."""
    names = [name for name in map(clean_label, (worker, task)) if name]
    if names and all(map(is_summary_name, names)):
        raise sheet.error(line, f"{names[0]!r} looks like a summary of the table; delete the line")
