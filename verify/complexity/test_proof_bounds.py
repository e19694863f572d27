"""The counts that the proofs bound: rounds, the family of a scan, and the envelopes of a round."""

import math
from collections import defaultdict

import numpy as np
import pytest

from sohlob_ref.model import ceil_log2, finite_valued, staircase
from verify.complexity.counting import count, on_the_good_event, steps, watch_literal


@pytest.fixture(scope="module")
def watched(profile):
    """Literal runs on the good event: (n, d, ρ, the run, its counter)."""
    rng = np.random.default_rng(0)
    matrices = [staircase(32, 32, low=0, high=1)]
    for _ in range(profile.pick(ci=40, full=100)):
        matrices.append(finite_valued(*rng.integers(16, 41, size=2), [0, 1], rng))
    runs = []
    for index, M in enumerate(matrices):
        rho, m = (0.2, 0.3, 0.45)[index % 3], 1 + index % 2
        runs.append((*M.shape, rho, *watch_literal(on_the_good_event(M, m, rho))))
    return runs


def test_active_sets_halve_so_that_log_n_rounds_are_enough(watched, evidence):
    # The loop stops at ⌈log₂ n⌉ in any case (erratum 6). What can fail is that it was done.
    for n, _, _, _, counter in watched:
        for k, sizes in enumerate(counter.active_sizes, start=1):
            assert max(sizes, default=0) <= n / 2**k
        assert len(counter.active_sizes) <= ceil_log2(n)
        assert max(counter.active_sizes[-1], default=0) <= 1
    tightest = max(run.depth / ceil_log2(n) for n, _, _, run, _ in watched)
    assert tightest == 1
    evidence.measure("complexity: rounds", {"runs": len(watched), "tightest": tightest})


def test_the_family_is_no_larger_than_in_the_proof_of_lemma_c1(watched, evidence):
    ratios = []
    for _, _, rho, _, counter in watched:
        for scan in (each for each in counter.envelopes if each.offered):
            width = math.sqrt(scan.rows) / rho
            listed = scan.columns * (2 * math.ceil(width / 2) + 1) + 1
            assert len(scan.distinct) <= scan.offered == listed
            assert listed <= scan.columns * (width + 3) + 1 <= 3 * scan.columns * width
            ratios.append(len(scan.distinct) / listed)
    assert len(ratios) >= 100
    evidence.measure("complexity: family", {"scans": len(ratios), "tightest": max(ratios)})


def test_the_last_step_of_that_proof_where_rho_exceeds_6():
    n = d = 700
    run, work = count("graph", steps(n, d, rho=6.1))
    assert (run.depth, len(run.partition)) == (1, 3)
    assert d <= work.sets <= d * math.sqrt(n) / 2


def test_the_envelopes_of_a_round_add_up_to_at_most_3d(watched, evidence):
    ratios = []
    for _, d, _, _, counter in watched:
        sizes = defaultdict(list)
        for envelope in counter.envelopes:
            sizes[envelope.k, envelope.l].append(envelope.columns)
        ratios += [sum(each) / (3 * d) for each in sizes.values() if len(each) > 3]
    assert len(ratios) >= 20
    assert max(ratios) <= 1
    evidence.measure("complexity: envelopes", {"rounds": len(ratios), "tightest": max(ratios)})


def test_the_engines_count_the_sets_that_the_literal_events_show():
    instance = steps(48, 48, rho=0.5)
    _, counter = watch_literal(instance)
    distinct = sum(len(envelope.distinct) for envelope in counter.envelopes)
    assert count("graph", instance)[1].sets == distinct < counter.work.sets

    one_round = steps(48, 48, rho=1.2)
    run, counter = watch_literal(one_round)
    assert run.depth == 1
    assert count("median", one_round)[1].sets == len(counter.envelopes[0].distinct)
