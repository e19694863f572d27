"""What one outcome or one winner means. Files and Python sequences share these rules."""

import math
import re
import unicodedata
from collections.abc import Hashable, Mapping
from typing import SupportsFloat

from sohlob_ref._errors import InputError
from sohlob_ref.model import non_negative

_MISSING_WORDS = frozenset(
    {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "\\n", "-", "–", "—", "?", "."}
)
_OUTCOME_WORDS = {
    **dict.fromkeys(("true", "t", "yes", "y", "correct", "right", "pass", "passed"), 1.0),
    **dict.fromkeys(("false", "f", "no", "n", "incorrect", "wrong", "fail", "failed"), 0.0),
    # What a spreadsheet writes for TRUE and FALSE in other languages.
    **dict.fromkeys(("wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar"), 1.0),
    **dict.fromkeys(("falsch", "faux", "falso", "onwaar"), 0.0),
}
# The left player's score.
WINNER_WORDS: Mapping[str, float] = {
    **dict.fromkeys(("left", "1-0"), 1.0),
    **dict.fromkeys(("right", "0-1"), 0.0),
    **dict.fromkeys(("tie", "draw", "tie (bothbad)", "1/2-1/2"), 0.5),
}
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?")

# Sub-Gaussian noise exceeds this many σ with a chance below 10⁻¹³.
_NOISE_REACH = 8


class NotAnOutcomeError(InputError):
    """A value is no number at all, as opposed to a number out of range."""


def folded(text: str) -> str:
    """Drop what never changes a word's meaning: case, outer spaces and typographic forms."""
    return unicodedata.normalize("NFKC", text).replace("−", "-").strip().casefold()


def is_absent(value: object) -> bool:
    """Whether this is None, NaN, or a data frame's marker for no value. Text never is."""
    if value is None or type(value).__name__ in ("NAType", "MaskedConstant"):
        return True
    return bool(value != value)


def is_missing(value: object) -> bool:
    """Whether an outcome is absent, blank, or a word such as NA."""
    return folded(value) in _MISSING_WORDS if isinstance(value, str) else is_absent(value)


def as_number(value: object) -> float | None:
    """Read a number, a percentage, or a word such as yes; None if it is none of these."""
    if not isinstance(value, str):
        return float(value) if isinstance(value, SupportsFloat) else None
    word = folded(value)
    if word in _OUTCOME_WORDS:
        return _OUTCOME_WORDS[word]
    digits = word.removesuffix("%").rstrip()
    if not _NUMBER.fullmatch(digits):
        return None
    number = float(digits.replace(",", "."))
    return number / 100 if word.endswith("%") else number


def outcome_range(sigma: float | None) -> tuple[float, float]:
    """Outcomes lie in [0, 1], unless the user has declared additive noise of level σ."""
    if sigma is None:
        return 0.0, 1.0
    reach = _NOISE_REACH * non_negative("sigma", sigma)
    return 0 - reach, 1 + reach


def outcome(value: object, bounds: tuple[float, float]) -> float:
    """Read one outcome. A missing one is NaN."""
    if is_missing(value):
        return math.nan
    number = as_number(value)
    if number is None:
        raise NotAnOutcomeError(f"the outcome {value!r} is not a number, true/false or yes/no")
    low, high = bounds
    if not low <= number <= high:
        raise InputError(
            f"the outcome {value!r} is outside [{low:g}, {high:g}]; leave a missing value "
            "blank, rescale scores to [0, 1], or give sigma (--sigma) for additive noise"
        )
    return number


def left_score(
    left: Hashable, right: Hashable, winner: object, words: Mapping[str, float] = WINNER_WORDS
) -> float:
    """Read a game's winner as the left player's score: 1, ½ or 0. NaN if a part is missing."""
    if any(is_absent(part) or part == "" for part in (left, right, winner)):
        return math.nan
    by_word = words.get(folded(winner)) if isinstance(winner, str) else None
    by_name = _score_by_name(left, right, winner)
    if by_word is not None and by_name not in (None, by_word) and left != right:
        raise InputError(
            f"the winner {winner!r} is both a player's name and a word for a result; "
            "rename that player"
        )
    score = by_name if by_word is None else by_word
    if score is not None:
        return score
    if is_missing(winner):
        return math.nan
    raise InputError(f"the winner {winner!r} is not left, right, tie, {left!r} or {right!r}")


def is_named(name: object, left: Hashable, right: Hashable) -> bool:
    """Whether this is exactly the label of one of the two players."""
    return any(not is_absent(player) and player == name for player in (left, right))


def _score_by_name(left: Hashable, right: Hashable, winner: object) -> float | None:
    """The left player's score if the winner is a name: exact, or else up to letter case."""
    if is_named(winner, left, right):
        return float(winner == left)
    if not isinstance(winner, str):
        return None
    is_left, is_right = (
        isinstance(player, str) and folded(player) == folded(winner) for player in (left, right)
    )
    return float(is_left) if is_left != is_right else None
