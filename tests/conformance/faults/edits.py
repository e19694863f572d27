"""Faulty implementations: each is `correct/plain.py` with one slip.

A fault's name and description become the `id` and `catches` of its vector. Each pair of strings is
a piece of the correct text, which must occur exactly once, and what replaces it.
"""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

SOURCE = (Path(__file__).parents[1] / "correct" / "plain.py").read_text(encoding="utf-8")


@dataclass(frozen=True)
class Fault:
    name: str
    routine: str
    description: str
    edits: tuple[str, ...]

    @cached_property
    def source(self) -> str:
        text = SOURCE
        for old, new in zip(self.edits[::2], self.edits[1::2], strict=True):
            if text.count(old) != 1:
                raise ValueError(f"{self.name}: {old!r} occurs {text.count(old)} times")
            text = text.replace(old, new)
        return text

    @cached_property
    def functions(self) -> dict[str, Any]:
        namespace: dict[str, Any] = {}
        exec(compile(self.source, self.name, "exec"), namespace)
        return namespace | {"sohlob": namespace["candidate"]}


def faults(routine: str, *rows: tuple[str, ...]) -> list[Fault]:
    return [Fault(name, routine, description, tuple(edits)) for name, description, *edits in rows]


def before(line: str, statement: str, depth: int) -> tuple[str, str]:
    return line, f"{statement}\n{'    ' * depth}{line}"


def observed_mean(block: str, axis: int) -> str:
    return f"{block}.sum(axis={axis}) / np.maximum(1, ({block} != 0).sum(axis={axis}))"
