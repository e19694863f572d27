"""Figures of a whole round: the matrix, the envelopes, and the sorting tree."""

from collections.abc import Mapping, Sequence
from itertools import accumulate

import numpy as np

from sohlob_ref.explain import _svg as svg
from sohlob_ref.explain._view import View
from sohlob_ref.invariants import EnvelopeFacts, RoundFacts
from sohlob_ref.model import Indices, Level, Mask

_LEFT, _SPAN = 48, 304  # Where the columns start, and how wide they run.
_ROW = 44  # The height of one layer of the tree.


def matrix(
    view: View, level: Level, sets: Sequence[Indices], Q_star: Mapping[int, Indices] | None = None
) -> str:
    """The level set with the rows set by set, and an outline around each given E × Q*(E)."""
    rows = np.concatenate([view.pi[:0], *sets])
    high, low = level.sides(view.M[np.ix_(rows, view.columns)])
    top, height = 22, 230
    box = (_LEFT, top, _SPAN, height)
    shapes = [
        svg.text(_LEFT, 10, f"columns in the {view.order_name}, easiest first"),
        svg.rect(box, svg.GREY),
        svg.cells(high, box, svg.BLUE),
        svg.cells(low, box, svg.SAND),
        svg.rect(box, stroke=svg.INK),
    ]
    for t, (y, thickness) in enumerate(_extents(sets, top, height)):
        shapes.append(svg.line((_LEFT - 3, y), (_LEFT + _SPAN, y)))
        if len(sets) > 1 and thickness >= 11:
            shapes.append(svg.text(_LEFT - 4, y + thickness / 2, f"set {t}", "end"))
        if Q_star and len(Q_star.get(t, ())):
            shapes.append(_outline(np.isin(view.columns, Q_star[t]), y, thickness))
    entries = [(svg.BLUE, f"≥ {level.p + level.h:g}"), (svg.SAND, f"≤ {level.p - level.h:g}")]
    entries += [] if (high | low).all() else [(svg.GREY, "between")]
    shapes.append(svg.legend(top + height + 14, entries, _LEFT))
    if Q_star:
        shapes.append(svg.text(_LEFT + _SPAN, top + height + 14, "outlined: Q*", "end"))
    return svg.figure("The level set, with the rows in their current order", 278, shapes)


def envelopes(view: View, facts: EnvelopeFacts) -> str:
    """One strip of columns for each active set: its envelope Q, and Q* inside it."""
    shapes = [svg.text(_LEFT, 10, f"columns in the {view.order_name}")]
    shapes += [svg.text(svg.WIDTH - 2, 10, "|Q*|, |Q|" if view.known else "|Q|", "end")]
    span, y, dropped_any = _SPAN - 52, 22, False
    for t in facts.active:
        Q = facts.found[t].Q
        Q_star = facts.Q_star[t] if view.known else Q[:0]
        in_Q, in_Q_star = (np.isin(view.columns, each)[None, :] for each in (Q, Q_star))
        dropped_any |= bool((in_Q_star & ~in_Q).any())
        shapes += [
            svg.text(_LEFT - 4, y + 10, f"set {t}", "end"),
            svg.rect((_LEFT, y, span, 20), svg.WHITE, svg.GREY),
            svg.cells(in_Q, (_LEFT, y, span, 20), svg.SKY),
            svg.cells(in_Q_star, (_LEFT, y + 6, span, 8), svg.INK),
            svg.cells(in_Q_star & ~in_Q, (_LEFT, y + 3, span, 14), svg.VERMILION),
            svg.text(svg.WIDTH - 2, y + 10, f"{len(Q_star)}, " * view.known + f"{len(Q)}", "end"),
        ]
        y += 26
    entries = [(svg.SKY, "envelope Q")] + [(svg.INK, "Q*")] * view.known
    shapes.append(svg.legend(y + 8, entries + [(svg.VERMILION, "✗ dropped")] * dropped_any, _LEFT))
    return svg.figure("The envelope of each active set, against Q*", y + 20, shapes)


def tree(n: int, rounds: Sequence[RoundFacts]) -> str:
    """The partition after each of these rounds, one above the other."""
    shapes = _layer(0, [np.arange(n)], [bool(rounds)], {})
    for round_ in rounds:
        letters = {
            tuple(part.tolist()): letter
            for split in round_.splits
            for letter, part in zip("OPI", (split.O, split.P, split.I), strict=True)
        }
        shapes += _branches(round_) + _layer(round_.k, round_.sets_after, round_.v_after, letters)
    bottom = _ROW * len(rounds) + 44
    entries = [(svg.BLUE, "active"), (svg.PALE, "passive")]
    shapes += [svg.legend(bottom, entries, _LEFT)]
    shapes += [svg.text(_LEFT + _SPAN, bottom, "width: rows", "end")]
    return svg.figure("The sorting tree", bottom + 12, shapes)


def _outline(columns: Mask, y: float, height: float) -> str:
    """A white and dashed frame around a run of columns, which shows on any fill."""
    unit = _SPAN / len(columns)
    box = (_LEFT + unit * int(columns.argmax()), y, unit * int(columns.sum()), height)
    frame = svg.rect(box, stroke=svg.WHITE) + svg.rect(box, stroke=svg.INK, dashed=True)
    return f'<g stroke-width="2">{frame}</g>'


def _layer(
    k: int, sets: Sequence[Indices], v: Sequence[bool], letters: dict[tuple[int, ...], str]
) -> list[str]:
    y = 4 + _ROW * k
    shapes = [svg.text(_LEFT - 6, y + 12, f"k = {k}", "end")]
    for E, active, (x, width) in zip(sets, v, _extents(sets), strict=True):
        if len(E) == 0:
            continue
        shapes.append(svg.rect((x, y, width, 24), svg.BLUE if active else svg.PALE, svg.INK))
        letter = letters.get(tuple(E.tolist()), "")
        fitting = [w for w in (f"{letter} {len(E)}".strip(), letter) if 7.5 * len(w) + 2 <= width]
        ink = svg.WHITE if active else svg.INK
        shapes += [svg.text(x + width / 2, y + 12, words, "middle", ink) for words in fitting[:1]]
    return shapes


def _branches(round_: RoundFacts) -> list[str]:
    """A line from each trisected set to each of its non-empty parts."""
    y, extents, shapes = 4 + _ROW * round_.k, _extents(round_.sets_before), []
    for split in round_.splits:
        x, width = extents[split.place.set or 0]
        for left, part_width in _extents([split.O, split.P, split.I], x, width):
            if part_width:
                shapes.append(svg.line((x + width / 2, y - 20), (left + part_width / 2, y)))
    return shapes


def _extents(
    sets: Sequence[Indices], left: float = _LEFT, span: float = _SPAN
) -> list[tuple[float, float]]:
    """The start and extent of each set, side by side in proportion to their sizes."""
    unit = span / max(1, sum(map(len, sets)))
    starts = accumulate(map(len, sets), initial=0)
    return [(left + unit * start, unit * len(E)) for start, E in zip(starts, sets, strict=False)]
