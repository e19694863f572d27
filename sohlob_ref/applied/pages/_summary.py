"""A result's standings and verdicts: the printed summary, and the parts that the files reuse."""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import Self

import numpy as np

from sohlob_ref._display import aligned
from sohlob_ref.applied import fitting
from sohlob_ref.applied.data import counted, nouns
from sohlob_ref.applied.fitting import FitResult, LevelSet, Ranges
from sohlob_ref.model import Indices

MOST_PAIRS = 200_000
TOO_MANY_PAIRS = (
    f"There is no pairs.csv for a table of more than {MOST_PAIRS:,} cells. To ask for chosen "
    'pairs, open FitResult.load("result.json") in Python, and call its chance(rows, columns) and '
    "verdict(rows, columns)."
)
_SAMPLED = 200  # rows, and columns, of a table with more cells than that

_LABEL_WIDTH = 40
_MOST_THRESHOLDS = 4  # As columns of one table.
# Control codes, line separators, changes of writing direction, and undecodable bytes of a path.
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")

_BEST, _WORST = 10, 3


class Verdicts:
    """All cells in the level sets' orders, or if not `complete`, evenly spread rows and columns.

    `is_pair` is False where a player would meet themselves.
    """

    def __init__(self, result: FitResult) -> None:
        n, d = len(result.row_ranking.labels), len(result.column_ranking.labels)
        self.complete = n * d <= MOST_PAIRS
        rows, columns = (spread(size, size if self.complete else _SAMPLED) for size in (n, d))
        i, j = np.meshgrid(rows, n - 1 - rows[::-1] if result.games else columns, indexing="ij")
        chance, verdicts = fitting.judged(result, i.ravel(), j.ravel(), result.level_sets)
        self.chance, self.is_pair = chance.reshape(i.shape), (i + j != n - 1) | (not result.games)
        sides = (each.reshape(i.shape) for each in verdicts)
        self.by_threshold = dict(zip(result.thresholds, sides, strict=True))

    @classmethod
    def of(cls, result: FitResult) -> Self | None:
        """None if the method has no model."""
        return None if result.posterior is None or result.intervals is None else cls(result)

    def sentence(self, result: FitResult, level_set: LevelSet) -> str:
        """How much is above, undecided and below, and what a verdict claims."""
        verdicts = self.by_threshold[level_set.p][self.is_pair]
        counts = [int(np.count_nonzero(verdicts == side)) for side in (1, 0, -1)]
        form = "{0:,} ({1:.0%})" if self.complete else "about {1:.0%}"
        above, undecided, below = (form.format(count, count / len(verdicts)) for count in counts)
        chance = "a chance of winning" if result.games else "a chance of success"
        quantity = "an expected score" if result.fractional else chance
        n, d, p, h = len(result.rows), len(result.columns), level_set.p, level_set.h
        cells = counted(n * (d - result.games), "cell") + " (two for each pairing)" * result.games
        return (
            f"Verdicts: of {cells}, {above} are above, {undecided} undecided and {below} "
            f"below. Under the model, each cell called above has {quantity} over "
            f"{max(p - h, 0):g}, and each called below one under {min(p + h, 1):g}, with "
            f"{percent(result.confidence or 0)} confidence."
        )


def percent(share: float) -> str:
    """A confidence, with all its digits."""
    return f"{100 * share:.12g}%"


def spread(size: int, most: int) -> Indices:
    """Evenly spread positions: all of them, if they are few."""
    count = min(size, most)
    return (2 * np.arange(count) + 1) * size // (2 * count)


