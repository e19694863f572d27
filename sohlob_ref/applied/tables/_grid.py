"""Numbered rows of text, which every format is turned into."""

import ast
import contextlib
import functools
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from sohlob_ref._errors import InputError
from sohlob_ref.applied.data import is_absent

MAX_COLUMNS = 1_000_000
MAX_HELD_CELLS = 40_000_000  # For the formats that are held in memory as Python's objects.
JOINT = " / "  # Between the parts of a compound name.

# These stand for what no cell can hold. They matter only in a column that is read.
LIST, FORMULA, OPAQUE = "[a list]", "[a formula with no saved value]", "[an unreadable value]"
STAND_INS = {
    LIST: "lists",
    FORMULA: "formulas with no saved value (open the workbook in a spreadsheet and save it)",
    OPAQUE: "values of a type that cannot be read",
}

Row = tuple[int, list[str]]  # The line on which a row starts, and its cells.

_FIRST_ROWS = 60


@dataclass(frozen=True)
class Grid:
    """The rows that hold something. A row numbered 0 has names that the format keeps apart."""

    name: str
    rows: Callable[[], Iterator[Row]]
    size: int  # About how many lines there are.
    unit: str = "line"
    delimiter: str | None = None
    title: str | None = None  # Of a workbook's sheet.
    either_way: bool = False  # A matrix whose format does not tell its lines from its columns.
    notes: tuple[str, ...] = ()

    @functools.cached_property
    def top(self) -> list[Row]:
        """The rows among which the header is, as far as they can be read."""
        rows: list[Row] = []
        cells = 0
        with contextlib.suppress(InputError):
            for row in self.rows():
                rows.append(row)
                cells += len(row[1])
                if row[0] == 0 or len(rows) == _FIRST_ROWS or cells > 3 * MAX_COLUMNS:
                    break
        return rows

    @functools.cached_property
    def width(self) -> int:
        """The most cells that any of the top rows fills."""
        width = max((filled_width(cells) for _, cells in self.top), default=0)
        check_limit(self.name, width, MAX_COLUMNS, "columns")
        return width


def check_limit(name: str, amount: int, limit: int, unit: str) -> None:
    """Refuse a file that has too much of something."""
    if amount > limit:
        shown = f"{limit // 2**20:,} MiB" if unit.startswith("bytes") else f"{limit:,} "
        raise InputError(f"{name} is larger than the limit of {shown}{unit.removeprefix('bytes')}")


def filled_width(cells: Sequence[str]) -> int:
    """The number of cells up to the last one that is not blank."""
    width = len(cells)
    while width and not cells[width - 1].strip():
        width -= 1
    return width


def as_cell(value: object) -> str:
    """A value as a CSV file would have it. A pair of whole numbers is a scoreline."""
    if isinstance(value, str | int):
        return sys.intern(str(value))
    if isinstance(value, bytes):
        return value.decode("utf-8", errors="backslashreplace")
    if isinstance(value, list) and len(value) == 2 and {*map(type, value)} <= {int, float, str}:
        first, second = map(as_cell, value)
        return f"{first}-{second}" if first.isdecimal() and second.isdecimal() else LIST
    if isinstance(value, list | tuple | dict) or getattr(value, "shape", ()) != ():
        return LIST
    if is_absent(value):
        return ""
    return sys.intern(str(int(value) if isinstance(value, float) and value.is_integer() else value))


def levels_of(title: object) -> Sequence[object]:
    """The parts of a title with several levels, which JSON and Parquet spell as Python does."""
    if isinstance(title, str) and title.startswith("(") and ", " in title and len(title) < 1000:
        with contextlib.suppress(ValueError, SyntaxError, TypeError):
            title = ast.literal_eval(title)
    return title if isinstance(title, tuple | list) else [title]


def flat_names(titles: Iterable[object]) -> list[str]:
    """One name for each column of a header with several levels: as few of the lowest as differ."""
    parts = [list(dict.fromkeys(filter(None, map(as_cell, levels_of(x))))) for x in titles]
    depths = range(1, max(map(len, parts), default=0) + 2)
    for names in ([JOINT.join(each[-depth:]) for each in parts] for depth in depths):
        if len(set(names) - {""}) == len(names) - names.count(""):
            break
    return names
