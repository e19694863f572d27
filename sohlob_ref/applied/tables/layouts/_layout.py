"""What a layout is: it proposes interpretations of a sheet, and reads the sheet under one."""

import enum
import itertools
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from sohlob_ref.applied.tables._header import Header
from sohlob_ref.applied.tables._options import Fix, Options
from sohlob_ref.applied.tables._sheet import Forms, Sheet
from sohlob_ref.applied.tables._table import TableBuilder


class Evidence(enum.IntEnum):
    """What speaks for an interpretation, the strongest first."""

    FLAGS, NAMES, RARE_NAMES, SHAPE, NONE = range(5)


class Form(NamedTuple):
    """The roles that need a column, and the other keywords that agree with them."""

    roles: tuple[str, ...]
    optional: str


class Interpretation(NamedTuple):
    """One way to read a sheet. With a `doubt` it is not read until its `fix` selects it."""

    layout: "Layout"
    columns: Mapping[str, int]
    evidence: Evidence
    doubt: str = ""
    fix: Fix | None = None


class Layout(ABC):
    """`names` are the values of --layout that select it. Of equals, a low `precedence` wins."""

    names: Sequence[str]
    forms: Sequence[Form]
    precedence: int

    @abstractmethod
    def propose(self, sheet: Sheet) -> Iterator[Interpretation]:
        """The interpretations that the flags, the names or the sample support."""

    def read(self, sheet: Sheet, interpretation: Interpretation) -> TableBuilder:
        """Read every line. Raises `UnclearError` if one does not fit, or if none is read."""
        raise sheet.error(interpretation.doubt)

    def forms_for(self, options: Options) -> Forms:
        """The roles of each form that agrees with the options."""
        given = set(options.particular)
        forms = self.forms if options.layout in (None, *self.names) else []
        return [roles for roles, optional in forms if given <= {*roles, *optional.split()}]

    def by_names(self, sheet: Sheet, header: Header) -> Iterator[Interpretation]:
        """An interpretation for each way to give the roles of a form to columns of their names."""
        for roles in filter(header.has, self.forms_for(sheet.options)):
            candidates = {role: header.candidates(role, roles) for role in roles}
            tied = [role for role in roles if len(candidates[role]) > 1]
            for picks in itertools.islice(itertools.product(*candidates.values()), 8):
                columns, doubt, fix = dict(zip(roles, picks, strict=True)), "", None
                named = ((role, k) for role, k in columns.items() if k in header.known(role))
                rare = any(k not in header.known(role, usual=True) for role, k in named)
                if tied:
                    names = " and ".join(repr(sheet.names[k]) for k in candidates[tied[0]][:8])
                    doubt = f"{names} could each be the {tied[0].replace('_', ' ')}"
                    when = f"it is column {columns[tied[0]] + 1}"
                    fix = sheet.fix(when, {role: columns[role] for role in tied})
                elif twice := [k for k in picks if picks.count(k) > 1]:
                    doubt = f"the column {sheet.names[twice[0]]!r} is given two roles"
                evidence = Evidence.RARE_NAMES if rare else Evidence.NAMES
                evidence = Evidence.FLAGS if {*roles} <= {*sheet.options.chosen} else evidence
                if not rare or not _is_matrix(sheet, *picks[:2]):
                    yield Interpretation(self, columns, evidence, doubt, fix)


def _is_matrix(sheet: Sheet, first: int, second: int) -> bool:
    """In `model,image,accuracy` each model may have one line, and `image` be a task's score."""
    names, scores = sheet[0 if sheet[first].has_outcomes else first], sheet[second]
    has_scores = second not in sheet.header.taken and len(scores.values) > 1 and scores.has_outcomes
    return names.is_distinct and not names.has_outcomes and has_scores
