"""The tour's pictures, drawn from the run that the tour's own code makes."""

import doctest
from pathlib import Path
from typing import Any

from sohlob_ref.explain import _round_figures, _set_figures
from sohlob_ref.explain._view import view_of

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
    return {f"tour-{name}.svg": svg.replace("<svg ", sized) + "\n" for name, svg in figures.items()}
