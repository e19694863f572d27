"""From text to a header and numbered rows: the dialect, and what stands around the table."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from sohlob_ref._errors import InputError
from sohlob_ref.applied.fitting import Progress
from sohlob_ref.applied.tables._decoding import Text

Row = tuple[int, list[str]]  # The line on which a row starts, and its cells.
HeaderFinder = Callable[[Sequence[Row]], Row | None]

_USUAL_DELIMITERS = ",;\t|"
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}
_FIRST_ROWS = 60
_REPORT_EVERY = 1000
_LONGEST_CELL = 2**22


@dataclass(frozen=True)
class Dialect:
    """How cells are separated and quoted."""

    delimiter: str
    quote: str = '"'


@dataclass(frozen=True)
class Sheet:
    """A table whose dialect and header are known."""

    text: Text
    dialect: Dialect
    header_line: int
    header: list[str]
    progress: Progress | None = None

    def rows(self) -> Iterator[Row]:
        """The rows below the header, each with a cell for every column name."""
        width = filled_width(self.header)
        for line, cells in _split(self.text, self.dialect):
            # The header comes again where several files were joined into one.
            if line <= self.header_line or cells == self.header:
                continue
            if len(cells) != width and not filled_width(cells) <= width <= len(cells):
                raise self.error(line, _wrong_width(cells, width, self.dialect.delimiter))
            if self.progress and line % _REPORT_EVERY == 0:
                self.progress("reading lines", line, self.text.line_count)
            yield line, cells

    def error(self, line: int, cause: object) -> InputError:
        """An error that names this file and a line of it."""
        return InputError(f"{self.text.name}, line {line}: {cause}")


def filled_width(cells: Sequence[str]) -> int:
    """The number of cells up to the last one that is not blank."""
    width = len(cells)
    while width and not cells[width - 1].strip():
        width -= 1
    return width


def find_sheet(text: Text, delimiter: str | None, find_header: HeaderFinder) -> Sheet | None:
    """Find the dialect in which the file has a header. Only an unclear file is sniffed."""
    declared = _declared_delimiter(text, delimiter)
    sheets = [_sheet(text, Dialect(mark), find_header) for mark in declared or _USUAL_DELIMITERS]
    found = [sheet for sheet in sheets if sheet is not None]
    if len(found) == 1 and not _is_single_quoted(found[0].header):
        return found[0]
    sniffed = _sniff(text, declared or "".join(sheet.dialect.delimiter for sheet in found))
    sheet = _sheet(text, sniffed, find_header) if sniffed else None
    if sheet is None and len(found) > 1:
        raise InputError(f"{text.name}: the delimiter is ambiguous; name it with --delimiter")
    return sheet or next(iter(found), None)


def likely_header(text: Text, delimiter: str | None) -> Row:
    """The first of the widest rows, to explain why no header was recognised."""
    rows = [
        row
        for mark in _declared_delimiter(text, delimiter) or _USUAL_DELIMITERS
        for row in _first_rows(text, Dialect(mark))
    ]
    if not any(filled_width(cells) for _, cells in rows):
        next(_split(text, Dialect(",")), None)  # Raises if the first row is malformed.
        raise InputError(f"{text.name} is empty")
    widest = max(filled_width(cells) for _, cells in rows)
    wide_rows = [row for row in rows if filled_width(row[1]) >= min(widest, 3)]
    return min(wide_rows, key=lambda row: row[0])


def _sheet(text: Text, dialect: Dialect, find_header: HeaderFinder) -> Sheet | None:
    header = find_header(_first_rows(text, dialect))
    return None if header is None else Sheet(text, dialect, *header)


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


def _sniff(text: Text, delimiters: str) -> Dialect | None:
    import clevercsv

    sample = "".join(islice(text.lines(), _FIRST_ROWS))[:20_000]
    if not sample.strip():
        return None
    try:
        found = clevercsv.Detector().detect(sample, delimiters=list(delimiters or ",;\t|: "))
    except clevercsv.Error:
        return None
    if found is None or not found.delimiter:
        return None
    return Dialect(found.delimiter, found.quotechar or '"')


def _first_rows(text: Text, dialect: Dialect) -> list[Row]:
    """The top of the file, as far as this dialect can read it."""
    rows: list[Row] = []
    try:
        for row in islice(_split(text, dialect), _FIRST_ROWS):
            rows.append(row)
    except InputError:
        pass
    return rows


def _split(text: Text, dialect: Dialect) -> Iterator[Row]:
    """Every row that holds something."""
    # A column that is not read may hold long text, such as the answers themselves.
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    reader = csv.reader(
        text.lines(),
        delimiter=dialect.delimiter,
        quotechar=dialect.quote,
        skipinitialspace=True,
        strict=True,
    )
    line = 1
    try:
        for cells in reader:
            content = "".join(cells).strip()
            # Code fences and the old end-of-file character come along with copied text.
            if content and not (len(cells) == 1 and content.startswith(("```", "\x1a"))):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{text.name}, line {line}: a quotation mark is left open or stands inside a cell "
            f"({error}); quote the whole cell and double the marks within it"
        ) from None


def _wrong_width(cells: Sequence[str], width: int, delimiter: str) -> str:
    found = f"the header has {width} columns and this line has {len(cells)}"
    if len(cells) < width:
        return f"{found}: {delimiter.join(cells)[:60]!r}"
    return f"{found}; a name or a number that contains {delimiter!r} must be in quotes"
