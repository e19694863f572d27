"""How the figures lay out a run: by the truth where it is known, and by the data otherwise."""

from dataclasses import dataclass

import numpy as np

from sohlob_ref.invariants import CellData, RoundFacts, Trace
from sohlob_ref.model import Indices, Matrix, Ranks, inverse


@dataclass(frozen=True, eq=False)
class View:
    """A run's rounds, the matrix to draw, and the orders to draw rows and columns in."""

    trace: Trace
    rounds: list[RoundFacts]
    M: Matrix
    pi: Ranks
    columns: Indices

    @property
    def known(self) -> bool:
        """Whether M and the orders are the true ones."""
        return self.trace.truth is not None

    @property
    def order_name(self) -> str:
        """What to call the orders."""
        return "true order" if self.known else "order of their means"

    def best_first(self, E: Indices) -> Indices:
        """The rows of E, sorted."""
        return E[np.argsort(self.pi[E])]


def view_of(trace: Trace) -> View:
    """Without the truth, the mean of the samples over λ₁ stands in for M."""
    rounds: list[RoundFacts] = []
    for _ in trace.rounds:
        rounds.append(RoundFacts(trace, CellData(trace), rounds[-1] if rounds else None))
    if trace.truth is not None:
        return View(trace, rounds, trace.truth.M, trace.truth.pi, inverse(trace.truth.eta))
    samples = list(trace.samples.values()) or [np.zeros((trace.n, trace.d))]
    M = np.mean(samples, axis=0) / trace.constants.lambda1
    rows, columns = (np.argsort(-M.sum(axis=axis), kind="stable") for axis in (1, 0))
    return View(trace, rounds, M, inverse(rows), columns)
