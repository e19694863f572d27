"""Reading a user's file: recognise its layout, and hand it to that layout's reader."""

import functools
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from sohlob_ref._errors import InputError
from sohlob_ref.applied.fitting import MAX_OBSERVATIONS, Progress, counted, examples, outcome_range
from sohlob_ref.applied.tables import _long
from sohlob_ref.applied.tables._decoding import Text, load_text
from sohlob_ref.applied.tables._gold import Gold, gold_in, read_gold
from sohlob_ref.applied.tables._header import (
    ANSWERS,
    GAMES,
    LABELS,
    LABELS_WITH_GOLD,
    WINS,
    Roles,
    wide_header,
)
from sohlob_ref.applied.tables._sheet import Row, Sheet, filled_width, find_sheet, likely_header
from sohlob_ref.applied.tables._table import Table, TableBuilder
from sohlob_ref.applied.tables._wide import find_side, read_wide

LAYOUTS = ("answers", "games", "wide")

Layout = tuple[str, ...]  # The roles of a long table's columns; none for a wide matrix.


def read_table(
    path: str | Path,
    *,
    gold: str | Path | None = None,
    layout: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    sigma: float | None = None,
    progress: Progress | None = None,
    worker: str | None = None,
    task: str | None = None,
    outcome: str | None = None,
    label: str | None = None,
    gold_column: str | None = None,
    left: str | None = None,
    right: str | None = None,
    winner: str | None = None,
) -> Table:
    """Read answers, games or a wide matrix from a delimited text file.

    The `layout` ("answers", "games" or "wide"), `encoding`, `delimiter` and columns are
    recognised unless given; `worker` to `winner` are column names. `gold` is a file of tasks and
    right labels to mark the answers against. With `sigma`, outcomes may leave [0, 1] as they
    may in `fit`, and `progress` is as there too. Whatever is ambiguous raises an `InputError`
    that names the line.
    """
    roles = Roles.from_options(
        worker=worker, task=task, outcome=outcome, label=label, gold=gold_column,
        left=left, right=right, winner=winner,
    )  # fmt: skip
    bounds = outcome_range(sigma)
    allowed = _allowed_layouts(layout, roles, has_gold_file=gold is not None)
    text = load_text(path, encoding)
    sheet, found = _recognise(text, delimiter, roles, allowed, declared=layout == "wide")
    sheet = replace(sheet, progress=progress)
    columns = roles.columns(found, sheet)
    notes = list(text.notes)

    key = gold_in(sheet, columns[1], columns[3]) if found == LABELS_WITH_GOLD else None
    if gold is not None:
        gold_text = load_text(gold, encoding)
        key = read_gold(gold_text, roles)
        notes += gold_text.notes
    if found:
        table = _read_long(sheet, found, columns, key, bounds)
        notes += roles.passed_over(found, columns, sheet.header)
    else:
        side = find_side(roles, sheet.header)
        if side is None or (side.role != "task" and task and gold is None):
            raise sheet.error(sheet.header_line, f"there is no column {task!r}")
        table = read_wide(sheet, side, key, bounds, declared=layout == "wide")
        line = sheet.header_line
        notes.append(f"Read as a wide matrix, with the {side.across} names on line {line}.")
    table.warnings += key.warnings() if key else []
    if not table.workers:
        raise InputError(" ".join([_why_empty(sheet, table), *table.warnings]))
    return table.build(games=found in (GAMES, WINS), notes=notes)


def _allowed_layouts(layout: str | None, roles: Roles, has_gold_file: bool) -> list[Layout]:
    """The layouts that agree with the options, the most likely first."""
    if layout not in (None, *LAYOUTS):
        raise InputError(f"the layout must be one of {', '.join(LAYOUTS)}, not {layout!r}")
    kinds: dict[str, list[Layout]] = {
        "games": [] if has_gold_file else [GAMES, WINS],
        "answers": [LABELS] if has_gold_file else [ANSWERS, LABELS_WITH_GOLD],
        "wide": [()],
    }
    layouts = kinds[layout] if layout else [*kinds["games"], *kinds["answers"], ()]
    named = set(roles.chosen) - ({"gold", "task"} if has_gold_file else set())
    side = "task" if layout == "wide" and "worker" not in named else "worker"
    allowed = [candidate for candidate in layouts if named <= set(candidate or [side])]
    if not allowed:
        options = [f"--{role}".replace("--gold", "--gold-column") for role in roles.chosen]
        options += ["--gold"] * has_gold_file + [f"--layout {layout}"] * bool(layout)
        raise InputError(f"these options describe different kinds of table: {', '.join(options)}")
    return allowed


