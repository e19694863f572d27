"""Who won each game, and the columns beside the winner that mark a draw or an unplayed game."""

import math
from collections.abc import Container, Mapping

import numpy as np

from sohlob_ref._errors import InputError
from sohlob_ref.applied import data
from sohlob_ref.applied.data import Headings, folded, points, simplified, spellings as known
from sohlob_ref.applied.tables._header import is_role_name
from sohlob_ref.applied.tables._sheet import Column, Texts, number
from sohlob_ref.applied.tables._table import TableBuilder
from sohlob_ref.model import Mask, Matrix

Tally = tuple[Matrix, Matrix]  # What the left and the right player have, on each line.

_SCORES = ("left", "right", "left_score", "right_score")
_SIGNS: Mapping[float | None, str] = {1: "1.0", 0: "0.5", -1: "0.0"}
_CHESS = {"1-0", "0-1", "1/2-1/2"}
_DRAW_WORDS = {"draw", "drawn", "tie", "tied"}


def results(
    table: TableBuilder, left: Texts, right: Texts, sides: Headings
) -> tuple[Matrix, Tally]:
    """The left player's scores, with NaN where a game has none."""
    columns = table.columns
    if "left_score" in columns:
        goals = table.each("left_score", _goals), table.each("right_score", _goals)
        Y = (1 + np.sign(goals[0] - goals[1])) / 2
    else:
        Y = np.ones(len(left)) if "loser" in columns else _winners(table, left, right, sides)
    if "draw" in columns:
        is_decided = simplified(table.sheet.names[columns["draw"]]) in known.DECIDED
        Y[table.each("draw", _is_zero if is_decided else _says_draw) > 0] = 0.5
    _apply_statuses(table, Y)
    if "left" in columns and "winner" in columns and not sides.swapped:
        _compare_with_goals(table, Y)
    ours, theirs = goals if "left_score" in columns else (Y, 1 - Y)
    return Y, (np.where(np.isnan(Y), Y, ours), theirs)


def has_tallies(table: TableBuilder) -> bool:
    """Whether some line stands for several games."""
    wins = (table.sheet[k].numbers for role, k in table.columns.items() if role.endswith("_wins"))
    return "right_wins" in table.columns and bool(any(np.nansum([*wins], axis=0) > 1))


def find_draws(table: TableBuilder) -> None:
    """Find the columns that mark or count draws. Odds, or a place in the draw, are so named too."""
    sheet, header, columns = table.sheet, table.sheet.header, table.columns
    named = [] if "left_score" in columns else header.known("draw")
    markers = [k for k in named if "right_wins" in columns or all(map(_is_marker, sheet[k].values))]
    if "right_wins" in columns and header.known("both_bad"):
        columns["both_bad"] = header.known("both_bad")[0]
    if "draw" in header.chosen or markers:
        columns |= sheet.chosen("draw") or {"draw": markers[0]}
    elif "right_wins" not in columns:
        for column in header.unused(columns) if "loser" in columns else named:
            _doubt_hidden_draws(table, column)
    elif "both_bad" not in columns and "left_wins" not in header.chosen and not has_tallies(table):
        left, right = columns["left_wins"], columns["right_wins"]
        if any((sheet[left].numbers == 0) & (sheet[right].numbers == 0)):
            draws = sheet.fix("those are draws", {"left_score": left, "right_score": right})
            nothing = sheet.fix("those are no games", {"left_wins": left, "right_wins": right})
            raise sheet.error("on some lines neither side has won", draws, nothing)


def _doubt_hidden_draws(table: TableBuilder, column: int) -> None:
    """A name may have the word draw in it, a margin may be 0, and scores may be level."""
    sheet, name, values = table.sheet, table.sheet.called(column), table.sheet[column].values
    words, plain_name = sheet[column].words, sheet[column].plain_name
    is_named = words & _DRAW_WORDS and not words & known.OTHER_DRAWS
    marks = all(map(_is_marker, values)) and any(map(_says_draw, values))
    is_marker = is_named and (marks or {*map(folded, values)} & known.OTHER_YES_AND_NO)
    twins = sheet.header.twins([column], "winner") * (plain_name in known.WINNERS_SCORES)
    leads = [_points(sheet[column]) - _points(sheet[twin]) for twin in twins]
    leads += [_points(sheet[column])] * (plain_name in known.DECIDED)
    is_level = any(0 in lead and not any(lead < 0) for lead in leads)
    if is_marker or is_level or plain_name in ("draws", "ties"):
        fix = sheet.fix("it does", {"draw": column})
        if twins:
            columns = table.columns["winner"], table.columns["loser"], column, twins[0]
            fix = sheet.fix("it does", dict(zip(_SCORES, columns, strict=True)))
        stop = bool(is_marker) or not _may_be_explained(table, column, *twins)
        does_not = sheet.ignoring("it does not", column)
        table.doubt(f"the column {name!r} may mark draws", fix, does_not, stop=stop)


