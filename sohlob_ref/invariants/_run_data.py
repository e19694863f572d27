"""What the checks need to know of a run beyond its sets. Runs on cells and on sums both give it."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Protocol, TypeAlias

from sohlob_ref.model import Indices, Level, Mask, Matrix, Ranks

if TYPE_CHECKING:
    from sohlob_ref.invariants._round_facts import ScanFacts

Fit: TypeAlias = tuple[bool, float]
"""Whether each of some sums is within ρ√(λ₁·terms) of its expectation, and the least such ρ."""


class TrueMatrix(Protocol):
    """M with its orders. The methods are the functions of `model` that have their names."""

    pi: Ranks
    eta: Ranks

    def relevant_columns(self, E: Indices, level: Level) -> Indices: ...
    def exchange_loss(self, E: Indices, level: Level) -> int: ...
    def permutation_loss(self, pi_hat: Ranks, eta_hat: Ranks, level: Level) -> int: ...
    def frobenius_loss(self, pi_hat: Ranks, eta_hat: Ranks) -> float: ...
    def side_sizes(self, level: Level) -> list[int]:
        """How many cells are high, and how many low."""

    def sums_on(self, E: Indices, Q: Indices, sets: Mask) -> Matrix:
        """The sum of M for each row of E over each of these subsets of Q."""


class RunData(Protocol):
    """The samples and the graph of one run, and the truth if it is known.

    `replay_work` is the number of steps that recomputing one round may take.
    """

    has_cells: bool
    replay_work: float

    @property
    def truth(self) -> TrueMatrix | None: ...
    def fingerprint(self, sample: int) -> Hashable:
        """A value that two samples share if they are the same matrix."""

    def column_sums(self, sample: int, E: Indices) -> Matrix: ...
    def column_fit(self, sample: int, E: Indices, Q: Indices) -> Fit: ...
    def row_fit(self, scan: "ScanFacts") -> Fit: ...
    def family(self, scan: "ScanFacts") -> Mask: ...
    def row_sums(self, scan: "ScanFacts") -> Matrix: ...
    def edges(self, scan: "ScanFacts") -> tuple[Indices, Indices]:
        """The edges within E before the scan, and those that it adds.

        A run on sums gives at most one of each kind: a false one, if there is any.
        """
