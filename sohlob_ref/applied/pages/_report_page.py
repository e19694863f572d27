"""One self-contained page for a fit, of bounded size. It has no scripts and loads nothing."""

import base64
import struct
import zlib
from collections.abc import Iterable, Sequence
from html import escape

import numpy as np
from numpy.typing import NDArray

from sohlob_ref._display import html_page
from sohlob_ref.applied.data import Dataset, nouns
from sohlob_ref.applied.fitting import FitResult, LevelSet, Ranking, runs_of
from sohlob_ref.applied.pages import _summary
from sohlob_ref.applied.pages._summary import TOO_MANY_PAIRS, Standings, Verdicts, shortened, spread
from sohlob_ref.model import Mask, Matrix

_MOST_NAMES = 20
_MOST_LINES = 1000  # of a table
_BARS = {"likely": "a dark bar the likely ranks", "could be": "a light bar all that are possible"}

# Orange and blue stay apart under every common kind of colour blindness.
LOW, MIDDLE, HIGH = (224, 130, 20), (250, 250, 250), (33, 102, 172)

_MOST_NAMED = 64  # Rows, or columns, whose names fit beside the picture.
_MOST_TILES = 500  # Along one side.
_SMALL = 2500  # A matrix with no more cells than this is drawn cell by cell.


def page(result: FitResult, data: Dataset, title: str, verdicts: Verdicts | None = None) -> str:
    """The page for this result of this data."""
    heading = f"Ranks and level sets of {escape(_summary.printable(title))}"
    facts = _summary.facts(result)
    facts["Method"] += f" Seed {result.seed}, under NumPy {result.versions.get('numpy')}."
    parts = [f"<p><b>{name}:</b> {escape(fact)}</p>" for name, fact in facts.items()]
    parts += [f'<p class="warning">{escape(warning)}</p>' for warning in result.warnings]
    for part in _summary.by_ranking(result):
        parts += _ranks(part)
        for level_set in part.level_sets:
            parts += _section(part, level_set, data, verdicts)
    body = ["<main>", f"<h1>{heading}</h1>", *parts, "</main>"]
    return html_page(__package__, f"<title>{heading}</title>", body)


def _ranks(result: FitResult) -> list[str]:
    at = "" if result.overall else f" at the threshold {result.thresholds[0]:g}"
    sides = _summary.standings(result)
    shown = [meaning for kind, meaning in _BARS.items() if any(kind in x.ranges() for x in sides)]
    return [
        f"<h2>Ranks{at}</h2>",
        f"<p>A dot marks the estimated rank, {' and '.join(shown)}.</p>" if shown else "",
        *(_rank_table(side, result.level_sets) for side in sides),
        *(
            f"<p>{escape(sentence)}</p>"
            for sentence in _summary.interval_sentences(result, _MOST_NAMES)
        ),
    ]


def _section(
    result: FitResult, level_set: LevelSet, data: Dataset, verdicts: Verdicts | None
) -> list[str]:
    title, *sentences = _summary.about(result, level_set, verdicts)
    figures = _data_figure(result, level_set, data)
    if verdicts:
        observed = f"<details><summary>What was observed</summary>{figures}</details>"
        figures = f"{_verdict_figure(result, level_set, verdicts)}\n{observed}"
    return [f"<h2>{title}</h2>", *(f"<p>{each}</p>" for each in sentences), figures]


def _rank_table(side: Standings, level_sets: Sequence[LevelSet]) -> str:
    """Each label's rank and ranges, what was observed of it, and how much of it is above p."""
    n, places = len(side.ranking.labels), side.places()[:_MOST_LINES]
    columns, styles = side.table(places, level_sets), {side.noun: "text", "likely": "likely"}
    columns[side.noun] = [*map(escape, columns[side.noun])]
    for widest in [*side.ranges()][-1:]:
        spans = zip(columns[widest], places, strict=True)
        columns[widest] = [f"<div><span>{span}</span>{_bar(side, k)}</div>" for span, k in spans]
        styles[widest] = "bar"
    title = f"{side.noun.capitalize()}s, {side.first} first"
    kind = "" if side.intervals else "model"
    if not side.ranking.is_ranked:
        title, kind = side.unranked_sentence(), f"{kind} unranked"
    if n > _MOST_LINES:
        file = "rows.csv" if side.is_rows else "columns.csv"
        title += f" (the first {_MOST_LINES:,} of {n:,}; {file} has them all)"
    classes = [f' class="{styles[name]}"' if name in styles else "" for name in columns]
    body = "".join(_line("td", cells, classes) for cells in zip(*columns.values(), strict=True))
    return (
        f'<details open><summary>{title}</summary><div class="scroll" tabindex="0">'
        f'<table class="{kind}" style="--n:{n}"><thead>{_line("th", columns, classes)}</thead>'
        f"<tbody>{body}</tbody></table></div></details>"
    )