def _points(column: Column) -> Matrix:
    return np.array([*map(points, column.cells)], float)


def _may_be_explained(table: TableBuilder, *scores: int) -> bool:
    """Whether another column could tell of a shoot-out, or of a game that was not played."""
    others = (k for k in table.sheet.header.unused(table.columns) if k not in scores)
    return any(table.sheet[k].words and not table.sheet[k].words & known.OCCASIONS for k in others)


def _winners(table: TableBuilder, left: Texts, right: Texts, sides: Headings) -> Matrix:
    sheet, columns = table.sheet, table.columns
    role = "winner" if "winner" in columns else "left_wins"
    column, cells = columns[role], table.cells(role)
    name, winners, is_guessed = sheet.names[column], cells.tolist(), role not in sheet.header.chosen
    start = [points(winner) for winner in winners[:10_000] if role == "winner"]
    has_signs = {*start} <= {*_SIGNS, None} and start.count(-1) >= max(2, len(start) / 10)
    winners = [_SIGNS.get(points(winner), winner) for winner in winners] if has_signs else winners
    holds_scores = simplified(name) in known.SCORE_NAMES or role != "winner"
    pair, values = (columns["left"], columns["right"]), set(winners)
    headings = Headings(sides.left, sides.right, name, pair[0] < pair[1], not holds_scores)
    try:
        Y, code = data.read_winners(left.tolist(), right.tolist(), winners, (0, 1), headings)
    except data.UnreadableError as error:
        raise table.fault(error.index, error.cause, column=column) from None
    # Under `winner` a 1 may number a side, -1 may mark a gap, and a scoreline may start with the
    # home team or with white. Naming the columns settles it.
    is_numbered = code == "scores" and not holds_scores and 0.5 not in map(points, values)
    scorelines = {folded(value) for value in values if data.scoreline(value) is not None}
    is_away_first = sides.sides[0] == "home" and pair[0] > pair[1] and scorelines - _CHESS
    colours = {folded(x) for k in sheet.header.known("colour") for x in sheet[k].values}
    is_sided = (scorelines or {*map(folded, values)} & {"home", "white"}) and not any(sides.sides)
    is_unordered = is_away_first or (is_sided and colours & known.VENUES.keys())
    is_open = is_unordered and "left" not in sheet.header.chosen
    if is_open or (is_guessed and (has_signs or is_numbered)):
        row = start.index(-1) if has_signs else int(np.argmax(~np.isnan(Y)))
        cause = f"the winner {cells[row]!r} is not a player, and could mean either side"
        orders = ({"left": a, "right": b, "winner": column} for a, b in (pair, pair[::-1]))
        fixes = [sheet.fix(f"it speaks for {sheet.names[each['left']]!r}", each) for each in orders]
        raise table.fault(row, cause, *fixes, column=column)
    for row in map(int, np.flatnonzero((Y == 0) | (Y == 1))[:1] if code != "names" else ()):
        table.remarks.append(f"{cells[row]!r} is a win for {sheet.names[pair[int(1 - Y[row])]]!r}")
    unplayed = {value for value in values if folded(value) in known.UNFINISHED}
    table.explain(among(cells, unplayed) & np.isnan(Y), "game", " not played or not finished")
    return Y


