"""Counterexamples for Algorithms 1 to 5. Each leaves only its own erratum as printed."""

from typing import Any

import numpy as np

from sohlob_ref.algorithms import (
    EnvelopeFound,
    Event,
    Reading,
    RowsCompared,
    envelope,
    scan_and_update,
    sohlob,
)
from sohlob_ref.errata._common import (
    HALF,
    Counterexample,
    backwards_within_sets,
    broken,
    checked_run,
    constants,
)
from sohlob_ref.model import Level, Truth, halves, relevant_columns, row_loss, staircase


def even_sets() -> Counterexample:
    """Erratum 1."""

    def compute(reading: Reading) -> dict[str, Any]:
        run, report = checked_run([[1], [0]], 0.1, reading)
        M = halves(16, 16, low=0, high=1)
        larger, _ = checked_run(M, 0.1, reading)
        return {
            "partition": run.partition,
            "violated": broken(report, "Lemma B.9", "Lemma C.2", "Lemma C.3"),
            "worst row loss, 16 × 16": row_loss(Truth(M), backwards_within_sets(larger), HALF),
        }

    setting = "M = [[1], [0]] with ρ = 0.1; then 8 rows of ones above 8 rows of zeros."
    return Counterexample(setting, compute(Reading({1})), compute(Reading()))


def lower_neighbour() -> Counterexample:
    """Erratum 2."""
    M = np.array([[1.0], [1.0], [1.0], [0.0]])
    partition = [np.array([i]) for i in range(4)]

    def compute(reading: Reading) -> dict[str, Any]:
        sizes = [
            len(envelope(s, partition, [True] * 4, M, HALF, constants(0.1), reading=reading))
            for s in range(4)
        ]
        return {"Σ|Q|": sum(sizes), "3d": 3 * M.shape[1]}

    setting = "One column (1, 1, 1, 0), with each row an active set and ρ = 0.1."
    return Counterexample(setting, compute(Reading({2})), compute(Reading()))


def right_margin() -> Counterexample:
    """Erratum 3."""
    M = np.array([[1.0], [1.0], [1.0], [0.0], [0.0]])
    Y = np.array([[1.0], [1.0], [1.0], [0.0], [0.09]])
    partition = [np.array([0, 1]), np.array([2, 3]), np.array([4])]

    def compute(reading: Reading) -> dict[str, Any]:
        Q = envelope(1, partition, [True] * 3, Y, HALF, constants(0.1), reading=reading)
        return {"Q": Q.tolist(), "Q*": relevant_columns(M, partition[1], HALF).tolist()}

    setting = "One column in the sets (1, 1), (1, 0), (0), with ρ = 0.1; the last is seen as 0.09."
    return Counterexample(setting, compute(Reading({3})), compute(Reading()))


def scanned_family() -> Counterexample:
    """Erratum 4."""

    def compute(reading: Reading) -> dict[str, Any]:
        run, report = checked_run([[1, 0.5], [0.5, 0]], 0.3, reading)
        return {"partition": run.partition, "violated": broken(report, "Lemma C.2")}

    setting = "M = [[1, ½], [½, 0]] with ρ = 0.3."
    return Counterexample(setting, compute(Reading({4})), compute(Reading()))


def several_levels() -> Counterexample:
    """Erratum 5."""
    M, rho = staircase(7, 7, low=0, high=1), 0.125
    levels = (HALF, Level(15 / 16, 1 / 16))

    def compute(reading: Reading) -> dict[str, Any]:
        events: list[Event] = []
        run = sohlob([M] * 9, levels, constants(rho), reading=reading, observer=events.append)
        found = [event for event in events if isinstance(event, EnvelopeFound)]
        _, report = checked_run(M, rho, reading, levels=levels)
        return {
            "sets": len(run.partition),
            "Σ|Q| of the fine level in round 3": sum(
                len(event.Q) for event in found if (event.l, event.sample) == (1, 6)
            ),
            "3d": 3 * M.shape[1],
            "violated": broken(report, "Property 1", "Property 2"),
        }

    setting = "A 7 × 7 triangle of ones, with ρ = ⅛ and the levels (½, ½) and (15/16, 1/16)."
    smallest = {"root active with the smallest h": constants(rho).is_large(len(M), levels[1].h)}
    return Counterexample(setting, compute(Reading({5})) | smallest, compute(Reading()))


def off_the_good_event() -> Counterexample:
    """Erratum 6. Both readings repair it, so the printed O and I are taken from the graph."""
    Y = np.array([[0.0, 1.0], [0.0, 1.0], [1.0, 0.0]])
    run = sohlob([Y] * 6, HALF, constants(0.1))
    O = np.flatnonzero(run.graph.sum(axis=1) > len(Y) / 2)
    I = np.flatnonzero(run.graph.sum(axis=0) > len(Y) / 2)
    return Counterexample(
        "Every sample is [[0, 1], [0, 1], [1, 0]], with ρ = 0.1.",
        {"O": O.tolist(), "I": I.tolist()},
        {"partition": run.partition},
    )


def complexity() -> Counterexample:
    """Erratum 14."""
    claimed, counted = {}, {}
    for n in (16, 64):
        events: list[Event] = []
        M, everything, G = staircase(n, n, low=0, high=1), np.arange(n), np.zeros((n, n), bool)
        scan_and_update(M, M, everything, everything, G, constants(0.5), observer=events.append)
        sets = [event for event in events if isinstance(event, RowsCompared) and event.used]
        claimed[f"nd(n + d) at n = {n}"] = n * n * (n + n)
        counted[f"comparisons at n = {n}"] = len(sets) * n * n
    return Counterexample("The first scan of an n × n triangle of ones, ρ = ½.", claimed, counted)
