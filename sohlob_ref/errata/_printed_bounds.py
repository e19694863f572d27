"""Counterexamples to bounds and definitions. The printed formula stands beside the repaired one."""

import math
from itertools import product

import numpy as np

from sohlob_ref import model
from sohlob_ref.algorithms import REPAIRED
from sohlob_ref.errata._common import (
    HALF,
    Figures,
    backwards_within_sets,
    checked_run,
    constants,
    example,
)
from sohlob_ref.invariants import check
from sohlob_ref.model import Level, Truth, classification_loss, permutation_loss


@example("M = [[¾, ½, ¼]] at (½, ¼); and t = 0, where E[exp(tW)] is 1.")
def definitions(printed: bool) -> Figures:
    M, level, t, sigma = np.array([[0.75, 0.5, 0.25]]), Level(0.5, 0.25), 0, 1
    is_zero = M <= level.p + level.h if printed else model.level_set(M, level) == 0
    bound = math.exp(t**2 * sigma**2) / 2 if printed else math.exp(t**2 * sigma**2 / 2)
    return {"columns where R* is 0": np.flatnonzero(is_zero).tolist(), "bound on E[exp(tW)]": bound}


@example("Half ones and half zeros, n = d = 64ρ², so that P̄ is every row.")
def missing_square(printed: bool) -> Figures:
    needed = {}
    for rho in (0.25, 0.5, 1):
        n = int(64 * rho**2)
        _, report = checked_run(model.halves(n, n, low=0, high=1), rho, REPAIRED)
        constant = 3744 * (report["Lemma B.3"].ratio or 0)
        needed[f"constant needed at ρ = {rho}"] = constant * rho if printed else constant
    return needed


@example("M = [[1], [0]] with ρ = 0.3, where the envelope is too small to scan.")
def unsplit_root(printed: bool) -> Figures:
    M, rho = [[1], [0]], 0.3
    run, _ = checked_run(M, rho, REPAIRED)
    loss = model.row_loss(Truth(M), backwards_within_sets(run), HALF)
    if printed:  # Both sums have a term for each trisection, or for its O and I.
        return {"worst loss": loss, "rounds that add to the bound": run.depth}
    (root,) = run.partition
    size = max(len(root), len(model.relevant_columns(M, root, HALF)))
    return {"worst loss": loss, "bound": 4 * rho**2 / HALF.h**2 * size}


@example("M = 1 estimated as 0.49; and M = [[1], [0]] with its rows swapped.")
def frobenius_bounds(printed: bool) -> Figures:
    M, M_hat, h, truth = 1, 0.49, HALF.h, Truth([[1], [0]])
    return {
        "L": classification_loss([[M]], [[M_hat >= HALF.p]], HALF),
        "bound on L": (M_hat - M) ** 2 / (4 * h**2 if printed else h**2),
        "𝓛": permutation_loss(truth, [1, 0], [0], HALF),
        "bound on 𝓛": model.frobenius_loss(truth, [1, 0], [0]) / (4 * h if printed else 2 * h) ** 2,
    }


@example("2 × 1 matrices at (½, ¼), guessed without data; and their divergence at λ₀ = σ = 1.")
def lower_bound_constants(printed: bool) -> Figures:
    level, M = Level(0.5, 0.25), model.lower_bound(2, 1, width=1)
    lambda0, sigma, width, hamming = 1, 1, 1, 2
    if printed:
        KL = lambda0 * width * level.h**2 * hamming / (2 * sigma**2)
        return {"least risk claimed for large σ": M.size, "KL": KL}
    truths = [Truth([[a], [b]]) for a, b in product((0.25, 0.5, 0.75), repeat=2)]
    guesses, orders = [[[a], [b]] for a, b in product((0, 1), repeat=2)], [[0, 1], [1, 0]]
    by_coins = [np.mean([classification_loss(t.M, R, level) for R in guesses]) for t in truths]
    by_lot = [np.mean([permutation_loss(t, pi, [0], level) for pi in orders]) for t in truths]
    return {
        "risk of guessing R*": float(max(by_coins)),
        "risk of guessing π": float(max(by_lot)),
        "KL": lambda0 * float(((M - M[::-1]) ** 2).sum()) / (2 * sigma**2),
    }


@example("The least of ax² − x over 0 ≤ x ≤ 1, with the proof's a = e², and with a = e^1.5 − 2.")
def chernoff_step(printed: bool) -> Figures:
    """The exponent for each cell in the proof of Lemma G.1, at λ₁ = κ = t = 1."""
    a, x = math.e**2 if printed else math.exp(1.5) - 2, np.linspace(0, 1, 100_001)
    proved = float((a * x**2 - x).min())
    return {"exponent claimed": -1 / (2 * math.e**2), "exponent proved": proved}


@example("One column (1, 1, 1, ¾, ¾), with 0.66 and 0.84 for the ¾ in Y⁽ᵇ⁾; ρ = 0.1.")
def no_worse_row(printed: bool) -> Figures:
    """The rows are in their true order, so a row is its own true rank."""
    M, Y_b = np.array([[1, 1, 1, 0.75, 0.75]]).T, np.array([[1, 1, 1, 0.66, 0.84]]).T
    run, report = check([M, M, Y_b] + [M] * 6, HALF, constants(0.1), Truth(M))
    earlier, (i,) = run.partition
    i_hat = int(run.pi[i])
    return {
        "partition": run.partition,
        "Lemma B.1 held": report["Lemma B.1"].held > 0,
        "î": i_hat,
        "choices of i″": [row for row in earlier if (row > i_hat if printed else row >= i_hat)],
    }
