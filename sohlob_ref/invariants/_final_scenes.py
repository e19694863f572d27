"""What statements about a finished run, or about a pair of estimates, speak of."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from sohlob_ref.invariants._scenes import RoundScene, Scene
from sohlob_ref.invariants._trace import Trace
from sohlob_ref.invariants._verdicts import Outcome, Place
from sohlob_ref.model import Indices, Level, Matrix, Ranks, Truth, exchange_loss, inverse, row_loss


class RunScene(Scene):
    """A finished run: its K rounds, its last partition and its permutation π̂."""

    def __init__(self, trace: Trace, rounds: Sequence[RoundScene], pi_hat: Ranks) -> None:
        super().__init__(trace, Place())
        self.rounds, self.pi_hat = rounds, pi_hat
        self.splits = [split for round_ in rounds for split in round_.splits]

    @property
    def good(self) -> bool:
        """ξᴷ: every concentration event of the run occurred."""
        return all(round_.good for round_ in self.rounds)

    @cached_property
    def i_hat(self) -> Indices:
        """î = π⁻¹(π̂(i)) for each row i: the row whose true place it took."""
        return inverse(self.truth.pi)[self.pi_hat]

    @cached_property
    def leaves(self) -> list[Indices]:
        """The root and the sets O and I, where they were not trisected in their turn."""
        born = [(0, np.arange(self.trace.n))]
        born += [(split.round.k, E) for split in self.splits for E in (split.O, split.I)]
        cut = {(split.round.k - 1, split.place.rows) for split in self.splits}
        return [E for k, E in born if (k, tuple(E.tolist())) not in cut]


class LossScene(Scene):
    """A finished run, seen from one of its levels."""

    def __init__(self, run: RunScene, l: int) -> None:
        super().__init__(run.trace, Place(level=l))
        self.run, self.l, self.level = run, l, run.trace.levels[l]

    @cached_property
    def loss(self) -> int:
        """𝓡_{p,h}(π̂)."""
        return row_loss(self.truth, self.run.pi_hat, self.level)

    @cached_property
    def largest_loss(self) -> int:
        """The row loss of the worst permutation, which is the true one reversed."""
        return 2 * self.exchange_loss(np.arange(self.trace.n))

    def exchange_loss(self, E: Indices) -> int:
        """𝓡̃_{p,h,E,[d]}."""
        return exchange_loss(self.truth.M, E, np.arange(self.trace.d), self.level)


@dataclass(frozen=True, eq=False)
class EstimatesScene:
    """Any orders (π̂, η̂), and perhaps any matrix M̂, beside the truth at one level."""

    truth: Truth
    level: Level
    pi_hat: Ranks
    eta_hat: Ranks
    M_hat: Matrix | None
    place: Place
    outcomes: dict[object, Outcome] = field(default_factory=dict)
