"""From delimited text to rows, in each dialect that it may have."""

import csv
import functools
import re
from collections.abc import Iterator

from sohlob_ref._errors import InputError
from sohlob_ref.applied.data import as_number
from sohlob_ref.applied.tables._grid import Grid, Row, check_limit
from sohlob_ref.applied.tables.formats._loading import MAX_CELLS, Text

_USUAL_DELIMITERS, _RARE_DELIMITERS = "\t;|,", ": "
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}
_LONGEST_CELL = 2**22
_TOP_LINES = 100_000


def delimited_grids(text: Text, delimiter: str | None) -> list[Grid]:
    """A grid for each delimiter. A rare one is tried only if no usual one splits most lines."""
    top = text.lines().read(_TOP_LINES)
    if len(top) == _TOP_LINES and not top.strip():
        raise InputError(f"{text.name} starts with too many blank lines")
    if declared := _declared_delimiter(top, delimiter):
        return [_grid(text, declared, top)]
    grids = [_grid(text, mark, top) for mark in _USUAL_DELIMITERS if mark in top or mark == ","]
    if any(2 * sum(len(cells) > 1 for _, cells in grid.top) > len(grid.top) for grid in grids):
        return grids
    return grids + [_grid(text, mark, top) for mark in _RARE_DELIMITERS if mark in top]


def _declared_delimiter(top: str, option: str | None) -> str | None:
    """The delimiter that the user gave, or that the file gives in Excel's `sep=` line."""
    if option is None:
        declaration = re.match(r'"?sep=(.)"?[^\S\n]*\n', top)
        return declaration.group(1) if declaration else None
    delimiter = _DELIMITER_NAMES.get(option, option)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise InputError(f"the delimiter must be one character, or 'tab', not {option!r}")
    return delimiter


def _grid(text: Text, delimiter: str, top: str) -> Grid:
    """The header shows which mark quotes. Where tabs divide and quoting fails, there is none."""
    if delimiter not in _USUAL_DELIMITERS:
        cells = text.data.count(delimiter.encode(errors="replace"))
        check_limit(text.name, cells, MAX_CELLS, "cells")
    first = next((line for line in top.split("\n") if delimiter in line), "")
    is_single = any(re.fullmatch(r"'.+'", name.strip()) for name in first.split(delimiter, 20))
    rows = functools.partial(_split, text, delimiter, "'" if is_single else '"')
    notes = text.notes
    if delimiter == "\t" and b'"' in text.data and not re.search(r'(^|\t)"[^"]*"(\t|$)', first):
        try:
            for _ in rows():
                pass
        except InputError:
            rows = functools.partial(_split, text, delimiter, None)
            notes += (f"{text.name}: its quotation marks enclose no cells, so they are text.",)
    return Grid(text.name, rows, text.line_count, delimiter=delimiter, notes=notes)


def _split(text: Text, delimiter: str, quote: str | None) -> Iterator[Row]:
    """Every row that holds something."""
    # A column that is not read may hold long text, such as the answers themselves.
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    reader = csv.reader(
        text.lines(), delimiter=delimiter, quotechar=quote, skipinitialspace=True, strict=True
    )
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and _swallows_records(cells, delimiter):
                raise csv.Error(f"it swallows the records up to line {reader.line_num}")
            content = cells and (cells[0].strip() or "".join(cells).strip())
            # Code fences and the old end-of-file character come along with copied text.
            if content and not (len(cells) == 1 and content.startswith(("```", "\x1a"))):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        cause = (
            f"a quotation mark is left open or stands inside a cell ({error}); "
            "quote the whole cell and double the marks within it"
        )
        if "field limit" in str(error):
            cause = f"a cell is longer than the limit of {_LONGEST_CELL // 2**20} MiB"
            cause += ", or a quotation mark is left open" * (reader.line_num > line)
        raise InputError(f"{text.name}, line {line}: {cause}") from None


def _swallows_records(cells: list[str], delimiter: str) -> bool:
    """Whether the lines within a quoted cell are built like the line on which it starts.

    Prose may have as many commas, but not its numbers in the same places.
    """
    joined = delimiter.join(cell if "\n" in cell else cell.replace(delimiter, "") for cell in cells)
    first, *others = (line.split(delimiter) for line in re.split("\n+", joined, maxsplit=30))

    def build(line: list[str]) -> list[tuple[bool, bool]]:
        return [(as_number(cell) is None, cell.startswith(" ")) for cell in line]

    def is_record(line: list[str]) -> bool:
        if len(first) < max(len(cells), len(line), 2) or bool(line[0]) != bool(first[0]):
            return False
        shares_a_cell = any(a == b != "" for a, b in zip(line, first, strict=False))
        is_alike = build(line) == build(first[: len(line)])
        if len(line) < len(first):
            return len(line) > 2 and shares_a_cell and is_alike
        return shares_a_cell or is_alike or delimiter == "\t"

    return 2 * sum(map(is_record, others)) >= len(others) > 0
