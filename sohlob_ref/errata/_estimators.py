"""Counterexamples for the estimators, and for tournaments."""

import math
from itertools import product
from typing import Any

import numpy as np

from sohlob_ref.algorithms import Reading, sohlob
from sohlob_ref.errata._common import HALF, Counterexample, backwards_within_sets, constants
from sohlob_ref.estimators import classify
from sohlob_ref.model import (
    Level,
    Matrix,
    Observations,
    Truth,
    classification_loss,
    column_loss,
    is_bi_isotonic,
    is_sst,
    kendall_tau,
    noisy_sorting,
    permutation_loss,
    relevant_columns,
    row_loss,
)


def shifted_levels() -> Counterexample:
    """Erratum 7."""
    small, swapped = Truth([[1, 0.5], [0.5, 0]]), [1, 0]
    skill = np.concatenate([np.arange(50, 45, -1), np.arange(14, 4, -1)]) / 100
    M, level = np.add.outer(skill, skill), Level(0.5, 0.2)

    def compute(reading: Reading) -> dict[str, Any]:
        for_rows, for_columns = filter(None, reading.sorting_levels(HALF))
        pi, eta = (  # M is symmetric, so the run on its columns is a run on its rows.
            backwards_within_sets(sohlob([M] * 12, each, constants(0.018)))
            for each in filter(None, reading.sorting_levels(level))
        )
        return {
            "𝓡 + 𝓒 at the levels sorted at, 2 × 2": row_loss(small, swapped, for_rows)
            + column_loss(small, swapped, for_columns),
            "𝓛, 2 × 2": permutation_loss(small, swapped, swapped, HALF),
            "worst 𝓛 of the estimator, 15 × 15": permutation_loss(Truth(M), pi, eta, level),
        }

    setting = (
        "M = [[1, ½], [½, 0]] with both orders swapped; then M_ij = a_i + a_j for "
        "a = (0.50, …, 0.46, 0.14, …, 0.05), at (½, 0.2) with ρ = 0.018."
    )
    return Counterexample(setting, compute(Reading({7})), compute(Reading()))


def inverse_ranks() -> Counterexample:
    """Erratum 8."""
    truth = Truth([[0, 0], [0, 0], [1, 1]])

    def compute(reading: Reading) -> dict[str, Any]:
        seen = _each_cell_once(truth.M)
        R = classify(seen, truth.pi, truth.eta, HALF, block_size=1, reading=reading).R
        return {"R": R.astype(int).tolist(), "loss": classification_loss(truth.M, R, HALF)}

    setting = "M = [[0, 0], [0, 0], [1, 1]] with its true orders, and blocks of one cell."
    return Counterexample(setting, compute(Reading({8})), compute(Reading()))


def noisy_sorting_classes() -> Counterexample:
    """Erratum 15."""
    truth, level = Truth.of_tournament(noisy_sorting(3, 0.25)), Level(0.5, 0.25)
    pi_hat, sst = [0, 1, 2], noisy_sorting(12, 0.1)
    general = sst.copy()
    general[4:8, 8:], general[8:, 4:8] = 1, 0

    def compute(eta_hat: list[int], M: Matrix) -> dict[str, Any]:
        run = sohlob([M] * 12, Level(0.45, 0.05), constants(0.02))
        return {
            "𝓛": permutation_loss(truth, pi_hat, eta_hat, level),
            "2·d_KT": 2 * kendall_tau(pi_hat, truth.pi),
            "SST": is_sst(M),
            "false edges": int(np.tril(run.graph).sum()),
            "first set": run.partition[0],
        }

    setting = (
        "Three players ranked correctly; then 12 players with h = 0.1 and ρ = 0.02, of whom, in "
        "the general class, 4 to 7 always beat 8 to 11."
    )
    return Counterexample(setting, compute(pi_hat, general), compute(pi_hat[::-1], sst))


def single_row() -> Counterexample:
    """Erratum 16. With one row, no order of the columns of a constant matrix has any loss."""
    d = 1000
    M = np.zeros((1, d))

    def compute(lambda0: float) -> dict[str, Any]:
        R = classify(_each_cell_once(M), [0], np.arange(d), HALF, lambda0=lambda0).R
        bound = 1 + d * math.log(d) ** 2 / (lambda0 * HALF.h**2)
        return {"λ₀": lambda0, "loss": classification_loss(M, R, HALF), "bound over c": bound}

    return Counterexample("One row of 1,000 zeros.", compute(1e9), compute(math.log(d)))


def definitions_of_sst() -> Counterexample:
    """Erratum 18."""
    tournaments = [
        np.array([[0.5, a, b], [1 - a, 0.5, c], [1 - b, 1 - c, 0.5]])
        for a, b, c in product((0, 0.25, 0.5, 0.75, 1), repeat=3)
    ]
    M, name = noisy_sorting(3, 0.25), "noisy sorting qualifies with its own π"
    return Counterexample(
        "The 125 tournaments of 3 players with chances in quarters, in a fixed order.",
        {
            "matrices that qualify": sum(is_bi_isotonic(each) for each in tournaments),
            name: is_bi_isotonic(M[::-1]),
        },
        {
            "matrices that qualify": sum(is_bi_isotonic(each[:, ::-1]) for each in tournaments),
            name: is_bi_isotonic(M[:, ::-1]),
        },
    )


def relevant_opponents() -> Counterexample:
    """Erratum 21."""
    E = [0, 2]
    Q_star = relevant_columns(noisy_sorting(3, 0.25), E, Level(0.5, 0.25))
    setting = "Noisy sorting of 3 players, with E the best and the worst."
    return Counterexample(setting, {"Q*(E)": E}, {"Q*(E)": Q_star.tolist()})


def _each_cell_once(M: Matrix) -> Observations:
    I, J = np.indices(M.shape).reshape(2, -1)
    return Observations(M.shape[0], M.shape[1], I, J, M[I, J])
