"""The row losses of SoHLoB and of sorting by means, on a matrix that is too large for cells."""

import numpy as np

from sohlob_ref._errors import InputError
from sohlob_ref._memory import require_memory
from sohlob_ref.aggregate import _engine, _steps
from sohlob_ref.aggregate._cell_law import CellLaw
from sohlob_ref.aggregate._class_truth import Axis, ClassTruth
from sohlob_ref.aggregate._limits import require_feasible
from sohlob_ref.aggregate._source import DrawnSource
from sohlob_ref.algorithms import REPAIRED, permutation
from sohlob_ref.model import (
    ClassMatrix,
    Constants,
    Indices,
    Level,
    Noise,
    Seed,
    as_generator,
    effort_per_sample,
    inverse,
    observed_fraction,
    positive,
    validate_noise,
    whole,
)

_MOST_COUNTED = 2.0**62


def hard_for_means(n: int, d: int, width: int, *, low: float = 0, high: float = 1) -> ClassMatrix:
    """Two halves of the rows that differ on `width` middle columns and agree on all the others.

    Those others add noise to a row's mean and no signal, so means fail while the width is below
    a few times √(d/λ₀). SoHLoB finds the middle columns by their sums, and ignores the rest.
    """
    n, rest = whole("n", n), whole("d", d) - whole("width", width, least=0)
    if rest < 0:
        raise InputError(f"width must be at most d = {d}, not {width}")
    values = [[high, high, low], [high, low, low]]
    return ClassMatrix(values, [n // 2, n - n // 2], [rest // 2, width, rest - rest // 2])


def row_loss_of_means(
    matrix: ClassMatrix,
    level: Level,
    lambda0: float,
    rng: Seed = 0,
    *,
    noise: Noise = "bernoulli",
    sigma: float = 0.5,
) -> int:
    """𝓡_{p,h} of sorting the rows by their means, in one draw. The time does not grow with d."""
    generator, (n, d) = as_generator(rng), _shape(matrix)
    validate_noise(noise, sigma)
    if positive("lambda0", lambda0) * d > _MOST_COUNTED:
        raise InputError(f"λ₀d = {lambda0 * d:.3g} observations in a row are too many to count")
    require_memory(n * (32 * len(matrix.columns) + 64), f"sorting {n:,} rows by their means")
    rows = Axis(matrix.rows, generator.permutation(n))
    M = matrix.values[rows.classes]
    N = generator.poisson(lambda0 * matrix.columns, size=M.shape)
    if noise == "bernoulli":
        totals = generator.binomial(N, M).sum(axis=1)
    else:
        totals = generator.normal(N * M, sigma * np.sqrt(N)).sum(axis=1)
    counts = N.sum(axis=1, dtype=float)
    overall = totals.sum(dtype=float) / max(counts.sum(), 1)
    means = np.where(counts > 0, totals / np.maximum(counts, 1), overall)
    return _row_loss(matrix, rows.moves(inverse(np.argsort(-means, kind="stable"))), level)


def row_loss_of_sohlob(
    matrix: ClassMatrix,
    level: Level,
    constants: Constants,
    lambda0: float,
    rng: Seed = 0,
    *,
    noise: Noise = "bernoulli",
    sigma: float = 0.5,
) -> int:
    """𝓡_{p,h} of Algorithm 1 in one draw, which is not judged.

    With two classes of rows, entries 0 and 1 and Bernoulli noise, the time does not grow with d.
    Any other matrix has the limits of `check`.
    """
    generator, (n, d) = as_generator(rng), _shape(matrix)
    validate_noise(noise, sigma)
    if noise == "bernoulli" and _steps.is_step(matrix):
        require_memory(200 * n, f"sorting {n:,} rows")
        observed = observed_fraction(n, d, lambda0)
        sets = _steps.first_trisection(matrix, level.h, constants, observed, generator)
        moves = Axis(matrix.rows, np.arange(n)).moves(permutation(sets, generator))
        return _row_loss(matrix, moves, level)
    law = CellLaw(effort_per_sample(n, d, lambda0), noise, sigma)
    require_feasible(matrix, law, [level], constants)
    truth = ClassTruth(matrix, generator.permutation(n), generator.permutation(d))
    source = DrawnSource(truth, law, generator)
    run = _engine.run(source, (n, d), [level], constants, generator, REPAIRED)
    return _row_loss(matrix, truth.rows.moves(run.pi), level)


def _shape(matrix: ClassMatrix) -> tuple[int, int]:
    if not isinstance(matrix, ClassMatrix):
        raise InputError(f"matrix must be a ClassMatrix, not {type(matrix).__name__!r}")
    return matrix.shape


def _row_loss(matrix: ClassMatrix, moves: Indices, level: Level) -> int:
    """A row in the place of another class costs the columns where one is high and the other low."""
    high, low = level.sides(matrix.values)
    above = (high * matrix.columns) @ low.T
    return int((moves.astype(object) * (above + above.T)).sum())  # It may pass 2⁶³.
