"""Algorithm 1 and Permutation, on one worked example and at each boundary.

Row i of the 7 × 6 matrix has 6 − i ones; there is no noise, ρ = ¼, λ₁ = 1 and p = h = ½.
A set is large if it has more than 4ρ²/h² = 1 member. Margins below are on sums.

Round 1. The only set has every column as its envelope. Column sums are 6, 5, …, 1 and the margin
is ½√7 = 1.32, so A_j is j with its neighbours. Rows i < i′ differ by 1 on some A_j, where the
margin is at most ½√3 = 0.87. So every edge is found: O = {0, 1, 2}, P = {3}, I = {4, 5, 6}.

Round 2. O's envelope is where I sums to at most ¼√3 = 0.43: columns 2 to 5. I's is where O sums
to at least 3 − 0.43: columns 0 to 3. Both are large, and both sets fall into single rows.
Those are not large, so there is no third round.
"""

from collections import Counter

import numpy as np
import pytest

from sohlob_ref import Constants, Level, sohlob
from sohlob_ref.algorithms import (
    EnvelopeFound,
    Reading,
    RoundFinished,
    RoundStarted,
    RowsCompared,
    RunFinished,
    RunStarted,
    ScanFinished,
    Trisected,
    permutation,
)
from sohlob_ref.model import LazySamples

M = (np.arange(6) < 6 - np.arange(7)[:, None]).astype(float)
LEVEL, CONSTANTS = Level(0.5, 0.5), Constants(0.25, 0, 1)
READINGS = pytest.mark.parametrize("reading", ["repaired", "printed"])


def watch(samples, levels=LEVEL, constants=CONSTANTS, **options):
    events = []
    return sohlob(samples, levels, constants, observer=events.append, **options), events


def only(kind, events):
    return [event for event in events if isinstance(event, kind)]


def lists(*sets):
    return [E.tolist() for E in sets]


def test_the_worked_example():
    run, events = watch([M] * 9)
    assert run.partition == [[i] for i in range(7)]
    assert run.pi.tolist() == list(range(7))
    assert run.depth == 2
    assert np.array_equal(run.graph, np.triu(np.ones((7, 7)), 1))
    assert [(e.t, e.Q.tolist(), e.sample) for e in only(EnvelopeFound, events)] == [
        (0, [0, 1, 2, 3, 4, 5], 0),
        (0, [2, 3, 4, 5], 3),
        (2, [0, 1, 2, 3], 3),
    ]
    assert [(e.t, lists(e.O, e.P, e.I)) for e in only(Trisected, events)] == [
        (0, [[0, 1, 2], [3], [4, 5, 6]]),
        (0, [[0], [1], [2]]),
        (2, [[4], [5], [6]]),
    ]
    assert [e.v for e in only(RoundFinished, events)] == [[True, False, True], [False] * 7]


def test_the_order_of_events():
    run, events = watch([M] * 9)
    one_set = [EnvelopeFound, ScanFinished, Trisected]
    assert [type(e) for e in events if not isinstance(e, RowsCompared)] == [
        RunStarted,
        *(RoundStarted, *one_set, RoundFinished),
        *(RoundStarted, *one_set, *one_set, RoundFinished),
        RunFinished,
    ]
    assert (events[0].n, events[0].d, events[0].levels) == (7, 6, (LEVEL,))
    assert isinstance(events[3], RowsCompared)
    assert np.array_equal(events[-1].pi, run.pi)
    scans = [(e.column_sample, e.row_sample) for e in only(ScanFinished, events)]
    assert scans == [(1, 2), (4, 5), (4, 5)]


def test_ranks_are_indexed_by_row():
    pi = np.array([2, 0, 5, 6, 1, 3, 4])
    assert np.array_equal(sohlob([M[pi]] * 9, LEVEL, CONSTANTS).pi, pi)


@pytest.mark.parametrize(("blank", "sets", "edges"), [(0, 7, 21), (1, 5, 17), (2, 1, 0)])
def test_each_sample_of_the_first_round_has_its_own_job(blank, sets, edges):
    # Sample 0 is for an envelope that needs no data, and sample 2 compares the rows. Without
    # sample 1 the only set is Q, where the margin of 1.22 misses the 6 pairs of neighbours;
    # O = {0, 1} and I = {5, 6} follow. Round 2 orders those two pairs, leaving 17 edges.
    samples = [0 * M if k == blank else M for k in range(9)]
    run = sohlob(samples, LEVEL, CONSTANTS)
    assert (len(run.partition), run.graph.sum()) == (sets, edges)


def test_edges_of_earlier_rounds_decide_later_trisections():
    samples = [M, M, M, M, 0 * M, 0 * M, M, M, M]
    assert sohlob(samples, LEVEL, CONSTANTS).partition == [[i] for i in range(7)]


def test_an_empty_envelope_leaves_its_set_whole_for_good():
    # If round 2 sees only ones, no column is low on I, so O is not scanned; I still is.
    run, events = watch([M, M, M, np.ones_like(M), M, M, M, M, M])
    assert run.partition == [[0, 1, 2], [3], [4], [5], [6]]
    assert only(RoundFinished, events)[-1].v == [False] * 5


