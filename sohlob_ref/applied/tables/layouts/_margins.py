"""The margins of a matrix: the names of its lines, and the lines and columns that are extras."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from sohlob_ref.applied.data import examples, spellings as known, words_of
from sohlob_ref.applied.tables._header import is_id_name, is_like, margins, stem
from sohlob_ref.applied.tables._options import Fix
from sohlob_ref.applied.tables._sheet import Column, Sheet, clean_label, number
from sohlob_ref.applied.tables._table import TableBuilder
from sohlob_ref.applied.tables.layouts._repeated_lines import check_repeats

Names = dict[int, str]  # Of the rows or the columns that are read, by their place.

# The verdicts on a column: it stops the run, is scored with a warning, or is left out.
_MAY_BE_SUMMARY, _MAY_BE_COVARIATE = _DOUBTS = "may be a summary", "may be a covariate"
_ODD = "may be no task"
_SUMMARY, _BY_NAME, _COVARIATE = _EXTRAS = "a summary", "a summary by its name", "a covariate"


def find_side(sheet: Sheet) -> dict[str, int]:
    """The column of "workers" or of "tasks". If there is none, a line is called by its place."""
    header, names, tasks = sheet.header, sheet.names, sheet.gold or ()
    for role in ("worker", "task"):
        if role in header.chosen and header.candidates(role):
            return {f"{role}s": header.candidates(role)[0]}
    free = header.unused({})
    numbers = [0] * (free[:1] == [0] and sheet[0].is_index)
    first = free[len(numbers) :][:1]
    workers = header.known("worker", usual=True)
    is_pivot = first and not (sheet[first[0]].has_outcomes or is_like(names, known.TASK_STEMS))
    if first and first == header.known("task", usual=not is_pivot)[:1] and not workers:
        return {"workers" if sheet.options.tasks else "tasks": first[0]}
    later = [k for k in free[1:] if names[k] not in tasks and stem(names[k]) is None]
    others = [k for k in later if is_id_name(names[k]) and sheet[k].is_distinct]
    others += [k for k in later if _holds_names(sheet[k])]
    if first and not numbers and names[first[0]] not in tasks:
        workers += [] if _holds_data(sheet, first[0], bool(others)) else first
    return dict(zip(["workers"], workers + others + numbers, strict=False))


def is_series(names: Sequence[str]) -> bool:
    """Whether many of these columns are numbered, as q1, q2 and so on."""
    stems = Counter(map(stem, margins(names)))
    numbered = sum(count for each, count in stems.items() if each is not None and count > 1)
    return numbered >= min(5, max(2, len(names) / 2))


def _holds_names(column: Column) -> bool:
    """Whether each line has a text of its own in this column, which is not a remark."""
    is_text = all(column.cells) and all(np.isnan(column.numbers))
    return is_text and column.is_distinct and not column.words & known.NOTES


def _holds_data(sheet: Sheet, k: int, has_other_names: bool) -> bool:
    """Whether a first column is a task, a rank or a covariate, and not the names of the lines."""
    name, cells, repeats = sheet.names[k], sheet[k].cells, not sheet[k].is_distinct
    if not name or is_id_name(name) or sheet[k].plain_name in known.PLACE_NAMES:
        return bool(name) and not is_id_name(name) and has_other_names
    in_series = stem(name) is not None and stem(name) in map(stem, sheet.names[k + 1 :][:1])
    # A faulty cell or two must not make names of a task's outcomes. Ids may start 0, 1, 2.
    faults = [cell for cell in cells if not sheet.are_outcomes([cell])]
    is_mostly_outcomes = 2 * len(faults) < len(cells) and not all(map(str.isdecimal, faults))
    if not faults or is_mostly_outcomes or (sheet.options.out_of and not sheet[k].has_text):
        is_fraction = any(0 < each < 1 for each in sheet[k].numbers)
        return in_series or is_fraction or repeats or (has_other_names and cells != ["0", "1"])
    is_constant = len(set(cells)) == 1 and has_other_names  # Such as the name of the exam.
    if is_constant or sheet[k].plain_name in known.COVARIATES:
        return repeats and is_series(sheet.names)
    return in_series and repeats and max(map(len, cells)) <= 2  # Choices, such as A to E.


def line_names(table: TableBuilder) -> Names:
    """The name of each row of a matrix, but for those that --ignore leaves out."""
    sheet, side = table.sheet, {"workers", "tasks", "players"}.intersection(table.columns)
    places = map(str, range(1, len(table.body.lines) + 1))
    lines = dict(enumerate(table.cells(*side) if side else places))
    names = (x for x in sheet.options.ignore if not (x.isdecimal() and sheet.header.named(x)))
    ignored = {clean_label(name): name for name in names}
    for row in [row for row, name in lines.items() if not name or name in ignored]:
        # A line of averages may have its name in another column.
        lines[row] = lines[row] or next(filter(_is_summary_line, table.body[row, :10]), "")
        if lines[row] in ignored:
            table.left_out["line", f" ({ignored[lines.pop(row)]!r})"] += 1
    return lines


def check_lines(table: TableBuilder, lines: Names, across: Names) -> None:
    """Each line has a name of its own, and none is a summary."""
    sheet, rows, columns, seen = table.sheet, [*lines], margins([*across]), dict[str, int]()
    side = [k for role, k in table.columns.items() if role in ("workers", "tasks")]
    if len(set(lines.values())) < len(rows) and is_id_name(sheet.names[side[0]]):
        is_matrix = is_series(sheet.names) or sheet.options.layout or sheet.options.tasks
        unread = (k for k in columns if is_matrix or sheet[k].words & known.GRADINGS)
        check_repeats(table, side, [k for k in unread if stem(across[k]) is None])
    ignored = sheet.header.ignored  # To ignore what tells lines apart says that they are repeats.
    may_repeat = sheet.options.layout or (ignored and sheet.is_distinct(*side, *ignored))
    for row, name in lines.items():
        if not name or (seen.setdefault(name, row) != row and not may_repeat):
            first = f"{sheet.grid.unit} {table.body.lines[seen.get(name, row)]}"
            cause = f"{name!r} is on {first} too" if name else f"column {side[0] + 1} is blank"
            cause += ", and a wide matrix has a name for each line (see --worker and --layout wide)"
            raise table.fault(row, cause)
    totals = {row for row, name in lines.items() if name.casefold().rstrip(":") in known.TOTALS}
    for row in sorted(row for row in totals.union(margins(rows)) if _is_summary_line(lines[row])):
        is_clear = row in totals or _is_summary(table, row, lines, columns)
        cause = f"{lines[row]!r} looks like a summary, and --layout wide ranks it"
        fix = Fix("it is one", {"ignore": [lines[row]]})
        table.doubt(cause, fix, stop=is_clear and not sheet.options.layout, row=row)


def _is_summary(table: TableBuilder, row: int, lines: Names, columns: list[int]) -> bool:
    """A summary stands at the top or at the foot, and its values or its words set it apart."""
    if row not in [*lines][:1] + [*lines][-3:]:
        return False
    rows = [row, *(k for k in margins([*lines]) if not _is_summary_line(lines[k]))]
    own, *others = (Column(lines[k], table.body[k, columns], table.sheet) for k in rows)
    if own.is_graded and _sums_up(own, others, are_points=True) >= 0:
        return True
    is_said = "workers" in table.columns and own.plain_name not in known.NO_WORKERS
    is_unlike = own.is_graded and (is_said or 2 * sum(x.is_graded for x in others) < len(others))
    is_ones = {*own.numbers[~np.isnan(own.numbers)]} == {1}
    return (is_unlike or is_ones) and own.plain_name != "median"


def _is_summary_line(name: str) -> bool:
    """Such as Mean, "% correct" or Points. A single word such as Mark may be a name."""
    words = words_of(name.replace("%", "percent "))
    rest = set(words) - known.SUMMARIES - known.NO_WORKERS
    if rest == set(words):
        return len(words) > 1 and rest <= known.MEASURES | {"max"}
    return rest <= known.MEASURES | known.QUALIFIERS


def leave_out_extras(table: TableBuilder, across: Names, keyed: bool) -> None:
    """Leave out what surely is a summary or a covariate, and doubt what may be one."""
    sheet, columns = table.sheet, [k for k in margins([*across]) if across[k]]
    series = [k for k in columns if stem(across[k]) is not None and "tasks" not in table.columns]
    series *= is_series([across[k] for k in columns]) and 2 * len(series) >= len(columns)
    others = sorted({*columns} - {*series}) if len(columns) > 1 else []
    tasks = series or [k for k in others if not _is_measure(sheet[k])]
    verdicts = {k: _verdict(sheet, k, tasks, bool(series), keyed) for k in others}
    for k in series[:1] + series[-1:]:  # Such as pass@1, after q1 to q9.
        is_alone = all(stem(across[x]) != stem(across[k]) for x in series if x != k)
        if is_alone and _sums_up(sheet[k], (sheet[x] for x in series if x != k)) > 0:
            verdicts[k] = _MAY_BE_SUMMARY
    for verdict in filter(set(verdicts.values()).__contains__, (*_DOUBTS, _ODD, *_EXTRAS)):
        found = [k for k in verdicts if verdicts[k] == verdict]
        names, fix = examples([across[k] for k in found], most=8), sheet.ignoring("so", *found[:50])
        if verdict in _EXTRAS:
            fixes = [Fix("it is none", {"layout": "wide"})] * (verdict == _BY_NAME)
            table.doubt(f"left out as {verdict}: {names}", *fixes, stop=False)
            for column in found:
                del across[column]
        elif verdict == _ODD or sheet.options.layout:
            table.doubt(f"scored {names} like the other columns, but it {verdict}", fix, stop=False)
        else:
            cause = f"{names} would be scored as a task, but {verdict}"
            raise sheet.error(f"{cause} (--layout wide scores every column)", fix)


def _verdict(sheet: Sheet, k: int, tasks: list[int], has_series: bool, keyed: bool) -> str:
    """A name alone is little: a task may be called sum or gender. Its values must differ too."""
    column, words, others = sheet[k], sheet[k].words, (sheet[x] for x in tasks if x != k)
    if not column.values or (not keyed and all(np.isnan(column.numbers))):
        return ""  # Text is left out as it is read.
    is_task, has_sum, kind = words & known.EXTRA_TASKS, words & known.SUMMARIES, _kind([column])
    is_plain, is_summary = has_sum and _is_measure(column), has_sum or _is_measure(column)
    is_apart = has_series or k in tasks[:2] + tasks[-2:]
    sums_up = _sums_up(column, others, sheet.options.out_of) if is_summary or is_apart else -1
    if is_summary and sums_up >= (0 if is_plain else 1):
        return _SUMMARY
    is_covariate = column.plain_name in known.COVARIATES
    is_foreign = not column.has_outcomes and not (is_task and sheet.options.out_of)
    if is_foreign and (_is_measure(column) or is_covariate or is_id_name(column.name)):
        return _SUMMARY if _is_measure(column) else _COVARIATE
    if is_plain and column.is_graded and not sheet.options.layout:
        return _ODD if words == {"median"} else _BY_NAME
    is_sex = len(words) <= 2 and words & known.COVARIATE_WORDS
    is_named = is_covariate or column.plain_name in known.NO_TASKS or is_sex
    peers = [sheet[x] for x in tasks[:20] if x != k and (is_named or is_apart)]
    usual = _kind(peers or [column])
    is_outnumbered = len(tasks) > max(2, 2 * (len(sheet.names) - len(tasks) - 1))
    reasons = (
        words <= known.TOTALS | {"score"},
        kind == "graded" and (sums_up >= 4 or words & known.STATISTICS),
        kind != usual and (is_sex or (kind == "flags" and (has_series or usual == "graded"))),
        has_series and keyed and (is_outnumbered or k < tasks[0]),
        has_series and (_is_measure(column) or is_named) and not (is_sex and kind == "graded"),
        words & {"is", "has", "code", "flag"} and (is_named or has_series),
    )
    if any(reasons) and not is_task and (column.has_outcomes or keyed or sheet.options.out_of):
        return _MAY_BE_SUMMARY if is_summary or sums_up >= 4 else _MAY_BE_COVARIATE
    is_unlike = (kind, usual) == ("binary", "graded") or (is_summary and kind == "graded")
    return _ODD if is_named or has_series or is_plain or is_unlike else ""


def _is_measure(column: Column) -> bool:
    return set() < column.words <= known.SUMMARIES | known.MEASURES


def _kind(columns: list[Column]) -> str:
    """Whether these columns hold "graded" scores, "flags" such as yes and no, or "binary" marks."""
    if any(column.is_graded for column in columns):
        return "graded"
    marks = {x.casefold() for column in columns for x in column.values if number(x) is not None}
    return "flags" if marks <= {"yes", "no", "y", "n", "true", "false"} else "binary"


def _sums_up(column: Column, parts: Iterable[Column], are_points: object = False) -> int:
    """If this is the parts' mean, sum or median, in how many places they differ. Otherwise -1."""
    rows = [x.numbers[:100] for x in parts if are_points or not any(abs(x.numbers[:100]) > 1)]
    own = column.numbers[:100]
    if len(rows) < 2 or not (seen := np.isfinite(rows).any(axis=0) & np.isfinite(own)).any():
        return -1
    own, others = own[seen], np.array(rows)[:, seen]
    total = np.nansum(others, axis=0)
    summaries = (np.nanmean(others, axis=0), total / len(others), total)
    matches = any(np.allclose(own, each, rtol=0, atol=0.0051) for each in summaries)  # Rounding.
    if column.plain_name == "median" and column.is_graded:
        matches |= all(abs(own - np.nanmedian(others, axis=0)) <= 0.051 * np.maximum(own, 1))
    return int(np.sum(np.nanmax(others, axis=0) > np.nanmin(others, axis=0))) if matches else -1
