"""Tables with one game on each line, or with the tally of one pair of players.

A log may list each game twice, once for each side, and perhaps under two spellings.
"""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from sohlob_ref.applied.data import Headings, counted, examples, simplified
from sohlob_ref.applied.data.spellings import BYES, DATE, VENUES
from sohlob_ref.applied.tables._sheet import Sheet, Texts
from sohlob_ref.applied.tables._table import TableBuilder
from sohlob_ref.applied.tables.layouts import _game_results, _repeated_lines
from sohlob_ref.applied.tables.layouts._game_results import Tally, among
from sohlob_ref.applied.tables.layouts._layout import Form, Interpretation, Layout
from sohlob_ref.model import Mask

_WINS = ("left_wins", "right_wins")
_TALLIES = {"left_wins": 1.0, "right_wins": 0.0, "draw": 0.5, "both_bad": 0.5}


class Games(Layout):
    """The result is a winner, two scores, or numbers of wins. One-hot winners are a tally."""

    names = ("games",)
    forms = (
        Form(("left", "right", "winner"), "draw count"),
        Form(("winner", "loser"), "draw count"),
        Form(("left", "right", "left_score", "right_score"), "draw count"),
        Form(("left", "right", "left_wins", "right_wins"), "draw count"),
        Form(("left", "right", "left_wins"), "draw count"),
    )
    precedence = 1

    def propose(self, sheet: Sheet) -> Iterator[Interpretation]:
        named = list(self.by_names(sheet, sheet.header))
        # Alone, a column `score` is the result. Beside `opp_score`, it is the left player's goals.
        goals = [each.columns["left_score"] for each in named if "left_score" in each.columns]
        yield from (each for each in named if each.columns.get("winner") not in goals)

    def read(self, sheet: Sheet, interpretation: Interpretation) -> TableBuilder:
        table = TableBuilder(sheet, "games", interpretation.columns)
        columns, header = table.columns, sheet.header
        _choose_players(table)
        sides = ("winner", "loser") if "loser" in columns else ("left", "right")
        players = [columns[side] for side in sides]
        table.sources = players, players
        headings = Headings(sheet.names[players[0]], sheet.names[players[1]])
        for a, b in (("left_score", "right_score"), _WINS):
            # With `--left away_team`, the left score is the away score.
            if headings.swapped and b in columns and not {a, b} & header.chosen.keys():
                columns[a], columns[b] = columns[b], columns[a]
        _game_results.find_draws(table)
        # Beside tallies, a count is their total.
        if "count" in header.chosen or not _game_results.has_tallies(table):
            _repeated_lines.find_count(table, players)
        left, right = map(table.cells, sides)
        right = _without_venues(right, set(left)) if _is_log(headings) else right
        if "right_wins" in columns:
            roles = [role for role in _TALLIES if role in columns]
            games = np.stack([table.each(role, _repeated_lines.times) for role in roles], axis=1)
            games[:, 2:] = np.nan_to_num(games[:, 2:])
            Y = np.where(games.sum(axis=1, keepdims=True) > 0, [_TALLIES[x] for x in roles], np.nan)
            tally = games[:, 0], games[:, 1]
        else:
            scores, tally = _game_results.results(table, left, right, headings)
            Y, games = scores[:, None], np.ones((len(scores), 1))
            byes = among(left, BYES), among(right, BYES)
            if not (scores[byes[0]] > 0).any() and not (scores[byes[1]] < 1).any():
                table.explain(byes[0] | byes[1], "bye", "")
                Y[byes[0] | byes[1]] = np.nan
        is_second = _second_listings(table, (left, right), tally, headings)
        _check_sides(table, {sides[0]: left, sides[1]: right}, tally, headings, True in is_second)
        _repeated_lines.check_repeats(table, players, header.unused(columns))
        # A line without a result is one missing value, however many numbers it lacks.
        rows, k = np.nonzero(~is_second[:, None] & (~np.isnan(Y) | (np.arange(Y.shape[1]) == 0)))
        counts = games[rows, k] * _repeated_lines.counts(table)[rows]
        table.add(rows, left[rows], right[rows], Y[rows, k], counts)
        return table


def _choose_players(table: TableBuilder) -> None:
    """Where the players have both ids and names, take the columns that hold the winners."""
    sheet, header, columns = table.sheet, table.sheet.header, table.columns
    if not {"left", "winner"} <= columns.keys() or {"left", "right"} & header.chosen.keys():
        return
    twins = [(k, twin) for k in header.known("left") for twin in header.twins([k], "left")]
    for left, right in [(columns["left"], columns["right"]), *twins]:
        games = zip(*(sheet[k].cells for k in (left, right, columns["winner"])), strict=True)
        if 2 * sum(winner in (a, b) for a, b, winner in games if winner) > len(sheet.sample):
            columns.update(left=left, right=right)
            return


