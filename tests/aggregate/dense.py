"""Small dense instances, seen as the engine and its judge see large ones."""

import numpy as np

from sohlob_ref import Constants, Level, model
from sohlob_ref.aggregate import ClassMatrix, _engine
from sohlob_ref.aggregate._class_truth import ClassTruth
from sohlob_ref.aggregate._judge_on_sums import judge
from sohlob_ref.algorithms import as_reading
from sohlob_ref.model import rearranged


class DenseSource:
    """The sums of real samples."""

    def __init__(self, samples):
        self.samples = samples

    def column_sums(self, sample, E):
        return self.samples[sample][E].sum(axis=0)

    def row_sums(self, sample, E, pieces):
        Y = self.samples[sample][E]
        return np.array([Y[:, piece].sum(axis=1) for piece in pieces]).reshape(-1, len(E))


def run_on_sums(samples, levels, constants, reading="repaired"):
    source, shape = DenseSource(samples), samples[0].shape
    return _engine.run(source, shape, levels, constants, 0, as_reading(reading), most_sets=10**4)


def judge_on_sums(run, samples, truth):
    return judge(run, DenseSource(samples), by_classes(truth))


def by_classes(truth):
    """The same truth, with equal rows and equal columns merged."""
    M = rearranged(truth.M, truth.pi, truth.eta)
    M, rows = np.unique(-M, axis=0, return_counts=True)
    M, columns = np.unique(M, axis=1, return_counts=True)
    return ClassTruth(ClassMatrix(-M, rows, columns), truth.pi, truth.eta)


def expanded(matrix):
    """Every cell of a `ClassMatrix`."""
    return matrix.values.repeat(matrix.rows, axis=0).repeat(matrix.columns, axis=1)


def poissonised(seed):
    """A shuffled matrix and real samples of it, with ρ now above the noise and now below it."""
    rng = np.random.default_rng(seed)
    n, d = rng.integers(12, 23, size=2).tolist()
    values = [[0, 1], [0, 0.5, 1], [0.1, 0.9]][seed % 3]
    truth = model.shuffle(model.finite_valued(n, d, values, rng), rng)
    lambda0 = rng.choice([2, 300, 300]) * model.sample_count(n, d)
    noise = "gaussian" if values == [0, 1] else "bernoulli"
    samples = list(model.draw_samples(truth.M, lambda0, rng, noise=noise))
    lambda1 = model.observed_fraction(n, d, lambda0)
    constants = Constants(rng.choice([0.15, 0.3]), rng.choice([0, 2]), lambda1)
    pool = [Level(0.5, 0.4), Level(0.25, 0.25), Level(0.75, 0.25)]
    return samples, pool[: rng.choice([1, 1, 3])], constants, truth
