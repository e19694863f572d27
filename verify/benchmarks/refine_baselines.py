"""The parametric baselines of `refine`. Each picks its penalty on the data that it is given."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import choix
import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from sohlob_ref.model import Indices, Level, Mask, Matrix, Observations

# Ridge penalties on the logits: prior standard deviations from 4 down to ¼.
RASCH_PENALTIES = (1 / 16, 1 / 4, 1.0, 4.0, 16.0)
# Wins that choix grants each player over the whole field.
BRADLEY_TERRY_PENALTIES = (0.01, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0)
INNER_FOLDS = 3
LARGE = 200_000  # above this, only equal penalties are tried: the large tables here are square

Penalty = TypeVar("Penalty")
Logits = tuple[Matrix, Matrix]


@dataclass(frozen=True)
class LogisticLevelSet:
    """The cells where the logistic function of row + column exceeds p."""

    row: Matrix
    column: Matrix
    p: float
    tournament: bool = False

    def predict(self, I: Indices, J: Indices) -> Mask:
        return expit(self.row[I] + self.column[J]) > self.p


def rasch(answers: Observations, levels: Sequence[Level]) -> list[LogisticLevelSet]:
    """A Rasch fit with a free intercept, and separate penalties for rows and for columns."""
    penalties = list(itertools.product(RASCH_PENALTIES, RASCH_PENALTIES))
    if len(answers) > LARGE:
        penalties = [(penalty, penalty) for penalty in RASCH_PENALTIES]
    row, column = _fit_rasch(answers, _best_penalty(_fit_rasch, answers, penalties))
    return [LogisticLevelSet(row, column, level.p) for level in levels]


def bradley_terry(games: Observations, levels: Sequence[Level]) -> list[LogisticLevelSet]:
    """A Bradley–Terry fit by choix, where a tie is half a win for each side."""
    penalty = _best_penalty(_fit_bradley_terry, games, BRADLEY_TERRY_PENALTIES)
    row, column = _fit_bradley_terry(games, penalty)
    return [LogisticLevelSet(row, column, level.p, tournament=True) for level in levels]


def _best_penalty(
    fit: Callable[[Observations, Penalty], Logits], data: Observations, penalties: Sequence[Penalty]
) -> Penalty:
    """The penalty with the least cross-validated log loss."""
    fold_of = np.random.default_rng(0).permutation(len(data)) % INNER_FOLDS
    parts = [(data.where(fold_of != k), data.where(fold_of == k)) for k in range(INNER_FOLDS)]

    def held_out_loss(penalty: Penalty) -> float:
        return sum(_log_loss(unseen, *fit(seen, penalty))[0] for seen, unseen in parts)

    return min(penalties, key=held_out_loss)


def _log_loss(data: Observations, row: Matrix, column: Matrix) -> tuple[float, Matrix]:
    """The loss, and its derivative in each observation's logit."""
    logit = row[data.I] + column[data.J]
    chance = expit(logit)
    return float(np.sum((1 - data.Y) * logit - np.log(chance))), chance - data.Y


def _fit_rasch(answers: Observations, penalties: tuple[float, float]) -> Logits:
    n, d, I, J = answers.n, answers.d, answers.I, answers.J
    ridge = np.concatenate([np.repeat(penalties, [n, d]), [0.0]])
    counts = np.concatenate([np.bincount(I, minlength=n), np.bincount(J, minlength=d), [len(I)]])
    scale = 1 / np.sqrt(counts / 4 + ridge)  # evens out the curvature for the optimiser

    def objective(scaled: Matrix) -> tuple[float, Matrix]:
        x = scaled * scale
        loss, slope = _log_loss(answers, x[:n] + x[-1], x[n:-1])
        gradient = np.concatenate(
            [np.bincount(I, slope, n), np.bincount(J, slope, d), [slope.sum()]]
        )
        return loss + ridge @ x**2 / 2, (gradient + ridge * x) * scale

    x = minimize(objective, np.zeros(n + d + 1), jac=True, method="L-BFGS-B").x * scale
    return x[:n] + x[-1], x[n:-1]


def _fit_bradley_terry(games: Observations, penalty: float) -> Logits:
    wins = np.zeros((games.n, games.n))
    np.add.at(wins, (games.I, games.J), games.Y)
    np.add.at(wins, (games.J, games.I), 1 - games.Y)
    np.fill_diagonal(wins, 0)
    strength = choix.ilsr_pairwise_dense(wins, alpha=penalty / games.n, max_iter=2000, tol=1e-5)
    return strength, -strength
