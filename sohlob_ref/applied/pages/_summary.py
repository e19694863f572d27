"""The summary that `sohlob fit` prints, and the sentences that it shares with the page."""

import re
from collections.abc import Hashable, Sequence

from sohlob_ref.applied.fitting import Audit, FitResult, HeldOut, LevelSet, Ranking, counted, nouns
from sohlob_ref.model import Indices

_BEST, _WORST = 10, 3
_LABEL_WIDTH = 40
# Control codes, line separators, changes of writing direction, and undecodable bytes of a path.
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def summary(result: FitResult) -> str:
    """The method, the data, the warnings, and the two ends of each ranking."""
    lines = [f"Method: {result.guarantee}", f"Data: {data_sentence(result)}"]
    if result.settings:
        lines.append(f"Settings: {settings_sentence(result)}")
    lines += [f"Warning: {warning}" for warning in result.warnings]
    row, column, observation = nouns(result.games)
    for level_set in result.level_sets:
        lines += ["", f"{level_title(level_set)}: {size_sentence(level_set, result.games)}"]
        if level_set.held_out:
            lines.append(held_out_sentence(level_set.held_out, result.method))
        header = ("rank", row, f"{observation}s", "mean", f"{column}s above p")
        lines += ["", *_ends(level_set.rows, level_set.row_sizes(), header)]
        if not result.games:
            header = ("rank", column, f"{observation}s", "mean", f"{row}s above p")
            lines += ["", *_ends(level_set.columns, level_set.column_sizes(), header)]
    return "\n".join(lines)


def listing(result: FitResult, row: Hashable) -> str:
    """Every task of one worker, or every likely win of one player, at each threshold."""
    verb = "beat" if result.games else "get right"
    lines = []
    for p in result.thresholds:
        columns = result.at(p).above(row)
        count = counted(len(columns), nouns(result.games)[1])
        lines += ["", f"At p = {p:g}, {printable(row)} is likely to {verb} {count}:"]
        lines += [f"  {printable(column)}" for column in columns]
    return "\n".join(lines)


def audit_summary(audit: Audit) -> str:
    """What was checked, and what could not be."""
    parts = []
    if audit.method != "paper":
        parts.append(
            f"Check: the paper's statements do not apply to {audit.method}, and none was tested."
        )
    runs = counted(len(audit.reports), "run")
    idle = [report for report in audit.reports if report.why_untested and not report.violations]
    if idle:
        parts.append(f"Check: nothing was tested in {len(idle)} of {runs} of SoHLoB.")
        parts.append(f"In {'it' if len(idle) == 1 else 'the first'}, {idle[0].why_untested}.")
    for number, report in enumerate(audit.reports, start=1):
        if report not in idle:
            numbering = "rows are numbered from 0, by their labels sorted as text"
            parts.append(f"Check of run {number} of {runs} of SoHLoB ({numbering}):\n{report}\n")
    parts.append("Check of the result:")
    parts += [
        f"  {'held' if ok else 'VIOLATED'}: {claim}" for claim, ok in audit.properties.items()
    ]
    return "\n".join(parts)


def data_sentence(result: FitResult) -> str:
    """How much was fitted."""
    row, column, observation = nouns(result.games)
    rows = counted(len(result.rows), row)
    who = f"between {rows}" if result.games else f"by {rows}"
    what = "" if result.games else f" on {counted(len(result.columns), column)}"
    return f"{counted(result.observations, observation)} {who}{what}, {result.missing:,} missing."


def settings_sentence(result: FitResult) -> str:
    """The constants that the method paper ran with."""
    shown = (f"{name} = {_number(value)}" for name, value in result.settings.items())
    return f"{', '.join(shown)}."


def level_title(level_set: LevelSet) -> str:
    """The threshold and its tolerance."""
    return f"Threshold {level_set.p:g} ± {level_set.h:g}"


def size_sentence(level_set: LevelSet, games: bool) -> str:
    """How much of the matrix the level set holds."""
    n, d = len(level_set.rows.labels), len(level_set.columns.labels)
    size = int(level_set.row_sizes().sum())
    if games:
        pairs = n * (n - 1) // 2
        return f"{size:,} of {counted(pairs, 'pairing')} ({size / pairs:.1%}) have a likely winner."
    return f"{size:,} of {counted(n * d, 'cell')} ({size / (n * d):.1%}) are estimated above p."


def held_out_sentence(score: HeldOut, method: str) -> str:
    """The held-out score beside its baselines."""
    gains = {method: score.gain, "borda": score.borda, "one answer for every cell": score.constant}
    shown = ", ".join(f"{name} {gain:.4f}" for name, gain in gains.items())
    return f"Held-out gain ({score.folds} folds, higher is better): {shown}."


def unranked_sentence(ranking: Ranking, noun: str) -> str:
    """What stands in place of a ranking when there is none."""
    return f"The {counted(len(ranking.labels), noun)} are not ranked: all share rank 1."


def printable(label: Hashable) -> str:
    """A label with its control characters spelt out, so that it cannot disturb a terminal."""
    return _CONTROL.sub(lambda match: repr(match.group())[1:-1], str(label))


def _ends(ranking: Ranking, sizes: Indices, header: Sequence[str]) -> list[str]:
    """The top and the bottom of a ranking, in columns."""
    if not ranking.is_ranked:
        return [unranked_sentence(ranking, header[1])]
    n = len(ranking.labels)
    positions = [k for k in range(n) if k < _BEST or k >= n - _WORST]
    table = [header, *(_entry(ranking, sizes, k) for k in positions)]
    widths = [max(len(cell) for cell in column) for column in zip(*table, strict=True)]
    lines = [_aligned(cells, widths) for cells in table]
    if len(positions) < n:
        lines.insert(1 + _BEST, "...".rjust(widths[0]))
    return lines


def _entry(ranking: Ranking, sizes: Indices, k: int) -> Sequence[str]:
    label = printable(ranking.labels[k])
    if len(label) > _LABEL_WIDTH:
        label = f"{label[: _LABEL_WIDTH - 13]}...{label[-10:]}"
    count, mean = ranking.counts[k], ranking.means[k]
    return str(ranking.ranks[k]), label, f"{count:,}", f"{mean:.3f}", f"{sizes[k]:,}"


def _aligned(cells: Sequence[str], widths: Sequence[int]) -> str:
    padded = [cell.rjust(width) for cell, width in zip(cells, widths, strict=True)]
    padded[1] = cells[1].ljust(widths[1])
    return "  ".join(padded)


def _number(value: object) -> str:
    if isinstance(value, list):
        return " × ".join(f"{side:,}" for side in value)
    return f"{value:.4g}" if isinstance(value, float) else str(value)
