"""Every statement that the project tracks, and the checks that belong to each."""

import re
from typing import Any

from sohlob_ref.invariants import (
    _checks as _checks,  # Registers the checks.
    _registry as registry,
)

REPLAY = "Replay"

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


def _position(check: registry.Check[Any]) -> tuple[int, str, int]:
    """The paper's statements by their numbers, then the others, and last those on a run's form."""
    if numbered := re.fullmatch(r"\w+ ([A-Z]\.|)(\d+)", check.statement):
        return 0, numbered[1], int(numbered[2])
    return 1 + (not check.needs_truth) + (check.statement == REPLAY), "", 0


_EVERY: list[registry.Check[Any]] = [check for checks in registry.KINDS for check in checks]

JUDGED = {c.statement: registry.SUMMARIES[c.statement] for c in sorted(_EVERY, key=_position)}
"""The deterministic statements, which are judged in each run, with what each says."""

CHECKS = sorted(
    _EVERY, key=lambda c: (list(JUDGED).index(c.statement), c.part if c.part < "A" else "~")
)
"""By statement; numbered parts by number, and named ones as they were registered."""
