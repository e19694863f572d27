"""Make a failing case smaller and plainer while it goes on failing."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np

from sohlob_ref.conformance._case import OF_EACH_DRAW, OF_EACH_OBSERVATION, RANKS, SAMPLES, Case
from sohlob_ref.model import Mask, ceil_log2, sample_count

Step: TypeAlias = Callable[[Case], Case | None]
"""A simplification, which gives None where it would change nothing."""


_PLAIN = {"gamma": 0.0, "sigma": 0.5, "delta": 0.05, "lambda0": 1.0}
_MOST_SPANS = 30  # Of one list in one pass. Otherwise single observations would use up the tries.


def shrink(case: Case, accept: Callable[[Case], Case | None], tries: int) -> Case:
    """Take each step that `accept` allows. The limit is a count, so the result is repeatable."""
    while True:
        before = case
        for step in _steps(case):
            simpler = step(case)
            if simpler is None:
                continue
            if tries == 0:
                return case
            tries -= 1
            case = accept(simpler) or case
        if case is before:
            return case


def _steps(case: Case) -> Iterator[Step]:
    """Large steps first. Spans run from last to first, so a removal leaves the others valid."""
    n, d = case.shape
    for name in ("levels", "E", "Q", "Q_prime"):
        for span in spans(len(case.inputs.get(name, ()))):
            yield partial(_without_members, name, span)
    if case.routine == "sohlob":
        yield from (partial(_without_lines, 2, span) for span in spans(d))
        yield from (partial(_without_lines, 1, span) for span in spans(n))
        yield _without_spare_samples
    if case.truth is not None:
        return
    yield from (partial(_plain, name, value) for name, value in _PLAIN.items())
    if "n" in case.inputs:
        yield from _steps_of_a_stage(case)
        return
    matrices = [(name, ()) for name in (*SAMPLES[1:], "G") if name in case.inputs]
    samples = [("samples", (k,)) for k in range(len(case.inputs.get("samples", ())))]
    places: list[tuple[str, tuple[int, ...]]] = [*matrices, *samples[::-1]]
    for grain in (0, 1, 4, 64):
        yield from (partial(_rounded, name, place, grain) for name, place in places)
    for grain in (0, 4, 256):
        for name, place in places:
            yield from (partial(_rounded, name, (*place, i), grain) for i in range(n))


def _steps_of_a_stage(case: Case) -> Iterator[Step]:
    for fields in (OF_EACH_DRAW, OF_EACH_OBSERVATION):
        count = len(case.inputs.get(fields[0], ()))
        yield partial(_without_entries, fields, range(count))
    for label in reversed(range(min(sample_count(*case.shape), _MOST_SPANS))):
        yield partial(_without_sample, label)
    for side, size in enumerate(case.shape[: 1 + ("d" in case.inputs)]):
        for span in itertools.islice(spans(size), _MOST_SPANS // 3):
            yield partial(_without_observed_lines, side, span)
    for fields in (OF_EACH_DRAW, OF_EACH_OBSERVATION):
        for span in itertools.islice(spans(len(case.inputs.get(fields[0], ()))), _MOST_SPANS):
            yield partial(_without_entries, fields, span)
    if "values" in case.inputs:
        yield from (partial(_rounded, "values", (), grain) for grain in (1, 4, 256))
    if "k" in case.inputs:
        yield lambda case: _plain("k", int(case.inputs["labels"].max(initial=0)) + 1, case)


def spans(count: int) -> Iterator[range]:
    """Halves, quarters and so on, down to single positions."""
    width = count // 2
    while width:
        yield from (range(start, start + width) for start in range(count - width, -1, -width))
        width //= 2


def _plain(name: str, value: float, case: Case) -> Case | None:
    return None if case.inputs.get(name, value) == value else case.changed(**{name: value})


def _keeping(case: Case, fields: tuple[str, ...], keep: Mask) -> Case:
    """Lists that belong together lose the same positions."""
    return case.changed(**{name: case.inputs[name][keep] for name in fields if name in case.inputs})


def _without_entries(fields: tuple[str, ...], span: range, case: Case) -> Case | None:
    keep = np.ones(len(case.inputs.get(fields[0], ())), dtype=bool)
    keep[span.start : span.stop] = False
    return None if keep.all() else _keeping(case, fields, keep)


def _without_sample(label: int, case: Case) -> Case | None:
    keep = case.inputs.get("labels", np.zeros(0)) != label
    return None if keep.all() else _keeping(case, OF_EACH_OBSERVATION, keep)


def _without_observed_lines(side: int, span: range, case: Case) -> Case | None:
    """Without some rows, or columns, or players, and without what was observed in them."""
    size = case.shape[side]
    if span.stop > size or len(span) == size:
        return None
    names = (
        ("rows", "columns", "diagonal")
        if "d" not in case.inputs
        else ("rows", "columns")[side : side + 1]
    )
    for name in (name for name in names if name in case.inputs):
        at = case.inputs[name]
        case = case.changed(**{name: at - len(span) * (at >= span.stop)})
        fields = OF_EACH_DRAW if name == "diagonal" else OF_EACH_OBSERVATION
        case = _keeping(case, fields, (at < span.start) | (at >= span.stop))
    orders = [name for name in RANKS if RANKS[name] == side and name in case.inputs]
    ranks = {name: np.delete(case.inputs[name], span).argsort().argsort() for name in orders}
    case = case.changed(**ranks, **{"nd"[side]: size - len(span)})
    k = case.inputs.get("k", sample_count(*case.shape))  # A smaller matrix has fewer samples.
    for fields, name in ((OF_EACH_OBSERVATION, "labels"), (OF_EACH_DRAW, "diagonal_labels")):
        case = _keeping(case, fields, case.inputs[name] < k) if name in case.inputs else case
    return case


def _without_members(name: str, span: range, case: Case) -> Case | None:
    members = case.inputs[name]
    kept = [member for position, member in enumerate(members) if position not in span]
    return case.changed(**{name: kept}) if 0 < len(kept) < len(members) else None


def _without_lines(axis: int, span: range, case: Case) -> Case | None:
    samples = case.inputs["samples"]
    if span.stop > samples.shape[axis] or len(span) == samples.shape[axis]:
        return None
    truth = None if case.truth is None else np.delete(case.truth, span, axis - 1)
    return replace(case.changed(samples=np.delete(samples, span, axis)), truth=truth)


def _without_spare_samples(case: Case) -> Case | None:
    needed, samples = 3 * max(1, ceil_log2(case.shape[0])), case.inputs["samples"]
    return case.changed(samples=samples[:needed]) if len(samples) > needed else None


def _rounded(name: str, place: tuple[int, ...], grain: int, case: Case) -> Case | None:
    """Round part of an array to multiples of 1/grain, or to 0 if the grain is 0."""
    array = case.inputs[name].copy()
    if any(index >= size for index, size in zip(place, array.shape, strict=False)):
        return None
    array[place] = np.round(array[place] * grain) / grain + 0.0 if grain else 0
    return None if np.array_equal(array, case.inputs[name]) else case.changed(**{name: array})
