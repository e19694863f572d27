"""What the paper's constants, or the proved ones, amount to, and the sizes at which they act."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from sohlob_ref._errors import InputError
from sohlob_ref.estimators._blocks import window_sizes
from sohlob_ref.estimators._sorter import Sorter, smallest_large_set
from sohlob_ref.estimators._two_halves import classifier_levels, default_delta
from sohlob_ref.model import (
    Constants,
    Level,
    ceil_log2,
    non_negative,
    positive,
    sample_count,
    whole,
)

_LARGEST_EXPONENT = 128


@dataclass(frozen=True)
class Regime:
    """The constants for an n × d problem, and how large a square one has to be.

    For this problem: the effort `lambda0`, the number of `samples` k*, the `constants`, the
    `set_size` that |E| and |Q| must reach, whether Algorithm 1 `splits` (scans its first set),
    the `block_size` of the two-half estimator and whether it `falls_back` to a constant, and three
    explicit bounds. `loss_bound` is on the row loss 𝓡, `orders_bound` on the 𝓛 of Theorem 3.2, and
    `level_set_bound` on the expected loss of Theorem 3.5 at p = ½. That one is None for σ > ½.

    The smallest n = d, or None beyond 2¹²⁸: at which Algorithm 1 scans (`first_split`); at which
    it does so for (π̂, η̂), with h/2 and δ/2 (`first_orders`); at which the two-half estimator
    does not fall back (`first_classification`); at which each bound is below nd (`first_bound`,
    `first_orders_bound` and `first_level_set_bound`).
    """

    n: int
    d: int
    lambda0: float
    samples: int
    constants: Constants
    set_size: int
    splits: bool
    block_size: tuple[int, int]
    falls_back: bool
    loss_bound: float
    first_split: int | None
    first_orders: int | None
    first_classification: int | None
    first_bound: int | None
    orders_bound: float | None = None
    level_set_bound: float | None = None
    first_orders_bound: int | None = None
    first_level_set_bound: int | None = None


def regime(
    n: int,
    d: int,
    lambda0: float | Literal["log"],
    h: float,
    *,
    delta: float = 0.05,
    sigma: float = 0.5,
    proved: bool = False,
) -> Regime:
    """The figures for an n × d problem at tolerance h. "log" lets λ₀ be log(nd) at every size.

    They are for the paper's constants and its bound, with erratum 10. With `proved` they are for
    `Constants.proved` and the sharper bound, which need outcomes in [0, 1].
    """
    n, d, h = whole("n", n), whole("d", d), Level(0.5, h).h
    if max(n, d) > 2**_LARGEST_EXPONENT:
        raise InputError(f"n and d must be at most 2^{_LARGEST_EXPONENT}")
    if lambda0 == "log" and n * d == 1:
        raise InputError("lambda0 = log(nd) is 0 for a single cell; it must be positive")
    if proved and non_negative("sigma", sigma) > 0.5:
        raise InputError(f"the proved constants cover outcomes in [0, 1], not sigma = {sigma:g}")
    here = _Problem(n, d, lambda0, h, delta, sigma, proved)

    def square(size: int, share: float = 1) -> _Problem:
        return _Problem(size, size, lambda0, h * share, delta * share, sigma, proved)

    def first_below_nd(bound: Callable[[_Problem], float]) -> int | None:
        return _first_size(lambda size: bound(square(size)) < size * size)

    bounded_noise = sigma <= 0.5
    return Regime(
        n=n,
        d=d,
        lambda0=here.lambda0,
        samples=sample_count(n, d),
        constants=here.constants,
        set_size=smallest_large_set(here.constants, h),
        splits=here.splits(),
        block_size=here.block_size(),
        falls_back=here.falls_back(),
        loss_bound=here.loss_bound(),
        first_split=_first_size(lambda size: square(size).splits()),
        first_orders=_first_size(lambda size: square(size, share=0.5).splits()),
        first_classification=_first_size(lambda size: not square(size).falls_back()),
        first_bound=first_below_nd(_Problem.loss_bound),
        orders_bound=here.orders_bound(),
        level_set_bound=here.level_set_bound() if bounded_noise else None,
        first_orders_bound=first_below_nd(_Problem.orders_bound),
        first_level_set_bound=first_below_nd(_Problem.level_set_bound) if bounded_noise else None,
    )


def first_two_halves_scan(
    level: Level, h: float, lambda0: float, delta: float | None, sorter: Sorter
) -> int | None:
    """The smallest n = d at which the two-half estimator for `level` scans at tolerance h.

    `lambda0` is the effort of the data that it sorts on.
    """
    levels = len(classifier_levels(level)) or 1

    def scans(size: int) -> bool:
        overall = delta or default_delta(size, size)
        return sorter.constants(size, size, lambda0, overall, levels).is_large(size, h)

    return _first_size(scans)


class _Problem:
    """One size of problem with its constants."""

    def __init__(
        self,
        n: int,
        d: int,
        lambda0: float | str,
        h: float,
        delta: float,
        sigma: float,
        proved: bool,
    ) -> None:
        self.n, self.d, self.h, self.delta, self.sigma, self.proved = n, d, h, delta, sigma, proved
        self.lambda0 = math.log(n * d) if lambda0 == "log" else positive("lambda0", lambda0)
        self.constants = self._constants(self.lambda0, delta)
        self._rounds = sample_count(n, d) // 3

    def splits(self) -> bool:
        """The first set is all n rows, and its envelope is all d columns."""
        return self.constants.is_large(min(self.n, self.d), self.h)

    def block_size(self) -> tuple[int, int]:
        return window_sizes(self.n, self.d, self.lambda0 / 2, self.h, sigma=self.sigma)

    def falls_back(self) -> bool:
        k, l = self.block_size()
        return k >= self.n or l >= self.d

    def loss_bound(self) -> float:
        """The row-loss bound, at the most rounds that there can be."""
        return self._row_loss(self.constants, self._rounds if self.proved else ceil_log2(self.n))

    def orders_bound(self) -> float:
        """Rows and columns are each sorted at h/2, and share δ."""
        return 8 * self._row_loss(self._constants(self.lambda0, self.delta / 2), self._rounds)

    def level_set_bound(self) -> float:
        """`level_set_bound` of spec/coq/Definitions/Bounds.v, with the estimator's defaults."""
        n, d, h, half = self.n, self.d, self.h, self.lambda0 / 2
        delta, (k, l) = default_delta(n, d), map(float, self.block_size())
        constants = self._constants(half, delta / 2 / (len(classifier_levels(Level(0.5, h))) or 1))
        blocks = 8 * (n * l + d * k) + n * d * math.exp(-half * k * l * h * h / 256)
        return 11520 * self._row_loss(constants, self._rounds) + blocks + delta * n * d

    def _constants(self, lambda0: float, delta: float) -> Constants:
        if self.proved:
            return Constants.proved(self.n, self.d, lambda0, delta)
        return Constants.from_paper(self.n, self.d, lambda0, delta, self.sigma)

    def _row_loss(self, constants: Constants, rounds: int) -> float:
        factor, rho = (1502 if self.proved else 44928) * rounds + 8, constants.rho
        return factor * rho * rho * max(self.n, self.d) / constants.lambda1 / self.h**2


def _first_size(holds: Callable[[int], bool]) -> int | None:
    """The smallest size from 2 at which `holds`.

    Just above each power of two k* steps up, and a property may be lost again. Between two such
    steps it is monotone, so find the first power of two that works and bisect below it.
    """
    exponent = next((e for e in range(1, _LARGEST_EXPONENT + 1) if holds(2**e)), None)
    if exponent is None:
        return None
    fails, works = 1 << (exponent - 1), 1 << exponent
    while works - fails > 1:
        middle = (fails + works) // 2
        fails, works = (fails, middle) if holds(middle) else (middle, works)
    return works
