"""What counts more than once: a line with a count, and a cell that is on several lines."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

import numpy as np

from sohlob_ref._errors import InputError
from sohlob_ref.applied.data import as_number, examples, is_missing, simplified, words_of
from sohlob_ref.applied.data.spellings import DATE, GRADINGS, NOTES, OCCASIONS, PARTS, VAGUE_COUNTS
from sohlob_ref.applied.tables._header import is_role_name
from sohlob_ref.applied.tables._options import Fix
from sohlob_ref.applied.tables._sheet import Column, Sheet, number
from sohlob_ref.applied.tables._table import TableBuilder
from sohlob_ref.model import Indices, Matrix

_FEW_NAMES, _ENOUGH_LINES = 300, 100_000


def times(cell: str) -> float:
    """Read how many times something counts. NaN if that is missing."""
    if re.fullmatch(r"[1-9]\d{0,2}[.,]000", cell):
        raise InputError(f"the count {cell!r} may or may not be thousands; write digits alone")
    count = math.nan if is_missing(cell) else as_number(cell)
    if count is None or count < 0 or not (math.isnan(count) or count.is_integer()):
        raise InputError(f"the count {cell!r} is not a whole number")
    return count


def counts(table: TableBuilder) -> Matrix:
    """How many times each row counts."""
    if "count" not in table.columns:
        return np.ones(len(table.body.lines))
    found = table.each("count", times)
    table.left_out["line", " with a count of 0"] = int(np.sum(found == 0))
    return found


def find_count(table: TableBuilder, pair: Sequence[int]) -> None:
    """Find the column of counts, if there is one. A name such as n may well mean something else."""
    sheet, header, used = table.sheet, table.sheet.header, list(table.columns.values())
    unused = [k for k in header.unused(table.columns) if sheet.names[k] and not sheet[k].is_index]
    named = [k for k in header.known("count") if k in unused and _could_count(sheet, k)]
    usual = [k for k in named if k in header.known("count", usual=True)]
    last = len(sheet.names) - 1
    has_meaning = header.ignored or is_role_name(sheet.names[last]) or _is_occasion(sheet[last])
    is_lone = table.games and "draw" not in table.columns and unused == [last] and not has_meaning
    if "count" in header.chosen or len(usual) == 1:
        table.columns |= sheet.chosen("count") or {"count": usual[0]}
        return
    if not named and not (is_lone and sheet.is_distinct(*used) and _could_count(sheet, last)):
        return
    name = sheet.called(column := (named or unused)[0])
    numbers = [number(cell) or 0.0 for cell in sheet[column].cells if not is_missing(cell)]
    is_whole = all(each > 0 and each.is_integer() for each in numbers)
    is_serial = len(numbers) > 2 and numbers == [*range(1, len(numbers) + 1)]
    is_sum = sheet.is_distinct(*used) and (table.games or not sheet.is_distinct(*pair))
    is_clear = is_whole and not is_serial and (is_sum or simplified(name) not in VAGUE_COUNTS)
    counts = sheet.fix("it says how often a line counts", {"count": column})
    does_not = sheet.ignoring("every line counts once", column)
    is_count = not is_serial and (is_whole or simplified(name) not in VAGUE_COUNTS)
    if unused == named == [column] and is_clear:
        table.columns["count"] = column
        table.doubt(f"each line counts as often as {name!r} says", does_not, stop=False)
    else:
        cause = f"left out {name!r}, which may be a count or a weight (only whole counts are read)"
        table.doubt(cause, counts, does_not, stop=is_count and _is_aggregated(table, pair))


def _could_count(sheet: Sheet, k: int) -> bool:
    """Text and dates change nothing, nor do ones alone."""
    values = {cell for cell in set(sheet[k].cells) if not DATE.search(cell)}
    is_ones = values <= {"1", "1.0"} and len(sheet.sample) + sheet.header_line >= sheet.grid.size
    return not is_ones and any(re.fullmatch(r"[\d\s.,'+e-]*\d", value) for value in values)


def _is_aggregated(table: TableBuilder, pair: Sequence[int]) -> bool:
    """Whether most pairs have one line for each of a few results."""
    sheet, columns = table.sheet, table.columns
    pairs = zip(*(sheet[k].cells for k in pair), strict=True)
    lines = Counter(map(frozenset, pairs) if "loser" in columns else pairs)
    is_graded = "outcome" in columns and len(sheet[columns["outcome"]].values) > 3
    are_split = 3 * sum(each for each in lines.values() if each > 1) >= 2 * lines.total()
    return are_split and sheet.is_distinct(*columns.values()) and not is_graded


def check_repeats(table: TableBuilder, cell: list[int], unread: Sequence[int]) -> None:
    """Doubt lines that agree in the columns `cell`, if a column of few values divides them."""
    sheet, codes = table.sheet, table.body.codes
    unread = [k for k in unread if not table.games or GRADINGS & sheet[k].words]
    if not any(_may_be_parts(sheet[k]) for k in unread):
        return
    keys = np.ravel_multi_index(tuple(codes[:, cell].T), [len(table.body.texts)] * len(cell))
    _, groups, sizes = np.unique(keys, return_inverse=True, return_counts=True)
    rows = np.flatnonzero((sizes[groups] > 1) & codes[:, cell].all(axis=1))
    rows = rows[np.argsort(groups[rows], kind="stable")[:_ENOUGH_LINES]]
    for k, is_sure in islice(_dividers(table, rows, groups[rows].tolist(), unread), 1):
        name, values = sheet.called(k), list(dict.fromkeys(table.body[rows, k]))
        wanted = next(filter(None, values))
        fixes = [Fix(f"only {wanted!r} is wanted", {"where": [f"{name}={wanted}"]})]
        for role in ("task", "worker") if "task" in table.columns and all(values) else ():
            parts = sheet.options.chosen.get(role, [sheet.called(table.columns[role])])
            fixes.append(Fix(f"each has its own {role}s", {role: [name, *parts]}))
        cause = f"{examples([*table.body[rows[0], cell]])} is on several lines, and the column "
        cause += f"{name!r} ({examples(values)}) tells such repeats apart"
        fixes.append(sheet.ignoring("they are true repeats", k))
        table.doubt(cause, *fixes, stop=is_sure, row=rows[1])


def _dividers(
    table: TableBuilder, rows: Indices, groups: list[int], unread: Sequence[int]
) -> Iterator[tuple[int, bool]]:
    """The columns that divide these repeated rows, the likeliest first, and if each is sure.

    It is sure if it holds names and leaves no repeat, perhaps with the help of a second column, as
    a grading filter does beside a seed. The user has vouched for the ignored columns.
    """
    sheet, codes, repeats = table.sheet, table.body.codes, len(rows) - len(set(groups))
    few = min(_FEW_NAMES, max(2, len(codes) * 2 // 3))
    likeliest = sorted(unread, key=lambda k: (not sheet[k].has_text, len(sheet[k].values)))
    suspects = [*sheet.header.ignored, *(k for k in likeliest if _may_be_parts(sheet[k]))][:30]
    suspects = [k for k in suspects if repeats and len(np.unique(codes[:, k])) <= few]
    vouched = sheet.header.ignored.intersection(suspects)

    def distinct(*columns: int) -> int:
        cells = (codes[rows, k].tolist() for k in (*columns, *vouched))
        return len(set(zip(groups, *cells, strict=True)))

    suspects = [k for k in suspects if distinct(k) > distinct()]
    parts = [k for k in suspects if _noun(sheet.names[k]) in PARTS]
    names = parts + [k for k in suspects if re.search(r"[^\d\W]", "".join(sheet[k].values))]
    trials = [k for k in unread if names and _is_occasion(sheet[k]) and distinct(k) < len(rows)]
    for helper in [[], *([k] for k in trials[:5] + names[:10] if repeats >= 4)]:
        whole = (k for k in names if distinct(k, *helper) == len(rows))
        yield from ((k, repeats >= min(3, len(codes) / 20)) for k in whole)
    yield from ((k, False) for k in parts if distinct(k) >= 1.5 * distinct())
    yield from ((k, False) for k in suspects if distinct(k) == len(rows) and repeats >= 4)


def _may_be_parts(column: Column) -> bool:
    """Times, remarks and the answers themselves are none, unless their name says so."""
    is_said = column.words & NOTES or is_role_name(column.name, "label", "outcome", "gold_column")
    is_timed = all(DATE.search(x) or re.search(r"\d:\d\d", x) for x in column.values)
    return _noun(column.name) in PARTS or not (is_said or is_timed or _is_occasion(column))


def _is_occasion(column: Column) -> bool:
    """Whether a column is named for a trial, a seed or a time, or holds such as run_2."""
    words = (words_of(cell) for cell in column.cells[:20])
    is_numbered = all(any(a in OCCASIONS and b.isdecimal() for a, b in pairwise(x)) for x in words)
    return _noun(column.name) in OCCASIONS or is_numbered


def _noun(name: str) -> str:
    """What a name is about: `trial` in `first_trial_id`."""
    endings = ("id", "no", "num", "number", "name", "idx", "index", "code", "at", "utc")
    return "".join([word for word in words_of(name) if word not in endings][-1:])
