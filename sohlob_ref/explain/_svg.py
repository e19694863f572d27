"""SVG shapes that carry their own styles, so a figure also works as a file of its own."""

from html import escape

import numpy as np

from sohlob_ref.model import Mask

# From Okabe and Ito's palette for colour-blind readers. Neighbours also differ in lightness, and
# no meaning rests on colour alone: each has a letter, a symbol or a place too.
BLUE, SKY, ORANGE, VERMILION = "#0072b2", "#a6d4f0", "#e69f00", "#d55e00"
SAND, GREY, PALE, INK, WHITE = "#fbe7bd", "#9a9a9a", "#ececec", "#1b1b1b", "#ffffff"

WIDTH = 360
Box = tuple[float, float, float, float]
"""Left, top, width and height."""


def figure(title: str, height: float, shapes: list[str], width: float = WIDTH) -> str:
    """A whole figure, on white, with its title for screen readers."""
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:g} {height:g}" role="img" '
        f'font-family="system-ui, sans-serif" font-size="12"><title>{escape(title)}</title>'
        f"{rect((0, 0, width, height), WHITE)}{''.join(shapes)}</svg>"
    )


def rect(box: Box, fill: str = "none", stroke: str = "none", *, dashed: bool = False) -> str:
    """A rectangle."""
    x, y, width, height = (round(number, 2) for number in box)
    return (
        f'<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{fill}" '
        f'stroke="{stroke}"{_dashes(dashed)}/>'
    )


def line(start: tuple[float, float], end: tuple[float, float], *, dashed: bool = False) -> str:
    """A thin dark line."""
    path = f"M{start[0]:.2f} {start[1]:.2f}L{end[0]:.2f} {end[1]:.2f}"
    return f'<path d="{path}" stroke="{INK}"{_dashes(dashed)}/>'


def text(x: float, y: float, words: str, anchor: str = "start", fill: str = INK) -> str:
    """Words, centred on the height y."""
    return (
        f'<text x="{x:.1f}" y="{y + 4:.1f}" text-anchor="{anchor}" fill="{fill}">'
        f"{escape(words)}</text>"
    )


def cells(mask: Mask, box: Box, fill: str) -> str:
    """The marked cells of a matrix, stretched over a box, as one path of horizontal runs."""
    if not mask.any():
        return ""
    changes = np.diff(mask.astype(np.int8), axis=1, prepend=0, append=0)
    starts, stops = np.argwhere(changes == 1).tolist(), np.nonzero(changes == -1)[1].tolist()
    runs = (f"M{j} {i}H{stop}v1H{j}z" for (i, j), stop in zip(starts, stops, strict=True))
    x, y, width, height = box
    scale = f"scale({width / mask.shape[1]:.6g} {height / mask.shape[0]:.6g})"
    return f'<path transform="translate({x:g} {y:g}) {scale}" fill="{fill}" d="{"".join(runs)}"/>'


def legend(y: float, entries: list[tuple[str, str]], x: float = 4) -> str:
    """A row of swatches, each with its words."""
    shapes = []
    for fill, words in entries:
        shapes += [rect((x, y - 5, 10, 10), fill, GREY), text(x + 14, y, words)]
        x += 28 + 6.4 * len(words)
    return "".join(shapes)


def _dashes(dashed: bool) -> str:
    return ' stroke-dasharray="4 3"' if dashed else ""
