"""The search has teeth: with one erratum left as printed, the same strategies find a violation.

These violations are not evidence against the repaired reading, and stay out of the table.
"""

import pytest
from hypothesis import Phase, find, settings

from sohlob_ref import fast
from sohlob_ref.algorithms import Reading
from sohlob_ref.conformance.strategies import instances, shapes
from sohlob_ref.invariants import check

# For each erratum, the statement that it breaks, and the sides at which that can show.
BROKEN = {
    1: ("Lemma C.2", shapes(max_side=8)),
    2: ("Lemma B.4", shapes(min_side=24, max_side=36)),
    3: ("Lemma B.4", shapes(min_side=12, max_side=20)),
    4: ("Lemma C.2", shapes(min_side=2, max_side=5)),
    5: ("Property 2", shapes(max_side=8)),
}


def breaks(case, statement, reading, **engine):
    inputs = (case.samples, case.levels, case.constants, case.truth)
    return check(*inputs, reading=reading, **engine)[1][statement].violated > 0


@pytest.mark.parametrize("erratum", BROKEN)
def test_each_erratum_is_found(erratum, evidence):
    (statement, sides), reading, tried = BROKEN[erratum], Reading({erratum}), []

    def is_counterexample(case):
        tried.append(breaks(case, statement, reading, engine=fast.sohlob))
        return tried[-1]

    max_levels = 3 if erratum == 5 else 1
    strategy = instances(shapes=sides, max_levels=max_levels, reading=reading, engine=fast.sohlob)
    search = settings(max_examples=3000, phases=[Phase.generate])
    case = find(strategy, is_counterexample, settings=search)

    assert breaks(case, statement, reading), "the literal algorithms disagree"
    assert not breaks(case, statement, Reading(), engine=fast.sohlob)
    evidence.measure(f"generated/cases until erratum {erratum} shows", tried.index(True) + 1)


def test_a_counterexample_shrinks_to_the_smallest():
    reading = Reading({1})
    strategy = instances(shapes=shapes(max_side=4), max_levels=1, reading=reading)
    search = settings(max_examples=3000, phases=[Phase.generate, Phase.shrink])
    case = find(strategy, lambda case: breaks(case, "Lemma C.2", reading), settings=search)
    assert case.truth.M.shape == (2, 1)
    assert (case.samples == case.truth.M).all()
