"""Text that repeats a failing call when it is pasted."""

import os
import shlex
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sohlob_ref.conformance._answers import listed
from sohlob_ref.conformance._case import ARGUMENTS, Answer, Case, to_json
from sohlob_ref.conformance.runners import import_lines, request_line

_SCRIPT_START = "import numpy as np"
_UNBOUND = "# First bind your function to `candidate`."


@dataclass(frozen=True)
class Reproducer:
    """Knows the candidate as a program's `words`, or as a function's `target` if it has one.

    `options` are those of `conform` that differ from their defaults.
    """

    target: str | None = None
    words: Sequence[str] = ()
    options: Mapping[str, Any] = field(default_factory=dict)

    @property
    def sparse(self) -> bool:
        return "sparse" in self.options

    def script(self, cases: Sequence[Case]) -> str:
        """The calls themselves, in one process, with their inputs written out."""
        if self.words:
            return as_shell(cases, self.words, self.sparse)
        return as_python(cases, self.target, self.sparse)

    def rerun(self, names: Sequence[str], seed: int) -> str:
        """One line that builds these cases again, and runs nothing else."""
        kept = {k: v for k, v in self.options.items() if k in ("routine", "sparse", "timeout")}
        return self._line(kept | {"rung": ",".join(names), "seed": seed})

    def again(self) -> str:
        """One line that repeats the whole run."""
        return self._line(self.options)

    def _line(self, options: Mapping[str, Any]) -> str:
        """A command if it can name the candidate and the input, and otherwise Python."""
        has_name, is_in_memory = (
            self.words or self.target,
            isinstance(options.get("input"), Mapping),
        )
        if has_name and not is_in_memory:
            words = [self.target] if self.target else ["--command", shlex.join(self.words)]
            for name, value in options.items():
                words += [f"--{name}"] if value is True else [f"--{name}", str(value)]
            return shlex.join(["sohlob", "conform", *words])
        subject = f"command={list(self.words)!r}" if self.words else repr(self.target)
        texts = {name: repr(value) for name, value in options.items() if name != "input"}
        if "input" in options:
            texts["input"] = "data" if is_in_memory else repr(os.fspath(options["input"]))
        arguments = [subject if has_name else "candidate", *map("=".join, texts.items())]
        call = f"from sohlob_ref.conformance import conform; print(conform({', '.join(arguments)}))"
        return call + f"  {_UNBOUND}" * (not has_name) + "  # `data` is your input." * is_in_memory


def as_python(cases: Sequence[Case], target: str | None, sparse: bool = False) -> str:
    """A script that needs NumPy and the candidate only. It prints the answer to the last case."""
    lines = [_SCRIPT_START]
    lines += import_lines(target) if target else [_UNBOUND]
    for position, case in enumerate(cases, start=1):
        for name, value in case.arguments(sparse).items():
            lines += _assignment(name, value)
        call = f"candidate({', '.join(ARGUMENTS[case.routine])})"
        lines.append(f"print({call})" if position == len(cases) else call)
    if cases[-1].expected is not None:
        lines.append(f"# expected: {brief(to_json(cases[-1].expected))}")
    return "\n".join(lines)


def as_shell(cases: Sequence[Case], words: Sequence[str], sparse: bool = False) -> str:
    """One line for a POSIX shell, which sends the very bytes that the program got."""
    requests = [b"".join(request_line(case, sparse)).decode().rstrip() for case in cases]
    return f"printf '%s\\n' {shlex.join(requests)} | {shlex.join(words)}"


def through_file(reproduction: str) -> str:
    """Save a reproduction in a new temporary file, and give what to paste in its place."""
    is_python = reproduction.startswith((_SCRIPT_START, "from "))
    handle, path = tempfile.mkstemp(".py" if is_python else ".sh", "sohlob-conform-")
    with open(handle, "w", encoding="utf-8") as file:
        file.write(reproduction + "\n")
    if not is_python:
        return f"sh {shlex.quote(path)}"
    lines = [_UNBOUND] if _UNBOUND in reproduction else []
    return "\n".join([*lines, f"exec(open({path!r}, encoding='utf-8').read())  # In Python."])


def brief(answer: Answer) -> str:
    """An answer on one line, with a graph as its edges, and only the start of a long list."""
    parts = []
    for name, value in answer.items():
        if value is None:
            continue
        if name in ("graph", "G"):
            edges = np.argwhere(value)
            shown = " ".join(f"{i}→{j}" for i, j in edges[:24])
            parts.append(
                f"edges {shown or 'none'}" + f" … ({len(edges)} in all)" * (len(edges) > 24)
            )
        elif name == "R":
            parts.append(f"R {listed(np.array(value, dtype=int))}")
        else:
            parts.append(f"{name} {listed(value) if isinstance(value, list) else value}")
    return ", ".join(parts) or "a matrix that is too large to show"


def _assignment(name: str, value: Any) -> list[str]:
    if not isinstance(value, np.ndarray) or value.ndim < 3:
        return [f"{name} = {_literal(value)}"]
    filled = [f"{name}[{k}] = {Y.tolist()}" for k, Y in enumerate(value) if Y.any()]
    return [f"{name} = np.zeros({value.shape})", *filled]


def _literal(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"np.array({value.tolist()}{f', np.{value.dtype}' * (value.size == 0)})"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{name!r}: {_literal(each)}" for name, each in value.items()) + "}"
    return f"[{', '.join(map(_literal, value))}]" if isinstance(value, list) else repr(value)