def _recognise(
    text: Text, delimiter: str | None, roles: Roles, allowed: list[Layout], declared: bool
) -> tuple[Sheet, Layout]:
    """Find the header and the layout. A file is wide only if it is nothing else."""
    if text.lines().read(64).lstrip().startswith(('{"', "[{", "[\n", "{\n")):
        raise InputError(f"{text.name} looks like JSON; export the table as CSV")
    long = [layout for layout in allowed if layout]
    finder = functools.partial(_find_header, roles, long, () in allowed, declared)
    sheet = find_sheet(text, delimiter, finder)
    if sheet is None:
        raise _no_header(text, likely_header(text, delimiter), roles, long)
    return sheet, roles.first_complete(long, sheet.header) or ()


def _find_header(
    roles: Roles, long: list[Layout], may_be_wide: bool, declared: bool, rows: Sequence[Row]
) -> Row | None:
    for row in rows:
        if roles.first_complete(long, row[1]):
            return row
    header = wide_header(rows) if may_be_wide else None
    side = header and find_side(roles, header[1])
    if header is None or side is None:
        return None
    if declared:
        return header
    # A long table that lacks a column must not pass for a matrix.
    names = header[1][: filled_width(header[1])]
    del names[side.column]
    known = roles.present(sorted({*LABELS_WITH_GOLD, *ANSWERS, *GAMES, *WINS}), names)
    return header if len(names) >= 2 and not known else None


def _no_header(text: Text, header: Row, roles: Roles, long: list[Layout]) -> InputError:
    """Say which columns are lacking from the layout that comes closest."""
    line, cells = header[0], [cell.strip() for cell in header[1][: filled_width(header[1])]]
    start = f"{text.name}, line {line}: the columns are {examples(cells, most=8)}"
    if not long and "worker" in roles.chosen and not roles.candidates("worker", cells):
        return InputError(f"{start}, and there is no {_lacking('worker', roles)}")
    if not long:
        return InputError(f"{start}, but a wide matrix has as many cells on every line")
    if ANSWERS in long and "outcome" not in roles.chosen and roles.first_complete([LABELS], cells):
        return InputError(
            f"{start}, so these are labels and not outcomes; give the right labels with "
            "--gold FILE, or use --outcome COLUMN if a column says which answers are correct"
        )
    closest = max(long, key=lambda layout: len(roles.present(layout, cells)) / len(layout))
    present = roles.present(closest, cells)
    if not present and not roles.chosen:
        return InputError(
            f"{start}; expected worker, task and correct (or --worker, --task, --outcome), "
            "left, right and winner (or --left, --right, --winner), or a matrix (--layout wide)"
        )
    lacking = [_lacking(role, roles) for role in closest if role not in present]
    if_wide = "; for a matrix, give --layout wide" if len(cells) > 4 and not roles.chosen else ""
    return InputError(f"{start}, and there is no {' and no '.join(lacking)}{if_wide}")


def _lacking(role: str, roles: Roles) -> str:
    if role in roles.chosen:
        return f"column {roles.chosen[role]!r}"
    if role in ("loser", "gold"):
        return f"{role} column"
    return f"{role} column (name it with --{role})"


def _read_long(
    sheet: Sheet, layout: Layout, columns: list[int], gold: Gold | None, bounds: tuple[float, float]
) -> TableBuilder:
    lines = sheet.text.line_count - sheet.header_line
    if lines > MAX_OBSERVATIONS:
        raise InputError(
            f"{sheet.text.name} has {lines:,} lines, above the limit of {MAX_OBSERVATIONS:,}"
        )
    if gold is not None:
        return _long.read_labels(sheet, columns, gold)
    if layout == GAMES:
        return _long.read_games(sheet, columns)
    if layout == WINS:
        return _long.read_wins(sheet, columns)
    return _long.read_answers(sheet, columns, bounds)


def _why_empty(sheet: Sheet, table: TableBuilder) -> str:
    cause = f"{sheet.text.name}: the table below the header on line {sheet.header_line} is empty"
    if not table.missing:
        return f"{cause}."
    return f"{cause}, apart from {counted(table.missing, 'entry', 'entries')} with a part missing."
