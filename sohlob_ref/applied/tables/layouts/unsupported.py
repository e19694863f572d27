"""Tables that are recognised so that they are not misread, and say what to make of them."""

from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from sohlob_ref.applied.data.spellings import ANNOTATIONS, ORDINALS, RANKS
from sohlob_ref.applied.tables._grid import LIST
from sohlob_ref.applied.tables._sheet import Column, Sheet, number
from sohlob_ref.applied.tables.layouts._layout import Evidence, Form, Interpretation, Layout
from sohlob_ref.applied.tables.layouts._margins import is_series

_SEVERAL = (
    "these are matches of several players, or ranked lists, which are not read; make a table with "
    "a line for each pair within one, and the columns left, right and winner"
)
_EXPORT = (
    "this is a nested annotation export, which is not read; make a table with a line for each "
    "annotation, and the columns worker, task and label"
)


class Unsupported(Layout):
    """Matches of several players, ranked lists, and nested annotation exports."""

    names = ()
    forms = (Form((), "gold worker task"),)
    precedence = 0

    def propose(self, sheet: Sheet) -> Iterator[Interpretation]:
        places = sheet.header.unused({}) if len(sheet.names) <= 150 and sheet.sample else []
        columns = {k: sheet[k] for k in places}
        lists = {word for x in columns.values() if LIST in x.values for word in x.words}
        # A matrix of outcomes may have such a column too. But an export has counts of 0 and 1.
        outcomes = [x for x in columns.values() if x.values and x.has_outcomes]
        is_named = sheet.header.known("worker", usual=True) or is_series(sheet.names)
        if _has_third_player(sheet):
            yield Interpretation(self, {}, Evidence.NAMES, _SEVERAL)
        elif len(outcomes) > 1 and sheet[0].is_distinct and (is_named or not lists & ANNOTATIONS):
            return
        elif lists & ANNOTATIONS:
            yield Interpretation(self, {}, Evidence.SHAPE, _EXPORT)
        elif lists & {*RANKS, "players", "teams"} or _are_rankings(sheet, columns):
            yield Interpretation(self, {}, Evidence.SHAPE, _SEVERAL)


def _has_third_player(sheet: Sheet) -> bool:
    header = sheet.header
    sides = ([k, *header.twins([k], "left"), header.third(k)] for k in header.known("left"))
    return any(_share_names(sheet[k] for k in each if k is not None) for each in sides)


def _share_names(columns: Iterable[Column]) -> bool:
    """Whether three or more columns hold names, of which no line has one twice."""
    named = [column.cells for column in columns if not column.has_outcomes]
    lines = [[*filter(None, cells)] for cells in zip(*named, strict=True)]
    is_text = len(named) > 2 and None in map(number, lines[0])
    return is_text and all(len(set(names)) == len(names) for names in lines)


def _are_rankings(sheet: Sheet, columns: dict[int, Column]) -> bool:
    """A ranking may be one cell, a line of names, a line of places, or a line for each entrant."""
    header, ranks = sheet.header, [x for x in columns.values() if x.words & RANKS]
    marks = ((x, mark) for x in columns.values() for mark in (">,;|" if x in ranks else ">"))
    places = np.sort([x.numbers for k, x in columns.items() if k and x.is_whole], axis=0).T
    games = [columns[k] for k in header.known("game") if k in columns]
    is_grouped = any(1 not in Counter(x.cells).values() and not x.has_outcomes for x in games)
    has_places = any(x.cells.count("1") > 1 and "2" in x.cells for x in ranks)
    has_one_player = (header.known("left") or header.known("worker")) and not header.known("right")
    return (
        any(all(cell.count(mark) > 1 for cell in x.cells) for x, mark in marks)
        or _share_names(x for x in columns.values() if x.words & (ORDINALS | RANKS))
        or (len(places) > 1 and all([*x][2:] and [*x] == [*range(1, len(x) + 1)] for x in places))
        or (has_places and not sheet[0].is_distinct)
        or (is_grouped and bool(has_places or has_one_player))
    )
