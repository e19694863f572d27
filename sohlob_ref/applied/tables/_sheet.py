"""The table in a file: where its header is, a sample to judge it by, and the body to read."""

import functools
import re
import unicodedata
from array import array
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sohlob_ref._errors import InputError
from sohlob_ref.applied import data
from sohlob_ref.applied.data import as_number, examples, folded, is_missing, simplified, words_of
from sohlob_ref.applied.tables._grid import JOINT, Grid, Row, filled_width, flat_names
from sohlob_ref.applied.tables._header import Header, is_role_name, margins, stem
from sohlob_ref.applied.tables._options import Fix, Options, UnclearError
from sohlob_ref.model import Matrix

Texts = NDArray[np.object_]
Forms = Sequence[Sequence[str]]  # The roles of each.
Causes = Counter[tuple[str, str]]  # How many were left out, by a noun and the words after it.

number = functools.lru_cache(maxsize=4096)(as_number)

# Invisible padding: spaces of several kinds, byte-order marks, and NULs of fixed-width exports.
_PADDING = " \t\n\x00\xa0\u200b\u202f\u3000\ufeff"
_MIDNIGHTS = (" 00:00:00", "T00:00:00", "T00:00:00.000")
_SAMPLE_CELLS, _SAMPLE_LINES, _MANY_VALUES = 200_000, 10_000, 2000

_NAMED, _SPANNING, _WIDEST = range(3)  # How a header was found, the best first.


def clean_label(cell: str) -> str:
    """Padding and a date's midnight go, accents take one form, and half an emoji becomes �."""
    label = cell.strip(_PADDING)
    if label.isascii():
        return label[:10] if label[10:] in _MIDNIGHTS else label
    return unicodedata.normalize("NFC", re.sub("[\ud800-\udfff]", "\ufffd", label))


class Column:
    """A name and some cells, with the facts by which layouts judge a column, or a matrix's line.

    `values` are the distinct cells that are not missing. `numbers` has NaN for all but numbers.
    """

    def __init__(self, name: str, cells: Iterable[str], sheet: "Sheet") -> None:
        self.name, self.plain_name, self.words = name, simplified(name), set(words_of(name))
        self.cells = [cell.strip() for cell in cells]
        self.values = {cell for cell in set(self.cells) if not is_missing(cell)}
        self.numbers: Matrix = np.array([*map(number, self.cells)], float)
        self.has_text = None in map(number, self.values)
        self.has_outcomes = sheet.are_outcomes(self.values)
        self.is_graded = bool({*map(number, self.values)} - {0, 1, None})
        self.is_whole = all(map(str.isdecimal, self.cells))
        self.is_index = self.is_whole and name in ("", "Unnamed: 0")  # As pandas or R saves one.
        self.is_distinct = len(set(self.cells)) == len(self.cells)


class Body:
    """Every row's line and cells. A cell is the place of its text among the distinct `texts`."""

    def __init__(self, sheet: "Sheet", blanked: Sequence[int], least: int) -> None:
        """A line may stop after `least` cells, unless it seems to have lost one."""
        places, self.left_out, width = {"": 0}, Causes(), filled_width(sheet.header_cells)
        top = [len(cells) >= width for line, cells in sheet.grid.top if line > sheet.header_line]
        too_few = {*range(min(least, width)), *[width - 1] * (2 * sum(top) >= len(top))}
        code = functools.cache(lambda cell: places.setdefault(clean_label(cell), len(places)))
        lines, codes, progress = array("q"), array("i"), sheet.options.progress
        for line, cells in sheet.rows(self.left_out, too_few):
            for column in blanked:
                cells[column] = ""
            lines.append(line)
            codes.extend(map(code, cells))
            if progress and line % 1000 == 0:
                progress("reading lines", line, sheet.grid.size)
        self.lines, self.texts = np.asarray(lines), np.array(list(places), dtype=object)
        self.codes = np.asarray(codes).reshape(len(lines), len(sheet.names))

    def __getitem__(self, cells: Any) -> Texts:
        return np.asarray(self.texts[self.codes[cells]], object)


