"""The fast engine returns what the literal one does, and tells observers the same."""

import numpy as np
import pytest
from scipy import sparse

import sohlob_ref
from sohlob_ref import Constants, InputError, Level, fast
from sohlob_ref.algorithms import Reading, Routines
from sohlob_ref.fast import _family, _graph_engine, _sums
from sohlob_ref.fast._operation_count import Work
from sohlob_ref.fast._sample_access import as_sample
from sohlob_ref.invariants import check, checking
from sohlob_ref.model import LazySamples, as_stored, draw_samples, shuffle, smooth, staircase
from tests.fast.instances import KINDS, instance, outcome, reading_for, story

LEVEL = [Level(0.5, 0.5)]


def flipped(n, d, rate=0.02):
    M = shuffle(staircase(n, d, low=0, high=1), 0).M
    return abs(M - (np.random.default_rng(0).random((33, n, d)) < rate))


def assert_same(samples, levels, constants):
    expected = sohlob_ref.sohlob(samples, levels, constants)
    assert outcome(fast.sohlob(samples, levels, constants)) == outcome(expected)
    return expected


@pytest.mark.parametrize("kind", KINDS)
def test_deep_trees(kind):
    deep = 0
    for seed in range(100):
        if seed >= 16 and deep >= 6:
            break
        case, reading, expected, told = instance(kind, seed), reading_for(seed), [], []
        reference = sohlob_ref.sohlob(*case, seed, reading=reading, observer=expected.append)
        watched = fast.sohlob(*case, seed, reading=reading, observer=told.append)
        assert outcome(fast.sohlob(*case, seed, reading=reading)) == outcome(reference), seed
        assert outcome(watched) == outcome(reference), seed
        assert story(told) == story(expected), seed
        deep += reference.depth >= 3 and len(reference.partition) >= 7
    assert deep >= 6


@pytest.mark.parametrize("erratum", [1, 2, 3, 4, 5])
def test_each_erratum_on_a_case_where_it_matters(erratum):
    def told(engine, case, reading):
        events = []
        engine(*case, reading=reading, observer=events.append)
        return story(events)

    printed = Reading({erratum})
    for case in (instance("dyadic", seed) for seed in range(100)):
        if told(fast.sohlob, case, printed) != told(fast.sohlob, case, "repaired"):
            assert told(fast.sohlob, case, printed) == told(sohlob_ref.sohlob, case, printed)
            return
    pytest.fail("the fast engine ignores this erratum")


def test_ties_that_prefix_sums_alone_get_wrong(monkeypatch):
    build = _sums.RowSums.__init__

    def without_tolerance(self, *arguments):
        build(self, *arguments)
        self.tolerance = 0.0

    for case in (instance("tenths", seed) for seed in range(100)):
        with monkeypatch.context() as patch:
            patch.setattr(_sums.RowSums, "__init__", without_tolerance)
            careless = outcome(fast.sohlob(*case))
        if careless != outcome(assert_same(*case)):
            return
    pytest.fail("no case needs the tolerance")


@pytest.mark.parametrize(
    ("n", "d"), [(63, 20), (64, 20), (65, 20), (512, 9), (513, 9), (1030, 4), (6, 400)]
)
def test_shapes_around_a_word_or_a_line_and_lopsided(n, d):
    assert len(assert_same(flipped(n, d), LEVEL, Constants(0.4, 1, 1)).partition) >= 3


@pytest.mark.parametrize("scale", [1, 1 / 3, 0.1, 1 / 67, np.pi, 1e7 / 3, 1e-170])
@pytest.mark.parametrize("nudge", [-1, 0, 1])
def test_leads_on_the_threshold_and_one_bit_from_it(scale, nudge):
    # A set of one, four or nine columns has a threshold of 1, 2 or 3 steps.
    counts = np.random.default_rng(0).poisson(0.1, (18, 40, 12)) + flipped(40, 12)[:18]
    rho = np.nextafter(min(scale / 2, 0.5), np.inf * nudge) if nudge else min(scale / 2, 0.5)
    assert assert_same(counts * scale, LEVEL, Constants(max(rho, 0.003), 0, 1)).depth >= 1


@pytest.mark.parametrize("noise", [0, 0.2])
def test_real_values_on_several_strips(noise):
    samples = flipped(530, 9) / 7.1 + np.random.default_rng(0).normal(0, noise / 7, (33, 530, 9))
    assert len(assert_same(samples, LEVEL, Constants(1 / 14.2, 1, 1 / 7.1)).partition) >= 3


def test_no_routine_can_be_replaced():
    assert fast.sohlob(**GOOD, routines=Routines()).depth == 1
    with pytest.raises(InputError, match="cannot replace envelope"):
        fast.sohlob(**GOOD, routines=Routines(envelope=print))


