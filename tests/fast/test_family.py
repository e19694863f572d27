"""The intervals are exactly the sets that Algorithm 3 uses."""

import numpy as np
import pytest

from sohlob_ref import Constants
from sohlob_ref.algorithms import Reading, scan_and_update
from sohlob_ref.fast import Family, _family


def listed(family):
    return [
        tuple(family.columns(*ends))
        for batch in family.batches()
        for ends in zip(*batch, strict=True)
    ]


def literal(Q, y, rows, constants, reading):
    Y = np.zeros((rows, Q.max() + 1))
    Y[0, Q] = y
    events, G = [], np.zeros((rows, rows), dtype=bool)
    scan_and_update(Y, Y, np.arange(rows), Q, G, constants, reading=reading, observer=events.append)
    return {tuple(event.Q_prime) for event in events if event.used}


@pytest.mark.parametrize("reading", [Reading(), Reading({4})], ids=str)
@pytest.mark.parametrize("step", [1, 0.125, 0.1, 1 / 3, 0.07])
def test_each_used_set_is_listed_once(step, reading):
    rng = np.random.default_rng(0)
    for _ in range(30):
        Q = np.flatnonzero(rng.random(16) < 0.7)
        # The margin is a whole number of steps, and equal sums differ in their last bits.
        y = (rng.integers(-3, 12, (len(Q), 3)) * step).sum(axis=1)
        constants = Constants(rng.integers(1, 4) * step / 4, rng.choice([0, 1, 2, 2.5, 99]), 1)
        sets = listed(Family(Q, y, 4, constants, reading))
        assert sorted(sets) == sorted(literal(Q, y, 4, constants, reading))


@pytest.mark.parametrize("rho", [1e-6, 1e-17, 1e-300, 5e-324])
def test_a_tiny_rho_lists_all_but_no_more_than_the_intervals(rho):
    y = np.random.default_rng(0).random(20)
    sets = listed(Family(np.arange(20), y, 1, Constants(rho, 0, 1), Reading()))
    assert len(sets) == len(set(sets)) == 20 * 21 // 2


def test_batches_are_bounded_and_neither_lose_nor_repeat_a_set(monkeypatch):
    y = np.random.default_rng(0).random(30)
    family = Family(np.arange(30), y, 4, Constants(0.01, 2, 1), Reading())
    whole = set(listed(family))
    monkeypatch.setattr(_family, "BATCH", 50)
    sizes = [len(batch.start) for batch in family.batches()]
    assert len(sizes) > 3
    assert max(sizes) < 50 + 30
    assert sorted(listed(family)) == sorted(whole)
    monkeypatch.setattr(_family, "_PIECES_REMEMBERED", 0)
    assert set(listed(family)) == whole


def test_thresholds_have_the_bits_of_the_reference():
    constants = Constants(0.3, 0, 0.7)
    family = Family(np.arange(200), np.arange(200.0) ** 0.5, 50, constants, Reading())
    (batch,) = family.batches()
    expected = [2 * constants.deviation(size) for size in family.sizes(batch).tolist()]
    assert family.thresholds(batch).tolist() == expected
