"""The drawn sums have the law of the sums of dense samples."""

import math

import numpy as np
import pytest
from scipy import stats

from sohlob_ref import Constants, Level, model
from sohlob_ref.aggregate import ClassMatrix, _comparisons, _engine
from sohlob_ref.aggregate._cell_law import CellLaw
from sohlob_ref.aggregate._class_truth import ClassTruth
from sohlob_ref.aggregate._pieces import shared_pieces
from sohlob_ref.aggregate._source import DrawnSource
from sohlob_ref.algorithms import REPAIRED
from tests.aggregate.dense import DenseSource, expanded

UNLIKELY = 1e-4


def dense_sums(law, value, cells, size):
    """Sums of cells of a sample that was made from listed observations."""
    M, lambda0 = np.full((size, cells), value), law.effort
    seen = model.draw_observations(M, lambda0, 1, noise=law.noise, sigma=law.sigma)
    return model._samples.cell_means(seen).sum(axis=1)


def alike(one, other):
    """Rounding first keeps the order of addition from splitting an atom in two."""
    return stats.ks_2samp(one.round(9), other.round(9), method="asymp").pvalue > UNLIKELY


@pytest.mark.parametrize("effort", [0.46, 3.0])
def test_one_cell_takes_each_fraction_with_its_exact_chance(effort):
    chances = {}
    for N in range(40):
        for hits in range(N + 1):
            mean = round(hits / max(N, 1), 9)
            chance = (
                stats.poisson.pmf(N, effort) * math.comb(N, hits) * 0.3**hits * 0.7 ** (N - hits)
            )
            chances[mean] = chances.get(mean, 0) + chance
    drawn = CellLaw(effort).draw_sums(0.3, 1, 400_000, np.random.default_rng(0)).round(9)
    assert set(np.unique(drawn)) <= set(chances)
    common = [mean for mean, chance in chances.items() if chance * len(drawn) > 10]
    seen = [(drawn == mean).sum() for mean in common]
    expected = [chances[mean] * len(drawn) for mean in common]
    rest = len(drawn) - sum(seen), len(drawn) - sum(expected)
    assert stats.chisquare([*seen, rest[0]], [*expected, rest[1]]).pvalue > UNLIKELY


@pytest.mark.parametrize("noise", ["bernoulli", "gaussian"])
@pytest.mark.parametrize(
    ("effort", "value", "cells"),
    [(0.46, 0.75, 3), (0.46, 0.25, 40), (2, 1, 5), (2, 0, 2), (20, 0.5, 2)],
)
def test_a_sum_has_the_law_of_a_dense_one(noise, effort, value, cells):
    law = CellLaw(effort, noise, sigma=0.8)
    drawn = law.draw_sums(value, cells, 20_000, np.random.default_rng(0))
    assert alike(drawn, dense_sums(law, value, cells, 20_000))


def test_the_comparison_would_notice_a_normal_law_or_forgotten_repeats():
    rng, dense = np.random.default_rng(0), dense_sums(CellLaw(0.46), 0.25, 40, 20_000)
    assert not alike(rng.normal(dense.mean(), dense.std(), 20_000), dense)
    assert not alike(rng.binomial(40, 0.25 * -math.expm1(-0.46), 20_000), dense)


@pytest.mark.parametrize("effort", [0.46, 100])
def test_a_sum_of_a_million_cells_has_the_exact_mean_and_variance(effort):
    N = np.arange(1, 400)
    lambda1, by_repeats = -math.expm1(-effort), (stats.poisson.pmf(N, effort) / N).sum()
    variance = 0.75 * 0.25 * by_repeats + 0.75**2 * lambda1 * (1 - lambda1)
    drawn = CellLaw(effort).draw_sums(0.75, 10**6, 20_000, np.random.default_rng(0))
    standard = (drawn - 10**6 * lambda1 * 0.75) / math.sqrt(10**6 * variance)
    assert abs(standard.mean()) < 4 / math.sqrt(20_000)
    assert abs(standard.var() - 1) < 4 * math.sqrt(2 / 20_000)