def _second_listings(
    table: TableBuilder, players: tuple[Texts, Texts], tally: Tally, headings: Headings
) -> Mask:
    """The lines that mirror an earlier one, if the table lists its games from both sides.

    A return game may mirror the first too, so a date or a game's id must agree, where there is one.
    """
    sheet, (left, right) = table.sheet, players
    is_log, dates = _is_log(headings), _dates(table, headings)
    is_second = np.zeros(len(left), dtype=bool)
    if "loser" in table.columns or not (is_log or Counter(left) == Counter(right)):
        return is_second
    sided = sheet.header.known("colour")  # Beside a date, one odd venue must not part a pair.
    sided = [k for k in sided if not dates or {*map(str.casefold, sheet[k].cells)} <= {*VENUES}]
    when, venues = (table.body[:, k[0]] if k else [""] * len(left) for k in (dates, sided))
    lines = zip(when, left, right, *(each.round(6).tolist() for each in tally), venues, strict=True)
    waiting = Counter[object]()
    for row, (day, a, b, ours, theirs, venue) in enumerate(lines):
        side = VENUES.get(venue.casefold(), 0)
        own, mirror = (day, a, b, ours, theirs, side), (day, b, a, theirs, ours, -side)
        is_second[row] = a != b and waiting[mirror] > 0
        waiting.update({mirror: -1} if is_second[row] else {own: 1})
    shared = set(left) & set(right)
    has_log = among(left, shared) & among(right, shared) & ~np.isnan(sum(tally))
    pairs = int(is_second.sum())  # A pair or two may mirror by chance.
    share = 2 * pairs / max(has_log.sum() if dates or pairs > 2 else len(left), 1)
    if (is_log or (dates and pairs > 2)) and share >= (0.5 if is_log and dates else 0.9):
        table.left_out["line", " with a game already listed from its other side"] = pairs
        if (single := len(left) - 2 * pairs) or not dates:
            others = f" Read {counted(single, 'line')} with no mirror as well." * bool(single)
            table.warnings.append(f"A game that is listed from both sides counts once.{others}")
        return is_second
    if share == 1 and len(left) >= 20:
        table.warnings.append("Every game may be listed from both sides, and then counts twice.")
    return np.zeros_like(is_second)


def _check_sides(
    table: TableBuilder, players: dict[str, Texts], tally: Tally, headings: Headings, is_twice: bool
) -> None:
    """Ids on one side and names on the other, or two spellings, would make two players of each."""
    left, right = (Counter(filter(None, side)) for side in players.values())
    shared, fewest = left.keys() & right.keys(), min(len(left), len(right))
    alone = [sum(side[name] for name in side.keys() - shared) for side in (left, right)]
    if not all(alone) or (2 * len(shared) > fewest and not is_twice):
        return
    names = " against ".join(examples(side.keys() - shared, most=2) for side in (left, right))
    cause = f"{headings.left!r} and {headings.right!r} share {'few' if shared else 'no'} names "
    cause += f"({names}), and a player with two spellings, or an id and a name, would become two; "
    cause += "spell them alike, or if they do differ give --layout games and name both columns"
    wins = [np.sum(tally[0] > tally[1]), np.sum(tally[0] < tally[1])]
    is_balanced = all(min(x) >= 0.75 * max(x) for x in (wins, alone, [len(left), len(right)]))
    is_league = len(left) > 2 and not shared and "team" in headings.left.casefold()
    is_log = is_twice or _is_log(headings) or (not any(headings.sides) and _dates(table, headings))
    are_ids = [simplified(name).endswith("id") for name in (headings.left, headings.right)]
    are_numbers = [all(map(str.isdecimal, side)) for side in (left, right)]
    is_chosen = players.keys() <= table.sheet.header.chosen.keys()
    is_enough = left.total() >= (20 if shared and not is_twice else 2 * fewest) and fewest > 1
    if is_log and is_enough and (is_balanced or is_league):
        table.doubt(cause, stop=not (is_chosen and table.sheet.options.layout))
    elif sum(are_numbers) == 1 or (left.total() >= 4 * fewest > 8 and 4 * len(shared) < fewest):
        table.doubt(cause, stop=sum(are_numbers) == sum(are_ids) == 1 and not (shared or is_chosen))


def _without_venues(opponents: Texts, teams: set[str]) -> Texts:
    """A log may write an away game as `@Boston` or `at Boston`."""
    bare = {name: re.sub(r"^(@|at |vs\.? ) *", "", name) for name in set(opponents) - teams}
    return np.array([bare[x] if bare.get(x) in teams else x for x in opponents], dtype=object)


def _is_log(headings: Headings) -> bool:
    return simplified(headings.right).startswith(("opp", "vs", "versus", "against"))


def _dates(table: TableBuilder, headings: Headings) -> list[int]:
    """A game's id, or else its date. Two may play twice a day, once with each colour."""
    sheet, header = table.sheet, table.sheet.header
    # A number that many lines share counts each team's own games.
    games = [k for k in header.known("game") if 2 * len(sheet[k].values) >= len(sheet.sample)]
    ids = [k for k in games if sheet[k].plain_name.endswith("id")]
    days = [k for k in header.unused(table.columns) if all(map(DATE.search, sheet[k].cells))]
    dates = [] if {"home", "white"} & {*headings.sides} else days + header.known("date")
    return ids + dates + games * (not any(headings.sides))
