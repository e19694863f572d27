"""The proofs: at each size, z3 finds no real values that meet the premises and break the claim."""

import itertools

import pytest
import z3

from verify.proved.envelopes import Column, lemma_b4_contains, lemma_b4_total
from verify.proved.solver import UndecidedError, solve
from verify.proved.trisection import lemma_b1, lemma_b2, lemma_c2, lemma_c4

CI_BOUND, FULL_BOUND = 8, 12
SIZES = [
    pytest.param(size, marks=[pytest.mark.full] if size > CI_BOUND else [])
    for size in range(1, FULL_BOUND + 1)
]


@pytest.fixture
def widths(profile):
    return range(1, profile.pick(ci=CI_BOUND, full=FULL_BOUND) + 1)


@pytest.fixture
def prove(evidence):
    """Prove a claim, and count it as held only if its premises leave something at stake."""

    def prove(statement, claim, *, trivial, part=""):
        counterexample = claim.counterexample()
        if counterexample is not None:
            evidence.add(statement, part=part, violated=1)
            pytest.fail(f"{statement} is false for {counterexample}")
        assert solve(*claim.assumptions()) is not None, "the premises contradict each other"
        at_stake = claim.example() is not None
        evidence.add(statement, part=part, held=int(at_stake), vacuous=int(not at_stake))
        assert at_stake != trivial

    return prove


@pytest.mark.parametrize("size", SIZES)
def test_lemma_b1(prove, size, widths):
    for width in widths:
        prove("Lemma B.1", lemma_b1(size, width), trivial=size == 1)


@pytest.mark.parametrize("size", SIZES)
def test_lemma_b2(prove, size):
    prove("Lemma B.2", lemma_b2(size), trivial=size == 1)


@pytest.mark.parametrize("r", SIZES)
def test_lemma_b4_every_envelope_contains_the_relevant_columns(prove, r):
    prove("Lemma B.4", lemma_b4_contains(r), trivial=r == 1, part="cover")


@pytest.mark.parametrize("r", SIZES)
def test_lemma_b4_the_envelopes_have_at_most_3d_columns(prove, r):
    prove("Lemma B.4", lemma_b4_total(r), trivial=r <= 3, part="total")


@pytest.mark.parametrize("r", SIZES[2:])
def test_2d_would_do_in_lemma_b4_and_is_reached(r):
    claim = lemma_b4_total(r, most=2)
    assert claim.counterexample() is None
    assert claim.example() is not None


@pytest.mark.parametrize("size", SIZES)
def test_lemma_c2(prove, size, widths):
    for width in widths:
        prove("Lemma C.2", lemma_c2(size, width), trivial=size == 1)


@pytest.mark.parametrize("size", SIZES)
def test_lemma_c4(prove, size):
    prove("Lemma C.4", lemma_c4(size), trivial=size == 1)


@pytest.mark.parametrize("upper_size", SIZES)
def test_real_sets_meet_what_lemma_b4_assumes_of_their_summaries(upper_size, widths):
    """Those premises concern one set or two, so two sets of every size cover every partition."""
    column = Column(2)
    premises = column.premises()
    for lower_size in widths:
        entries = z3.RealVector("signal", upper_size + lower_size)
        facts = [better >= worse for better, worse in itertools.pairwise(entries)]
        for E, own in zip(column.sets, (entries[:upper_size], entries[upper_size:]), strict=True):
            facts += [E.largest == own[0], E.least == own[-1], E.mean * len(own) == z3.Sum(own)]
        assumed = z3.And(premises["means"].stated, premises["ordered sets"].stated)
        assert solve(*facts, z3.Not(assumed)) is None


CLAIMS = {
    "B.1": lambda: lemma_b1(8, 3),
    "B.2": lambda: lemma_b2(8),
    "B.4, contains": lambda: lemma_b4_contains(8),
    "B.4, at most 2d": lambda: lemma_b4_total(8, most=2),
    "C.2": lambda: lemma_c2(8, 3),
    "C.4": lambda: lemma_c4(8),
}


@pytest.mark.parametrize("name", CLAIMS)
def test_weakening_any_one_premise_breaks_the_proof(name):
    claim = CLAIMS[name]()
    survivors = [each for each in claim.premises if claim.counterexample(weaken=each) is None]
    assert survivors == []


def test_even_3d_needs_every_premise_of_lemma_b4():
    claim = lemma_b4_total(8)
    assert [each for each in claim.premises if claim.without(each).counterexample() is None] == []


def test_unknown_is_a_failure():
    claim = lemma_c2(8, 1)
    with pytest.raises(UndecidedError):
        solve(*claim.assumptions(), z3.Not(claim.conclusion), limit=100)
