"""From Excel workbooks to grids. The readers come with the extra `formats`."""

import contextlib
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from sohlob_ref._errors import InputError, MissingExtraError, require
from sohlob_ref.applied.tables import _grid
from sohlob_ref.applied.tables._grid import MAX_HELD_CELLS, Grid, as_cell, check_limit

MAX_WORKBOOK_BYTES = 2**28
MAX_WORKBOOK_ELEMENTS = 2_000_000  # A cell takes two.
_ROWS_OF_A_SHEET = 2**20
_BY_XLWT = b"\\\0p\0None "  # Its record of the author. It saves empty text with every formula.
_MERGED = re.compile(r"""mergeCell ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_FORMULA = re.compile(r"<c ([^<>]*)>\s*<f\b[^<>]*(?:/>|>[^<]*</f>)\s*(?:<v>([^<]*)|(<is>))?")

Area = tuple[int, int, int, int]  # The first and last column and row of merged cells, from 1.
Sheets = Iterator[tuple[str, Iterable[Sequence[object]], list[Area]]]


def workbook_grids(name: str, data: bytes, format: str) -> list[Grid]:
    """A grid for each visible sheet. A formula gives the value that was saved with it."""
    grids, cells = [], 0
    with damage(name, "an Excel workbook"):
        for title, lines, merged in _xlsx(name, data) if format == "xlsx" else _xls(data):
            rows = {}
            for number, values in enumerate(lines, start=1):
                cells += len(values)
                check_limit(name, number, _ROWS_OF_A_SHEET, "rows in a sheet")
                check_limit(name, cells, 2 * MAX_WORKBOOK_ELEMENTS, "cells")
                row = list(map(as_cell, values))
                if width := _grid.filled_width(row):
                    rows[number] = row[:width]
            grids.append(_sheet_grid(f"{name}, sheet {title!r}", title, rows, merged))
    return grids


@contextlib.contextmanager
def damage(name: str, kind: str) -> Iterator[None]:
    """A damaged file makes the libraries that read it raise errors of any type."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and the like.
            yield
    except (InputError, MissingExtraError, MemoryError):
        raise
    except Exception as error:
        cause = f"cannot read {name} as {kind} ({error!s:.200})"
        raise InputError(f"{cause}; save or export the table as CSV") from None


def _xlsx(name: str, data: bytes) -> Sheets:
    """Streaming skips merged cells and formulas, so those are looked up in the sheet's XML."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = [part for part in archive.infolist() if "/media/" not in part.filename]
    size, elements = sum(part.file_size for part in parts), 0
    if not {"[Content_Types].xml", "mimetype"} & {*archive.namelist()}:
        raise InputError(f"{name} is a compressed ZIP archive; unpack it first")
    if not any(re.fullmatch(r"xl/.*(?<!\.bin)\.xml", part) for part in archive.namelist()):
        raise InputError(f"{name} is a document, but no .xlsx; save or export the table as CSV")
    check_limit(name, size, MAX_WORKBOOK_BYTES, "bytes when unpacked")
    for xml in map(archive.read, parts):
        elements += xml.count(b"<") - xml.count(b"</")
        check_limit(name, elements, MAX_WORKBOOK_ELEMENTS, "XML elements (two a cell)")
    openpyxl = require("openpyxl", "formats")
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    for sheet in (each for each in book.worksheets if each.sheet_state == "visible"):
        sheet.reset_dimensions()  # The size that a sheet declares is often wrong.
        source = archive.read(sheet._worksheet_path).decode(errors="replace")
        merged = list(map(openpyxl.utils.range_boundaries, _MERGED.findall(source)))
        unsaved = set(map(openpyxl.utils.coordinate_to_tuple, _unsaved_formulas(source, archive)))
        rows = (
            [_grid.FORMULA if (i, j) in unsaved else value for j, value in enumerate(row, start=1)]
            for i, row in enumerate(sheet.iter_rows(values_only=True), start=1)
        )
        yield sheet.title, rows, merged


def _unsaved_formulas(source: str, archive: zipfile.ZipFile) -> Iterator[str]:
    """Some writers save 0 with every formula, and ask for all to be computed on opening."""
    formulas = _FORMULA.findall(source)
    are_zeros = {value for _, value, _ in formulas} == {"0"}
    are_zeros = are_zeros and b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
    for attributes, value, is_inline in formulas:
        if are_zeros or not (value or is_inline or 't="str"' in attributes):
            yield from re.findall(r'\br="(\w+)"', attributes)


def _xls(data: bytes) -> Sheets:
    xlrd = require("xlrd", "formats")
    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), ragged_rows=True, formatting_info=True
    )

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value and _BY_XLWT in data[:4096]:
            return _grid.FORMULA
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_900_000:  # To the year 9840.
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment if cell.value >= 1 else moment.time()
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    for sheet in (each for each in book.sheets() if not each.visibility):
        merged = [(left + 1, top + 1, right, end) for top, end, left, right in sheet.merged_cells]
        yield sheet.name, (list(map(value, row)) for row in sheet.get_rows()), merged


def _sheet_grid(name: str, title: str, rows: dict[int, list[str]], merged: list[Area]) -> Grid:
    """Rows of equal width, without the blank columns at the left.

    A merged cell has its value throughout, unless it is a title or a note with a row of its own.
    """
    width, size = max(map(len, rows.values()), default=0), max(rows, default=0)
    spans = sum(min(right, width) * (min(end, size) - top + 1) for _, top, right, end in merged)
    check_limit(name, max(width * len(rows), spans), MAX_HELD_CELLS, "cells")
    for cells in rows.values():
        cells += [""] * (width - len(cells))
    margin = next((k for k in range(width) if any(cells[k] for cells in rows.values())), 0)
    for left, top, right, end in merged:
        if top in rows and left <= width and (left > margin + 1 or any(rows[top][right:])):
            value = rows[top][left - 1]
            for cells in filter(None, map(rows.get, range(top, min(end, size) + 1))):
                cells[left - 1 : right] = [value] * (min(right, width) - left + 1)
    return Grid(name, lambda: ((k, x[margin:]) for k, x in rows.items()), size, "row", title=title)
