"""Which row is the header, and which column plays which role."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from sohlob_ref.applied.fitting import folded
from sohlob_ref.applied.tables._sheet import Row, Sheet, filled_width

# The names that a role goes by. Each group is tried only if the one before it is not there.
_NAMES: Mapping[str, Sequence[str]] = {
    "worker": ["worker", "annotator rater labeler labeller expert performer user student "
               "participant model system"],
    "task": ["task", "item question problem instance example"],
    "outcome": ["correct outcome", "iscorrect resolved solved passed success", "score result"],
    "label": ["label", "answer response"],
    "gold": ["gold goldlabel truelabel truth groundtruth correctanswer"],
    "left": ["left", "modela playera teama player1 team1 home hometeam white"],
    "right": ["right", "modelb playerb teamb player2 team2 away awayteam black"],
    "winner": ["winner", "result outcome label"],
    "loser": ["loser"],
}  # fmt: skip

ANSWERS = ("worker", "task", "outcome")
LABELS = ("worker", "task", "label")
LABELS_WITH_GOLD = ("worker", "task", "label", "gold")
GAMES = ("left", "right", "winner")
WINS = ("winner", "loser")


def simplified(name: str) -> str:
    """A column's name without case, spaces or punctuation: `Worker ID` is `workerid`."""
    return re.sub(r"[\W_]", "", folded(name))


@dataclass(frozen=True)
class Roles:
    """Finds columns: by the name that the user chose for a role, or else by its usual names."""

    chosen: Mapping[str, str]

    @classmethod
    def from_options(cls, **names: str | None) -> Self:
        """Keep the roles that were given a name."""
        return cls({role: name for role, name in names.items() if name is not None})

    def candidates(self, role: str, header: Sequence[str]) -> list[int]:
        """The columns that could play this role."""
        if role in self.chosen:
            return _named(self.chosen[role], header)
        taken = {column for name in self.chosen.values() for column in _named(name, header)}
        for group in _NAMES[role]:
            for suffix in ("", "id", "name"):
                names = {name + suffix for name in group.split()}
                found = [k for k, cell in enumerate(header) if simplified(cell) in names]
                if free := [column for column in found if column not in taken]:
                    return free
        return []

    def present(self, roles: Sequence[str], header: Sequence[str]) -> list[str]:
        """Those of these roles that have a column."""
        return [role for role in roles if self.candidates(role, header)]

    def first_complete(
        self, layouts: Sequence[tuple[str, ...]], header: Sequence[str]
    ) -> tuple[str, ...] | None:
        """The first layout that has all its columns in this header."""
        # Nobody has this many columns in a long table, and a wide one has many more.
        if len(header) > 2000:
            return None
        complete = (roles for roles in layouts if self.present(roles, header) == list(roles))
        return next(complete, None)

    def columns(self, roles: Sequence[str], sheet: Sheet) -> list[int]:
        """The one column of each role."""
        columns = []
        for role in roles:
            column, *others = self.candidates(role, sheet.header)
            if others:
                names = " and ".join(repr(sheet.header[k].strip()) for k in (column, *others))
                cause = f"{names} could each be the {role}; rename one, or choose with --{role}"
                raise sheet.error(sheet.header_line, cause)
            if column in columns:
                name = sheet.header[column].strip()
                raise sheet.error(sheet.header_line, f"the column {name!r} is given two roles")
            columns.append(column)
        return columns

    def passed_over(self, roles: Sequence[str], columns: list[int], header: list[str]) -> list[str]:
        """Notes on each guess that left out another column with a usual name for its role."""
        unused = ["" if k in columns else name for k, name in enumerate(header)]
        notes = []
        for role, column in zip(roles, columns, strict=True):
            if role not in self.chosen and (rivals := self.candidates(role, unused)):
                used, rival = header[column].strip(), header[rivals[0]].strip()
                notes.append(f"The {role} is read from the column {used!r}, and not {rival!r}.")
        labels = self.candidates("label", unused)
        if roles == ANSWERS and labels and "outcome" not in self.chosen:
            used, rival = header[columns[2]].strip(), header[labels[0]].strip()
            notes.append(
                f"{used!r} is read as whether each answer was right. If it holds the right "
                f"answers, to mark {rival!r} with, name it with --gold-column."
            )
        return notes


def wide_header(rows: Sequence[Row]) -> Row | None:
    """The first row that spans most of the table's width; titles and notes above it do not."""
    width = max((filled_width(cells) for _, cells in rows), default=0)
    for position, (line, cells) in enumerate(rows):
        names = sum(bool(cell.strip()) for cell in cells[1:])
        if 2 * names > width - 1 > 0:
            below = rows[position + 1 :]
            aligned = sum(len(row) == len(cells) for _, row in below)
            return (line, cells) if 2 * aligned >= len(below) else None
    return None


def _named(name: str, header: Sequence[str]) -> list[int]:
    exact = [column for column, cell in enumerate(header) if cell.strip() == name.strip()]
    return exact or [column for column, cell in enumerate(header) if folded(cell) == folded(name)]