@dataclass(frozen=True)
class Sheet:
    """A grid whose header is known. `gold` has the right label of each task, from another file."""

    grid: Grid
    header_line: int
    header_cells: list[str]
    options: Options
    titles: int = 0  # The number of rows above the header.
    gold: Mapping[str, str] | None = None
    _columns: dict[int, Column] = field(default_factory=dict, init=False)
    _bodies: dict[object, Body] = field(default_factory=dict, init=False)

    @functools.cached_property
    def names(self) -> list[str]:
        """The columns' names. A compound id is one more column."""
        own = map(str.strip, self.header_cells[: filled_width(self.header_cells)])
        return [*own, *(" + ".join(each) for each in self.options.chosen.values() if each[1:])]

    @functools.cached_property
    def header(self) -> Header:
        """The roles of the columns."""
        return Header(self.names, self.options)

    @functools.cached_property
    def sample(self) -> list[list[str]]:
        """The cells of the first rows."""
        most = min(max(3, _SAMPLE_CELLS // len(self.names)), _SAMPLE_LINES)
        rows = [cells for _, cells in islice(self.rows(Causes(), ()), most)]
        for name, _ in () if rows else self.options.where:
            values = replace(self, options=Options())[self._place(name)].values
            raise self.error(f"--where keeps no line; {name!r} holds {examples(values)}")
        return rows

    def __getitem__(self, k: int) -> Column:
        if k not in self._columns:
            self._columns[k] = Column(self.names[k], (cells[k] for cells in self.sample), self)
        return self._columns[k]

    def is_distinct(self, *columns: int) -> bool:
        """Whether no two lines of the sample are the same in these columns."""
        return len(set(zip(*(self[k].cells for k in columns), strict=True))) == len(self.sample)

    def are_outcomes(self, values: Iterable[str]) -> bool:
        """Whether all of these values are outcomes, or missing."""
        low, high = data.outcome_range(self.options.sigma)
        numbers = (number(value) for value in values if not is_missing(value))
        return all(each is not None and low <= each <= high for each in numbers)

    def body(self, needed: Collection[int]) -> Body:
        """All rows. Unless it is `needed`, a column of free text or of lines' ids is left blank."""
        others = (k for k, name in enumerate(self.names) if not (k in needed or is_role_name(name)))
        key = tuple(k for k in others if len(self[k].values) > _MANY_VALUES), max(needed) + 1
        if key not in self._bodies:
            self._bodies[key] = Body(self, *key)
        return self._bodies[key]

    def without_header(self) -> "Sheet":
        """The same table with its header as data, and columns named by their place."""
        names = [str(place) for place in range(1, len(self.header_cells) + 1)]
        return replace(self, header_line=self.header_line - 1, header_cells=names)

    def chosen(self, role: str) -> dict[str, int]:
        """The column that the user named for this role, if any."""
        names = self.options.chosen.get(role)
        return {role: self._place(names[0])} if names else {}

    def called(self, column: int) -> str:
        """How an option names this column: by its name, or else by its place."""
        name = self.names[column]
        return name if name and self.names.count(name) == 1 else str(column + 1)

    def fix(self, when: str, columns: Mapping[str, int]) -> Fix:
        """The advice to give these columns these roles."""
        return Fix(when, {role: self.called(k) for role, k in columns.items()})

    def ignoring(self, when: str, *columns: int) -> Fix:
        """The advice to leave out these columns."""
        return Fix(when, {"ignore": list(map(self.called, columns))})

    def error(
        self, cause: object, *fixes: Fix, line: int | None = None, column: int | None = None
    ) -> UnclearError:
        """An error that names this file and a line of it, by default the header's."""
        line = self.header_line if line is None else line
        where = f", {self.grid.unit} {line}" if line > 0 else ""
        return UnclearError(f"{self.grid.name}{where}: {cause}", *fixes, column=column)

    def rows(self, left_out: Causes, too_few: Collection[int]) -> Iterator[Row]:
        """The rows that `--where` keeps, each with a cell for every name."""
        width, above = filled_width(self.header_cells), max(self.header_line, 0)
        # The header comes again where several files were joined into one.
        can_repeat = above and None in map(number, margins(self.header_cells))
        repeated = self.header_cells if can_repeat and not self.options.no_header else None
        ids = [[*map(self._place, each)] for each in self.options.chosen.values() if each[1:]]
        wanted: dict[int, set[object]] = {}
        for name, value in self.options.where:
            wanted.setdefault(self._place(name), set()).add(_compared(value))
        for line, cells in self.grid.rows():
            if line <= above or cells == repeated:
                left_out["line", " with the header again"] += line > above
                continue
            if len(cells) != width:
                cells = self._fitted(line, cells, width, too_few)
            if wanted and any(_compared(cells[k]) not in each for k, each in wanted.items()):
                left_out["line", " that --where does not keep"] += 1
            else:
                yield line, cells + [_compound(cells, parts) for parts in ids] if ids else cells

    def _fitted(self, line: int, cells: list[str], width: int, few: Collection[int]) -> list[str]:
        cause = f"the header has {width} columns and this line has {len(cells)}"
        if len(cells) in few:
            shown = (self.grid.delimiter or ",").join(cells)[:60]
            raise self.error(f"{cause}: {shown!r}", line=line, column=len(cells))
        if filled_width(cells) > width:
            if mark := self.grid.delimiter:
                cause += f"; a name or a number that contains {mark!r} must be in quotes"
            raise InputError(str(self.error(cause, line=line)))
        return cells[:width] + [""] * (width - len(cells))

    def _place(self, name: str) -> int:
        if len(found := self.header.named(name)) != 1:
            cause = f"the columns are {examples(self.names, most=8)}, and"
            cause += f" several are called {name!r}" if found else f" there is no column {name!r}"
            raise InputError(str(self.error(cause)))
        return found[0]


@functools.lru_cache(maxsize=4096)
def _compared(cell: str) -> object:
    """Formats differ in how they spell 1.0 or True, so `--where` does not mind that."""
    text = clean_label(cell)
    if text.casefold() in ("true", "false"):
        return text.casefold() == "true"
    return re.sub(r"^(-?\d+)\.0$", r"\1", text)


def _compound(cells: list[str], columns: list[int]) -> str:
    """One label of several. It is blank if a part is, and no two sets of parts give the same."""
    parts = [clean_label(cells[column]) for column in columns]
    quoted = (repr(part) if re.search(r"(^| )/( |$)|^['\"]", part) else part for part in parts)
    return JOINT.join(quoted) if all(parts) else ""


def find_sheet(grids: list[Grid], options: Options, forms: Forms) -> Sheet:
    """The table whose header fits a form, or else that has a header, or else the likeliest."""
    chosen = [grid for grid in _chosen(grids, options.sheet) if grid.width]
    if not chosen:
        for grid in grids[-1:]:
            next(grid.rows(), None)  # This raises if the first row is malformed.
        raise InputError(f"{grids[0].name if grids else 'the workbook'} is empty")
    found = [_header_in(grid, options, forms) for grid in chosen]
    titles = [sheet.grid.title for how, sheet in found if sheet.grid.title and how != _WIDEST]
    if len(titles) > 1:
        fixes = [Fix(f"it is in {title!r}", {"sheet": title}) for title in titles]
        cause = f"the sheets {examples(titles, most=8)} could each hold the table"
        raise UnclearError(f"{chosen[0].name.rpartition(', sheet ')[0]}: {cause}", *fixes)
    how, sheet = min(found, key=lambda each: (each[0], *_disorder(each[1])))
    sheet = _stacked(sheet) if how == _SPANNING and not options.no_header else sheet
    # No header has the same outcome twice, and nothing but outcomes.
    is_data = len(set(sheet.names)) < len(sheet.names) and sheet.are_outcomes(sheet.names)
    return sheet.without_header() if sheet.header_line and (options.no_header or is_data) else sheet


def spanning_row(grid: Grid) -> Row | None:
    """The first row that spans most of the table's width; titles and notes above it do not."""
    for position, (line, cells) in enumerate(grid.top):
        below = [row for _, row in grid.top[position + 1 :]]
        is_short = {*map(len, below)} == {len(cells) + 1} and any(row[-1].strip() for row in below)
        if is_short and len(cells) > 1 and all(map(stem, margins(cells))):
            return line, ["", *cells]  # R writes nothing above the names of the rows.
        if 2 * sum(bool(cell.strip()) for cell in cells[1:]) > grid.width - 1 > 0:
            aligned = sum(len(row) == len(cells) for row in below)
            return (line, cells) if 2 * aligned >= len(below) else None
    return None


def _chosen(grids: list[Grid], title: str | None) -> list[Grid]:
    titles = [grid.title for grid in grids if grid.title]
    if title is None or any(grid.delimiter for grid in grids):
        return grids
    if folded(title) not in map(folded, titles):
        others = examples(titles, most=8) or "one table"
        raise InputError(f"there is no sheet {title!r}, only {others}")
    return [grid for grid in grids if folded(grid.title or "") == folded(title)]


def _header_in(grid: Grid, options: Options, forms: Forms) -> tuple[int, Sheet]:
    rows = [] if options.no_header else [row for row in grid.top if len(row[1]) <= 2000]
    headers = ((row, Header([cell.strip() for cell in row[1]], options)) for row in rows)
    how, row = _NAMED, next((row for row, header in headers if any(map(header.has, forms))), None)
    if row is None and (row := spanning_row(grid)):
        is_declared = options.layout == "wide" or options.no_header
        is_table = is_declared or filled_width(row[1]) > 2 or None not in map(stem, row[1])
        how = _SPANNING if is_table else _WIDEST
    if row is None:
        how, row = _WIDEST, max(grid.top, key=lambda row: min(filled_width(row[1]), 3))
    return how, Sheet(grid, *row, options, titles=sum(line < row[0] for line, _ in grid.top))


def _disorder(sheet: Sheet) -> tuple[int, int, int]:
    """In the right dialect the header has several cells, and other lines have as many."""
    width = len(sheet.header_cells)
    return -min(width, 3), -sum(len(cells) == width for _, cells in sheet.grid.top), -width


def _stacked(sheet: Sheet) -> Sheet:
    """The header may go on below its first line, as that of a pivot table does."""
    stack, line = [[cell.strip() for cell in sheet.header_cells]], sheet.header_line
    width = len(stack[0])
    below = [row for row in sheet.grid.top if row[0] > line and len(row[1]) == width]
    while below and len(stack) < 4 and _continues(sheet, stack, [cells for _, cells in below]):
        line, cells = below.pop(0)
        stack.append([cell.strip() for cell in cells])
    if len(stack) == 1:
        return sheet
    names = flat_names(zip(*stack, strict=True))
    # At the left pandas names the levels, and on the next line the index.
    next_line, cells = below[0] if below else (line, [""])
    index = next((k for k in range(1, width) if stack[0][k]), 1)
    if filled_width(cells) <= index:
        line, names[:index] = next_line, cells[:index]
    elif (sheet.grid.delimiter or next_line > line + 1) and stack[-1][index - 1]:
        names[:index] = [""] * index
    return replace(sheet, header_line=line, header_cells=names)


def _continues(sheet: Sheet, stack: list[list[str]], below: list[list[str]]) -> bool:
    """Whether the first row `below` is above a named index, or tells two columns apart."""
    columns, (cells, *rest) = margins(range(len(stack[0]))), below
    names = [tuple(row[k] for row in stack) for k in columns]
    twice = [k for k, a, b in zip(columns[1:], names, names[1:], strict=False) if a == b and any(a)]
    if any(filled_width(row) == 1 and is_role_name(row[0], "worker", "task") for row in rest[:2]):
        return True
    if not twice or not rest or filled_width(cells) < twice[0]:
        return False
    own = [cells[k] for k in twice if all(cells[k] != row[k] for row in rest)]
    return filled_width(rest[0]) < twice[0] or not sheet.are_outcomes(own)
