"""From delimited text to rows: the dialect, and what stands around the table."""

import contextlib
import csv
import functools
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from sohlob_ref._errors import InputError
from sohlob_ref.applied.tables._decoding import Text
from sohlob_ref.applied.tables._loading import MAX_CELLS, check_limit
from sohlob_ref.applied.tables._options import Fix, UnclearError
from sohlob_ref.applied.tables._sheet import Grid, HeaderFinder, Row, Sheet

_USUAL_DELIMITERS = ",;\t|"
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}
_LONGEST_CELL = 2**22
_TOP_LINES = 100_000

_Dialect = dict[str, Any]


class Delimited:
    """Text whose dialect is the one in which it has a header."""

    def __init__(self, text: Text, delimiter: str | None) -> None:
        self.text = text
        self.declared = _declared_delimiter(text, delimiter)
        self.grids = [self._grid(mark) for mark in self.declared or _USUAL_DELIMITERS]

    def find(self, finders: Sequence[HeaderFinder]) -> Sheet | None:
        """The table, by the first finder that sees a header. Only an unclear file is sniffed."""
        each = ([sheet for grid in self.grids if (sheet := grid.sheet(f))] for f in finders)
        found = next(filter(None, each), [])
        if len(found) == 1 and not _is_single_quoted(found[0].header):
            return found[0]
        marks = [sheet.grid.delimiter or "" for sheet in found]
        sniffed = self._sniff(self.declared or "".join(marks))
        sheet = next(filter(None, map(sniffed.sheet, finders)), None) if sniffed else None
        if sheet is None and len(found) > 1:
            names = ["tab" if mark == "\t" else mark for mark in marks]
            fixes = [Fix(f"it is {name}", {"delimiter": name}) for name in names]
            raise UnclearError(f"{self.text.name}: the delimiter is ambiguous", *fixes)
        return sheet or next(iter(found), None)

    def _grid(self, delimiter: str, quote: str = '"') -> Grid:
        text = self.text
        dialect = {"delimiter": delimiter, "quotechar": quote, "skipinitialspace": True}
        return Grid(
            text.name,
            functools.partial(_split, text, dialect),
            text.line_count,
            delimiter=delimiter,
            start=functools.partial(_split, text, dialect, _TOP_LINES),
            unchecked=functools.partial(_unchecked, text, dialect),
        )

    def _sniff(self, delimiters: str) -> Grid | None:
        import clevercsv

        sample = "".join(self.text.lines().read(20_000).splitlines(keepends=True)[:60])
        if not sample.strip():
            return None
        try:
            found = clevercsv.Detector().detect(sample, delimiters=list(delimiters or ",;\t|: "))
        except clevercsv.Error:
            return None
        if found is None or not found.delimiter:
            return None
        cells = self.text.data.count(found.delimiter.encode())
        check_limit(self.text.name, cells, MAX_CELLS, "cells")
        return self._grid(found.delimiter, found.quotechar or '"')


def _is_single_quoted(header: Sequence[str]) -> bool:
    return any(re.fullmatch(r"'.+'", name.strip()) for name in header)


def _declared_delimiter(text: Text, option: str | None) -> str | None:
    """The delimiter that the user gave, or that the file gives in Excel's `sep=` line."""
    if option is None:
        declaration = re.fullmatch(r'"?sep=(.)"?\s*', text.lines().readline(20))
        return declaration.group(1) if declaration else None
    delimiter = _DELIMITER_NAMES.get(option, option)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise InputError(f"the delimiter must be one character, or 'tab', not {option!r}")
    return delimiter


def _unchecked(text: Text, dialect: _Dialect) -> Iterator[list[str]]:
    with contextlib.suppress(csv.Error):
        yield from csv.reader(text.lines(), **dialect)


def _split(text: Text, dialect: _Dialect, most: int | None = None) -> Iterator[Row]:
    """Every row that holds something, in at `most` this many lines."""
    # A column that is not read may hold long text, such as the answers themselves.
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    reader = csv.reader(islice(text.lines(), most), strict=True, **dialect)
    line = 1
    try:
        for cells in reader:
            content = cells and "".join(cells).strip()
            # Code fences and the old end-of-file character come along with copied text.
            if content and not (len(cells) == 1 and cells[0].lstrip().startswith(("```", "\x1a"))):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        cause = _why_malformed(error, spans_lines=reader.line_num > line)
        raise InputError(f"{text.name}, line {line}: {cause}") from None


def _why_malformed(error: csv.Error, spans_lines: bool) -> str:
    if "field limit" not in str(error):
        return (
            f"a quotation mark is left open or stands inside a cell ({error}); "
            "quote the whole cell and double the marks within it"
        )
    cause = f"a cell is longer than the limit of {_LONGEST_CELL // 2**20} MiB"
    return f"{cause}, and runs over several lines" if spans_lines else cause