@READINGS
@pytest.mark.parametrize(("n", "d", "rounds", "depth"), [(4, 5, 0, 0), (5, 4, 1, 0), (5, 5, 1, 1)])
def test_sets_must_be_strictly_larger_than_the_limit(reading, n, d, rounds, depth):
    # 4ρ²/h² is exactly 4.
    run, events = watch(np.zeros((9, n, d)), constants=Constants(0.5, 0, 1), reading=reading)
    assert (len(only(RoundStarted, events)), run.depth) == (rounds, depth)
    assert run.partition == [list(range(n))]


def test_empty_sets_are_in_the_events_but_not_in_the_result():
    run, events = watch(np.zeros((3, 2, 2)))
    assert lists(*only(RoundFinished, events)[0].partition) == [[], [0, 1], []]
    assert run.partition == [[0, 1]]


@READINGS
def test_there_are_at_most_log_n_rounds(reading):
    # Single rows are large here, and stay active after the only round that 2 rows are given.
    _, events = watch([np.eye(2)[:, :1]] * 30, constants=Constants(0.1, 0, 1), reading=reading)
    assert len(only(RoundStarted, events)) == 1
    assert any(only(RoundFinished, events)[0].v) == (reading == "repaired")


def test_a_finer_level_handles_only_the_sets_that_are_large_for_it():
    # At h = ¼ a set needs more than 4 members: the root, but neither O nor I.
    levels = [(0.5, 0.25), LEVEL]
    for reading, expected in (("repaired", [0, 1, 1, 1]), ("printed", [0, 1] * 3)):
        _, events = watch([M] * 9, levels, reading=reading)
        assert [e.l for e in only(EnvelopeFound, events)] == expected


def test_a_finer_level_measures_its_envelope_by_its_own_tolerance():
    for reading, expected in (("repaired", [1]), (Reading({5}), [0, 1])):
        _, events = watch([M[:, :4]] * 9, [(0.5, 0.25), LEVEL], reading=reading)
        assert [e.l for e in only(ScanFinished, events) if e.row_sample == 2] == expected


def test_a_set_too_small_for_a_level_is_not_its_neighbour():
    # Of 8 rows, O gets 3 and I gets 4. At h = 0.27 a set needs more than 3.4, so I stands alone.
    _, events = watch([np.tri(8, 7, -1)[::-1]] * 9, [LEVEL, (0.5, 0.27)])
    in_round_2 = {(e.t, e.l): len(e.Q) for e in only(EnvelopeFound, events) if e.sample == 3}
    assert in_round_2 == {(0, 0): 4, (2, 0): 5, (2, 1): 7}


def test_one_scanning_level_is_enough_to_trisect():
    # At (1, ½) nothing is high, so I's envelope is empty. That must not undo the first level.
    assert len(sohlob([M] * 9, [LEVEL, (1, 0.5)], CONSTANTS).partition) == 7


def test_inputs_are_unchanged_and_events_are_not_rewritten():
    samples = np.array([M] * 9)
    samples.flags.writeable = False
    noise = np.random.default_rng(0).normal(0, 0.2, M.shape)
    events, snapshots = [], []

    def observer(event):
        events.append(event)
        snapshots.append(repr(event) if not isinstance(event, RowsCompared) else "")

    sohlob(samples, [LEVEL], CONSTANTS, observer=observer)
    noisy = [M + noise for _ in range(9)]
    sohlob(noisy, [LEVEL], CONSTANTS, observer=observer)
    assert all(np.array_equal(Y, M + noise) for Y in noisy)
    assert all(then in ("", repr(event)) for event, then in zip(events, snapshots, strict=True))


def test_lazy_samples_are_read_only_as_far_as_the_rounds_go():
    read = []
    sohlob(LazySamples(9, lambda k: read.append(k) or M), LEVEL, CONSTANTS)
    assert set(read) == set(range(6))


def test_a_single_row_needs_no_samples():
    run = sohlob(np.zeros((0, 1, 4)), LEVEL, Constants(0.01, 0, 1))
    assert (run.partition, run.pi.tolist(), run.depth) == ([[0]], [0], 0)


def test_the_seed_moves_only_the_ranks_within_sets():
    first, again, other = (sohlob(np.zeros((12, 12, 1)), LEVEL, CONSTANTS, s) for s in (1, 1, 2))
    assert first.pi.tolist() == again.pi.tolist() != other.pi.tolist()
    assert first.partition == other.partition


def test_the_default_seed_is_zero():
    inputs = np.zeros((12, 12, 1)), LEVEL, CONSTANTS
    assert sohlob(*inputs).pi.tolist() == sohlob(*inputs, 0).pi.tolist()


def test_permutation_is_uniform_among_the_compatible_ones():
    generator = np.random.default_rng(0)
    seen = Counter(tuple(permutation([[2], [], [0, 1, 3]], generator)) for _ in range(1200))
    assert len(seen) == 6
    assert all(pi[2] == 0 for pi in seen)
    # Each count has mean 200 and standard deviation 13.
    assert all(150 < count < 250 for count in seen.values())
