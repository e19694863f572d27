"""Lemma A.1, the Frobenius bounds and the Kendall identity, under every permutation."""

import itertools
import math

import numpy as np
import pytest

from sohlob_ref import Level
from sohlob_ref.invariants import judge_estimates
from sohlob_ref.model import (
    classification_loss,
    column_loss,
    frobenius_loss,
    inverse,
    noisy_sorting,
    permutation_loss,
    row_loss,
    shuffle,
    shuffle_players,
)
from sohlob_ref.oracles import bi_isotonic_matrices
from verify.exhaustive.loss_table import LossTable

LARGEST = {5: 3, 3: 4}  # The number of values, and the longest side.
SHAPES = [
    pytest.param(k, n, d, marks=[pytest.mark.full] if n * d == 16 else [])
    for k, side in LARGEST.items()
    for n, d in itertools.product(range(1, side + 1), repeat=2)
]
CHUNK = 200  # Matrices in one table, to keep it small.


def grid(k):
    return np.linspace(0, 1, k)


def levels(k):
    """Every level whose band runs from one value of the grid to another."""
    bands = itertools.combinations(grid(k), 2)
    return [Level((low + high) / 2, (high - low) / 2) for low, high in bands]


@pytest.mark.parametrize(("k", "n", "d"), SHAPES)
def test_every_matrix_under_every_pair_of_permutations(k, n, d, evidence):
    matrices = bi_isotonic_matrices(n, d, grid(k))
    for start in range(0, len(matrices), CHUNK):
        table = LossTable(matrices[start : start + CHUNK])
        for level in levels(k):
            for (statement, part), bound in table.bounds(level).items():
                verdicts = bound.verdicts()
                counts = {verdict: int(where.sum()) for verdict, where in verdicts.items()}
                evidence.add(statement, part=part, **counts, ratio=bound.ratio())
                broken = np.argwhere(verdicts["violated"])
                assert not len(broken), (statement, part, level, start, broken[0])
                assert part != "upper" or bound.ratio() <= 1 / 2  # Lemma A.1's factor 2 is spare.
                pairs = math.factorial(n) * math.factorial(d)
                assert sum(counts.values()) == pairs * len(table.matrices)


def test_the_printed_frobenius_constants_fail():
    """Each is a quarter of the repaired one (erratum 12)."""
    bounds = LossTable(bi_isotonic_matrices(2, 2, grid(3))).bounds(Level(0.5, 0.5))
    assert bounds["Frobenius bound (permutation)", ""].ratio() == 1
    assert bounds["Frobenius bound (classification)", ""].ratio() > 1 / 4


@pytest.mark.parametrize(("k", "n", "d"), [(5, 3, 3), (3, 4, 4), (3, 2, 4)])
def test_the_table_agrees_with_the_losses_and_the_checks_of_the_package(k, n, d, profile):
    rng, seen = np.random.default_rng(0), set()
    matrices = bi_isotonic_matrices(n, d, grid(k))
    for _ in range(profile.pick(ci=100, full=1000)):
        table, level = LossTable(rng.choice(matrices, size=1)), rng.choice(levels(k))
        at = r, c, _ = tuple(rng.integers(table.frobenius.shape))
        truth = shuffle(table.matrices[0], rng)
        pi_hat = inverse(table.row_orders[r])[truth.pi]
        eta_hat = inverse(table.column_orders[c])[truth.eta]
        M_hat = table.moved[at][np.ix_(truth.pi, truth.eta)]

        loss = table.permutation_loss(level)
        assert loss[at] == permutation_loss(truth, pi_hat, eta_hat, level)
        assert loss[r, 0, 0] == row_loss(truth, pi_hat, level)
        assert loss[0, c, 0] == column_loss(truth, eta_hat, level)
        assert table.frobenius[at] == frobenius_loss(truth, pi_hat, eta_hat)
        wrong = classification_loss(truth.M, M_hat >= level.p, level)
        assert table.classification_loss(level)[at] == wrong

        report = judge_estimates(truth, pi_hat, eta_hat, level, M_hat=M_hat)
        findings = {(each.statement, each.part): each for each in report.findings}
        for key, bound in table.bounds(level).items():
            assert bound.verdicts()[findings[key].verdict][at]
            if findings[key].ratio is not None:
                assert findings[key].ratio == pytest.approx(bound.left[at] / bound.right[at])
            seen.add((key, findings[key].verdict))
    assert len(seen) == 8  # Each of the four bounds was both held and vacuous.


@pytest.mark.parametrize(
    "n", [*range(1, 6), *(pytest.param(n, marks=pytest.mark.full) for n in (6, 7))]
)
def test_the_kendall_identity_for_every_ranking(n, evidence):
    rng, held = np.random.default_rng(n), 0
    for ranks in itertools.permutations(range(n)):
        h = rng.choice([0.1, 0.25, 0.5])
        truth = shuffle_players(noisy_sorting(n, h), rng)
        pi_hat = np.array(ranks)[truth.pi]
        report = judge_estimates(truth, pi_hat, n - 1 - pi_hat, Level(0.5, h))
        evidence.add_report(report)
        assert not report.violations, report
        held += report["Kendall identity"].held
    assert held == math.factorial(n) - 1  # All but the true ranking.
