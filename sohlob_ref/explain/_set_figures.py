"""Figures of one set: its scan, its graph and its trisection."""

from collections.abc import Sequence

import numpy as np

from sohlob_ref.explain import _svg as svg
from sohlob_ref.explain._view import View
from sohlob_ref.invariants import ScanFacts, SplitFacts
from sohlob_ref.model import Graph

MOST_SETS_DRAWN = 40
_LEFT, _SPAN, _HEIGHT = 48, 304, 300


def scan(facts: ScanFacts) -> str:
    """The column means on E, sorted, and beneath them the sets Q′, each an interval of those."""
    means = facts.Y_a.mean(axis=0)
    order = np.argsort(-means, kind="stable")
    family = facts.family[:, order]
    family = family[sorted(range(len(family)), key=lambda s: family[s].tolist(), reverse=True)]
    shown = np.unique(
        np.linspace(0, len(family) - 1, min(len(family), MOST_SETS_DRAWN)).astype(int)
    )

    low, high = means.min(initial=0), means.max(initial=facts.constants.lambda1)
    width = _SPAN / max(1, len(order))
    shapes = [svg.text(_LEFT, 10, "the columns of Q, by their mean on E")]
    for j, height in enumerate(80 * (means[order] - low) / (high - low)):
        shapes.append(svg.rect((_LEFT + j * width, 102 - height, width * 0.9, height), svg.GREY))
    shapes += [svg.text(_LEFT - 4, y, f"{x:.2g}", "end") for x, y in ((high, 24), (low, 100))]
    some = f"; {len(shown)} are drawn" * (len(shown) < len(family))
    shapes += [svg.text(_LEFT, 118, f"distinct sets Q′: {len(family):,}{some}")]
    pitch = 166 / max(len(shown), 12)
    for row, members in enumerate(family[shown]):
        box = (_LEFT, 130 + row * pitch, _SPAN, pitch * 0.65)
        shapes.append(svg.cells(members[None, :], box, svg.BLUE))
    shapes.append(svg.rect((_LEFT, 128, _SPAN, 169), stroke=svg.GREY))
    return svg.figure("The scanned sets", _HEIGHT, shapes)


def graph(view: View, split: SplitFacts) -> str:
    """G on E, with the rows sorted: a true edge lies above the diagonal."""
    old, now = _edges(view, split)
    false = np.tril(now) & view.known
    box = (62, 22, 250, 250)
    entries = [(svg.BLUE, "new edge"), (svg.SKY, "older edge")]
    shapes = [
        svg.text(box[0], 10, "beaten row i′, best first"),
        svg.text(box[0] - 4, 30, "row i", "end"),
        svg.cells(now, box, svg.BLUE),
        svg.cells(old, box, svg.SKY),
        svg.cells(false, box, svg.VERMILION),
        svg.line((62, 22), (312, 272), dashed=True),
        svg.rect(box, stroke=svg.INK),
        svg.legend(288, entries + [(svg.VERMILION, "✗ false")] * bool(false.any()), box[0]),
    ]
    return svg.figure("The comparison graph on this set", _HEIGHT, shapes)


def trisection(view: View, split: SplitFacts, accused: Sequence[object] = ()) -> str:
    """Each row's edges out, upwards, and in, downwards, against |E|/2. ✗ marks a witness."""
    rows, (_, G) = view.best_first(split.E), _edges(view, split)
    axis, reach, width = 146, 120, _SPAN / len(rows)
    fills = np.select(
        [np.isin(rows, split.O), np.isin(rows, split.I)], [svg.BLUE, svg.ORANGE], svg.GREY
    )
    shapes = [svg.text(_LEFT, 10, "the rows of E, best first")]
    for x, wins, losses, fill, row in zip(
        _LEFT + width * np.arange(len(rows)),
        G.mean(axis=1),
        G.mean(axis=0),
        fills,
        rows,
        strict=True,
    ):
        top, height = axis - reach * wins - 1, reach * (wins + losses) + 2
        shapes.append(svg.rect((x, top, width * 0.85, height), fill))
        if row in accused:
            shapes.append(svg.text(x + width / 2, top + height + 9, "✗", "middle", svg.VERMILION))
    for y, words in ((axis - reach / 2, "|E|/2"), (axis, "0"), (axis + reach / 2, "|E|/2")):
        shapes += [svg.line((_LEFT, y), (_LEFT + _SPAN, y), dashed=y != axis)]
        shapes += [svg.text(_LEFT - 4, y, words, "end")]
    parts = zip((svg.BLUE, svg.GREY, svg.ORANGE), "OPI", (split.O, split.P, split.I), strict=True)
    shapes += [
        svg.text(_LEFT - 4, 34, "beats", "end"),
        svg.text(_LEFT - 4, 258, "beaten", "end"),
        svg.legend(288, [(fill, f"{name}: {len(part)}") for fill, name, part in parts], _LEFT),
    ]
    return svg.figure("The trisection, from each row's degrees", _HEIGHT, shapes)


def _edges(view: View, split: SplitFacts) -> tuple[Graph, Graph]:
    """G on E before and after this round, with the rows sorted."""
    rows = view.best_first(split.E)
    now, previous = split.round.graph[np.ix_(rows, rows)], split.round.previous
    return previous.graph[np.ix_(rows, rows)] if previous else np.zeros_like(now), now
