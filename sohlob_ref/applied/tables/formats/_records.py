"""From columns and records to grids: frames, Parquet, and JSON in every shape that pandas writes.

A nested member is a column such as `white.username`. An index comes first, as it does in CSV.
"""

import contextlib
import json
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from sohlob_ref._errors import InputError, require
from sohlob_ref.applied.data import MAX_OBSERVATIONS, as_number
from sohlob_ref.applied.data.spellings import NESTED, TASK_STEMS, WORKER_STEMS
from sohlob_ref.applied.tables import _grid
from sohlob_ref.applied.tables._grid import MAX_COLUMNS, MAX_HELD_CELLS, Grid, as_cell, check_limit
from sohlob_ref.applied.tables._header import is_like, is_role_name
from sohlob_ref.applied.tables.formats._excel import damage
from sohlob_ref.applied.tables.formats._loading import MAX_BYTES, MAX_CELLS, MAX_JSON_BYTES, Text

Columns = list[tuple[Any, Sequence[Any]]]  # Each with its title.
Records = Iterable[tuple[int, Any]]  # Each with its line, or its place in a list.

MAX_RECORDS = 3_000_000
KEY = "name"  # The column of an object's keys.


def frame_grid(name: str, frame: Any) -> tuple[Grid, Columns]:
    """A pandas or polars frame, and its columns with their own titles and values."""
    rows, width = frame.shape
    check_limit(name, rows, MAX_OBSERVATIONS, "rows")
    check_limit(name, rows * width, MAX_CELLS, "cells")
    if not hasattr(frame, "index"):
        columns: Columns = [(title, frame[title].to_list()) for title in frame.columns]
        return _grid_of_columns(name, [], columns), columns
    levels = map(frame.index.get_level_values, range(frame.index.nlevels))
    index: Columns = [(level.name, level.to_list()) for level in levels]
    columns = [(title, column.to_list()) for title, column in frame.items()]
    return _with_axis(_grid_of_columns(name, index, columns), frame.columns.names), index + columns


