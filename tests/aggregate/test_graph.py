"""Degrees and witnesses, found from the sums, against the graph written out in full."""

import numpy as np
import pytest

from sohlob_ref._errors import InputError
from sohlob_ref.aggregate import _comparisons
from sohlob_ref.aggregate._comparisons import Comparisons, union
from sohlob_ref.aggregate._degrees import sides
from sohlob_ref.aggregate._witnesses import any_edge, false_edge, new_edge
from sohlob_ref.algorithms import REPAIRED
from sohlob_ref.algorithms._reading import PRINTED


def clouds(seed, rows=120):
    """Clusters whose gaps are near the thresholds, on a grid of tenths so that rounding matters."""
    rng = np.random.default_rng(seed)
    sets, clusters = rng.integers(1, 5), rng.integers(2, 5)
    centres = rng.integers(0, 3, (sets, clusters)) * 10
    spread = rng.choice([1, 2, 8])
    sums = centres[:, np.arange(rows) % clusters] + rng.integers(0, spread, (sets, rows))
    return Comparisons(sums / 10, rng.choice([0.9, 1.0, 1.1, 2.5], sets))


def in_full(graph):
    leads = graph.sums[:, :, None] - graph.sums[:, None, :]
    return (leads > graph.thresholds[:, None, None]).any(axis=0)


@pytest.mark.parametrize("most_groups", [1, 3, 32])
def test_sides_are_those_of_the_union_over_the_sets(most_groups, monkeypatch):
    monkeypatch.setattr(_comparisons, "MOST_GROUPS", most_groups)
    readings_differ = False
    for seed in range(25):
        graph = clouds(seed)
        G = in_full(graph)
        in_O, in_I = sides(graph, REPAIRED)
        assert np.array_equal(in_O, G.sum(axis=1) > 60)
        assert np.array_equal(in_I, G.sum(axis=0) >= 60)
        assert np.array_equal(sides(graph, PRINTED)[1], G.sum(axis=0) > 60)
        readings_differ |= (G.sum(axis=0) == 60).any()
    assert readings_differ


def test_a_margin_through_a_large_cluster_is_still_decided_exactly():
    rng = np.random.default_rng(0)
    sums = np.concatenate([1 + rng.normal(0, 0.01, 20_000), rng.normal(0, 0.01, 80_000)])
    in_O, in_I = sides(Comparisons(sums[None], np.array([1.0])), REPAIRED)
    assert np.array_equal(in_O, sums - np.sort(sums)[50_000] > 1)
    assert 0 < in_O.sum() < 20_000
    assert not in_I.any()


def test_margins_through_a_large_cluster_on_several_sets_are_refused():
    noise = np.random.default_rng(0).normal(0, 0.01, (3, 300_000))
    graph = Comparisons(noise + (np.arange(300_000) < 100_000), np.ones(3))
    with pytest.raises(InputError, match="cannot be decided exactly"):
        sides(graph, REPAIRED)


def test_a_false_edge_is_found_if_and_only_if_there_is_one():
    answers = set()
    for seed in range(60):
        graph = clouds(seed)
        G, ranks = in_full(graph), np.argsort(np.argsort(-graph.sums.sum(axis=0)))
        false = G & (ranks[:, None] > ranks[None, :])
        edge, some = false_edge(graph, ranks), any_edge(graph)
        assert false[edge] if edge else not false.any()
        assert G[some] if some else not G.any()
        answers.add((edge is None, some is None))
    assert len(answers) == 3


@pytest.mark.parametrize("most_groups", [1, 8])
def test_a_new_edge_is_found_if_and_only_if_there_is_one(most_groups, monkeypatch):
    monkeypatch.setattr(_comparisons, "MOST_GROUPS", most_groups)
    answers = set()
    for seed in range(60):
        graph = clouds(seed)
        shift = 0.1 * (seed % 3 - 1)
        earlier = [Comparisons(graph.sums, graph.thresholds + shift), clouds(seed + 100)]
        new = in_full(graph) & ~in_full(union(earlier))
        edge = new_edge(graph, earlier)
        assert new[edge] if edge else not new.any()
        answers.add((edge is None, any_edge(graph) is None))
    assert len(answers) == 3