def _apply_statuses(table: TableBuilder, Y: Matrix) -> None:
    """A column such as `status` may say that nobody won, or mark a draw that has no other form."""
    sheet, header, columns = table.sheet, table.sheet.header, table.columns
    unused, has_scores = header.unused(columns), "left_score" in columns
    overrules = "loser" in columns or "winner" not in columns
    statuses = [k for k in header.known("status") if k in unused and "winner" in columns]
    if has_scores:
        statuses = [k for k in unused if "status" in sheet[k].words]
        statuses += header.known("played")
    elif overrules and "draw" not in columns:
        statuses += [k for k in unused if _DRAW_WORDS & {*map(str.casefold, sheet[k].values)}]
    for column in statuses:
        name, cells = sheet.names[column], table.body[:, column]
        values = set(cells) - {""}
        if has_scores or ("loser" in columns and simplified(name) != "score"):
            words = {x for x in values if folded(x) in known.NO_WINNER}
            words = set(filter(_is_zero, values)) if is_role_name(name, "played") else words
            if (unplayed := among(cells, words) & ~np.isnan(Y)).any():
                table.explain(unplayed, "game", " not played or not finished")
                Y[unplayed], columns["status"] = np.nan, column
        drawn = among(cells, set() if has_scores else _drawn(values)) & (np.isnan(Y) != overrules)
        if drawn.any():
            Y[drawn] = 0.5
            columns.setdefault("draw", column)


def _drawn(values: set[str]) -> set[str]:
    """A level score is a draw among scorelines, but not among sets of tennis or after penalties."""
    if set(map(points, values)) == {1, 0.5}:
        return {value for value in values if points(value) == 0.5}
    for code in (known.HOW_IT_WENT[0], known.WHO_WON["home"]):
        coded = {value: code.get(folded(value)) for value in values}
        if {1, 0.5} <= set(coded.values()) <= {1, 0.5, 0}:
            return {value for value in values if coded[value] == 0.5}
    scores = {value: score for value in values if (score := data.scoreline(value)) is not None}
    level = {value for value, score in scores.items() if score == 0.5 and "(" not in value}
    return set(filter(data.is_draw, values)) | (level if 2 * len(scores) > len(values) else set())


def _compare_with_goals(table: TableBuilder, Y: Matrix) -> None:
    """Beside two scores, a blank winner may be a draw, and a 1 may be the other side's."""
    sheet, header, winner = table.sheet, table.sheet.header, table.columns["winner"]
    if "winner" in header.chosen or not header.has(_SCORES):
        return
    columns = {role: header.candidates(role, _SCORES)[0] for role in _SCORES}
    ours, theirs = (_points(sheet[columns[role]]) for role in _SCORES[2:])
    Y, by_goals = Y[: len(ours)], (1 + np.sign(ours - theirs)) / 2
    blanks, gaps = np.isnan(Y) & (ours == theirs), abs(Y - by_goals)
    cause = f"{sheet.called(winner)!r} and the scores disagree"
    fixes = sheet.fix("the scores decide", columns), sheet.fix("they do not", {"winner": winner})
    if (ours[blanks] > 0).any() and not (gaps > 0).any():
        raise sheet.error(cause, column=winner)  # The scores alone account for it.
    is_reversed = 2 * np.sum(gaps == 1) > np.sum(~np.isnan(by_goals))
    if is_reversed or blanks.any():
        are_last = np.isnan(Y[blanks.argmax() :]).all()  # As games that are still to be played are.
        is_open = are_last or _may_be_explained(table, *columns.values())
        stop = sheet[winner].has_outcomes if is_reversed else not is_open
        table.doubt(cause, *fixes, stop=stop)


def among(cells: Texts, values: Container[str]) -> Mask:
    """Which cells have one of these values."""
    return np.fromiter(map(values.__contains__, cells), bool, len(cells))


def _is_marker(cell: str) -> bool:
    is_word = folded(cell) in ("x", "d") or data.is_draw(cell)
    return is_word or data.is_missing(cell) or number(cell) in (0, 1)


def _says_draw(cell: str) -> bool:
    if not _is_marker(cell):
        raise InputError(f"{cell!r} is not yes or no")
    return not data.is_missing(cell) and number(cell) != 0


def _is_zero(cell: str) -> bool:
    return number(cell) == 0


def _goals(cell: str) -> float:
    if data.is_missing(cell) or folded(cell) in known.UNFINISHED:
        return math.nan
    goals = None if cell.isalpha() else points(cell)
    if goals is None or goals in (-99, -999, -9999, -99999, math.inf):
        raise InputError(f"{cell!r} is not a score; leave that of an unplayed game blank")
    return goals
