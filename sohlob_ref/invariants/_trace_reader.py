"""Plain data to a trace. What cannot be judged is refused here; what is merely wrong is not."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from sohlob_ref._errors import InputError
from sohlob_ref.algorithms import as_levels
from sohlob_ref.invariants._trace import Envelope, Round, Scan, Step, Trace
from sohlob_ref.model import (
    Constants,
    Indices,
    Level,
    Matrix,
    Truth,
    as_indices,
    as_matrix,
    as_ranks,
    whole,
)

FORMAT, VERSION = "sohlob-trace", 1


class _Node:
    """A JSON value that knows its path, so that an error can name it."""

    def __init__(self, value: Any, path: str) -> None:
        self.value, self.path = value, path

    def __getitem__(self, key: str) -> "_Node":
        if key not in self.fields():
            raise InputError(f'{self.path} has no "{key}"')
        return _Node(self.value[key], f"{self.path}.{key}")

    def optional(self, key: str) -> "_Node | None":
        return None if self.fields().get(key) is None else self[key]

    def fields(self) -> dict[str, Any]:
        if not isinstance(self.value, dict):
            raise InputError(f"{self.path} must be an object")
        return self.value

    def items(self, count: int | None = None) -> list["_Node"]:
        if not isinstance(self.value, list) or count not in (None, len(self.value)):
            raise InputError(f"{self.path} must be a list" + f" of {count}" * (count is not None))
        return [_Node(item, f"{self.path}[{k}]") for k, item in enumerate(self.value)]

    def among(self, allowed: Collection[int], what: str) -> int:
        if whole(self.path, self.value, least=0) not in allowed:
            raise InputError(f"{self.path} is {self.value}, which is not {what}")
        return int(self.value)

    def flag(self) -> bool:
        if self.value not in (0, 1):
            raise InputError(f"{self.path} must be true or false")
        return bool(self.value)

    def subset(self, size: int) -> Indices:
        members = np.unique(as_indices(self.path, self.value, size))
        if len(members) < len(self.value):
            raise InputError(f"{self.path} is a set, but repeats a member")
        return members

    def matrix(self, n: int, d: int) -> Matrix:
        matrix = as_matrix(self.path, self.value)
        if matrix.shape != (n, d):
            raise InputError(f"{self.path} has shape {matrix.shape}, not {(n, d)}")
        return matrix


def trace_from_json(document: Any) -> Trace:
    """The trace that this plain data describes, or an error that names the faulty field."""
    root = _Node(document, "trace")
    if root.fields().get("format") != FORMAT:
        raise InputError(f'this is not a trace: its "format" must be "{FORMAT}"')
    if root["version"].value != VERSION:
        found = root["version"].value
        raise InputError(f"the trace has version {found!r}; this release reads version {VERSION}")
    trace = _setting(root)
    rounds: list[Round] = []
    for node in root["rounds"].items():
        sets_before = rounds[-1].partition if rounds else [np.arange(trace.n)]
        rounds.append(_round(node, sets_before, trace))
    pi = None if root["pi"].value is None else as_ranks("trace.pi", root["pi"].value, trace.n)
    return replace(trace, rounds=rounds, pi=pi)


def _setting(root: _Node) -> Trace:
    n, d = whole("trace.n", root["n"].value), whole("trace.d", root["d"].value)
    levels = as_levels([Level(x["p"].value, x["h"].value) for x in root["levels"].items()])
    constants = Constants(*(root["constants"][key].value for key in ("rho", "gamma", "lambda1")))
    if not all(key.isdecimal() for key in root["samples"].fields()):
        raise InputError('the keys of trace.samples must be indices, such as "0"')
    samples = {int(key): root["samples"][key].matrix(n, d) for key in root["samples"].fields()}
    truth = None
    if known := root.optional("truth"):
        truth = Truth(known["M"].matrix(n, d), known["pi"].value, known["eta"].value)
    reading = str(root.fields().get("reading", "repaired"))
    return Trace(n, d, levels, constants, reading, samples, truth=truth)


def _round(node: _Node, sets_before: Sequence[Indices], trace: Trace) -> Round:
    occupied = [t for t, E in enumerate(sets_before) if len(E)]
    steps = [_step(step, occupied, trace) for step in node["steps"].items()]
    if len({step.t for step in steps}) < len(steps):
        raise InputError(f"{node.path}.steps treats a set twice")
    partition = [E.subset(trace.n) for E in node["partition"].items()]
    return Round(steps, partition, [v.flag() for v in node["active"].items(len(partition))])


def _step(node: _Node, occupied: Sequence[int], trace: Trace) -> Step:
    t = node["set"].among(occupied, "the position of a non-empty set before this round")
    envelopes = [_envelope(found, trace) for found in node["envelopes"].items()]
    if len({found.l for found in envelopes}) < len(envelopes):
        raise InputError(f"{node.path}.envelopes treats a level twice")
    if (parts := node.optional("trisection")) is None:
        return Step(t, envelopes)
    O, P, I = (part.subset(trace.n) for part in parts.items(3))
    return Step(t, envelopes, (O, P, I))


def _envelope(node: _Node, trace: Trace) -> Envelope:
    scan = node.optional("scan")
    return Envelope(
        l=node["level"].among(range(len(trace.levels)), "the index of a level"),
        Q=node["columns"].subset(trace.d),
        sample=_sample(node["sample"], trace),
        scan=_scan(scan, trace) if scan else None,
    )


def _scan(node: _Node, trace: Trace) -> Scan:
    ends = [end.value for edge in node["edges"].items() for end in edge.items(2)]
    edges = as_indices(f"each of {node.path}.edges", ends, trace.n).reshape(-1, 2)
    return Scan(_sample(node["column_sample"], trace), _sample(node["row_sample"], trace), edges)


def _sample(node: _Node, trace: Trace) -> int:
    return node.among(trace.samples, "a key of trace.samples")