def parquet_grid(name: str, data: bytes) -> Grid:
    """Lists are not unpacked, and a value that repeats is unpacked once."""
    arrow, parquet = require("pyarrow", "formats"), require("pyarrow.parquet", "formats")
    with damage(name, "a Parquet file"):
        about = parquet.read_metadata(arrow.BufferReader(data))
        leaves = [about.schema.column(k) for k in range(about.num_columns)]
        flat = [k for k, leaf in enumerate(leaves) if not leaf.max_repetition_level]
        groups = [about.row_group(k) for k in range(about.num_row_groups)]
        chunks = [group.column(k) for group in groups for k in flat]
        rows = sum(group.num_rows for group in groups)
        size = sum(chunk.total_uncompressed_size for chunk in chunks)
        check_limit(name, rows, MAX_OBSERVATIONS, "rows")
        check_limit(name, rows * len(leaves), MAX_HELD_CELLS, "cells")
        check_limit(name, size, MAX_BYTES // 2, "bytes when unpacked")
        deltas = {each.path_in_schema for each in chunks if "DELTA" in str(each.encodings)}
        coded = [leaves[k].path for k in flat if leaves[k].path not in deltas]
        file = parquet.ParquetFile(arrow.BufferReader(data), read_dictionary=coded)
        table = file.reader.read_all(column_indices=flat, use_threads=False)
        while any(map(arrow.types.is_struct, table.schema.types)):
            table = table.flatten()
        titles = map(_without_member, table.column_names)
        columns: Columns = list(zip(titles, map(_cells, table.columns), strict=True))
        saved = json.loads((about.metadata or {}).get(b"pandas", "{}"))
        index = [x for k in saved.get("index_columns", []) for x in _saved_index(k, columns, rows)]
        across = [level.get("name") for level in saved.get("column_indexes", [])]
    lists = dict.fromkeys(leaf.path.split(".")[0] for leaf in leaves if leaf.max_repetition_level)
    columns += [(each, [_grid.LIST] * rows) for each in lists]
    return _with_axis(_grid_of_columns(name, index, columns), across)


def _with_axis(grid: Grid, across: Iterable[object]) -> Grid:
    """The header of a pivot table has a name of its own, which may say that it holds workers."""
    return replace(grid, either_way=any(is_role_name(str(name), "worker") for name in across))


def _cells(column: Any) -> list[str]:
    cells: list[str] = []
    try:
        for chunk in column.chunks:
            with contextlib.suppress(NotImplementedError):
                chunk = chunk.dictionary_encode()
            if hasattr(chunk, "dictionary"):
                texts = [*map(as_cell, chunk.dictionary.to_pylist()), ""]
                places = chunk.indices.cast("int64").fill_null(-1).to_numpy()
                cells += map(texts.__getitem__, places.data)
            else:
                cells += map(as_cell, chunk.to_pylist())
    except (ValueError, ArithmeticError, LookupError, NotImplementedError):  # No Python value.
        return [_grid.OPAQUE] * len(column)
    return cells


def _without_member(path: str) -> str:
    """`responses.q1` is the task q1."""
    member, _, task = path.partition(".")
    return task if member in NESTED and task else path


def _saved_index(level: Any, columns: Columns, rows: int) -> Columns:
    """pandas saves a range as its ends, and any other index as a column, which is taken out."""
    if isinstance(level, dict):
        numbers = range(level["start"], level["stop"], level["step"])
        return [(level["name"], numbers)] * (len(numbers) == rows)
    places = [k for k, (title, _) in enumerate(columns) if title == level]
    title = None if level.startswith("__index_level_") else level
    return [(title, columns.pop(k)[1]) for k in places[:1]]


def _grid_of_columns(name: str, index: Columns, columns: Columns, unit: str = "row") -> Grid:
    """Columns of equal length. An index that is a column too, or only counts from 0, is dropped."""
    titles = [title for title, _ in columns]
    index = [(title, values) for title, values in index if title is None or title not in titles]
    if len(index) == 1 and index[0][0] is None and _is_range(index[0][1]):
        index = []
    columns = index + columns
    names = _grid.flat_names(title for title, _ in columns)
    rows = zip(*(values for _, values in columns), strict=True)
    if any(isinstance(value, dict) for _, values in columns for value in values[:10]):
        records = (dict(zip(names, row, strict=True)) for row in rows)
        return _grid_of_records(name, enumerate(records, start=1), unit)
    cells = [[x, *map(as_cell, values)] for x, (_, values) in zip(names, columns, strict=True)]
    size = len(cells[0]) - 1 if cells else 0
    return Grid(name, lambda: enumerate(map(list, zip(*cells, strict=True))), size, unit)


def _is_range(values: Iterable[Any]) -> bool:
    """Whether these are 0, 1, 2 and so on."""
    return all(as_cell(value) == str(place) for place, value in enumerate(values))


def _grid_of_records(name: str, records: Records, unit: str, unnamed: str = "") -> Grid:
    """A column for each member that any record has. Lists in place of records are rows."""
    keys: dict[str, str] = {}  # Each with a blank cell.
    lines, rows, has_names = array("q"), list[tuple[str, ...]](), True
    for line, record in records:
        if not isinstance(record, dict | list):
            raise InputError(f"{name}, {unit} {line}: {record!r:.60} is not a record")
        check_limit(name, len(record), MAX_COLUMNS, "columns")
        has_names = has_names if lines else isinstance(record, dict)
        for row in _rows(record if isinstance(record, dict) else dict(enumerate(record, 1))):
            if len(row := keys | row) > len(keys):
                keys = dict.fromkeys(row, "")
            lines.append(line)
            rows.append(tuple(row.values()))
            check_limit(name, len(keys) * len(lines), MAX_HELD_CELLS, "cells")
    names = _grid.flat_names("" if key == unnamed else key for key in keys)

    def each() -> Iterator[_grid.Row]:
        padded = ([*row, *[""] * (len(keys) - len(row))] for row in rows)
        return chain([(0, names)] * has_names, zip(lines, padded, strict=True))

    return Grid(name, each, len(lines), unit)


def _rows(record: dict[Any, Any]) -> Iterable[dict[str, str]]:
    """One row, or one for each entry of a member such as `responses`.

    A game may have `scores` too, and an answer may have `results`: those are not tasks.
    """
    nested = [key for key in NESTED.intersection(record) if isinstance(record[key], dict | list)]
    others = (str(key) for key in record if key not in nested)
    if len(nested) != 1 or any(is_role_name(key, "task", "left", "winner") for key in others):
        return [_flat(record)]
    key, entries = nested[0], record[nested[0]]
    shared = _flat({name: value for name, value in record.items() if name != key})
    check_limit(f"one record's {key!r}", len(entries), MAX_COLUMNS, "entries")
    each = entries.items() if isinstance(entries, dict) else enumerate(entries, start=1)

    def row(task: object, entry: object) -> dict[str, str]:
        own = entry if isinstance(entry, dict) else {key: entry}
        own = own if own is entry and isinstance(entries, list) else {"task": task, **own}
        return shared | {"task_id" if name == "id" else name: x for name, x in _flat(own).items()}

    return (row(task, entry) for task, entry in each) if entries else [shared]


def _flat(record: Mapping[Any, Any], prefix: str = "") -> dict[str, str]:
    row = {}
    for key, value in record.items():
        if isinstance(value, dict):
            row.update(_flat(value, f"{prefix}{key}."))
        else:
            row[f"{prefix}{key}"] = as_cell(value)
    return row


def json_grid(text: Text, by_key: bool) -> Grid:
    """Read one record a line, or else one document. `by_key` asks for the column KEY."""
    name, lines = text.name, (line.strip() for line in text.lines() if not line.isspace())
    try:
        if next(lines, "").endswith(("}", "]")) and next(lines, "").startswith(("{", "[")):
            check_limit(name, text.line_count, MAX_RECORDS, "lines of JSON")
            grid = _grid_of_records(name, _each_line(text), "line")
        else:
            check_limit(name, len(text.data), MAX_JSON_BYTES, "bytes for one JSON document")
            grid = _document(name, _parse(name, 1, text.lines().read()), by_key)
    except RecursionError:
        raise InputError(f"{name}: this JSON is nested too deeply to be a table") from None
    return replace(grid, notes=text.notes)


def _each_line(text: Text) -> Records:
    for number, line in enumerate(text.lines(), start=1):
        if not line.isspace():
            yield number, _parse(text.name, number, line.rstrip())


def _without_repeats(members: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(members)
    if len(record) < len(members):
        key = Counter(key for key, _ in members).most_common(1)[0][0]
        raise ValueError(f"one object has the key {key!r} twice")
    return record


_DECODER = json.JSONDecoder(object_pairs_hook=_without_repeats)


def _parse(name: str, first_line: int, text: str) -> Any:
    try:
        return _DECODER.decode(text)
    except json.JSONDecodeError as error:
        where = f"line {first_line + error.lineno - 1}, character {error.colno}"
        raise InputError(f"{name}, {where}: this is not valid JSON ({error.msg})") from None
    except ValueError as error:
        raise InputError(f"{name}, from line {first_line}: {error}") from None


def _document(name: str, document: Any, by_key: bool = False) -> Grid:
    """A list of records, perhaps within a wrapper, or an object of columns or of lines."""
    if isinstance(document, list):
        check_limit(name, len(document), MAX_RECORDS, "records of JSON")
        return _grid_of_records(name, enumerate(document, start=1), "record")
    members = list(document.values())
    lists = [each for each in members if isinstance(each, list)]
    check_limit(name, max(map(len, lists), default=0), MAX_RECORDS, "records of JSON")
    tables = [each for each in lists if each and isinstance(each[0], dict | list)]
    titles, rows = document.get("columns"), document.get("data")
    if titles in lists and rows in tables and {*map(type, rows)} == {list}:
        return _split(name, titles, rows, document.get("index"))
    if len(tables) == 1 and not (NESTED & document.keys() and any(map(is_role_name, document))):
        # With a schema, pandas calls an index that has no name `index`.
        is_schema = isinstance(schema := document.get("schema"), dict) and "primaryKey" in schema
        return _grid_of_records(name, enumerate(tables[0], 1), "record", "index" * is_schema)
    if not members or tables or not all(isinstance(each, dict | list) for each in members):
        return _document(name, [document])
    if len(members) == 1 and not lists and {*map(type, members[0].values())} == {dict}:
        return _document(name, members[0], by_key)
    are_columns = (KEY in document or not by_key) and _are_columns(document)
    start = 0 if are_columns else 1
    return _keyed(name, {key: _as_object(x, start) for key, x in document.items()}, are_columns)


def _as_object(member: Any, start: int) -> dict[str, Any]:
    return member if isinstance(member, dict) else {str(k): x for k, x in enumerate(member, start)}


def _split(name: str, titles: list[Any], rows: list[list[Any]], index: Any) -> Grid:
    """`columns`, `data` and perhaps an `index`, whose name pandas does not save."""
    index = index if isinstance(index, list) else range(len(rows))
    if {*map(len, rows)} != {len(titles)} or len(index) != len(rows):
        raise InputError(f"{name}: `data` does not have a value for each of `columns` and `index`")
    columns: Columns = list(zip(titles, zip(*rows, strict=True), strict=True))
    title = "task" if is_like(index, TASK_STEMS) and not is_like(titles, TASK_STEMS) else None
    return _grid_of_columns(name, _index(index, title), columns, "record")


def _index(keys: Iterable[Any], title: str | None = None) -> Columns:
    return [(title, level) for level in zip(*map(_grid.levels_of, keys), strict=False)]


def _keyed(name: str, document: dict[str, dict[str, Any]], are_columns: bool) -> Grid:
    """An object of objects has the same form whether its members are columns or lines."""
    inner = next(iter(document.values()))
    is_full = all(each.keys() == inner.keys() for each in document.values())
    if is_full and are_columns:
        columns: Columns = [(key, [each[k] for k in inner]) for key, each in document.items()]
        return _grid_of_columns(name, _index(inner), columns, "record")
    title = "" if _is_range(document) else KEY
    grid = _document(name, [{title: key, **each} for key, each in document.items()])
    is_clear = not is_full or is_like(document, WORKER_STEMS) or is_like(inner, TASK_STEMS)
    is_clear = is_clear or not title or any(map(is_role_name, list(inner)[:100]))
    return replace(grid, either_way=all(map(str.isdecimal, inner)) or not is_clear)


def _are_columns(document: dict[str, Any]) -> bool:
    """Whether the members are named like columns or tasks, or only some of them hold text."""
    members = [_as_object(each, 0) for each in list(document.values())[:100]]
    are_texts = [
        all(isinstance(value, str) and as_number(value) is None for value in each.values())
        for each in members
    ]
    inner = members[0]
    has_roles = [any(map(is_role_name, islice(keys, 100))) for keys in (document, inner)]
    if any(has_roles) or is_like(document, TASK_STEMS):
        return has_roles[0] or not (has_roles[1] or is_like(inner, TASK_STEMS))
    if is_like(inner, WORKER_STEMS) and not is_like(document, WORKER_STEMS):
        return True
    return any(are_texts) and (all(map(str.isdecimal, inner)) or not all(are_texts))
