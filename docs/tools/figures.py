"""The tour's pictures, drawn from the run that the tour's own code makes."""

import doctest
from pathlib import Path
from typing import Any

import numpy as np

from sohlob_ref.explain import _round_figures, _set_figures, _svg as svg
from sohlob_ref.explain._view import view_of
from sohlob_ref.model import staircase

_PIXELS = 440


def tour_figures(tour: Path) -> dict[str, str]:
    """Each picture as SVG, by its file's name."""
    names: dict[str, Any] = {}
    for example in doctest.DocTestParser().get_examples(tour.read_text("utf-8")):
        exec(example.source, names)
    view, level = view_of(names["report"].trace), names["level"]
    first, second = view.rounds[:2]
    figures = {
        "matrix": _round_figures.matrix(view, level, first.sets_before),
        "scan": _set_figures.scan(first.scans[0]),
        "trisection": _set_figures.trisection(view, first.splits[0]),
        "q-star": _round_figures.matrix(
            view, level, second.sets_before, second.envelopes[0].Q_star
        ),
        "envelope": _round_figures.envelopes(view, second.envelopes[0]),
        "tree": _round_figures.tree(view.trace.n, view.rounds),
    }
    sized = f'<svg width="{_PIXELS}" '
    figures["problem"] = _problem()
    return {f"tour-{k}.svg": figure.replace("<svg ", sized) + "\n" for k, figure in figures.items()}


def _problem() -> str:
    """The README's picture: noisy outcomes as they come, and sorted by the true orders."""
    n, side = 24, 150
    M, rank = staircase(n, n, low=0.1, high=0.9), np.arange(n)
    draws = np.random.RandomState(0)  # Its stream is the same in every version of NumPy.
    right, seen = draws.rand(n, n) < M, draws.rand(n, n) < 0.7
    shuffled = np.ix_(draws.permutation(n), draws.permutation(n))
    shapes = [svg.text(180, 20 + side / 2, "→", "middle")]
    for x, title, cells in ((10, "as observed", shuffled), (200, "sorted", np.ix_(rank, rank))):
        box = (x, 20, side, side)
        shapes += [svg.text(x, 9, title), svg.cells((seen & right)[cells], box, svg.BLUE)]
        shapes += [
            svg.cells((seen & ~right)[cells], box, svg.ORANGE),
            svg.rect(box, stroke=svg.INK),
        ]
    steps = f"v{side / n}h{-side / n}" * n
    shapes.append(f'<path d="M350 20{steps}" fill="none" stroke="{svg.INK}" stroke-width="2"/>')
    entries = [(svg.BLUE, "right"), (svg.ORANGE, "wrong"), (svg.WHITE, "not observed")]
    return svg.figure("A table of outcomes", 194, [*shapes, svg.legend(183, entries, 10)])
