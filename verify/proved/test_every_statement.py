"""Theorems.v has a theorem for every statement, except those that are declared to have none."""

from docs.tools.concordance import theorems, without_a_theorem
from verify.harness.statements import NOT_IN_COQ
from verify.proved.program import COQ


def test_no_theorem_is_missing():
    assert without_a_theorem(theorems()) == NOT_IN_COQ


def test_a_theorem_that_is_commented_out_is_missed():
    text = (COQ / "Theorems.v").read_text("utf-8")
    damaged = text.replace("Theorem lemma_B_1 ", "(* (* nested *)\nTheorem lemma_B_1 *)")
    assert without_a_theorem(theorems(damaged)) == NOT_IN_COQ | {"Lemma B.1"}
