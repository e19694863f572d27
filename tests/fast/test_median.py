"""The median variant follows its definition, and the lemmas about partitions hold for it."""

from collections import Counter

import numpy as np
import pytest

from sohlob_ref import Constants, Level, fast
from sohlob_ref.algorithms import (
    EnvelopeFound,
    Reading,
    RoundStarted,
    ScanFinished,
    Trisected,
    scan_and_update,
)
from sohlob_ref.fast import _family, _median_engine
from sohlob_ref.invariants import check
from sohlob_ref.model import finite_valued, halves, shuffle
from tests.fast.instances import instance, outcome


def used_sets(Y_a, E, Q, constants, reading):
    events, G = [], np.zeros((len(Y_a), len(Y_a)), dtype=bool)
    scan_and_update(Y_a, Y_a, E, Q, G, constants, reading=reading, observer=events.append)
    return {tuple(event.Q_prime) for event in events if event.used}


def by_definition(E, scans, constants):
    """O and I, from the empirical median of E on each set of each scan that held E."""
    O, I = set(), set()
    for rows, Y_b, sets in scans:
        for Q_prime in sets if set(E) <= set(rows) else ():
            y = Y_b[np.ix_(E, Q_prime)].sum(axis=1)
            lead = y - np.sort(y)[len(E) // 2]
            O |= set(E[lead > 2 * constants.deviation(len(Q_prime))])
            I |= set(E[-lead > 2 * constants.deviation(len(Q_prime))])
    return sorted(O - I), sorted(I - O)


@pytest.mark.parametrize("kind", ["binary", "dyadic", "gaussian"])
def test_every_trisection_follows_the_definition(kind):
    decided_by_an_ancestor = 0
    for seed in range(200):
        if seed >= 8 and decided_by_an_ancestor >= 5:
            break
        samples, _, constants = case = instance(kind, seed)
        reading, events, scans = Reading({4} if seed % 2 else ()), [], []
        fast.median_sohlob(*case, reading=reading, observer=events.append)
        for event in events:
            match event:
                case RoundStarted(partition=partition):
                    earlier = len(scans)
                case EnvelopeFound(Q=Q):
                    pass
                case ScanFinished(t, _, a, b):
                    sets = used_sets(samples[a], partition[t], Q, constants, reading)
                    scans.append((partition[t], samples[b], sets))
                case Trisected(t, O, _, I):
                    found = O.tolist(), I.tolist()
                    assert found == by_definition(partition[t], scans, constants)
                    alone = by_definition(partition[t], scans[earlier:], constants)
                    decided_by_an_ancestor += found != alone
    assert decided_by_an_ancestor >= 5


def test_the_lemmas_hold_on_the_good_event():
    held = Counter()
    for seed in range(400):
        if seed >= 40 and held["Lemma B.8"] and held["Lemma B.9"]:
            break
        rng = np.random.default_rng(seed)
        n, d = rng.integers(12, 22, size=2)
        truth = shuffle(finite_valued(n, d, np.linspace(0, 1, 9), rng), rng)
        # Whole rows are pushed up or down, as far as the good event allows.
        samples = truth.M + rng.choice([-0.99, 0.99], (15, n, 1)) * 0.3 / max(n, d) ** 0.5
        inputs = samples, [Level(0.5, 0.4)], Constants(0.3, 0, 1)
        _, report = check(*inputs, truth, engine=fast.median_sohlob)
        assert not report.violations, report
        held.update({name: tally.held for name, tally in report.statements.items()})
    for statement in ("Lemma B.2", "Lemma C.2", "Lemma C.3"):
        assert held[statement] >= 10, held
    assert min(held["Lemma B.8"], held["Lemma B.9"]) > 0  # They bite only where P overlaps O or I.


def test_erratum_1_applies_to_it_too():
    inputs = [halves(8, 8, low=0, high=1)] * 9, [Level(0.5, 0.5)], Constants(0.3, 0, 1)
    assert fast.median_sohlob(*inputs).partition == [[0, 1, 2, 3], [4, 5, 6, 7]]
    assert fast.median_sohlob(*inputs, reading="printed").partition == [list(range(8))]


def test_a_tie_stays_a_tie_under_rounding():
    # The lead is 0.4 − 0.1, which rounds to just above the threshold 0.3.
    samples = [[[0.4], [0.1]]] * 3
    assert 0.4 - 0.1 > 2 * 0.15
    assert fast.median_sohlob(samples, [Level(0.5, 0.5)], Constants(0.15, 0, 1)).partition == [
        [0, 1]
    ]
    assert (
        len(fast.median_sohlob(samples, [Level(0.5, 0.5)], Constants(0.149, 0, 1)).partition) == 2
    )


def test_a_family_too_large_to_keep_gives_the_same_run(monkeypatch):
    cases = [instance("gaussian", seed) for seed in range(4)]
    expected = [outcome(fast.sohlob(*case, variant="median")) for case in cases]
    monkeypatch.setattr(_family, "BATCH", 20)
    monkeypatch.setattr(_median_engine, "_BATCHES_KEPT", 2)
    assert [outcome(fast.median_sohlob(*case)) for case in cases] == expected
