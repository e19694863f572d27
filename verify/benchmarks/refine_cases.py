"""Simulated tables on which `refine` is measured: known shapes, and crowds and leagues."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from sohlob_ref.model import Indices, Matrix, Observations, lower_bound, random_staircase, staircase

Generator = np.random.Generator
Chance = Callable[[Indices, Indices], Matrix]
Design = Callable[[int], tuple[Indices, Indices]]


def hyperbolic_corner(n: int) -> Matrix:
    """0.75 where the product of the two relative ranks is below 0.1, and 0.25 elsewhere."""
    rank = (np.arange(n) + 0.5) / n
    return np.where(np.outer(rank, rank) < 0.1, 0.75, 0.25)


SHAPES: dict[str, Callable[[int], Matrix]] = {
    "diagonal": lambda n: staircase(n, n),
    "random staircase": lambda n: random_staircase(n, n, 0),
    "hyperbolic corner": hyperbolic_corner,
    "lower bound": lambda n: lower_bound(n, n, width=25),  # 1/(λ₀h²) columns
}


@dataclass(frozen=True)
class Population:
    """True chances, and the way that cells come to be observed."""

    n: int
    d: int
    count: int
    chance: Chance
    design: Design
    tournament: bool = False
    graded: bool = False

    def observe(self, rng: Generator) -> Observations:
        I, J = self.design(self.count)
        mean = np.clip(self.chance(I, J), 1e-6, 1 - 1e-6)
        Y = rng.beta(4 * mean, 4 * (1 - mean)) if self.graded else rng.random(len(I)) < mean
        return Observations(self.n, self.d, I, J, Y)


def crowd(kind: str, n: int, d: int, count: int, rng: Generator) -> Population:
    """Workers with very unequal counts, on tasks drawn uniformly."""
    skill, ease = rng.normal(size=n), rng.normal(size=d)
    careless = rng.random(n) < 0.3
    chances: dict[str, Chance] = {
        "Rasch": lambda I, J: expit(0.7 + skill[I] + 1.3 * ease[J]),
        "graded": lambda I, J: expit(0.7 + skill[I] + ease[J]),
        "weak": lambda I, J: expit(0.8 + 0.4 * skill[I] + 0.4 * ease[J]),
        "guessing": lambda I, J: 0.25 + 0.75 * expit(0.5 + 1.5 * (skill[I] + ease[J])),
        "spammers": lambda I, J: np.where(careless[I], 0.5, expit(2 + skill[I] / 2 + ease[J])),
        "product": lambda I, J: expit(np.exp(0.7 * skill[I]) * np.exp(ease[J])),
    }
    activity = rng.lognormal(size=n)

    def design(size: int) -> tuple[Indices, Indices]:
        return rng.choice(n, size, p=activity / activity.sum()), rng.integers(d, size=size)

    return Population(n, d, count, chances[kind], design, graded=kind == "graded")


def league(kind: str, n: int, count: int, rng: Generator) -> Population:
    """Players who meet at random, or on a "ladder" only those of about their own rank."""
    strength = rng.normal(size=n)
    order = np.argsort(strength)
    chances: dict[str, Chance] = {
        "Bradley–Terry": lambda I, J: expit(strength[I] - strength[J]),
        "ladder": lambda I, J: expit(3 * (strength[I] - strength[J])),
        "upsets": lambda I, J: 0.15 + 0.7 * expit(3 * (strength[I] - strength[J])),
        "noisy sorting": lambda I, J: 0.5 + 0.25 * np.sign(strength[I] - strength[J]),
    }
    reach = n // 8 if kind == "ladder" else n

    def design(size: int) -> tuple[Indices, Indices]:
        left = rng.integers(n, size=4 * size)
        right = left + rng.integers(1, reach + 1, size=len(left))
        keep = np.flatnonzero(right < n)[:size]
        return order[left[keep]], order[right[keep]]

    return Population(n, n, count, chances[kind], design, tournament=True)


POPULATIONS: dict[str, Callable[[Generator], Population]] = {
    "Rasch, 5 × 1,000": lambda rng: crowd("Rasch", 5, 1000, 4000, rng),
    "Rasch, 30 × 40": lambda rng: crowd("Rasch", 30, 40, 800, rng),
    "Rasch, 300 × 3,000": lambda rng: crowd("Rasch", 300, 3000, 9000, rng),
    "weak effects, 100 × 500": lambda rng: crowd("weak", 100, 500, 4000, rng),
    "graded outcomes, 60 × 400": lambda rng: crowd("graded", 60, 400, 3000, rng),
    "guessing, 500 × 30": lambda rng: crowd("guessing", 500, 30, 10_000, rng),
    "spammers, 150 × 1,000": lambda rng: crowd("spammers", 150, 1000, 8000, rng),
    "skill times ease, 80 × 600": lambda rng: crowd("product", 80, 600, 6000, rng),
    "Bradley–Terry, 12 players": lambda rng: league("Bradley–Terry", 12, 400, rng),
    "Bradley–Terry, 300 players": lambda rng: league("Bradley–Terry", 300, 2000, rng),
    "ladder, 200 players": lambda rng: league("ladder", 200, 8000, rng),
    "upsets, 100 players": lambda rng: league("upsets", 100, 5000, rng),
    "noisy sorting, 200 players": lambda rng: league("noisy sorting", 200, 20_000, rng),
}
