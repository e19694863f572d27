"""Small simulated tables with known orders."""

import numpy as np


def answers(n: int = 12, d: int = 16, repeats: int = 6, noise: float = 0.1) -> list[list]:
    """Worker wI is likely to be right on task tJ when I/n + J/d < 1."""
    i, j = np.divmod(np.tile(np.arange(n * d), repeats), d)
    chance = np.where(i / n + j / d < 1, 1 - noise, noise)
    right = np.random.default_rng(0).random(len(i)) < chance
    return [[f"w{k}" for k in i], [f"t{k}" for k in j], right.astype(int).tolist()]


def games(n: int = 10, count: int = 1500, upsets: float = 0.1) -> list[list]:
    """Player pI is likely to beat pJ when I < J. One game in ten is a tie."""
    generator = np.random.default_rng(0)
    i = generator.integers(n, size=count)
    j = (i + generator.integers(1, n, size=count)) % n
    winners = np.where((i < j) == (generator.random(count) > upsets), "left", "right")
    winners[generator.random(count) < 0.1] = "tie"
    return [[f"p{k}" for k in i], [f"p{k}" for k in j], winners.tolist()]


def shuffled(columns: list[list]) -> list[list]:
    """The same lines in another order."""
    order = np.random.default_rng(1).permutation(len(columns[0]))
    return [[column[k] for k in order] for column in columns]


def matrix(result, rows: list, columns: list) -> np.ndarray:
    """Every prediction for these labels."""
    workers = [row for row in rows for _ in columns]
    return result.predict(workers, columns * len(rows)).reshape(len(rows), len(columns))
