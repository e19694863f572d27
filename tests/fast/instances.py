"""Seeded instances with deep trees and many ties, and what the tests compare runs by."""

from dataclasses import fields
from typing import Any, NamedTuple

import numpy as np

from sohlob_ref import Constants, Level, Run
from sohlob_ref.algorithms import Event, Reading, RowsCompared, RunStarted
from sohlob_ref.model import finite_valued, sample_count, shuffle

KINDS = ("binary", "dyadic", "tenths", "thirds", "gaussian")


class Instance(NamedTuple):
    samples: np.ndarray
    levels: list[Level]
    constants: Constants


def instance(kind: str, seed: int, *, largest: int = 28) -> Instance:
    """ρ is on the grid of the values, so that square sizes put comparisons on their thresholds."""
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    n, d = rng.integers(largest // 3, largest + 1, size=2).tolist()
    step = {"binary": 1, "dyadic": 1 / 8, "tenths": 0.1, "thirds": 1 / 3, "gaussian": 0.25}[kind]
    values = [0, 1] if rng.random() < 0.6 else [k * step for k in range(round(1 / step) + 1)]
    M = shuffle(finite_valued(n, d, values, rng), rng).M
    shape = (sample_count(n, d), n, d)
    if kind == "gaussian":
        samples = M + rng.normal(0, rng.choice([0.01, 0.1]), shape)
    elif kind == "binary":
        samples = abs(M - (rng.random(shape) < rng.choice([0, 0.01, 0.05])))
    else:
        samples = M + step * rng.integers(-1, 2, shape) * (rng.random(shape) < rng.random() / 2)
    rho = {"tenths": [0.15, 0.2, 0.3], "thirds": [1 / 6, 1 / 3]}.get(kind, [0.125, 0.25, 0.5])
    lambda1 = rng.choice([1, 1, 0.25]) if kind != "binary" else 1
    constants = Constants(rng.choice(rho) * lambda1**0.5, rng.choice([0, 0, 1, 2.5, 4]), lambda1)
    pool = [Level(0.5, 0.5), Level(0.5, 0.25), Level(0.7, 0.3), Level(0.25, 0.25)]
    levels = [pool[l] for l in rng.choice(4, size=rng.choice([1, 1, 2, 3]), p=[0.7, 0.1, 0.1, 0.1])]
    return Instance(lambda1 * samples, levels, constants)


def reading_for(seed: int) -> Reading | str:
    """The repaired reading half of the time; otherwise the printed one, or a single erratum."""
    others: list[Reading | str] = ["printed", *(Reading({erratum}) for erratum in range(1, 6))]
    return others[seed // 2 % len(others)] if seed % 2 else "repaired"


def outcome(run: Run) -> tuple[Any, ...]:
    """A run as plain values."""
    return run.partition, run.depth, run.pi.tolist(), np.argwhere(run.graph).tolist()


def story(events: list[Event]) -> list[tuple[Any, ...]]:
    """The events that every engine emits after the first, as plain values."""
    return [
        (type(event).__name__, *(_plain(getattr(event, field.name)) for field in fields(event)))
        for event in events
        if not isinstance(event, RowsCompared | RunStarted)
    ]


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return [_plain(each) for each in value]
    return value.tolist() if isinstance(value, np.ndarray) else value