def _bar(side: Standings, k: int) -> str:
    bar = ""
    for ranges in side.ranges().values():
        best, worst = ranges[side.ranking.labels[k]]
        bar = f'<i style="--a:{best};--b:{worst};--r:{side.ranking.ranks[k]}">{bar}</i>'
    return bar


def _line(tag: str, cells: Iterable[str], classes: list[str]) -> str:
    """HTML lets cells and lines go without end tags, which keeps a long table small."""
    return "<tr>" + "".join(f"<{tag}{x}>{cell}" for x, cell in zip(classes, cells, strict=True))


def _verdict_figure(result: FitResult, level_set: LevelSet, verdicts: Verdicts) -> str:
    """Colour each cell by its verdict."""
    sides = np.where(verdicts.is_pair, verdicts.by_threshold[level_set.p], np.nan)
    shown = sides[np.ix_(*(spread(size, 2 * _MOST_TILES) for size in sides.shape))]
    svg = _svg(level_set, _colours((shown + 1) / 2, 0.5), "The verdict on each cell")
    keys = (
        f'<span><span class="key" style="background: rgb{colour}"></span>{name}</span>'
        for name, colour in {"above": HIGH, "undecided": MIDDLE, "below": LOW}.items()
    )
    whose = "a row's player against a column's" if result.games else "a worker on a task"
    more = "pairs.csv lists every cell." if verdicts.complete else escape(TOO_MANY_PAIRS)
    caption = f"{' '.join(keys)}<br>Each cell stands for {whose}. {more}"
    return _figure(result, level_set, svg, caption)


def _data_figure(result: FitResult, level_set: LevelSet, data: Dataset) -> str:
    """Colour each tile by its mean outcome."""
    means, n, d = _tile_means(level_set, data), len(data.rows), len(data.columns)
    svg = _svg(level_set, _colours(means, level_set.p), "The sorted matrix")
    tile = "a cell"
    if means.shape != (n, d):
        tile = f"about {n / means.shape[0]:,.0f} × {d / means.shape[1]:,.0f} cells"
    scale = f"linear-gradient(90deg, rgb{LOW}, rgb{MIDDLE} {level_set.p:.0%}, rgb{HIGH})"
    caption = (
        f'0<span class="key scale" style="background: {scale}"></span>1: the mean outcome in '
        f'{tile}, white at p = {level_set.p:g}. <span class="key unseen"></span>Not observed.'
    )
    return _figure(result, level_set, svg, caption)


def _figure(result: FitResult, level_set: LevelSet, svg: str, caption: str) -> str:
    (row, column, _), n = nouns(result.games), len(level_set.rows.labels)
    ends = ("weakest", "strongest") if result.games else ("easiest", "hardest")
    caption += f" {_boundary_sentence(level_set)}"
    if [*level_set.rows.labels, *level_set.columns.labels] != [*result.rows, *result.columns]:
        caption += " The picture's orders suit this threshold, and differ from the ranks."
    height = min(max(1.05 * n, min(2 * n, 30)), 70) if n <= _MOST_NAMED else 36
    return (
        f'<figure style="--height: {height:g}rem">'
        f"{_axis(level_set.columns, 'across', column, *ends)}"
        f"{_axis(level_set.rows, 'down', row, 'best', 'worst')}{svg}"
        f"<figcaption>{caption}</figcaption></figure>"
    )


def _axis(ranking: Ranking, way: str, noun: str, first: str, last: str) -> str:
    """The names if they fit, and otherwise what the two ends are."""
    if (count := len(ranking.labels)) <= _MOST_NAMED and ranking.is_ranked:
        names = "".join(f"<span>{escape(shortened(label))}</span>" for label in ranking.labels)
        return f'<div class="names {way}" style="--count: {count}">{names}</div>'
    ends = [f"{first} {noun}", last] if ranking.is_ranked else [f"{noun}s, not ranked"]
    return f'<div class="axis {way}"><span>{"</span><span>".join(ends)}</span></div>'


