"""What a layout is: it proposes interpretations of a sheet, and reads the sheet under one."""

import enum
import itertools
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from sohlob_ref.applied.data import simplified, words_of
from sohlob_ref.applied.data.spellings import HINTS
from sohlob_ref.applied.tables._header import Header
from sohlob_ref.applied.tables._options import Fix, Options
from sohlob_ref.applied.tables._sheet import Sheet
from sohlob_ref.applied.tables._table import TableBuilder


class Evidence(enum.IntEnum):
    """What speaks for an interpretation, the strongest first. HINTS alone are only advice."""

    FLAGS = enum.auto()
    NAMES = enum.auto()
    RARE_NAMES = enum.auto()
    SHAPE = enum.auto()
    HINTS = enum.auto()
    NONE = enum.auto()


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

    def forms_for(self, options: Options) -> list[Form]:
        """The forms that agree with the options."""
        given = set(options.particular)
        forms = self.forms if options.layout in (None, *self.names) else []
        return [form for form in forms if given <= {*form.roles, *form.optional.split()}]

    def by_names(self, sheet: Sheet, header: Header) -> Iterator[Interpretation]:
        """An interpretation for each way to give the roles of a form to columns of their names."""
        for roles in (f.roles for f in self.forms_for(sheet.options) if header.has(f.roles)):
            candidates = {role: header.candidates(role, roles) for role in roles}
            tied = [role for role in roles if len(candidates[role]) > 1]
            for picks in itertools.islice(itertools.product(*candidates.values()), 8):
                columns, doubt, fix = dict(zip(roles, picks, strict=True)), "", None
                rare = [k for role, k in columns.items() if header.is_rare(role, k)]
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

    def by_hints(self, sheet: Sheet) -> Iterator[Interpretation]:
        """Where a form lacks roles, offer the columns that have a word for them in their names."""
        header, forms = sheet.header, [form.roles for form in self.forms_for(sheet.options)]
        hinted = defaultdict[str, list[int]](list)
        for k in header.unused({})[:150]:
            words = {simplified(sheet.names[k])} | {*words_of(sheet.names[k])[-1:]} - {"id", "name"}
            for role in (role for role in HINTS if words & HINTS[role]):
                hinted[role].append(k)
        for roles in forms if hinted else ():
            candidates = [header.candidates(role, roles) or hinted[role] for role in roles]
            for picks in itertools.islice(itertools.product(*candidates), 4):
                columns = dict(zip(roles, picks, strict=True))
                when = ", ".join(f"{sheet.called(k)!r} is the {x}" for x, k in columns.items())
                fix = sheet.fix(when, columns)
                is_new = not header.has(roles) and len(set(picks)) == len(picks)
                if is_new and not any(sheet[k].has_outcomes for k in picks[:2]):
                    yield Interpretation(self, columns, Evidence.HINTS, when, fix)


def _is_matrix(sheet: Sheet, first: int, second: int) -> bool:
    """In `model,image,accuracy` each model may have one line, and `image` be a task's score."""
    names, scores = sheet[0 if sheet[first].has_outcomes else first], sheet[second]
    has_scores = second not in sheet.header.taken and len(scores.values) > 1 and scores.has_outcomes
    return names.is_distinct and not names.has_outcomes and has_scores
