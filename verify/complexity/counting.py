"""Instances that split, and the operations that each engine spends on them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sohlob_ref import Constants, Level, Run, sohlob
from sohlob_ref.algorithms import (
    EnvelopeFound,
    Event,
    RoundFinished,
    RoundStarted,
    RowsCompared,
    Trisected,
)
from sohlob_ref.fast._operation_count import Work
from sohlob_ref.fast._sohlob import run_counted
from sohlob_ref.model import Indices, LazySamples, Matrix, sample_count, shuffle, staircase


class Instance(NamedTuple):
    samples: LazySamples
    levels: list[Level]
    constants: Constants


def on_the_good_event(M: Matrix, m: int = 1, rho: float = 1.0) -> Instance:
    """M shuffled, with m different levels and noise so small that no sum can leave its bound."""
    n, d = M.shape
    M, bound = shuffle(M, 0).M, 0.9 * rho / max(n, d) ** 0.5

    def sample(k: int) -> Matrix:
        return M + np.random.default_rng(k).uniform(-bound, bound, M.shape)

    levels = [Level(0.5 + l / 1000, 0.48) for l in range(m)]
    return Instance(LazySamples(sample_count(n, d), sample), levels, Constants(rho, 1, 1))


def steps(n: int, d: int, m: int = 1, rho: float = 1.0) -> Instance:
    """The staircase from 0 to 1, on which every level has work to do."""
    return on_the_good_event(staircase(n, d, low=0, high=1), m, rho)


@dataclass
class Envelope:
    """One call of Algorithm 5 in the literal engine, with the scan that may have followed it."""

    k: int
    l: int
    rows: int
    columns: int
    offered: int = 0
    distinct: set[bytes] = field(default_factory=set)


class LiteralCounter:
    """An observer that counts what Algorithms 1 to 5 do, from their events."""

    def __init__(self) -> None:
        self.work = Work()
        self.envelopes: list[Envelope] = []
        self.active_sizes: list[list[int]] = []  # After each round.
        self._partition: Sequence[Indices] = []
        self._k = 0

    def __call__(self, event: Event) -> None:
        match event:
            case RoundStarted(k, partition):
                self._k, self._partition = k, partition
            case EnvelopeFound(t, l, Q):
                self.envelopes.append(Envelope(self._k, l, len(self._partition[t]), len(Q)))
            case RowsCompared(E, Q_prime, used):
                self._count_set(len(E), Q_prime, used)
            case Trisected(t):
                self.work.words += len(self._partition[t]) ** 2
            case RoundFinished(_, partition, v):
                self.active_sizes.append([len(E) for E, on in zip(partition, v, strict=True) if on])

    def _count_set(self, rows: int, Q_prime: Indices, used: bool) -> None:
        envelope = self.envelopes[-1]
        envelope.offered += 1
        if used:
            envelope.distinct.add(Q_prime.tobytes())
            self.work.sets += 1
            self.work.additions += rows * len(Q_prime)
            self.work.comparisons += rows * rows


def watch_literal(instance: Instance) -> tuple[Run, LiteralCounter]:
    """Run the literal engine under a counter."""
    counter = LiteralCounter()
    return sohlob(*instance, observer=counter), counter


def count(engine: str, instance: Instance) -> tuple[Run, Work]:
    """Run "literal", "graph" or "median"."""
    if engine != "literal":
        return run_counted(*instance, variant=engine)
    run, counter = watch_literal(instance)
    return run, counter.work


def exponent(sizes: Sequence[int], counts: Sequence[int]) -> float:
    """The slope of the least-squares line through the counts, on logarithmic axes."""
    return float(np.polyfit(np.log(sizes), np.log(counts), 1)[0])
