"""Matrices with a worker on each line and a task in each column, or the other way round."""

import contextlib
import fnmatch
import itertools
import re
from collections import Counter
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from sohlob_ref.applied import data
from sohlob_ref.applied.data import MAX_OBSERVATIONS, counted, examples, is_missing, simplified
from sohlob_ref.applied.tables._grid import STAND_INS, check_limit
from sohlob_ref.applied.tables._header import is_id_name, is_role_name, margins, stem
from sohlob_ref.applied.tables._options import Fix, UnclearError
from sohlob_ref.applied.tables._sheet import Sheet, clean_label, spanning_row
from sohlob_ref.applied.tables._table import TableBuilder
from sohlob_ref.applied.tables.layouts import _margins, _scoring
from sohlob_ref.applied.tables.layouts._layout import Evidence, Form, Interpretation, Layout
from sohlob_ref.applied.tables.layouts._margins import Names, find_side, is_series

_BLANK, _NUMBER, _TEXT = 0, 1, 2  # The kinds of cell, as bits.
_CHOICES = set("ABCDEabcde")
_OF_A_LONG_TABLE = ("task", "outcome", "label", "left", "right", "winner", "loser")


class Wide(Layout):
    """The cells are outcomes, or labels with a key. --layout wide overrules most doubts."""

    names = ("wide",)
    forms = (Form((), "worker task count blank out_of gold gold_column key tasks"),)
    precedence = 4

    def propose(self, sheet: Sheet) -> Iterator[Interpretation]:
        options, header = sheet.options, sheet.header
        roles = set(header.chosen) - ({"gold_column", "task"} if options.gold else set())
        if not spanning_row(sheet.grid) or not all(map(header.candidates, roles)):
            return
        side = find_side(sheet)
        is_transposed = "tasks" in side and (options.layout or sheet[side["tasks"]].is_distinct)
        if roles & {"gold_column", "task"} and not is_transposed:
            return
        corner = "".join(sheet.names[k] for k in side.values())
        is_named = roles or is_role_name(corner, "worker", "task") or simplified(corner) == "name"
        is_small = is_id_name(corner) and len(sheet.sample) < 12  # Too small to show a structure.
        if options.layout or options.tasks or options.key is not None:
            yield Interpretation(self, side, Evidence.FLAGS)
        elif not _is_long(sheet, side):
            is_shaped = is_named or is_small or is_series(sheet.names)
            if is_shaped or not _has_ids(sheet, side):
                is_shaped = is_shaped and (not side or sheet.is_distinct(*side.values()))
                yield Interpretation(self, side, Evidence.SHAPE if is_shaped else Evidence.NONE)

    def read(self, sheet: Sheet, interpretation: Interpretation) -> TableBuilder:
        options, header, side = sheet.options, sheet.header, [*interpretation.columns.values()]
        table = TableBuilder(sheet, "a wide matrix", interpretation.columns)
        table.columns |= _scoring.out_of_column(sheet) | sheet.chosen("count")
        table.sources = (None, side) if "tasks" in table.columns else (side, None)
        skipped = {*header.taken, *header.filters, *table.columns.values()}
        skipped |= {0} if sheet[0].is_index else set()
        across = {k: clean_label(name) for k, name in enumerate(sheet.names) if k not in skipped}
        lines = _margins.line_names(table)
        gold = sheet.gold or _scoring.find_key(table, lines, across)
        across = _matching(sheet, across) if options.tasks else across
        _check_header(table, across)
        _margins.check_lines(table, lines, across)
        _read_cells(table, lines, across, gold)
        table.remarks += ["workers numbered by place"] * (not side)
        return table


def _is_long(sheet: Sheet, side: dict[str, int]) -> bool:
    """A long table that lacks a column must not pass for a matrix."""
    header, width = sheet.header, len(sheet.names) - len(sheet.header.ignored)
    if width < 3:
        return width < 2 or None in map(stem, sheet.names)
    named = {k for role in _OF_A_LONG_TABLE for k in header.known(role, usual=True)}
    names = {simplified(sheet.names[k]) for k in named - {*side.values()}} - {"score"}
    keys = set(filter(_scoring.is_key_name, names)) if "tasks" in side and width > 3 else set()
    has_players = not all(sheet[k].has_outcomes for k in header.known("right"))
    return bool(names - keys) and (has_players or not is_series(sheet.names))


