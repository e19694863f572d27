"""One self-contained page for a fit. It has no scripts and loads nothing."""

from collections.abc import Hashable, Iterable, Sequence
from html import escape
from itertools import islice

from sohlob_ref.applied.fitting import Dataset, FitResult, LevelSet, Ranking, nouns
from sohlob_ref.applied.pages import _summary
from sohlob_ref.applied.pages._picture import HIGH, LOW, MIDDLE, draw
from sohlob_ref.model import Indices

_MOST_LINES = 1000

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1b1b1b; background: #fff;
  max-width: 60rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.6rem; } h2 { font-size: 1.25rem; margin-top: 2.5rem; }
.warning { border-left: 4px solid #b35806; background: #fdf3e6; padding: .4rem .8rem; }
figure { margin: 1rem 0; display: grid; grid-template-columns: auto 1fr; gap: .3rem .4rem; }
.axis { display: flex; justify-content: space-between; color: #555; font-size: .85rem; }
.across, figcaption { grid-column: 2; } .down { writing-mode: vertical-lr; }
figcaption { font-size: .9rem; color: #444; }
svg { width: 100%; aspect-ratio: 3 / 2; outline: 1px solid #888; }
svg image { image-rendering: pixelated; }
svg, .unseen { background: repeating-linear-gradient(45deg, #c8c8c8 0 2px, #e2e2e2 2px 5px); }
.halo { stroke: #fff; stroke-width: 5; stroke-linecap: square; }
.boundary { stroke: #000; stroke-width: 2.2; stroke-linecap: square; }
.key { display: inline-block; height: .9rem; width: 1.6rem; vertical-align: middle;
  outline: 1px solid #888; margin: 0 .3rem; }
.scale { width: 9rem; }
summary { cursor: pointer; font-weight: 600; margin: .8rem 0 .3rem; }
.scroll { max-height: 28rem; overflow: auto; }
table { border-collapse: collapse; width: 100%; font-size: .9rem; overflow-wrap: normal; }
th { white-space: nowrap; position: sticky; top: 0; background: #f0f0f0; }
th, td { padding: .2rem .6rem; text-align: right; border-bottom: 1px solid #e4e4e4;
  font-variant-numeric: tabular-nums; }
:is(th, td):is(:nth-child(2), :nth-child(6)) { text-align: left; }
"""


def page(result: FitResult, data: Dataset, title: str) -> str:
    """The page for this result of this data."""
    parts = [
        f"<h1>Level sets of {_text(title)}</h1>",
        f"<p><b>Method:</b> {escape(result.guarantee)} Seed {result.seed}.</p>",
        f"<p><b>Data:</b> {_summary.data_sentence(result)}</p>",
    ]
    if result.settings:
        parts.append(f"<p><b>Settings:</b> {escape(_summary.settings_sentence(result))}</p>")
    parts += [f'<p class="warning">{escape(warning)}</p>' for warning in result.warnings]
    for level_set in result.level_sets:
        parts += _section(result, level_set, data)
    return "\n".join(
        [
            '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>Level sets of {_text(title)}</title>",
            f"<style>{_STYLE}</style>\n</head>\n<body>\n<main>",
            *parts,
            "</main>\n</body>\n</html>\n",
        ]
    )


def _section(result: FitResult, level_set: LevelSet, data: Dataset) -> list[str]:
    row, column, observation = nouns(result.games)
    parts = [
        f"<h2>{_summary.level_title(level_set)}</h2>",
        f"<p>{_summary.size_sentence(level_set, result.games)}</p>",
    ]
    if level_set.held_out:
        parts.append(f"<p>{_summary.held_out_sentence(level_set.held_out, result.method)}</p>")
    parts.append(_figure(level_set, data))

    likely = "likely to beat" if result.games else "likely to get right"
    header = ["rank", row, f"{observation}s", "mean", f"{column}s above p", likely]
    lines = _lines(level_set.rows, level_set.row_sizes())
    for line, spans in zip(lines, _spans(level_set), strict=True):
        line.append(spans)
    parts.append(_table(level_set.rows, header, lines, "best", "rows.csv"))
    if not result.games:
        header = ["rank", column, f"{observation}s", "mean", f"{row}s above p"]
        lines = _lines(level_set.columns, level_set.column_sizes())
        parts.append(_table(level_set.columns, header, lines, "easiest", "columns.csv"))
    return parts


def _figure(level_set: LevelSet, data: Dataset) -> str:
    row, column, _ = nouns(data.games)
    picture = draw(level_set, data)
    n, d = len(data.rows), len(data.columns)
    tile = "a cell"
    if picture.tiles != (n, d):
        tile = f"about {n / picture.tiles[0]:,.0f} × {d / picture.tiles[1]:,.0f} cells"
    ends = ("weakest", "strongest") if data.games else ("easiest", "hardest")
    scale = f"linear-gradient(90deg, rgb{LOW}, rgb{MIDDLE} {level_set.p:.0%}, rgb{HIGH})"
    return (
        f'<figure><div class="axis across">{_axis(level_set.columns, column, *ends)}</div>'
        f'<div class="axis down">{_axis(level_set.rows, row, "best", "worst")}</div>{picture.svg}'
        f'<figcaption>0<span class="key scale" style="background: {scale}"></span>1: the mean '
        f"outcome in {tile}, white at p = {level_set.p:g}. "
        '<span class="key unseen"></span>Not observed. '
        f"{_boundary_sentence(level_set)}</figcaption></figure>"
    )


def _axis(ranking: Ranking, noun: str, first: str, last: str) -> str:
    if not ranking.is_ranked:
        return f"<span>{noun}s, not ranked</span>"
    return f"<span>{first} {noun}</span><span>{last}</span>"


def _boundary_sentence(level_set: LevelSet) -> str:
    size = level_set.row_sizes().sum()
    if size in (0, len(level_set.rows.labels) * len(level_set.columns.labels)):
        return f"There is no boundary: {'every' if size else 'no'} cell is estimated above p."
    if all(start == 0 for _, start, _ in level_set.runs):
        return "Cells to the left of the black line are estimated above p."
    return "The black line separates the cells estimated above p from the rest."


def _lines(ranking: Ranking, sizes: Indices) -> list[list[str]]:
    entries = zip(ranking.ranks, ranking.labels, ranking.counts, ranking.means, sizes, strict=True)
    return [
        [str(rank), _text(label), f"{count:,}", f"{mean:.3f}", f"{size:,}"]
        for rank, label, count, mean, size in islice(entries, _MOST_LINES)
    ]


def _spans(level_set: LevelSet) -> list[str]:
    """For each row that is shown, its columns by their ends in the order of the columns."""
    labels = level_set.columns.labels
    spans: list[list[str]] = [[] for _ in level_set.rows.labels[:_MOST_LINES]]
    for i, start, stop in level_set.runs:
        if i < len(spans):
            first, last = _text(labels[start]), _text(labels[stop - 1])
            if stop - start == 1:
                spans[i].append(last)
            else:
                spans[i].append(f"from {first} to {last}" if start else f"all up to {last}")
    return ["; ".join(each[:3] + ["and more"] * (len(each) > 3)) or "none" for each in spans]


def _table(
    ranking: Ranking, header: Sequence[str], lines: list[list[str]], first: str, file: str
) -> str:
    title = f"{header[1].capitalize()}s, {first} first"
    if not ranking.is_ranked:
        title = _summary.unranked_sentence(ranking, header[1])
    if len(lines) < len(ranking.labels):
        title += f" (the first {len(lines):,} of {len(ranking.labels):,}; {file} has them all)"
    body = "\n".join(_cells("td", line) for line in lines)
    return (
        f'<details open><summary>{title}</summary><div class="scroll" tabindex="0"><table>'
        f"<thead>{_cells('th', header)}</thead><tbody>\n{body}\n</tbody></table></div></details>"
    )


def _cells(tag: str, contents: Iterable[str]) -> str:
    return f"<tr>{''.join(f'<{tag}>{content}</{tag}>' for content in contents)}</tr>"


def _text(label: Hashable) -> str:
    return escape(_summary.printable(label))
