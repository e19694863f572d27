"""Counterexamples to bounds and definitions. The printed formula stands beside the repaired one."""

import math
from itertools import permutations, product

import numpy as np

from sohlob_ref.algorithms import Reading
from sohlob_ref.errata._common import HALF, Counterexample, backwards_within_sets, checked_run
from sohlob_ref.model import (
    Level,
    Truth,
    classification_loss,
    frobenius_loss,
    halves,
    level_set,
    lower_bound,
    permutation_loss,
    relevant_columns,
    row_loss,
)


def definitions() -> Counterexample:
    """Erratum 9."""
    M, level, t, sigma = np.array([[0.75, 0.5, 0.25]]), Level(0.5, 0.25), 0, 1
    R_star = level_set(M, level)[0]
    return Counterexample(
        "M = [[¾, ½, ¼]] at (½, ¼); and t = 0, where E[exp(tW)] is 1.",
        {
            "columns where R* is 0": np.flatnonzero(M[0] <= level.p + level.h).tolist(),
            "bound on E[exp(tW)]": math.exp(t**2 * sigma**2) / 2,
        },
        {
            "columns where R* is 0": np.flatnonzero(R_star == 0).tolist(),
            "bound on E[exp(tW)]": math.exp(t**2 * sigma**2 / 2),
        },
    )


def missing_square() -> Counterexample:
    """Erratum 10: the constant that each form of Lemma B.3 needs, as ρ doubles."""
    needed = {}
    for rho in (0.25, 0.5, 1):
        n = int(64 * rho**2)
        _, report = checked_run(halves(n, n, low=0, high=1), rho, Reading())
        ratios = [each.ratio for each in report.findings if each.statement == "Lemma B.3"]
        needed[rho] = 3744 * max(filter(None, ratios))
    return Counterexample(
        "Half ones and half zeros, n = d = 64ρ², so that P̄ is every row.",
        {f"constant needed at ρ = {rho}": constant * rho for rho, constant in needed.items()},
        {f"constant needed at ρ = {rho}": constant for rho, constant in needed.items()},
    )


def unsplit_root() -> Counterexample:
    """Erratum 11. Both printed sums have a term for each trisection, or for its O and I."""
    M, rho = [[1], [0]], 0.3
    run, _ = checked_run(M, rho, Reading())
    loss = row_loss(Truth(M), backwards_within_sets(run), HALF)
    (root,) = run.partition
    as_a_leaf = 4 * rho**2 / HALF.h**2 * max(len(root), len(relevant_columns(M, root, HALF)))
    return Counterexample(
        "M = [[1], [0]] with ρ = 0.3, where the envelope is too small to scan.",
        {"worst loss": loss, "rounds that add to the bound": run.depth},
        {"worst loss": loss, "bound": as_a_leaf},
    )


def frobenius_bounds() -> Counterexample:
    """Erratum 12."""
    M, M_hat, h = np.array([[1.0]]), np.array([[0.49]]), HALF.h
    wrong, error = classification_loss(M, M_hat >= HALF.p, HALF), float(((M_hat - M) ** 2).sum())
    truth = Truth([[1], [0]])
    confused, L_F = permutation_loss(truth, [1, 0], [0], HALF), frobenius_loss(truth, [1, 0], [0])
    return Counterexample(
        "M = 1 estimated as 0.49; and M = [[1], [0]] with its rows swapped.",
        {
            "L": wrong,
            "bound on L": error / (4 * h**2),
            "𝓛": confused,
            "bound on 𝓛": L_F / (4 * h) ** 2,
        },
        {"L": wrong, "bound on L": error / h**2, "𝓛": confused, "bound on 𝓛": L_F / (2 * h) ** 2},
    )


def lower_bound_constants() -> Counterexample:
    """Erratum 13."""
    level = Level(0.5, 0.25)
    truths = [Truth([[a], [b]]) for a, b in product((0.25, 0.5, 0.75), repeat=2)]
    guesses = [[[a], [b]] for a, b in product((0, 1), repeat=2)]
    by_coins = max(np.mean([classification_loss(t.M, R, level) for R in guesses]) for t in truths)
    by_shuffling = max(
        np.mean([permutation_loss(t, pi, [0], level) for pi in permutations(range(2))])
        for t in truths
    )
    M, lambda0, sigma, width, hamming = lower_bound(2, 1, width=1), 1, 1, 1, 2
    return Counterexample(
        "2 × 1 matrices at (½, ¼), guessed without data; and their divergence at λ₀ = σ = 1.",
        {
            "least risk claimed for large σ": M.size,
            "KL": lambda0 * width * level.h**2 * hamming / (2 * sigma**2),
        },
        {
            "risk of guessing R*": float(by_coins),
            "risk of guessing π": float(by_shuffling),
            "KL": lambda0 * float(((M - M[::-1]) ** 2).sum()) / (2 * sigma**2),
        },
    )


def chernoff_step() -> Counterexample:
    """Erratum 17: the exponent for each cell in the proof of Lemma G.1, at λ₁ = κ = t = 1."""
    x = np.linspace(0, 1, 100_001)
    claimed = -1 / (2 * math.e**2)
    return Counterexample(
        "The least of ax² − x over 0 ≤ x ≤ 1, with the proof's a = e², and with a = e^1.5 − 2.",
        {"exponent claimed": claimed, "exponent proved": float((math.e**2 * x**2 - x).min())},
        {
            "exponent claimed": claimed,
            "exponent proved": float(((math.exp(1.5) - 2) * x**2 - x).min()),
        },
    )
