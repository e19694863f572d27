"""From a user's sequences and labels to observations in one form, whatever their order."""

import numbers
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set, Sized
from dataclasses import dataclass
from itertools import compress, filterfalse, repeat
from typing import Any

import numpy as np

from sohlob_ref._errors import InputError
from sohlob_ref.applied.data import _messages, _values, _winners
from sohlob_ref.applied.data._messages import counted, nouns
from sohlob_ref.model import Indices, Mask, Matrix, Observations

MAX_OBSERVATIONS = 10_000_000
_UNKNOWN = -1


@dataclass(frozen=True, eq=False)
class Dataset:
    """Labels sorted as text, and observations sorted by row, column and outcome.

    For games, rows and columns are the same players, and a game is held once.
    """

    rows: Sequence[Hashable]
    columns: Sequence[Hashable]
    observations: Observations
    games: bool
    missing: int
    warnings: list[str]

    def cells(self) -> Observations:
        """The observed cells of the matrix: a game shows in two."""
        return as_cells(self.observations, self.games)

    def doubts(self) -> Iterator[str]:
        """All that a user should be told about these observations."""
        row, column, _ = nouns(self.games)
        if self.missing:
            yield f"Left out {counted(self.missing, 'missing value')}."
        yield from self.warnings
        yield from _messages.look_alikes(self.rows, row)
        yield from _messages.look_alikes([] if self.games else self.columns, column)
        yield from _messages.thin(self.rows, self.columns, self.cells(), games=self.games)
        yield from _messages.pieces(self.rows, self.observations, games=self.games)

    def games_as_answers(self) -> Iterator[str]:
        """Workers and tasks that go by the same names are probably players."""
        shared = _winners.shared_names(self.rows, self.columns)
        if 2 * shared > max(len(self.rows), len(self.columns)):
            yield "Most workers are also named as tasks. If these are games, pass games=True."


def as_cells(seen: Observations, games: bool) -> Observations:
    """The observations of a matrix. A game shows in two cells, once from each player's side."""
    if not games:
        return seen
    if seen.n != seen.d:
        raise InputError(f"a tournament is square, but this table is {seen.n} × {seen.d}")
    I, J = np.concatenate([seen.I, seen.J]), np.concatenate([seen.J, seen.I])
    return Observations(seen.n, seen.d, I, J, np.concatenate([seen.Y, 1 - seen.Y]))


def prepare(
    workers: Iterable[Any],
    tasks: Iterable[Any],
    outcomes: Iterable[Any],
    games: bool | None,
    bounds: tuple[float, float],
) -> Dataset:
    """Check and encode three parallel sequences. With `games` None, the outcomes decide."""
    _refuse_too_many(workers, tasks, outcomes)
    names = ("left", "right", "winners") if games else ("workers", "tasks", "outcomes")
    given = dict(zip(names, (workers, tasks, outcomes), strict=True))
    first, second, values = as_lists(**given)
    _refuse_too_many(values)
    rows, columns = _distinct(names[0], first), _distinct(names[1], second)
    if games is None:
        games = _winners.look_like_games(first, second, values)
    if games:
        rows = columns = _distinct("players", [*rows, *columns])
        headings = _winners.Headings.of(workers, tasks)
        Y, _ = _winners.read_winners(first, second, values, bounds, headings)
    else:
        Y = _values.answer_outcomes(values, bounds)
    I = look_up(index_of(rows), first)
    J = look_up(index_of(columns), second)
    return _canonical(rows, columns, I, J, Y, bool(games))


def _canonical(
    rows: list[Hashable], columns: list[Hashable], I: Indices, J: Indices, Y: Matrix, games: bool
) -> Dataset:
    complete = (I != _UNKNOWN) & (J != _UNKNOWN) & ~np.isnan(Y)
    against_self = complete & (I == J) & games
    keep = complete & ~against_self
    missing = int(np.count_nonzero(~complete))
    if not keep.any():
        raise InputError(_why_empty(missing, against_self))
    warnings = [*_messages.self_play({rows[i] for i in I[against_self]}, int(against_self.sum()))]

    I, J, Y = I[keep], J[keep], Y[keep]
    if games:
        warnings += _messages.favoured_side(Y)
        I, J, Y = np.minimum(I, J), np.maximum(I, J), np.where(I < J, Y, 1 - Y)
    seen_rows = np.bincount(np.concatenate([I, J]) if games else I, minlength=len(rows)) > 0
    seen_columns = seen_rows if games else np.bincount(J, minlength=len(columns)) > 0
    unseen = [*compress(rows, ~seen_rows)], [*compress(columns, ~seen_columns)]
    warnings += _messages.unobserved(*unseen, games=games)
    rows, columns = [*compress(rows, seen_rows)], [*compress(columns, seen_columns)]
    I, J = (np.cumsum(seen_rows) - 1)[I], (np.cumsum(seen_columns) - 1)[J]

    order = np.lexsort((Y, I * len(columns) + J))
    observations = Observations(len(rows), len(columns), I[order], J[order], Y[order])
    return Dataset(rows, columns, observations, games, missing, warnings)