def _has_ids(sheet: Sheet, side: dict[str, int]) -> bool:
    """Whether, beside a few numbers, two texts cross as workers and tasks or share players."""
    ids = [k for k in sheet.header.unused({})[:12] if sheet[k].has_text]
    for a, b in itertools.combinations(ids if len(sheet.names) - len(ids) <= 6 else (), 2):
        few, most = sorted(len(sheet[k].values) for k in (a, b))
        pairs = set(zip(sheet[a].cells, sheet[b].cells, strict=True))
        are_players = a in side.values() and 2 * len(sheet[a].values & sheet[b].values) > most
        is_crossed = few > 1 and most <= 0.75 * len(sheet.sample) <= 0.8 * len(pairs)
        if is_crossed or (are_players and all(x != y for x, y in pairs)):
            return True
    return False


def _matching(sheet: Sheet, across: Names) -> Names:
    """A pattern of --tasks is a name, or else a shell's pattern, or else a regular expression."""
    found: Names = {}
    for pattern in sheet.options.tasks:
        more: Names = {}
        globs = map(fnmatch.translate, (pattern.replace("[", "[[]"), pattern))
        for expression in (re.escape(pattern), *globs, pattern):
            with contextlib.suppress(re.error):
                matches = re.compile(expression, re.IGNORECASE).fullmatch
                more = more or {k: name for k, name in across.items() if name and matches(name)}
        if not more:
            raise sheet.error(f"--tasks {pattern!r} matches none of {examples([*across.values()])}")
        found |= more
    return dict(sorted(found.items()))


def _check_header(table: TableBuilder, across: Names) -> None:
    sheet, names = table.sheet, list(filter(None, across.values()))
    if sheet.grid.either_way and "workers" in table.columns and "worker" not in sheet.header.chosen:
        are_workers = Fix("they are workers", {"worker": sheet.called(0)})
        are_tasks = Fix("they are tasks", {"layout": "wide", "task": sheet.called(0)})
        if sheet.grid.unit == "record" and all(map(str.isdecimal, names)):
            raise sheet.error("the keys could be workers or tasks", are_workers, are_tasks)
        table.doubt(f"{examples(sheet[0].cells)} are read as workers", are_tasks, stop=False)
    if sheet.options.layout:
        return
    if names != ["0", "1"] and sheet.are_outcomes(names) and not all(map(is_missing, names)):
        fix = Fix("there is no header", {"no_header": True})
        raise sheet.error("this line looks like outcomes, and not like names", fix)
    if len(set(names)) < len(names):
        name, count = Counter(names).most_common(1)[0]
        raise sheet.error(f"{count} columns are named {name!r}")


def _read_cells(
    table: TableBuilder, lines: Names, across: Names, gold: _scoring.Gold | None
) -> None:
    body, options, rows = table.body, table.sheet.options, np.fromiter(lines, np.intp)
    kinds = _kinds(table, gold)[body.codes][rows]
    held = np.bitwise_or.reduce(kinds, axis=0).tolist()  # The kinds in each column.
    if not options.tasks and (options.gold is None or "tasks" in table.columns):
        _refuse_labels(table.sheet, across, held)
        _margins.leave_out_extras(table, across, keyed=gold is not None)
    _refuse_labels(table.sheet, across, held)
    scored = _scored_columns(table, across, held, is_keyed=gold is not None)
    filled = (kinds[:, scored] != _BLANK) | (options.blank == "wrong")
    for row in rows[~kinds[:, scored].any(axis=1)][:1] if options.blank == "wrong" else ():
        table.warnings.append(f"Lines with no answer at all score 0, such as {lines[row]!r}.")
    check_limit(table.sheet.grid.name, int(filled.sum()), MAX_OBSERVATIONS, "observations")
    down, up = np.array([*lines.values()], object), np.array([across[k] for k in scored], object)
    (i, j), order = np.nonzero(filled), -1 if "tasks" in table.columns else 1
    workers, tasks = (down[i], up[j])[::order]

    def fault(k: int, cause: object) -> UnclearError:
        where = f"in column {up[j[k]]!r} of this wide matrix"
        return table.fault(rows[i[k]], f"{where}, {cause} (--tasks or --ignore chooses columns)")

    cells = body[rows[i], np.array(scored, np.intp)[j]]
    _scoring.add_answers(table, rows[i], (workers, tasks, cells), gold, fault)
    gaps = ~filled.all(axis=1)
    workers, tasks = (down[gaps], up[~filled.any(axis=0)])[::order]
    table.add_missing(rows[gaps], workers, tasks, filled.size - len(i))
    noun, seen = ("task", {*table.tasks}) if order == 1 else ("worker", {*table.workers})
    table.across = [k for k in scored if across[k] in seen]
    table.remarks.insert(0, f"{counted(len(table.across), noun)} across")


