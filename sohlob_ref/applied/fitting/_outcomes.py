"""Whole sequences of outcomes or winners as numbers, with NaN where one is missing."""

import functools
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from sohlob_ref._errors import InputError
from sohlob_ref.applied.fitting import _values
from sohlob_ref.model import Matrix

_PLAIN_NUMBERS = {bool, int, float}


def answer_outcomes(values: Sequence[Any], bounds: tuple[float, float]) -> Matrix:
    """Read numbers, booleans, and words such as yes and no."""
    if set(map(type, values)) <= _PLAIN_NUMBERS:
        numbers = np.array(values)
        if not ((numbers < bounds[0]) | (numbers > bounds[1])).any():
            return numbers.astype(np.float64)
    return _read_each(functools.partial(_values.outcome, bounds=bounds), values)


def game_outcomes(
    left: Sequence[Hashable],
    right: Sequence[Hashable],
    winners: Sequence[Any],
    bounds: tuple[float, float],
) -> Matrix:
    """The left player's scores, from left/right/tie, the winners' names, or the scores.

    Players may be numbered, so whether numbers are names or scores is settled for all at once.
    """
    if any(_is_word(winner) for winner in winners):
        return _read_each(_values.left_score, left, right, winners)
    by_name = _attempt(lambda: _read_each(_values.left_score, left, right, winners))
    by_score = _attempt(lambda: answer_outcomes(winners, bounds))
    if isinstance(by_name, InputError):
        if isinstance(by_score, InputError):
            raise InputError(f"as names, {by_name}; as scores, {by_score}")
        return by_score
    if not isinstance(by_score, InputError) and not np.array_equal(by_name, by_score, True):
        raise InputError(
            "the winners could be players' names or the left player's scores; "
            "give 'left', 'right' or 'tie' instead"
        )
    return by_name


def look_like_games(
    left: Sequence[Hashable], right: Sequence[Hashable], outcomes: Sequence[Any]
) -> bool:
    """Whether outcomes are left/right/tie or players' names, and not numbers or right/wrong."""
    if set(map(type, outcomes)) <= _PLAIN_NUMBERS:
        return False
    words = {_values.folded(word) for word in {y for y in outcomes if isinstance(y, str)}}
    words = {word for word in words if not _values.is_missing(word)}
    if words & _values.WINNER_WORDS.keys():
        return "wrong" not in words
    if all(_values.as_number(word) is not None for word in words):
        return False
    sides = zip(left, right, outcomes, strict=True)
    return any(isinstance(y, str) and _values.is_named(y, a, b) for a, b, y in sides)


def _is_word(value: object) -> bool:
    if not isinstance(value, str):
        return False
    is_winner_word = _values.folded(value) in _values.WINNER_WORDS
    return is_winner_word or (_values.as_number(value) is None and not _values.is_missing(value))


def _attempt(read: Callable[[], Matrix]) -> Matrix | InputError:
    try:
        return read()
    except InputError as error:
        return error


def _read_each(read: Callable[..., float], *columns: Sequence[Any]) -> Matrix:
    """Apply `read` to each observation, and say which one it refuses."""
    cached = functools.lru_cache(maxsize=2**16)(read)
    numbers = np.empty(len(columns[0]))
    for index, values in enumerate(zip(*columns, strict=True)):
        try:
            numbers[index] = cached(*values)
        except InputError as error:
            raise InputError(f"at index {index}, {error}") from None
        except (TypeError, OverflowError):
            raise InputError(f"at index {index}, {values[-1]!r} is not an outcome") from None
    return numbers
