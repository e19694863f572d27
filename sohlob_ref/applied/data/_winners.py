"""From a column of winners to the left player's scores. Files and Python share these rules.

A letter or a number means nothing alone: A is a player, the away team or model A. So a whole column
is read in the one way that accounts for all of its values.
"""

import functools
import math
import re
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from sohlob_ref._errors import InputError
from sohlob_ref.applied.data import _values, spellings
from sohlob_ref.applied.data._values import PLAIN_NUMBERS, UnreadableError, read_each
from sohlob_ref.model import Matrix

_POINTS = r"(\d{0,4}½|1/2|\d{1,4}(?:[.,]\d)?|\.5)f?"
_SCORELINE = re.compile(rf"{_POINTS}[-–—−:]{_POINTS}(?:a\.?e\.?t\.?|ot|ff|\*)?")
_REMARK = re.compile(r"\([^()]*\)")  # As in "tie (bothbad)" and "2-1 (1-0)".


@dataclass(frozen=True)
class Headings:
    """What the names of a game's columns tell, where there are any."""

    left: str = ""
    right: str = ""
    winner: str = ""
    left_leads: bool = False  # A scoreline starts with the left player even if that is away.
    names_first: bool = False  # Numbers that could be names or scores are names.

    @classmethod
    def of(cls, left: object, right: object) -> Self:
        """The names of two columns of a frame. The words left and right keep to the arguments."""
        headings = cls(str(getattr(left, "name", "") or ""), str(getattr(right, "name", "") or ""))
        return cls() if "left" in headings.sides else headings

    @functools.cached_property
    def sides(self) -> tuple[str, str]:
        """The words that tell the left from the right column, such as away and home."""
        for first, second in spellings.SIDES:
            for a, b in ((first, second), (second, first)):
                if _says(self.left, a) and _says(self.right, b):
                    return a, b
        return "", ""

    @property
    def swapped(self) -> bool:
        """Whether the left column is the second side: away, black or model B."""
        return self.sides[::-1] in spellings.SIDES

    @property
    def about_right(self) -> bool:
        """Whether the results are the right player's, as in a column `away_win`."""
        return _says(self.winner, self.sides[1]) and not _says(self.winner, self.sides[0])


def read_winners(
    left: Sequence[Hashable],
    right: Sequence[Hashable],
    winners: Sequence[Any],
    bounds: tuple[float, float],
    headings: Headings,
) -> tuple[Matrix, str]:
    """The left player's scores, and how they were written: as "names", "scores" or in a code."""
    errors: list[UnreadableError] = []

    def attempt(read: Callable[..., float], *columns: Sequence[Any]) -> Matrix | None:
        try:
            return read_each(read, *columns)
        except UnreadableError as error:
            errors.append(error)
            return None

    plain = functools.partial(_plain, headings, _own_words(headings))
    by_name = attempt(plain, left, right, winners)
    is_settled = by_name is not None and headings.names_first
    by_score = None if is_settled else attempt(functools.partial(_score, headings, bounds), winners)
    if by_name is not None:
        _refuse_two_readings(winners, by_name, by_score, "a score and a player's name, so these "
                             "could be names or the left player's scores")  # fmt: skip
        return by_name, "names"
    if by_score is not None:
        return by_score, "scores"

    readings = {
        code: scores
        for code, words in _codes(headings)
        if (scores := attempt(functools.partial(_coded, words), winners)) is not None
    }
    is_numbered = "1" in readings and None not in map(_values.as_number, set(winners))
    if is_numbered and "1" not in headings.sides:
        del readings["1"]  # Without an X, or columns called 1 and 2, these could be points.
    if not readings:
        raise max(errors, key=lambda error: error.index)
    code = next((side for side in headings.sides if side in readings), next(iter(readings)))
    for other in [] if code in headings.sides else readings.values():
        _refuse_two_readings(winners, readings[code], other, "a word for a win and for a loss")
    return readings[code], code


def look_like_games(
    left: Sequence[Hashable], right: Sequence[Hashable], outcomes: Sequence[Any]
) -> bool:
    """Whether outcomes are winners, and not numbers or right/wrong."""
    if set(map(type, outcomes)) <= PLAIN_NUMBERS:
        return False
    words = {_values.folded(word) for word in {y for y in outcomes if isinstance(y, str)}}
    words -= spellings.MISSING
    others = {word for word in words if _values.as_number(word) is None}
    if others & {"left", "tie", "draw"}:
        return "wrong" not in words
    if not others and words != {"right"}:
        return False
    if any(scoreline(word) is not None for word in others):
        return True
    sides = zip(left, right, outcomes, strict=True)
    if others and any(isinstance(y, str) and y in {a, b} for a, b, y in sides):
        return True
    # "right" or "B" could be an answer too. Only players stand on both sides.
    are_players = 3 * shared_names(left, right) >= min(len({*left}), len({*right}))
    codes = spellings.WHO_WON.values()
    return are_players or any(len(word) > 1 and word in code for word in others for code in codes)


def shared_names(left: Sequence[Hashable], right: Sequence[Hashable]) -> int:
    """How many names stand on both sides. Numbers prove nothing."""
    return sum(isinstance(name, str) and not name.isdigit() for name in {*left} & {*right})