def _why_empty(missing: int, against_self: Mask) -> str:
    if against_self.any():
        return "the table is empty apart from games of a player against themselves"
    if missing:
        return f"the table is empty apart from {counted(missing, 'missing value')}"
    return "the table is empty: there are no observations"


def as_lists(**sequences: Iterable[Any]) -> list[list[Any]]:
    """Turn parallel lists, arrays or data-frame columns into equally long lists."""
    lists = {name: _as_list(name, values) for name, values in sequences.items()}
    if len({len(values) for values in lists.values()}) > 1:
        lengths = ", ".join(f"{name} has {len(values):,}" for name, values in lists.items())
        raise InputError(f"the sequences must have the same length, but {lengths}")
    return list(lists.values())


def _refuse_too_many(*sequences: Iterable[Any]) -> None:
    """Refuse an oversized table before any of it is converted."""
    for values in sequences:
        is_scalar = getattr(values, "shape", None) == ()
        size = len(values) if isinstance(values, Sized) and not is_scalar else 0
        if size > MAX_OBSERVATIONS:
            raise InputError(f"{size:,} observations are above the limit of {MAX_OBSERVATIONS:,}")


def _distinct(name: str, labels: Iterable[Hashable]) -> list[Hashable]:
    """Each label once, in an order that does not depend on the order they came in."""
    try:
        return sorted(map(_plain, filterfalse(_values.is_blank, set(labels))), key=_sort_key)
    except TypeError as error:
        raise InputError(f"{name} must be hashable labels ({error})") from None
    except RecursionError:
        raise InputError(f"{name} has a label that is nested too deeply") from None


def look_up(index: Mapping[Hashable, int], labels: Sequence[Hashable]) -> Indices:
    """The index of each label, or _UNKNOWN."""
    try:
        found = map(index.get, labels, repeat(_UNKNOWN))
        return np.fromiter(found, dtype=np.intp, count=len(labels))
    except TypeError as error:
        raise InputError(f"labels must be hashable ({error})") from None


def index_of(labels: Iterable[Hashable]) -> dict[Hashable, int]:
    """Each label's position."""
    return {label: position for position, label in enumerate(labels)}


def _as_list(name: str, values: Iterable[Any]) -> list[Any]:
    unordered = isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable)
    dimensions = len(getattr(values, "shape", (0,)))
    if unordered or dimensions != 1:
        found = type(values).__name__ if unordered else f"an array of {dimensions} dimensions"
        raise InputError(f"{name} must be a list, a flat array or a column, not {found}")
    if isinstance(values, list):
        return values
    # NumPy would turn a time in nanoseconds into a whole number.
    if isinstance(values, np.ndarray) and values.dtype.kind in "mM":
        return list(values)
    for method in ("to_list", "tolist", "to_pylist"):
        if hasattr(values, method):
            return list(getattr(values, method)())
    return list(values)


def _plain(label: Hashable) -> Hashable:
    """NumPy's numbers and strings as Python's own."""
    return label.item() if isinstance(label, np.generic) and label.dtype.kind in "biufSU" else label


def _sort_key(label: Hashable) -> tuple[str, str]:
    """Labels sort as text, so that mixed types can, and ids read as 7 or as "7" sort alike."""
    if isinstance(label, str):
        return label, "str"
    if isinstance(label, numbers.Integral) or (isinstance(label, float) and label.is_integer()):
        return str(int(label)), "number"  # 1, 1.0 and True are one label.
    if isinstance(label, tuple):
        return _shown([_sort_key(_plain(part)) for part in label]), "tuple"
    if isinstance(label, frozenset):
        return _shown(sorted(_sort_key(_plain(part)) for part in label)), "frozenset"
    return str(label), f"{type(label).__qualname__} {label!r}"


def _shown(keys: list[tuple[str, str]]) -> str:
    """Each level of nesting would double the backslashes of a plain `repr`."""
    return repr(keys).replace("\\\\", "\\")
