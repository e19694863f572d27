"""Every statement that the project tracks, and the checks that belong to each."""

from typing import Any

from sohlob_ref.invariants import (
    _checks as _checks,  # Registers the checks.
    _registry as registry,
)

JUDGED = {
    "Property 1": "the inputs of a scan are fit for it",
    "Property 2": "the inputs of the envelopes are fit for them",
    "Lemma A.1": "the loss is that of the rows and of the columns",
    "Lemma B.1": "a scan adds only true edges",
    "Lemma B.2": "the median separates O from I",
    "Lemma B.3": "the undecided rows cost little",
    "Lemma B.4": "envelopes hold Q* and overlap little",
    "Theorem B.5": "the sorting tree is sound",
    "Corollary B.6": "each trisection of the tree is sharp",
    "Lemma B.7": "π̂ follows every partition",
    "Lemma B.8": "a stray of O or I stays within some P̄",
    "Lemma B.9": "a row of P stays within some P̄",
    "Lemma B.10": "the loss is that of the leaves and the P̄",
    "Lemma C.2": "rows far from the median are decided",
    "Lemma C.3": "P̄ holds the completion of P",
    "Lemma C.4": "the empirical median is near the true one",
    "Row-loss bound": "the explicit bound behind Theorem A.2",
    "Frobenius bound (classification)": "squared error bounds misclassification",
    "Frobenius bound (permutation)": "𝓛_F bounds the level-set loss",
    "Kendall identity": "in noisy sorting, the loss is Kendall's tau",
    "Structure": "the run has the shape of Algorithm 1",
}
"""The deterministic statements, which are judged in each run, with what each says."""

PROBABILISTIC = {
    "Theorem 3.1": "the minimax lower bound",
    "Theorem 3.2": "the loss of (π̂, η̂)",
    "Corollary 3.3": "the loss at several levels",
    "Remark 3.4": "the loss at all levels",
    "Theorem 3.5": "the loss of the classifier",
    "Proposition 5.1": "block averages, given the orders",
    "Theorem A.2": "the row loss of π̂",
    "Lemma C.1": "ξ is likely",
    "Lemma C.5": "ξ_env is likely",
    "Lemma F.1": "the divergence between two models",
    "Lemma G.1": "partial sums concentrate",
}
"""The statements about probability. One run cannot judge them; the suite measures them."""

TRUE_BY_DEFINITION = {("Lemma C.3", "completions"), ("Corollary B.6", "4")}
"""Parts that no run can make false. They are evaluated, and never count as held."""

_REGISTERS: list[registry.Checks[Any]] = [
    registry.each_envelopes,
    registry.each_scan,
    registry.each_split,
    registry.each_round,
    registry.each_run,
    registry.each_loss,
    registry.each_estimates,
]


def _position(check: registry.Check[Any]) -> tuple[int, str]:
    """Statements as listed; numbered parts by number, and named ones as they were registered."""
    return list(JUDGED).index(check.statement), check.part if check.part[:1].isdigit() else "~"


CHECKS = sorted((check for each in _REGISTERS for check in each.checks), key=_position)