def is_draw(word: str) -> bool:
    """Whether this word says that nobody won."""
    word = _REMARK.sub("", word[:100]).strip()
    return word == "=" or _values.simplified(word) in spellings.DRAWS


def points(text: str) -> float | None:
    """Read a number, which may end in ½."""
    half = re.fullmatch(r"(\d{0,9})½|1/2", text.strip())
    return int(half.group(1) or 0) + 0.5 if half else _values.as_number(text)


def scoreline(text: str) -> float | None:
    """The first side's score in 2-1, ½–½ or +/-; None for anything else."""
    compact = "".join(_REMARK.sub("", text[:100]).casefold().split()).replace("⁄", "/")
    match = _SCORELINE.fullmatch(spellings.FORFEITS.get(compact, compact))
    if match is None:
        return None
    first, second = (points(part) or 0 for part in match.groups())
    return 0.5 if first == second else float(first > second)


def _says(name: str, word: str) -> bool:
    return word in _values.words_of(name) or (len(word) > 1 and word in _values.simplified(name))


def _own_words(headings: Headings) -> Mapping[str, float]:
    """A winner may be given by the name of its column, such as model_a or home."""
    words = dict(spellings.WINNERS)
    words.update(zip(spellings.COLOURS.get(headings.sides, ()), (1.0, 0.0), strict=False))
    for name, score in ((headings.left, 1.0), (headings.right, 0.0)):
        if word := _values.folded(name):
            words[word] = words[word.removesuffix("team").rstrip(" _") or word] = score
    return words


def _plain(
    headings: Headings, words: Mapping[Any, float], left: Hashable, right: Hashable, winner: object
) -> float:
    """Read a name, a scoreline, or a word whose meaning needs no code."""
    if _values.is_blank(left) or _values.is_blank(right) or _values.is_blank(winner):
        return math.nan
    by_word = words.get(_caseless(winner))
    by_name = _score_by_name(left, right, winner)
    if by_word is not None and by_name not in (None, by_word) and left != right:
        raise InputError(
            f"the winner {winner!r} is both a player's name and a word for a result; "
            "rename that player"
        )
    score = by_name if by_word is None else by_word
    if score is None and (score := _sideless(winner, headings)) is None:
        raise InputError(f"the winner {winner!r} is not left, right, tie, {left!r} or {right!r}")
    return score


def _sideless(winner: object, headings: Headings) -> float | None:
    """Read what may stand among names and among scores: a draw, a scoreline, or no result."""
    if not isinstance(winner, str):
        return math.nan if _values.is_absent(winner) else None
    is_chess = "white" in headings.sides
    word = _values.folded(winner)
    if word in spellings.MISSING or word in spellings.UNFINISHED or (is_chess and word == "0-0"):
        return math.nan
    if is_draw(winner):
        return 0.5
    score = scoreline(winner)
    right_leads = headings.swapped and (is_chess or not headings.left_leads)
    return 1 - score if score is not None and right_leads else score


def _score(headings: Headings, bounds: tuple[float, float], value: object) -> float:
    if (score := _sideless(value, headings)) is not None:
        return score
    if isinstance(value, str) and _values.folded(value) == "right":
        raise InputError(f"the winner {value!r} stands among scores")
    score = 0.5 if value in ("½", "1/2") else _values.outcome(value, bounds)
    return 1 - score if headings.about_right else score


def _codes(headings: Headings) -> Iterator[tuple[str, Mapping[str, float]]]:
    """Each code, with the left player's score for each of its words."""

    def mirrored(words: Mapping[str, float], wanted: bool) -> Mapping[str, float]:
        return {word: 1 - score for word, score in words.items()} if wanted else words

    for side, words in spellings.WHO_WON.items():
        yield side, mirrored(words, headings.swapped)
    for number, words in enumerate(spellings.HOW_IT_WENT):
        yield f"results {number}", mirrored(words, headings.about_right)


def _coded(words: Mapping[str, float], value: object) -> float:
    word = _values.folded(str(value)).removesuffix(".0")
    if word in words:
        return words[word]
    if _values.is_missing(value) or word in spellings.UNFINISHED:
        return math.nan
    if is_draw(word):
        return 0.5
    known = ", ".join(sorted(words, key=lambda word: (len(word), word))[:6])
    raise InputError(f"the winner {value!r} is not written like those before it ({known})")


def _refuse_two_readings(
    winners: Sequence[Any], scores: Matrix, others: Matrix | None, both: str
) -> None:
    if others is not None and (differ := np.flatnonzero(abs(scores - others) > 0)).size:
        index = int(differ[0])
        cause = f"the winner {winners[index]!r} is both {both}; write left, right or tie"
        raise UnreadableError(index, cause)


def _score_by_name(left: Hashable, right: Hashable, winner: object) -> float | None:
    """The left player's score if the winner is a name: exact, or else up to letter case."""
    if winner in (left, right):
        return float(winner == left)
    left, right, winner = _caseless(left), _caseless(right), _caseless(winner)
    return float(winner == left) if left != right and winner in (left, right) else None


@functools.lru_cache(maxsize=2**16)
def _caseless(name: Hashable) -> Hashable:
    return _values.folded(name) if isinstance(name, str) else name