def _boundary_sentence(level_set: LevelSet) -> str:
    size = level_set.row_sizes().sum()
    if size in (0, len(level_set.rows.labels) * len(level_set.columns.labels)):
        return f"There is no boundary: {'every' if size else 'no'} cell is estimated above p."
    if all(start == 0 for _, start, _ in level_set.runs):
        return "Cells to the left of the black line are estimated above p."
    return "The black line separates the cells estimated above p from the rest."


def _tile_means(level_set: LevelSet, data: Dataset) -> Matrix:
    """The mean outcome in each tile of the sorted matrix; NaN where nothing was observed."""
    cells = data.cells()
    observed = 1 + int(np.count_nonzero(np.diff(np.sort(cells.I * cells.d + cells.J))))
    down, across = _tile_counts(cells.n, cells.d, observed)
    row = level_set.rows.positions(data.rows)[cells.I] * down // cells.n
    column = level_set.columns.positions(data.columns)[cells.J] * across // cells.d
    tile = row * across + column
    counts = np.bincount(tile, minlength=down * across)
    totals = np.bincount(tile, weights=cells.Y, minlength=down * across)
    means = np.where(counts > 0, totals / np.maximum(counts, 1), np.nan)
    return means.reshape(down, across)


def _outline(inside: Mask) -> str:
    """An SVG path along every edge between a marked and an unmarked cell."""
    across = (f"M{x} {y + 1}H{end}" for y, x, end in runs_of(inside[1:] != inside[:-1]))
    down = (f"M{x + 1} {y}V{end}" for x, y, end in runs_of((inside[:, 1:] != inside[:, :-1]).T))
    return "".join([*across, *down])


def _tile_counts(n: int, d: int, observed: int) -> tuple[int, int]:
    """As fine as the data allows: a sparse table gets larger tiles, not a scatter of dots."""
    down, across = min(n, _MOST_TILES), min(d, _MOST_TILES)
    is_dense = 2 * observed >= n * d
    most = max(2 * observed if is_dense else observed // 3, _SMALL)
    while down * across > most:
        down, across = (down - 1, across) if down > across else (down, across - 1)
    return down, across


def _svg(level_set: LevelSet, pixels: NDArray[np.uint8], subject: str) -> str:
    """The pixels, with an outline of the cells that are estimated above p."""
    i, j = (
        spread(len(side.labels), 2 * _MOST_TILES) for side in (level_set.rows, level_set.columns)
    )
    height, width, image = len(i), len(j), base64.b64encode(_png(pixels)).decode("ascii")
    grid = ""
    if max(height, width) <= _MOST_NAMED:
        lines = [*(f"M0 {y}H{width}" for y in i[1:]), *(f"M{x} 0V{height}" for x in j[1:])]
        grid = f'<path class="grid" d="{"".join(lines)}"/>'
    path = _outline(level_set.contains(i[:, None], j))
    return (
        f'<svg viewBox="0 0 {width} {height}" preserveAspectRatio="none" role="img" '
        f'aria-label="{subject}, with the boundary at p = {level_set.p:g}">'
        f'<image width="{width}" height="{height}" preserveAspectRatio="none" '
        f'href="data:image/png;base64,{image}"/>{grid}'
        f'<path class="halo" d="{path}"/><path class="boundary" d="{path}"/></svg>'
    )


def _colours(means: Matrix, p: float) -> NDArray[np.uint8]:
    """RGBA, neutral at p, and transparent where nothing was observed."""
    stops = [0, min(max(p, 1e-6), 1 - 1e-6), 1]
    known = np.nan_to_num(means)
    channels = [np.interp(known, stops, shades) for shades in zip(LOW, MIDDLE, HIGH, strict=True)]
    return np.dstack([*channels, 255 * ~np.isnan(means)]).round().astype(np.uint8)


def _png(pixels: NDArray[np.uint8]) -> bytes:
    height, width, _ = pixels.shape
    lines = b"".join(b"\x00" + line.tobytes() for line in pixels)  # Each line is unfiltered.
    header = struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)  # 8-bit RGBA.
    chunks = [(b"IHDR", header), (b"IDAT", zlib.compress(lines)), (b"IEND", b"")]
    return b"\x89PNG\r\n\x1a\n" + b"".join(_chunk(kind, body) for kind, body in chunks)


def _chunk(kind: bytes, body: bytes) -> bytes:
    return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
