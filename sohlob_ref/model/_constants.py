"""The constants of Section 4.2: k*, λ₀⁻, λ₁, ρ and γ."""

import math
from dataclasses import dataclass

from sohlob_ref._errors import InputError
from sohlob_ref.model._validation import failure_probability, non_negative, positive, whole

# Far more than the error of a few operations on doubles.
_ROUND_UP = 1 + 1e-12


@dataclass(frozen=True)
class Constants:
    """What the algorithms take in place of λ₀, δ and σ.

    `rho` scales every margin, `gamma` is the fewest columns that rows are compared on, and
    `lambda1` is the chance that a sample observes a given cell.
    """

    rho: float
    gamma: float
    lambda1: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "rho", positive("rho", self.rho))
        object.__setattr__(self, "gamma", non_negative("gamma", self.gamma))
        object.__setattr__(self, "lambda1", positive("lambda1", self.lambda1))
        if self.lambda1 > 1:
            raise InputError(f"lambda1 is a probability: at most 1, not {self.lambda1:g}")

    @classmethod
    def from_paper(
        cls, n: int, d: int, lambda0: float, delta: float = 0.05, sigma: float = 0.5
    ) -> "Constants":
        """The paper's own ρ, γ and λ₁, for effort λ₀, failure probability δ and noise level σ."""
        n, d, delta = whole("n", n), whole("d", d), failure_probability(delta)
        sigma = non_negative("sigma", sigma)
        lambda1 = _divisible_fraction(n, d, lambda0)
        events = 24 * n * d * math.sqrt(max(n, d)) * max(1, ceil_log2(max(n, d)))
        log_term = math.log(events) - math.log(delta)
        return cls(
            rho=max(1, sigma) * math.e * math.sqrt(8 * log_term),
            gamma=2 * log_term / (lambda1 * math.e**2),
            lambda1=lambda1,
        )

    @classmethod
    def proved(cls, n: int, d: int, lambda0: float, delta: float = 0.05) -> "Constants":
        """A far smaller ρ than the paper's, with the same guarantee for outcomes in [0, 1].

        The formula is `proved_rho` of spec/coq/Definitions/Tuning.v, and γ is 4ρ²/λ₁. Both are
        rounded up. The proof allows for the rounding of λ₁ while n and d are at most 2⁶⁰.
        """
        n, d, delta = whole("n", n), whole("d", d), failure_probability(delta)
        lambda1, K = _divisible_fraction(n, d, lambda0), sample_count(n, d) // 3
        hoeffding, bernstein = 1 / (2 * lambda1), 2 * (1 - min(lambda1, 1 / 2)) + 1 / 3

        def rho_for(w: float) -> float:
            log_term = math.log(4 * K * n * d) + math.log(6 + w) - math.log(delta)
            return math.sqrt(1.0002 * min(hoeffding, bernstein) * log_term)

        rho = _ROUND_UP * rho_for(math.sqrt(lambda1 * max(n, d)) / rho_for(0))
        return cls(rho=rho, gamma=_ROUND_UP * 4 * rho * rho / lambda1, lambda1=lambda1)

    def is_large(self, size: int, h: float) -> bool:
        """λ₁·size > 4ρ²/h²: enough rows, or columns, to work with at tolerance h."""
        return self.lambda1 * size > 4 * (self.rho * self.rho) / (h * h)

    def deviation(self, size: int) -> float:
        """ρ√(λ₁·size): how far a sum of `size` entries may stray from its expectation.

        The paper writes ρ√(λ₁/size) for their mean. Sums are compared instead of means, because
        sums of 0/1 outcomes are exact, and rounding then never decides a tie.
        """
        return self.rho * math.sqrt(self.lambda1 * size)


def ceil_log2(n: int) -> int:
    """⌈log₂ n⌉, exactly."""
    return (int(n) - 1).bit_length()


def sample_count(n: int, d: int) -> int:
    """k* = 3⌈log₂(n ∨ d)⌉, and 3 when n = d = 1."""
    return 3 * max(1, ceil_log2(max(whole("n", n), whole("d", d))))


def effort_per_sample(n: int, d: int, lambda0: float) -> float:
    """λ₀⁻ = λ₀/k*: how often one sample observes a cell, on average."""
    return positive("lambda0", lambda0) / sample_count(n, d)


def observed_fraction(n: int, d: int, lambda0: float) -> float:
    """λ₁ = 1 − exp(−λ₀⁻): the chance that one sample observes a cell at all."""
    return -math.expm1(-effort_per_sample(n, d, lambda0))


def _divisible_fraction(n: int, d: int, lambda0: float) -> float:
    """λ₁, unless γ, which divides by it, would overflow."""
    lambda1 = observed_fraction(n, d, lambda0)
    if lambda1 < 1e-300:
        raise InputError(f"lambda0 = {lambda0:g} is too small to compute with")
    return lambda1
