"""The design of a large case, and where it puts a sum that is meant to be close to a threshold."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from sohlob_ref.conformance._audit import is_power
from sohlob_ref.conformance._entries import Entries
from sohlob_ref.model import Constants


@dataclass(frozen=True)
class Design:
    """What a large case looks like.

    Sets are cut for `rounds` rounds. A scan sees up to `sums` distinct column sums; with 1 it has
    only Q, no set inherits an edge, and the tree is as deep and wide as it can be. `density` is the
    pivot's place in the range of the entries. With `ties`, what is not past a threshold is on it.
    With `hollow`, sets of four rows or fewer end there, except the first and the last.
    """

    n: int
    d: int
    entries: Entries
    rho: float = 0.3047
    gamma: float = 0
    lambda1: float = 1
    levels: Sequence[tuple[float, float]] = ((0.5, 0.45),)
    rounds: int = 3
    sums: int = 6
    density: float = 0.5
    ties: bool = False
    hollow: bool = False
    samples: int = 0

    @cached_property
    def constants(self) -> Constants:
        return Constants(self.rho, self.gamma, self.lambda1)

    @property
    def means(self) -> tuple[float, float]:
        """The range of a row's or column's mean, in which sparse samples stay sparse."""
        share = min(1, 2 * self.lambda1)
        return share * self.entries.low, share * self.entries.high

    def past(self, bound: float, count: int, hairs: float = 4) -> float:
        """A sum of `count` entries just above the bound, by too little for single precision."""
        return self.entries.above(bound, count, hairs)

    def within(self, bound: float, count: int, hairs: float = 29) -> float:
        """A sum just below the bound, or on it. Unequal hairs do not cancel in a difference."""
        is_tie = self.ties and is_power(count, 4)
        return self.entries.below(bound, count, 0 if is_tie else hairs)