def _kinds(table: TableBuilder, gold: _scoring.Gold | None) -> NDArray[np.int8]:
    """The kind of each distinct text. Beside a key, any label will do."""
    blanks = {"", "NA", "NaN"}.difference((gold or {}).values())

    def kind(text: str) -> int:
        if gold is None and data.as_number(text) is None:
            return _BLANK if is_missing(text) else _TEXT
        return _BLANK if text in blanks else _NUMBER

    return np.fromiter(map(kind, table.body.texts), np.int8)


def _scored_columns(
    table: TableBuilder, across: Names, held: list[int], is_keyed: bool
) -> list[int]:
    """A column of nothing but text is left out."""
    sheet, options = table.sheet, table.sheet.options
    for k in (k for k, name in across.items() if not name and held[k]):
        cause = f"column {k + 1} holds {examples(sheet[k].values)} but has no name"
        raise sheet.error(cause, sheet.ignoring("it is no task", k))
    holds = {k: _stand_in(sheet, k) for k in margins([k for k in across if held[k] == _TEXT])}
    for what in sorted({*holds.values()}):
        names = [across[k] for k in holds if holds[k] == what]
        cause = f"{counted(len(names), 'column')} of {what or 'text with no outcomes'}"
        table.warnings.append(f"Left out {cause}: {examples(names)}.")
    # With --blank wrong, an empty column of remarks would be a task that nobody solved.
    keeps_empty = options.blank != "wrong" or is_keyed or options.tasks
    named = (k for k, name in across.items() if name and held[k] != _TEXT)
    return [k for k in named if held[k] or keeps_empty or stem(across[k]) is not None]


def _stand_in(sheet: Sheet, column: int) -> str:
    return next(filter(None, map(STAND_INS.get, sheet[column].cells)), "")


def _refuse_labels(sheet: Sheet, across: Names, held: list[int]) -> None:
    """Text may be the answers: if little else is there, or if A and C stand beside T and F."""
    texts = margins([k for k in across if held[k] == _TEXT])
    numeric = margins([k for k in across if held[k] & ~_TEXT])
    names, others = ([across[k] for k in each] for each in (numeric, texts))
    lettered = [across[k] for k in texts if {*map(len, sheet[k].values)} == {1}]
    if is_series(names):
        are_labels = bool({*map(stem, lettered)} & {*map(stem, names)} - {None})
    else:
        are_labels = bool(lettered) and all(sheet[k].values <= {*"TFtf"} for k in numeric)
        is_exam = is_series(others) or sum(sheet[k].values <= _CHOICES for k in texts) > 2
        are_labels |= len(numeric) < 2 or (len(texts) >= len(numeric) and is_exam)
    for k in texts[:1] if are_labels else ():
        hint = "and not outcomes; labels need a key, as --key ROW or --gold FILE"
        found = _stand_in(sheet, k) or f"{examples(sheet[k].values)}, {hint}"
        raise sheet.error(f"the column {across[k]!r} holds {found}")
