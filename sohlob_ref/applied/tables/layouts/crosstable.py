"""Tournaments with a line and a column for each player."""

import contextlib
import functools
import itertools
import math
from collections.abc import Iterator

import numpy as np

from sohlob_ref.applied.data import folded, points, scoreline, words_of
from sohlob_ref.applied.data.spellings import DIAGONAL, MEASURES, SUMMARIES, TOTALS, UNFINISHED
from sohlob_ref.applied.tables._grid import check_limit
from sohlob_ref.applied.tables._options import Fix, UnclearError
from sohlob_ref.applied.tables._sheet import Sheet
from sohlob_ref.applied.tables._table import TableBuilder
from sohlob_ref.applied.tables.layouts._layout import Evidence, Form, Interpretation, Layout
from sohlob_ref.applied.tables.layouts._margins import find_side, line_names

MAX_PLAYERS = 2000

_KIND = "a crosstable of games"
_NO_GAME = DIAGONAL | UNFINISHED


class Crosstable(Layout):
    """A cell is the result of its line's player, so two mirrored cells must agree."""

    names = ("crosstable", "games")
    forms = (Form((), "worker"),)
    precedence = 3

    def propose(self, sheet: Sheet) -> Iterator[Interpretation]:
        if len(sheet.sample) <= len(sheet.names) + 2 <= 3 * sheet.grid.size + 20:
            for columns in ({"players": k} for k in find_side(sheet).values()):
                with contextlib.suppress(UnclearError):  # Another layout will name the fault.
                    if _is_crosstable(TableBuilder(sheet, _KIND, columns)):
                        yield Interpretation(self, columns, Evidence.SHAPE)

    def read(self, sheet: Sheet, interpretation: Interpretation) -> TableBuilder:
        table = TableBuilder(sheet, _KIND, interpretation.columns)
        lines, rows = line_names(table), dict[str, int]()
        columns = _by_name(table, lines) or _by_diagonal(table, lines)
        check_limit(sheet.grid.name, len(columns), MAX_PLAYERS, "players in a crosstable")
        for row, name in lines.items():
            if rows.setdefault(name, row) != row or name not in columns:
                cause = f"{name!r} has not one line and one column, as a player in a crosstable has"
                fixes = [Fix("it is no player", {"ignore": [name]})] * (name not in columns)
                raise table.fault(row, f"{cause} (--layout wide reads answers)", *fixes)
        table.across, table.sources = columns.values(), ([*table.columns.values()],) * 2
        table.remarks.append("a cell is the result of its line's player")
        names, found = np.array([*rows], object), list[tuple[int, int, float, int]]()
        cells = table.body[np.ix_([*lines], [columns[name] for name in rows])].tolist()
        for i, j in itertools.combinations(range(len(rows)), 2):
            games = _games(cells[i][j], cells[j][i], sheet.options.layout is not None)
            if games is None:
                cause = f"lines and columns look like the same players, but {cells[i][j]!r} for "
                cause += f"{names[i]!r} and {cells[j][i]!r} for {names[j]!r} are not one game"
                fix = Fix("a cell has the wins or points of its line", {"layout": "crosstable"})
                raise table.fault(rows[names[i]], f"{cause} (--layout wide reads answers)", fix)
            found += [(i, j, score, count) for score, count in games]
        a, b, Y, counts = np.array(found, float).reshape(-1, 4).T
        a, b = a.astype(np.intp), b.astype(np.intp)
        table.add(np.array([*lines])[a], names[a], names[b], Y, counts)
        return table


def _is_crosstable(table: TableBuilder) -> bool:
    """Workers may rate each other too, but then they give outcomes that do not agree."""
    sheet, lines = table.sheet, line_names(table)
    columns = (by_name := _by_name(table, lines)) or _by_diagonal(table, lines)
    rows = [row for row, name in lines.items() if name in columns][:50]
    cells = table.body[np.ix_(rows, [columns[lines[row]] for row in rows])]
    pairs = itertools.combinations(range(len(rows)), 2)
    fits = [_games(cells[i, j], cells[j, i], False) is not None for i, j in pairs]
    agree = sum(fits) >= len(fits) * (0.75 if by_name else 1)
    are_games = agree or sheet.options.layout or not sheet.are_outcomes(cells.ravel())
    return bool(columns and are_games)