class Standings:
    """The ranking, intervals and likely ranges of the "rows" or the "columns", and their words."""

    def __init__(self, result: FitResult, side: str) -> None:
        known, words = result.intervals or fitting.RankIntervals(0, {}, {}), nouns(result.games)
        self.is_rows, self.refuted = side == "rows", side in known.refuted
        self.ranking = result.row_ranking if self.is_rows else result.column_ranking
        self.intervals = known.rows if self.is_rows else known.columns
        self.likely = known.likely_rows if self.is_rows else known.likely_columns
        self.noun, self.other_noun = words[:2] if self.is_rows else words[1::-1]
        self.observation, self.first = words[2], "best" if self.is_rows else "easiest"

    def places(self) -> list[int]:
        """The positions in the ranking, as shown: within a shared rank, the intervals decide."""
        labels, ranks = self.ranking.labels, self.ranking.ranks
        return sorted(
            range(len(labels)), key=lambda k: (ranks[k], sum(self.intervals.get(labels[k], ())))
        )

    def ranges(self) -> dict[str, Ranges]:
        """The kinds of range that this side has, by their headings."""
        kinds = {"likely": self.likely, "could be": self.intervals}
        return {heading: ranges for heading, ranges in kinds.items() if ranges}

    def table(self, places: list[int], level_sets: Sequence[LevelSet]) -> dict[str, list[str]]:
        """The columns by their headings, for these positions in the ranking."""
        ranking, labels = self.ranking, [self.ranking.labels[k] for k in places]
        columns = {
            "rank": [str(ranking.ranks[k]) for k in places],
            self.noun: [*map(printable, labels)],
        }
        for heading, ranges in self.ranges().items():
            ends = map(ranges.__getitem__, labels)
            columns[heading] = [f"{a} to {b}" if a < b else str(a) for a, b in ends]
        columns[f"{self.observation}s"] = [f"{ranking.counts[k]:,}" for k in places]
        columns["mean"] = [f"{ranking.means[k]:.3f}" for k in places]
        for level_set in level_sets[:_MOST_THRESHOLDS]:
            sizes = self.sizes(level_set)
            columns[f"{self.other_noun}s above {level_set.p}"] = [f"{sizes[k]:,}" for k in places]
        return columns

    def sizes(self, level_set: LevelSet) -> list[int]:
        """For each position in the ranking, the number of cells above p."""
        order = level_set.rows if self.is_rows else level_set.columns
        sizes = level_set.row_sizes() if self.is_rows else level_set.column_sizes()
        return list(map(int, sizes[order.positions(self.ranking.labels)]))

    def unranked_sentence(self) -> str:
        """What stands in place of a ranking when there is none."""
        count = counted(len(self.ranking.labels), self.noun)
        return f"The {count} are not ranked: all share rank 1."


def standings(result: FitResult) -> list[Standings]:
    """The rows and the columns, or for games the players alone."""
    return [Standings(result, side) for side in ("rows", "columns")[: 1 if result.games else 2]]


def by_ranking(result: FitResult) -> list[FitResult]:
    """The result, split at each threshold if each has a ranking of its own."""
    if result.overall:
        return [result]
    return [replace(result, level_sets=(level_set,)) for level_set in result.level_sets]


def interval_sentences(result: FitResult, most_names: int) -> list[str]:
    """What each kind of range means, who could be first, and the notes."""
    if not result.intervals:
        return []
    rows, *_ = sides = standings(result)
    confidence, sentences = percent(result.intervals.confidence), []
    if any(side.likely for side in sides):
        sentences.append(
            f'Under the model, a "likely" range holds its rank with {confidence} confidence.'
        )
    if sound := [side.noun for side in sides if side.intervals and not side.refuted]:
        sentences.append(
            f'A theorem covers the "could be" intervals. With {confidence} confidence, all '
            f"the {sound[0]}s' rank intervals hold at once, if {rows.observation}s are "
            f"independent, the {sound[0]}s have a true order, and results did not decide who met "
            f"{'whom' if result.games else 'which task'}, as they do in a knock-out."
            + "".join(f" Likewise for the {noun}s." for noun in sound[1:])
        )
    if rows.intervals and not rows.refuted:
        sentences.append(_could_be_first(rows, most_names))
    unsound = [f"The {side.noun}s' intervals carry no guarantee." for side in sides if side.refuted]
    return [*sentences, *unsound, *result.intervals.notes]


def printable(label: Hashable) -> str:
    """A label with its control characters spelt out, so that it cannot disturb a terminal."""
    return _CONTROL.sub(lambda match: repr(match.group())[1:-1], str(label))


def shortened(label: Hashable) -> str:
    """A printable label that fits a line."""
    text = printable(label)
    return text if len(text) <= _LABEL_WIDTH else f"{text[: _LABEL_WIDTH - 13]}...{text[-10:]}"


def _could_be_first(side: Standings, most_names: int) -> str:
    labels = [side.ranking.labels[k] for k in side.places()]
    leaders = [label for label in labels if side.intervals[label][0] == 1]
    if len(leaders) == 1:
        return f"Only {shortened(leaders[0])} could be first."
    if len(leaders) == len(labels):
        return f"Any of the {counted(len(labels), side.noun)} could be first."
    count = f"{len(leaders):,} of {counted(len(labels), side.noun)} could be first"
    if len(leaders) > most_names and not side.ranking.is_ranked:
        # The first few names would read as a ranking.
        return f"{count}: those with rank_low 1 in rows.csv."
    names = ", ".join(map(shortened, leaders[:most_names]))
    more = f" and {len(leaders) - most_names:,} more" if len(leaders) > most_names else ""
    return f"{count}: {names}{more}."


