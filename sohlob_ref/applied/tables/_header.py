"""What the names of columns say: which column plays which role."""

import functools
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import islice
from typing import TypeVar

from sohlob_ref.applied.data import folded, simplified, words_of
from sohlob_ref.applied.data.spellings import ID_NAMES, PREFIXES, RARE_NAMES, TWINS, USUAL_NAMES
from sohlob_ref.applied.tables._grid import levels_of
from sohlob_ref.applied.tables._options import Options

Item = TypeVar("Item")

# How well a name fits a role: the lower, the better.
_RARE, _AFTER_PREFIX, _PREFIX_ALONE = 100, 200, 400
_MARGIN = 1000
_NUMBERED = re.compile(r"(\D*)\d[\d._]*[a-z]?(?: /[\d.,]+| \(\d+\))?")


class Header:
    """Finds columns: by the name that the user chose for a role, or else by its known names."""

    def __init__(self, names: Sequence[str], options: Options) -> None:
        self.names, self.chosen = names, options.chosen
        self.ignored = {column for name in options.ignore for column in self.named(name)}
        # A sheet has a column of its own for a compound id, which the file's header lacks.
        self._named_for = {
            role: self.named(" + ".join(parts)) or self.named(parts[0])
            for role, parts in self.chosen.items()
        }
        mentioned = [name for parts in self.chosen.values() for name in parts]
        self.taken = self.ignored.union(*map(self.named, mentioned), *self._named_for.values())
        self.filters = {column for name, _ in options.where for column in self.named(name)}
        self._fits: dict[str, dict[int, int]] = defaultdict(dict)
        judged = [column for column in margins(range(len(names))) if column not in self.ignored]
        self._places = {simplified(names[column]): column for column in judged}
        for column in judged:
            for role, fit in _roles_of(names[column]).items() if column not in self.taken else ():
                self._fits[role][column] = fit

    def named(self, name: str) -> list[int]:
        """The columns that the user means by this: by exact name, or else up to case.

        A column with no name of its own goes by its place, and `age,gender` may name two.
        """
        name = name.strip()
        for spelling in (str, folded):
            wanted = spelling(name)
            if found := [k for k, cell in enumerate(self.names) if spelling(cell) == wanted]:
                return found
        if "," in name and all(parts := [*map(self.named, name.split(","))]):
            return [k for part in parts for k in part]
        place = int(name) - 1 if re.fullmatch(r"[1-9]\d{0,6}", name) else len(self.names)
        own = self.names[place : place + 1]
        return [place for each in own if not each or self.names.count(each) > 1]

    def known(self, role: str, *, usual: bool = False) -> list[int]:
        """The columns with a name of this role that the user has not mentioned, best first."""
        fits = self._fits[role]
        return sorted((k for k in fits if not usual or fits[k] < _RARE), key=fits.__getitem__)

    def candidates(self, role: str, beside: Collection[str] = ()) -> list[int]:
        """The best columns for a role. Two sides go together, as winner_name and loser_name."""
        if role in self.chosen:
            return self._named_for[role]
        known, fits = self.known(role), self._fits[role]
        if role in ("left", "right"):
            known = [k for k in known if fits[k] < _RARE or self.third(k) is None]
        pair = next((pair for pair in TWINS if role in pair and {*pair} <= {*beside}), ())
        for other in (each for each in pair if each != role):
            if twins := self.twins(self._named_for.get(other, []), other):
                return twins
            paired = [k for k in known if {*self.twins([k], role)} & self._fits[other].keys()]
            is_as_good = paired and fits[paired[0]] // _RARE == fits[known[0]] // _RARE
            known = paired if is_as_good and other not in self.chosen else known
        return [k for k in known if fits[k] == fits[known[0]]]

    def has(self, roles: Collection[str]) -> bool:
        """Whether each role has a column. Nobody has thousands of columns in such a table."""
        is_narrow = len(self.names) <= 2 * _MARGIN
        return is_narrow and bool(roles) and all(self.candidates(role, roles) for role in roles)

    def twins(self, columns: Sequence[int], role: str) -> list[int]:
        """The column named as one of these in this role, but with the other side's word."""
        pairs = next(words for roles, words in TWINS.items() if role in roles)
        for name in (simplified(self.names[column]) for column in columns):
            for word, opposite in (way for pair in pairs for way in (pair, pair[::-1])):
                for match in re.finditer(word, name):
                    twin = name[: match.start()] + opposite + name[match.end() :]
                    if twin in self._places:
                        return [self._places[twin]]
        return []

    def third(self, column: int) -> int | None:
        """The column that goes on from model1 and model2, which then are not two sides."""
        name = simplified(self.names[column])
        third = re.sub("[ab]$", "c", re.sub("[12]", "3", name))
        return None if third == name else self._places.get(third)

    def unused(self, columns: Mapping[str, int]) -> list[int]:
        """The columns that have none of these roles, and that the user has not mentioned."""
        used = {*self.taken, *self.filters, *columns.values()}
        return [column for column in margins(range(len(self.names))) if column not in used]


def margins(items: Sequence[Item]) -> list[Item]:
    """Of thousands of columns, only the first and last are judged by their names."""
    return [*items[:_MARGIN], *items[max(_MARGIN, len(items) - _MARGIN) :]]


def is_role_name(name: str, *roles: str) -> bool:
    """Whether a column of this name could play one of these roles, or any if none is given."""
    return any(not roles or role in roles for role in _roles_of(name))


def is_id_name(name: str) -> bool:
    """Whether a column of this name says who a line is."""
    is_id = simplified(name) in ID_NAMES or words_of(name)[-1:] == ["id"]
    return is_id or is_role_name(name, "worker")


def is_like(names: Iterable[object], stems: Collection[str]) -> bool:
    """Whether most of these names are numbered, as q1 or `item_2`, and have one of these stems."""
    found = [stem(str(last)) for name in islice(names, 100) for last in levels_of(name)[-1:]]
    return 2 * sum(simplified(each or "") in stems for each in found) > len(found)


@functools.lru_cache(maxsize=4096)
def stem(name: str) -> str | None:
    """What stands before the number in q7, `Item 3b` or `Q. 7 /1.00`; None if there is none."""
    numbered = _NUMBERED.fullmatch(name[:100].casefold())
    return numbered.group(1) if numbered else None


@functools.cache
def _index() -> Mapping[str, Mapping[str, int]]:
    """For each known name, how well it fits each of its roles."""
    index: dict[str, dict[str, int]] = defaultdict(dict)
    for start, table in ((0, USUAL_NAMES), (_RARE, RARE_NAMES)):
        for role, groups in table.items():
            endings = [(group, ending) for group in groups for ending in ("", "id", "name")]
            for fit, (group, ending) in enumerate(endings, start):
                for name in group.split():
                    index[name + ending].setdefault(role, fit)
    return dict(index)


@functools.lru_cache(maxsize=4096)
def _roles_of(name: str) -> Mapping[str, int]:
    fits = _index().get(simplified(name), {})
    prefixed = re.fullmatch(r"(\w+)[.:](.+)", name[:200].casefold())
    if prefixed is None or prefixed.group(1) not in PREFIXES:
        return fits
    roles, fallback = PREFIXES[prefixed.group(1)]
    rest = _index().get(simplified(prefixed.group(2)), {})
    # The platform's own ids, in ASSIGNMENT:task_id, go before any name that the requester chose.
    start = _AFTER_PREFIX if fallback else _RARE
    by_rest = {role: start + fit for role, fit in rest.items() if role in roles}
    return {**({fallback: _PREFIX_ALONE} if fallback else {}), **by_rest, **fits}