def _by_name(table: TableBuilder, lines: dict[int, str]) -> dict[str, int]:
    """Each player's column, if most lines have a column of their name. Numbers prove nothing."""
    sheet, side = table.sheet, table.columns["players"]
    places = {folded(name): k for k, name in enumerate(sheet.names) if k != side and name}
    players = {name for name in lines.values() if folded(name) not in TOTALS}
    columns = {name: places[folded(name)] for name in players if folded(name) in places}
    is_numbered = all(map(str.isdecimal, columns)) and sheet.options.layout is None
    return {} if is_numbered or len(columns) < max(2, len(players) * 2 / 3) else columns


def _by_diagonal(table: TableBuilder, lines: dict[int, str]) -> dict[str, int]:
    """As many adjacent columns as there are lines have no result on the diagonal."""
    body, side, size = table.body, table.columns["players"], len(lines)
    if not 2 < len(set(lines.values())) == size <= MAX_PLAYERS:
        return {}
    starts = [k for k in range(body.codes.shape[1] - size + 1) if not k <= side < k + size]
    marks = DIAGONAL | {"0", "0.5"}
    for place, row in enumerate(lines):
        starts = [k for k in starts if body.texts[body.codes[row, k + place]].casefold() in marks]
    starts = [k for k in starts[:20] if _is_whole_table(table, [*lines], range(k, k + size))]
    return {name: k for k, name in enumerate(lines.values(), starts[0])} if len(starts) == 1 else {}


def _is_whole_table(table: TableBuilder, rows: list[int], square: range) -> bool:
    """Whether this square is well filled, and is not just some of the answers, or a staircase."""
    sheet, used = table.sheet, {*square, *table.columns.values()}
    for k, name in enumerate(sheet.names):
        is_task = k not in used and not set(words_of(name)) <= SUMMARIES | MEASURES
        if is_task and sheet.are_outcomes(table.body[rows, k]):
            return False
    cells = table.body[np.ix_(rows, square)]
    if set(cells.flat) == {"0", "1"}:
        return len(rows) > 3 and len(set((cells == "1").sum(axis=1))) < len(rows)
    return 3 * sum(cell not in DIAGONAL for cell in cells.flat) >= 2 * len(rows) * (len(rows) - 1)


@functools.lru_cache(maxsize=4096)
def _games(ours: str, theirs: str, declared: bool) -> list[tuple[float, int]] | None:
    """The scores that two mirrored cells stand for, and how often. None if they do not fit."""
    cells = [cell for cell in (ours, theirs) if folded(cell) not in _NO_GAME]
    mirrored = [False, True] if len(cells) == 2 else [folded(ours) in _NO_GAME] * len(cells)
    if None not in (scores := [scoreline(cell) for cell in cells]):  # A home and an away game.
        return [(abs(flip - (y or 0)), 1) for y, flip in zip(scores, mirrored, strict=True)]
    totals = [_total(cell) for cell in cells]
    if any(not 0 <= total < math.inf for total in totals):
        return None
    if len(totals) == 1:
        return [(abs(mirrored[0] - totals[0]), 1)] if totals[0] <= 1 else None
    won, lost = totals
    games = round(won + lost)
    if abs(won + lost - games) > 0.011 or not (games == 1 or declared):
        return None
    if games == 1:
        return [(min(won, 1), 1)]
    return [(1, int(won)), (0, int(lost)), (won % 1, games - int(won) - int(lost))]


def _total(cell: str) -> float:
    """The points in a cell, which may list several games, as "1 ½" does. NaN for other text."""
    words = {"=": "½", "+": "1", "d": "½", "w": "1", "l": "0"}
    parts = [points(words.get(part, part)) for part in cell.casefold().split()]
    return sum(math.nan if part is None else part for part in parts)
