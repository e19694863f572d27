"""Checks on the values of a saved fit. Each raises a ValueError that names the field."""

import math
import reprlib
from typing import Any, TypeVar

MAX_DEPTH = 50
TOO_DEEP = f"its lists and objects are nested more than {MAX_DEPTH} deep"

_LARGEST = 2**63 - 1
_KINDS = {str: "text", bool: "true or false", int: "a whole number", list: "a list"}

Kind = TypeVar("Kind")


def check_shallow_and_finite(document: dict[str, Any]) -> None:
    """Refuse deep nesting, NaN and the infinities, wherever they stand."""
    waiting: list[tuple[str, Any, int]] = [("", document, 1)]
    while waiting:
        name, container, depth = waiting.pop()
        if depth > MAX_DEPTH:
            raise ValueError(TOO_DEEP)
        named = isinstance(container, dict)
        for field, value in container.items() if named else ((name, each) for each in container):
            if isinstance(value, dict | list | tuple):
                waiting.append((field, value, depth + 1))
            elif isinstance(value, float) and not math.isfinite(value):
                raise ValueError(f"{field!r} holds {value}, which is not a finite number")


def of_kind(kind: type[Kind], name: str, value: object) -> Kind:
    """The value, if it is of this kind. True and false are no numbers."""
    if not isinstance(value, kind) or (kind is int and isinstance(value, bool)):
        raise unexpected(name, value, _KINDS.get(kind, "an object"))
    return value


def count(name: str, value: object, least: int = 0, most: int = _LARGEST) -> int:
    """A whole number within bounds."""
    whole = of_kind(int, name, value)
    if not least <= whole <= most:
        raise unexpected(name, value, f"a whole number from {least} to {most:,}")
    return whole


def number(name: str, value: object) -> float:
    """A number that fits a float."""
    if isinstance(value, float) or (type(value) is int and abs(value) <= _LARGEST):
        return float(value)
    raise unexpected(name, value, "a number of ordinary size")


def unexpected(name: str, value: object, wanted: str) -> ValueError:
    """The error for a value that is not what its field holds."""
    return ValueError(f"{name!r} holds {reprlib.repr(value)}, where {wanted} belongs")