@pytest.mark.parametrize(("n", "d"), [(1, 1), (1, 5), (2, 1), (40, 1), (2, 2)])
def test_the_smallest_shapes(n, d):
    assert_same(flipped(n, d) * 0.9 + 0.05, LEVEL, Constants(0.1, 0, 1))


def test_several_threads_batches_and_parts(monkeypatch):
    monkeypatch.setattr(_graph_engine, "_room", lambda Y: 0)
    monkeypatch.setattr(_sums, "_CELLS_SUMMED_AT_ONCE", 20)
    monkeypatch.setattr(_graph_engine, "ROW_SUMS_PER_THREAD", 50)
    monkeypatch.setattr(_graph_engine, "thread_limit", lambda: 3)
    monkeypatch.setattr(_family, "BATCH", 40)
    for kind in KINDS:
        for seed in range(2):
            assert_same(*instance(kind, seed))
    assert assert_same([smooth(9, 30)] * 12, LEVEL, Constants(0.02, 0, 1)).graph.any()


@pytest.mark.parametrize(
    "stored",
    [
        np.asfortranarray,
        lambda Y: Y.tolist(),
        lambda Y: Y.astype(np.float32),
        lambda Y: Y > 0.5,
        lambda Y: np.repeat(Y, 2, axis=2)[:, ::-1, ::2],
        lambda Y: LazySamples(len(Y), lambda k: Y[k].T.copy()).transposed(),
        lambda Y: Y + 1e9 * (np.arange(Y.shape[1]) == 3)[:, None],
    ],
    ids=["fortran", "lists", "float32", "bool", "strided", "transposed", "outlier"],
)
def test_any_storage_of_the_samples(stored):
    samples = stored(flipped(24, 25) * 0.9 + 0.1)
    assert assert_same(samples, LEVEL, Constants(0.3, 0, 1)).graph.any()


@pytest.mark.parametrize("store", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("d", [1, 2, 50])
def test_column_sums_have_the_bits_of_the_reference(d, order, store):
    Y = np.asarray(np.random.default_rng(0).random((900, d)), order=order)
    Y[Y < 0.3] = 0
    E = np.arange(0, 900, 2)
    sums = as_sample(as_stored("Y", store(Y)), None, Work()).column_sums(E)
    assert sums.tolist() == Y[E].sum(axis=0).tolist()
    assert sums.tolist() == Y[np.ix_(E, np.arange(d))].sum(axis=0).tolist()


def test_samples_with_missing_and_repeated_cells():
    samples = draw_samples(shuffle(staircase(70, 70, low=0, high=1), 0).M, 30, 0)
    assert assert_same(samples, LEVEL, Constants(0.7, 2, 0.76)).depth >= 3


def test_a_generator_is_advanced_alike():
    mine, theirs, case = np.random.default_rng(5), np.random.default_rng(5), instance("binary", 0)
    assert outcome(fast.sohlob(*case, mine)) == outcome(sohlob_ref.sohlob(*case, theirs))
    assert mine.random() == theirs.random()


def test_the_checker_reaches_the_same_verdicts():
    truth = shuffle(staircase(24, 24, low=0, high=1), 0)
    inputs = [truth.M] * 15, LEVEL, Constants(0.3, 0, 1)
    with checking(truth) as reports:
        fast.sohlob(*inputs)
    assert reports[0].to_json() == check(*inputs, truth)[1].to_json()
    assert reports[0]["Lemma B.1"].held >= 3


GOOD = {"samples": np.ones((6, 4, 4)), "levels": LEVEL, "constants": Constants(0.1, 0, 1)}


@pytest.mark.parametrize("engine", [fast.sohlob, fast.median_sohlob])
@pytest.mark.parametrize(
    "wrong",
    [
        {"samples": np.ones((5, 4, 4))},
        {"samples": np.full((6, 4, 4), np.nan)},
        {"samples": LazySamples(6, lambda k: np.ones((4, 4 + (k == 2))))},
        {"levels": []},
        {"constants": (1, 1, 1)},
        {"rng": -1},
        {"reading": "revised"},
    ],
    ids=lambda wrong: next(iter(wrong)),
)
def test_the_same_input_errors(engine, wrong):
    with pytest.raises(InputError) as expected:
        sohlob_ref.sohlob(**GOOD | wrong)
    with pytest.raises(InputError) as raised:
        engine(**GOOD | wrong)
    assert str(raised.value) == str(expected.value)


def test_an_unknown_variant_is_refused():
    with pytest.raises(InputError, match="variant must be 'graph' or 'median'"):
        fast.sohlob(**GOOD, variant="mean")


@pytest.mark.parametrize("sample", [1, 2])
def test_sums_that_overflow_are_refused(sample):
    samples = np.ones((6, 4, 4))
    samples[sample] = 1e308
    with pytest.raises(InputError, match="too large"):
        fast.sohlob(**GOOD | {"samples": samples})
