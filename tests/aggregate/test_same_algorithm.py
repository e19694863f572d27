"""Fed the sums of real samples, the engine does what the reference does."""

import numpy as np
import pytest

from sohlob_ref import Constants, Level, sohlob
from sohlob_ref.aggregate import _engine
from sohlob_ref.algorithms import Reading
from tests.aggregate.dense import poissonised, run_on_sums
from tests.fast.instances import instance

READINGS = ["repaired", "printed"]


def assert_same(samples, levels, constants, reading):
    reference = sohlob(samples, levels, constants, reading=reading)
    run = run_on_sums(samples, levels, constants, reading)
    assert [E.tolist() for E in run.partition] == reference.partition
    assert run.pi.tolist() == reference.pi.tolist()
    graph = np.zeros_like(reference.graph)
    for scan in run.scans:
        rows, every_set = np.arange(len(scan.E)), np.ones(len(scan.graph.thresholds), dtype=bool)
        graph[np.ix_(scan.E, scan.E)] |= scan.graph.edges(rows, rows, every_set)
    assert np.array_equal(graph, reference.graph)
    return reference.depth


@pytest.mark.parametrize("reading", READINGS)
@pytest.mark.parametrize("kind", ["binary", "dyadic", "gaussian"])
def test_same_partition_and_graph_with_ties_on_the_thresholds(kind, reading):
    depths = [assert_same(*instance(kind, seed, largest=20), reading) for seed in range(8)]
    assert max(depths) >= 3


@pytest.mark.parametrize("reading", READINGS)
def test_same_partition_and_graph_on_poissonised_samples_at_several_levels(reading):
    cases = [poissonised(seed)[:3] for seed in range(18)]
    depths = [(assert_same(*case, reading), len(case[1])) for case in cases]
    assert any(depth >= 3 and levels > 1 for depth, levels in depths)


@pytest.mark.parametrize("erratum", range(1, 6))
def test_same_partition_with_one_erratum_as_printed(erratum):
    depths = [
        assert_same(*instance("dyadic", seed, largest=16), Reading({erratum})) for seed in range(3)
    ]
    assert max(depths) >= 2


def test_a_set_is_split_by_the_edges_that_its_ancestor_found(monkeypatch):
    column = np.arange(7.0)[::-1, None]
    samples = [column] * 3 + [np.full((7, 1), 0.5)] * 6  # Later rounds see no difference.
    arguments = samples, [Level(0.5, 0.1)], Constants(0.04, 0, 1)
    samples[3] = (column > 3).astype(float)  # Keeps the column in both envelopes.
    assert_same(*arguments, "repaired")
    assert len(run_on_sums(*arguments).partition) == 7

    monkeypatch.setattr(_engine, "graphs_on", lambda _, scans: [scans[-1].graph])
    assert len(run_on_sums(*arguments).partition) == 3