def summary(result: FitResult, verdicts: Verdicts | None = None) -> str:
    """The method, the data, the warnings, who could be first, and the ends of each ranking."""
    lines = [f"{name}: {fact}" for name, fact in facts(result).items()]
    lines += [f"Warning: {warning}" for warning in result.warnings]
    if sentences := interval_sentences(result, _BEST):
        lines += ["", *sentences]
    for part in by_ranking(result):
        lines.append("")
        for level_set in part.level_sets:
            title, size, *others = about(result, level_set, verdicts)
            lines += [f"{title}: {size}", *others]
        for side in standings(part):
            lines += ["", *_ends(side, part.level_sets)]
    return "\n".join(lines)


def listing(result: FitResult, row: Hashable) -> str:
    """The tasks or opponents that one row is estimated above p on, at each threshold."""
    lines, claim = [], "likely to beat" if result.games else "likely to get right"
    if result.fractional:
        claim = f"expected to score above p {'against' if result.games else 'on'}"
    for p in result.thresholds:
        columns = result.at(p).above(row)
        count = counted(len(columns), nouns(result.games)[1])
        lines += ["", f"At p = {p:g}, {printable(row)} is {claim} {count}:"]
        lines += [f"  {printable(column)}" for column in columns]
    return "\n".join(lines)


def facts(result: FitResult) -> dict[str, str]:
    """What covers the result, how much was fitted, and the constants of the method paper."""
    row, column, observation = nouns(result.games)
    rows, columns = counted(len(result.rows), row), counted(len(result.columns), column)
    who = f"between {rows}" if result.games else f"by {rows} on {columns}"
    found = {
        "Method": f"{result.guarantee} {fitting.BASIS}" if result.posterior else result.guarantee,
        "Data": f"{counted(result.observations, observation)} {who}, {result.missing:,} missing.",
    }
    if settings := [f"{name} = {_number(value)}" for name, value in result.settings.items()]:
        found["Settings"] = f"{', '.join(settings)}."
    return found


def about(result: FitResult, level_set: LevelSet, verdicts: Verdicts | None) -> Iterator[str]:
    """A level set's title, and sentences on its size, its verdicts and its held-out score."""
    yield f"Threshold {level_set.p:g} ± {level_set.h:g}"
    yield _size_sentence(result, level_set)
    if verdicts:
        yield verdicts.sentence(result, level_set)
    if score := level_set.held_out:
        gains = {result.method: score.gain, "borda": score.borda}
        gains["one answer for every cell"] = score.constant
        shown = ", ".join(f"{name} {gain:.4f}" for name, gain in gains.items())
        yield f"Held-out gain ({score.folds} folds, higher is better): {shown}."


def _size_sentence(result: FitResult, level_set: LevelSet) -> str:
    """How much of the matrix the level set holds."""
    n, d = len(level_set.rows.labels), len(level_set.columns.labels)
    size, guess = int(level_set.row_sizes().sum()), "As a best guess, " * bool(result.posterior)
    total, noun, claim = n * d, "cell", "are estimated above p"
    if result.games:
        total, noun, claim = n * (n - 1) // 2, "pairing", "have a likely winner"
    if result.games and result.fractional:
        claim = "have a side whose expected score, with a draw as ½, is above p"
    return f"{guess}{size:,} of {counted(total, noun)} ({size / total:.1%}) {claim}."


def _ends(side: Standings, level_sets: Sequence[LevelSet]) -> list[str]:
    """The top and the bottom of a ranking, in columns."""
    if not side.ranking.is_ranked:
        return [side.unranked_sentence()]
    places = side.places()
    shown = places if len(places) <= _BEST + _WORST else places[:_BEST] + places[-_WORST:]
    table = side.table(shown, level_sets)
    table[side.noun] = [*map(shortened, table[side.noun])]
    lines = aligned(([heading, *cells] for heading, cells in table.items()), on_the_left=1)
    if len(shown) < len(places):
        lines.insert(1 + _BEST, "...".rjust(lines[0].index("rank") + len("rank")))
    return lines


def _number(value: object) -> str:
    if isinstance(value, list):
        return " × ".join(f"{side:,}" for side in value)
    return f"{value:.4g}" if isinstance(value, float) else str(value)
