"""Counterexamples for Algorithms 1 to 5. Each leaves only its own erratum as printed."""

import numpy as np

from sohlob_ref import algorithms
from sohlob_ref.algorithms import EnvelopeFound, Event, RowsCompared, envelope, sohlob
from sohlob_ref.errata import _common
from sohlob_ref.errata._common import HALF, Figures, broken, checked_run, constants, example, only
from sohlob_ref.model import Level, Truth, halves, relevant_columns, row_loss, staircase


@example("M = [[1], [0]] with ρ = 0.1; then 8 rows of ones above 8 rows of zeros.")
def even_sets(printed: bool) -> Figures:
    run, report = checked_run([[1], [0]], 0.1, only(1, printed))
    M = halves(16, 16, low=0, high=1)
    larger, _ = checked_run(M, 0.1, only(1, printed))
    return {
        "partition": run.partition,
        "violated": broken(report, "Lemma B.9", "Lemma C.2", "Lemma C.3"),
        "worst row loss, 16 × 16": row_loss(Truth(M), _common.backwards_within_sets(larger), HALF),
    }


@example("One column (1, 1, 1, 0), with each row an active set and ρ = 0.1.")
def lower_neighbour(printed: bool) -> Figures:
    M, reading = np.array([[1.0], [1.0], [1.0], [0.0]]), only(2, printed)
    sets, v = [np.array([i]) for i in range(4)], [True] * 4
    found = [envelope(s, sets, v, M, HALF, constants(0.1), reading=reading) for s in range(4)]
    return {"Σ|Q|": sum(map(len, found)), "3d": 3 * M.shape[1]}


@example("One column in the sets (1, 1), (1, 0), (0), with ρ = 0.1; the last is seen as 0.09.")
def right_margin(printed: bool) -> Figures:
    M = np.array([[1.0], [1.0], [1.0], [0.0], [0.0]])
    Y = np.array([[1.0], [1.0], [1.0], [0.0], [0.09]])
    partition = [np.array([0, 1]), np.array([2, 3]), np.array([4])]
    Q = envelope(1, partition, [True] * 3, Y, HALF, constants(0.1), reading=only(3, printed))
    return {"Q": Q.tolist(), "Q*": relevant_columns(M, partition[1], HALF).tolist()}


@example("M = [[1, ½], [½, 0]] with ρ = 0.3.")
def scanned_family(printed: bool) -> Figures:
    run, report = checked_run([[1, 0.5], [0.5, 0]], 0.3, only(4, printed))
    return {"partition": run.partition, "violated": broken(report, "Lemma C.2")}


@example("A 7 × 7 triangle of ones, with ρ = ⅛ and the levels (½, ½) and (15/16, 1/16).")
def several_levels(printed: bool) -> Figures:
    M, rho, reading = staircase(7, 7, low=0, high=1), 0.125, only(5, printed)
    levels = (HALF, Level(15 / 16, 1 / 16))
    events: list[Event] = []
    run = sohlob([M] * 9, levels, constants(rho), reading=reading, observer=events.append)
    found = [e.Q for e in events if isinstance(e, EnvelopeFound) and (e.l, e.sample) == (1, 6)]
    _, report = checked_run(M, rho, reading, levels=levels)
    smallest = {"root active with the smallest h": constants(rho).is_large(len(M), levels[1].h)}
    return {
        "sets": len(run.partition),
        "Σ|Q| of the fine level in round 3": sum(map(len, found)),
        "3d": 3 * M.shape[1],
        "violated": broken(report, "Property 1", "Property 2"),
    } | (smallest if printed else {})


@example("Every sample is [[0, 1], [0, 1], [1, 0]], with ρ = 0.1.")
def off_the_good_event(printed: bool) -> Figures:
    """Both readings repair this, so the printed O and I are taken from the graph."""
    Y = np.array([[0.0, 1.0], [0.0, 1.0], [1.0, 0.0]])
    run = sohlob([Y] * 6, HALF, constants(0.1))
    O = np.flatnonzero(run.graph.sum(axis=1) > len(Y) / 2)
    I = np.flatnonzero(run.graph.sum(axis=0) > len(Y) / 2)
    return {"O": O.tolist(), "I": I.tolist()} if printed else {"partition": run.partition}


@example("The first scan of an n × n triangle of ones, ρ = ½.")
def complexity(printed: bool) -> Figures:
    if printed:
        return {f"nd(n + d) at n = {n}": n * n * (n + n) for n in (16, 64)}
    return {f"comparisons at n = {n}": _sets_scanned(n) * n * n for n in (16, 64)}


def _sets_scanned(n: int) -> int:
    events: list[Event] = []
    M, E, G = staircase(n, n, low=0, high=1), np.arange(n), np.zeros((n, n), bool)
    algorithms.scan_and_update(M, M, E, E, G, constants(0.5), observer=events.append)
    return sum(isinstance(event, RowsCompared) and event.used for event in events)
