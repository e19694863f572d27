"""A result as CSV files."""

import csv
import io
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from sohlob_ref._files import write_together
from sohlob_ref.applied.fitting import FitResult, LevelSet
from sohlob_ref.applied.pages._summary import TOO_MANY_PAIRS, Standings, Verdicts

_RANKING_HEADER = ("label", "rank", "position", "observations", "mean", "above")
_LEVEL_SET_HEADER = ("label", "above", "first_position", "last_position", "first", "last")
_ORIGIN_HEADER = ("threshold", "tolerance", "method", "theorem")
_INTERVAL_HEADER = ("rank_low", "rank_high", "confidence")
_LIKELY_HEADER = ("likely_low", "likely_high")
_PAIRS_HEADER = ("row", "column", "chance", "verdict")

# A spreadsheet runs a cell that starts like this. A plain negative number is harmless.
_FORMULA = re.compile(r"(?!-[0-9]+(\.[0-9]+)?\Z)(\s*[=+\-@＝＋－＠]|[\t\r\n])")

Line = Sequence[object]


def write_csv(result: FitResult, directory: str | Path) -> None:
    """Write rows.csv, columns.csv, level_set.csv and, where `sohlob fit` would, pairs.csv.

    A failure leaves earlier files whole.
    """
    write_files(result, Verdicts.of(result), Path(directory), {})


def write_files(
    result: FitResult, verdicts: Verdicts | None, directory: Path, others: Mapping[str, str]
) -> str:
    """Write the CSV files together with the others, and say what was written."""
    files, pairs, remark = _csv_files(result) | dict(others), directory / "pairs.csv", ""
    is_ours = not pairs.exists() or holds_pairs(pairs)
    if verdicts and not verdicts.complete:
        remark = f"\n{TOO_MANY_PAIRS}"
    elif verdicts and not is_ours:
        remark = f"\nDid not write {pairs}: something else has that name."
    elif verdicts:
        files[pairs.name] = _as_csv(_pair_lines(result, verdicts))
    write_together(directory, files)
    if is_ours and pairs.name not in files:  # That of an earlier fit would pass for this one's.
        pairs.unlink(missing_ok=True)
    return f"Wrote {', '.join(files)} to {directory}{remark}"


def holds_pairs(path: Path) -> bool:
    """Whether a file is the pairs.csv of an earlier fit. No other file of that name is touched."""
    start = ",".join(_PAIRS_HEADER).encode()
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(start)) == start


def _csv_files(result: FitResult) -> dict[str, str]:
    """Each file's text by its name. Each threshold has its own stretch of lines in every file."""
    likely = _LIKELY_HEADER if result.posterior and result.intervals else ()
    header = (*_RANKING_HEADER, *_ORIGIN_HEADER, *_INTERVAL_HEADER, *likely)
    files: dict[str, list[Line]] = {"rows": [header], "columns": [header]}
    files["level_set"] = [(*_LEVEL_SET_HEADER, *_ORIGIN_HEADER)]
    for each in result.level_sets:
        at = replace(result, level_sets=(each,))
        origin = each.p, each.h, result.method, result.theorem or "no theorem"
        for side in ("rows", "columns"):
            files[side] += _ranking_lines(at, Standings(at, side), origin)
        files["level_set"] += [(*line, *origin) for line in _level_set_lines(each)]
    return {f"{name}.csv": _as_csv(lines) for name, lines in files.items()}


def _pair_lines(result: FitResult, verdicts: Verdicts) -> Iterator[Line]:
    """A line for each cell. Each threshold after the first adds a column."""
    yield (*_PAIRS_HEADER, *(f"verdict_at_{p}" for p in result.thresholds[1:]))
    first, (i, j) = result.level_sets[0], verdicts.is_pair.nonzero()
    rows, columns = (list(map(_as_text, side.labels)) for side in (first.rows, first.columns))
    yield from zip(
        map(rows.__getitem__, i.tolist()),
        map(columns.__getitem__, j.tolist()),
        map("{:.6g}".format, verdicts.chance[i, j].tolist()),
        *(sides[i, j].tolist() for sides in verdicts.by_threshold.values()),
        strict=True,
    )


def _as_csv(lines: Iterable[Line]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(lines)
    return text.getvalue()


def _ranking_lines(result: FitResult, side: Standings, origin: Line) -> Iterator[Line]:
    """The lines follow the ranking. `position` is the place in the level set's own order."""
    ranking, level_set = side.ranking, result.level_sets[0]
    places = (level_set.rows if side.is_rows else level_set.columns).positions(ranking.labels) + 1
    means = map("{:.6g}".format, ranking.means)
    confidence = "" if side.refuted else result.confidence
    figures = zip(
        ranking.ranks, places.tolist(), ranking.counts, means, side.sizes(level_set), strict=True
    )
    for label, line in zip(ranking.labels, figures, strict=True):
        interval = (*side.intervals[label], confidence) if side.intervals else ("", "", "")
        yield _as_text(label), *line, *origin, *interval, *side.likely.get(label, ())


def _level_set_lines(level_set: LevelSet) -> Iterator[Line]:
    """A line for each run, and one with blanks for a row that has none."""
    runs: list[list[tuple[int, int]]] = [[] for _ in level_set.rows.labels]
    for i, start, stop in level_set.runs:
        runs[i].append((start, stop))
    columns = level_set.columns.labels
    for label, spans in zip(level_set.rows.labels, runs, strict=True):
        if not spans:
            yield _as_text(label), 0, "", "", "", ""
        for start, stop in spans:
            first, last = _as_text(columns[start]), _as_text(columns[stop - 1])
            yield _as_text(label), stop - start, start + 1, stop, first, last


def _as_text(label: Hashable) -> str:
    """A leading apostrophe makes a spreadsheet show a formula instead of running it."""
    text = str(label).replace("\r\n", "\n").replace("\r", "\n")
    return f"'{text}" if _FORMULA.match(text) else text