@pytest.mark.parametrize(("effort", "k"), [(1e-9, 1), (0.46, 1), (0.46, 30), (500, 1), (500, 600)])
def test_the_chance_of_stopping_is_right_far_into_the_tails(effort, k):
    exact = stats.poisson.pmf(k, effort) / stats.poisson.sf(k - 1, effort)
    assert CellLaw(effort)._chance_of_stopping(k) == pytest.approx(exact, rel=1e-10, abs=0)


def both_sources(matrix, effort, seed):
    """A drawn source and a dense one, for the same shuffled matrix."""
    rng = np.random.default_rng(seed)
    truth = model.shuffle(expanded(matrix), rng)
    drawn = DrawnSource(ClassTruth(matrix, truth.pi, truth.eta), CellLaw(effort), rng)
    samples = model.draw_samples(truth.M, effort * model.sample_count(*matrix.shape), rng)
    return truth, drawn, DenseSource(samples)


VALUES = [[0.9, 0.9, 0.4], [0.6, 0.1, 0.1]]


def test_column_sums_follow_the_classes_of_the_shuffled_rows_and_columns():
    truth, *sources = both_sources(ClassMatrix(VALUES, [3, 4], [4000] * 3), 1.0, 0)
    E = np.flatnonzero(truth.pi % 3 != 1)
    drawn, dense = (source.column_sums(0, E) for source in sources)
    for b in range(3):
        assert alike(drawn[truth.eta // 4000 == b], dense[truth.eta // 4000 == b])


def test_overlapping_sets_of_two_levels_have_the_joint_law_of_dense_sums():
    truth, *sources = both_sources(ClassMatrix(VALUES, [6000, 6000], [3, 3, 2]), 1.0, 0)
    families = [np.array([np.arange(8) < 5, np.arange(8) > 1]), np.array([np.arange(8) % 2 == 0])]
    sets, pieces, E = np.concatenate(families), shared_pieces(families), np.arange(12_000)
    drawn = sets[:, [piece[0] for piece in pieces]] @ sources[0].row_sums(2, E, pieces)
    dense = sets @ sources[1].samples[2].T
    for rows in (truth.pi < 6000, truth.pi >= 6000):
        for weights in np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, -1, 0], [1, 1, -2]]):
            assert alike(weights @ drawn[:, rows], weights @ dense[:, rows])
        unshared = np.random.default_rng(0).permutation(drawn[1, rows])
        assert not alike(drawn[0, rows] - unshared, dense[0, rows] - dense[1, rows])


def test_whole_runs_end_alike(monkeypatch):
    monkeypatch.setattr(_comparisons, "MOST_GROUPS", 1)  # Quicker, for nine rows.
    matrix = ClassMatrix(model.staircase(3, 3), [3, 3, 3], [2, 2, 2])
    levels, constants = [Level(0.5, 0.25), Level(0.4, 0.2)], Constants(0.15, 3, -math.expm1(-3))
    outcomes = []
    for seed in range(30):
        truth, *sources = both_sources(matrix, 3, seed)
        by_class = ClassTruth(matrix, truth.pi, truth.eta)
        runs = [_engine.run(each, (9, 6), levels, constants, seed, REPAIRED) for each in sources]
        outcomes += [
            [
                (len(r.partition), by_class.permutation_loss(r.pi, by_class.eta, levels[0]))
                for r in runs
            ]
        ]
    drawn, dense = np.array(outcomes).transpose(1, 2, 0)
    assert dense.std(axis=1).all()
    assert (stats.ttest_ind(drawn, dense, axis=1).pvalue > UNLIKELY).all()


def test_no_cell_is_drawn_twice():
    _, source, _ = both_sources(ClassMatrix(VALUES, [3, 4], [50] * 3), 1.0, 0)
    first = source.column_sums(0, np.arange(4))
    assert np.array_equal(source.column_sums(0, np.arange(4)), first)
    assert not np.array_equal(source.column_sums(1, np.arange(4)), first)
    with pytest.raises(RuntimeError, match="drawn before"):
        source.column_sums(0, np.arange(3, 6))
    with pytest.raises(RuntimeError, match="drawn before"):
        source.row_sums(1, np.arange(2), [np.arange(5)])
