"""What a user should know about their data before trusting a ranking of it, and its wording."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence

import numpy as np

from sohlob_ref.applied.data._values import folded
from sohlob_ref.model import Indices, Matrix, Observations

Progress = Callable[[str, int, int], None]
"""Called with the name of a stage, how much of it is done, and its total."""

FEW_IN_A_ROW = 10
FEW_IN_A_COLUMN = 3
_ALIKE, _BUT_FOR_TYPE = "names are almost the same", "labels differ only in type"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Such as "1 task" or "2,000 tasks"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def examples(labels: Collection[Hashable], *, most: int = 3) -> str:
    """The first few labels of a sequence, or the alphabetically first of any other collection."""
    first = (
        labels[:most] if isinstance(labels, Sequence) else heapq.nsmallest(most, labels, key=str)
    )
    shown = ", ".join(_shortened(repr(label)) for label in first)
    return shown if len(labels) <= most else f"{shown} and {len(labels) - most:,} more"


def nouns(games: bool) -> tuple[str, str, str]:
    """What a row, a column and an observation are called."""
    return ("player", "opponent", "game") if games else ("worker", "task", "answer")


def _shortened(text: str) -> str:
    return text if len(text) <= 60 else f"{text[:58]}…{text[-1]}"


class FitWarning(UserWarning):
    """Something about the data or the method that bears on how far a result can be trusted."""


def self_play(players: Collection[Hashable], games: int) -> Iterator[str]:
    """Games of a player against themselves say nothing."""
    if games:
        count = counted(games, "game")
        yield f"Left out {count} with one player on both sides: {examples(players)}."


def unobserved(
    rows: Collection[Hashable], columns: Collection[Hashable], *, games: bool
) -> Iterator[str]:
    """Labels that are named in the table and have no usable observation."""
    row, column, observation = nouns(games)
    sides = [(row, {*rows, *columns})] if games else [(row, set(rows)), (column, set(columns))]
    for noun, labels in sides:
        if labels:
            count = counted(len(labels), noun)
            yield f"Left out {count} with no usable {observation}: {examples(labels)}."


def thin(
    rows: Sequence[Hashable], columns: Sequence[Hashable], cells: Observations, *, games: bool
) -> Iterator[str]:
    """Rows and columns with too few observations to be placed."""
    row, column, observation = nouns(games)
    sides = [(row, rows, cells.I, FEW_IN_A_ROW), (column, columns, cells.J, FEW_IN_A_COLUMN)]
    for noun, labels, index, few in sides[: 1 if games else 2]:
        scarce = [labels[k] for k in np.flatnonzero(np.bincount(index) < few).tolist()]
        if scarce:
            yield (
                f"Too few observations (under {few} {observation}s) for a reliable place: "
                f"{len(scarce):,} of {counted(len(labels), noun)}, {examples(scarce)}."
            )


def look_alikes(labels: Sequence[Hashable], noun: str) -> Iterator[str]:
    """Labels that are probably one: Ann and ann, or 6 and "6". They are not merged."""
    first: dict[str, Hashable] = {}
    pairs: dict[str, list[tuple[Hashable, Hashable]]] = defaultdict(list)
    for label in sorted(labels, key=lambda label: isinstance(label, str)):
        text = " ".join(folded(str(label)).split()).removesuffix(".0").rstrip(".")
        if (earlier := first.setdefault(text, label)) != label and isinstance(label, str):
            pairs[_ALIKE if isinstance(earlier, str) else _BUT_FOR_TYPE].append((earlier, label))
    return (f"Kept apart {noun}s whose {how}: {examples(pairs[how])}." for how in pairs)


def favoured_side(scores: Matrix) -> Iterator[str]:
    """An advantage of the left or the right side. A list that names winners first shows none."""
    lead = scores - 0.5
    clear = abs(lead.sum()) > 3 * np.sqrt(lead @ lead) and abs(lead.mean()) > 0.02
    if not clear or lead.min() >= 0 or lead.max() <= 0:
        return
    side = "left (home)" if lead.sum() > 0 else "right (away)"
    yield (
        f"The {side} side wins clearly more often: it took {0.5 + abs(lead.mean()):.0%} of the "
        "points. The fit ignores sides, so a player who had that side more often looks stronger."
    )


def pieces(rows: Sequence[Hashable], observations: Observations, *, games: bool) -> Iterator[str]:
    """Groups of rows that no chain of games, or of shared tasks, connects."""
    n, d, I, J = observations.n, observations.d, observations.I, observations.J
    piece = _components(n, I, J) if games else _components(n + d, I, n + J)[:n]
    sizes = np.bincount(piece)
    count = np.count_nonzero(sizes)
    if count == 1:
        return
    outside = [rows[i] for i in np.flatnonzero(piece != sizes.argmax()).tolist()]
    yield (
        f"The comparison graph is disconnected: it has {count:,} pieces, and no "
        f"{'game' if games else 'task'} links one to another, so the order between them is a "
        f"guess. Outside the largest: {counted(len(outside), nouns(games)[0])}, "
        f"{examples(outside)}."
    )


def _components(size: int, a: Indices, b: Indices) -> Indices:
    """The smallest vertex of each vertex's component, in a graph with edges (a[t], b[t])."""
    root = np.arange(size)
    while len(a):
        np.minimum.at(root, np.maximum(a, b), np.minimum(a, b))
        while not np.array_equal(root, root[root]):
            root = root[root]
        crossing = root[a] != root[b]
        a, b = root[a[crossing]], root[b[crossing]]
    return root
