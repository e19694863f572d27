"""The columns beside a winner that say that a game was drawn."""

from collections.abc import Iterable, Mapping

from sohlob_ref._errors import InputError
from sohlob_ref.applied import fitting
from sohlob_ref.applied.fitting import folded, is_draw, scoreline, simplified
from sohlob_ref.applied.tables._header import LEFT_WON, Header
from sohlob_ref.applied.tables._options import Fix, UnclearError
from sohlob_ref.applied.tables._sheet import Sheet


def draw_column(sheet: Sheet, header: Header, used: Mapping[str, int]) -> dict[str, int]:
    """The column that marks or counts draws. Odds or a place in the draw may have its name."""
    if "draw" in header.chosen:
        return header.columns(("draw",), sheet)
    if "left_score" in used:
        return {}
    for column in (k for k in header.known("draw") if k not in used.values()):
        values = set(sheet.values(column))
        if "right_wins" in used or all(map(_is_marker, values)):
            return {"draw": column}
        if len(values - {""}) <= 2 or simplified(sheet.names[column]).endswith("s"):
            raise _unknown_marker(sheet, column, values)
    return {}


def status_columns(sheet: Sheet, header: Header, used: Mapping[str, int]) -> list[int]:
    """The columns that may say how a game ended: by their name, or by holding the word draw."""
    unused = sorted(set(range(len(sheet.names))) - header.ignored - set(used.values()))
    named = [k for k in header.known("status") if k in unused and "winner" in used]
    if "draw" in used or not ("loser" in used or used.keys() - {"count"} == {*LEFT_WON}):
        return named
    return named + [
        k
        for k in unused
        if k not in named
        and any(cell.casefold() in ("draw", "drawn", "tie", "tied") for cell in sheet.values(k))
    ]


def level_scores(sheet: Sheet, header: Header) -> list[str]:
    """A winner with no more points than the loser has drawn, or has won on penalties."""
    ours, theirs = (
        [k for k, name in enumerate(sheet.names) if simplified(name) == f"{side}score"]
        for side in ("winner", "loser")
    )
    if not ours or not theirs or ours[0] in header.ignored:
        return []
    if not any(
        a == b != "" for a, b in zip(sheet.values(ours[0]), sheet.values(theirs[0]), strict=True)
    ):
        return []
    return [
        "Some winners have the same score as the loser, and are counted as winners. For draws, "
        "name the players with --left and --right, and give --left-score and --right-score."
    ]


def _unknown_marker(sheet: Sheet, column: int, values: set[str]) -> UnclearError:
    name, found = sheet.called(column), fitting.examples(values - {""})
    cause = f"the column {name!r} may mark draws, but holds {found} and not yes or no"
    return sheet.error(sheet.header_line, cause, Fix("it does not", {"ignore": [name]}))


def _is_marker(cell: str) -> bool:
    word = folded(cell)
    is_word = word in ("x", "d") or is_draw(word) or fitting.is_missing(word)
    return is_word or fitting.as_number(word) in (0, 1)


def says_draw(cell: str) -> bool:
    """Read a cell of the column that marks draws."""
    if not _is_marker(cell):
        raise InputError(f"{cell!r} is not yes or no")
    return not fitting.is_missing(cell) and fitting.as_number(cell) != 0


def drawn_statuses(cells: Iterable[str]) -> set[str]:
    """The values of a column such as `status` that mean a draw.

    A level score does among other scorelines, but not among the sets of tennis or after penalties.
    """
    values = set(cells) - {""}
    if set(map(fitting.points, values)) == {1, 0.5}:
        return {value for value in values if fitting.points(value) == 0.5}
    scores = {value: score for value in values if (score := scoreline(value)) is not None}
    level = {value for value, score in scores.items() if score == 0.5 and "(" not in value}
    return set(filter(is_draw, values)) | (level if 2 * len(scores) > len(values) else set())
