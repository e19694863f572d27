"""The objects that the statements mention, for a finished run and for a pair of estimates."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from sohlob_ref.invariants._round_facts import Facts, RoundFacts
from sohlob_ref.invariants._run_data import RunData, TrueMatrix
from sohlob_ref.invariants._trace import Trace
from sohlob_ref.invariants._verdicts import Outcome, Place
from sohlob_ref.model import Indices, Level, Matrix, Ranks, inverse


class RunFacts(Facts):
    """A finished run: its K rounds, its last partition and its permutation π̂."""

    def __init__(self, trace: Trace, data: RunData, rounds: Sequence[RoundFacts], pi_hat: Ranks):
        super().__init__(trace, data, Place())
        self.rounds, self.pi_hat = rounds, pi_hat
        self.splits = [split for round_ in rounds for split in round_.splits]

    @cached_property
    def i_hat(self) -> Indices:
        """î = π⁻¹(π̂(i)) for each row i: the row whose true place it took."""
        return inverse(self.truth.pi)[self.pi_hat]

    @cached_property
    def leaves(self) -> list[Indices]:
        """The root and the sets O and I, where they were not trisected in their turn."""
        born = [(0, np.arange(self.trace.n))]
        born += [(split.round.k, E) for split in self.splits for E in (split.O, split.I) if len(E)]
        cut = {(split.round.k - 1, split.E[0]) for split in self.splits}
        return [E for k, E in born if (k, E[0]) not in cut]


class LossFacts(Facts):
    """A finished run, seen from one of its levels."""

    def __init__(self, run: RunFacts, l: int) -> None:
        super().__init__(run.trace, run.data, Place(level=l))
        self.run, self.rounds, self.l, self.level = run, run.rounds, l, run.trace.levels[l]

    @cached_property
    def loss(self) -> int:
        """𝓡_{p,h}(π̂)."""
        return self.truth.permutation_loss(self.run.pi_hat, self.truth.eta, self.level)

    @cached_property
    def largest_loss(self) -> int:
        """The row loss of the worst permutation, which is the true one reversed."""
        return 2 * self.truth.exchange_loss(np.arange(self.trace.n), self.level)


@dataclass(frozen=True, eq=False)
class EstimateFacts:
    """Any orders (π̂, η̂) at one level; and the cells of M and of an estimate M̂, if at hand."""

    truth: TrueMatrix
    level: Level
    pi_hat: Ranks
    eta_hat: Ranks
    M: Matrix | None
    M_hat: Matrix | None
    place: Place
    outcomes: dict[object, Outcome] = field(default_factory=dict)

    @cached_property
    def loss(self) -> int:
        """𝓛_{p,h}."""
        return self.truth.permutation_loss(self.pi_hat, self.eta_hat, self.level)

    @cached_property
    def frobenius_loss(self) -> float:
        """𝓛_F."""
        return self.truth.frobenius_loss(self.pi_hat, self.eta_hat)

    @property
    def largest_loss(self) -> int:
        """A ceiling on 𝓛: twice the rarer side of the level set, or 0 if M is sorted perfectly."""
        return 2 * min(self.truth.side_sizes(self.level)) if self.frobenius_loss else 0

    def one_sided_losses(self, level: Level | None) -> tuple[int, int]:
        """𝓡 and 𝓒. A level outside [0, 1] has an empty side, and loses nothing."""
        if level is None:
            return 0, 0
        loss, truth = self.truth.permutation_loss, self.truth
        return loss(self.pi_hat, truth.eta, level), loss(truth.pi, self.eta_hat, level)
