"""Algorithm 5, Envelope. Comments give the line numbers of the paper's pseudocode."""

import math
from collections.abc import Sequence

import numpy as np

from sohlob_ref.algorithms._reading import Reading, as_reading
from sohlob_ref.model import Constants, Indices, Level, Matrix


def envelope(
    s: int,
    partition: Sequence[Indices],
    v: Sequence[bool],
    Y: Matrix,
    level: Level,
    constants: Constants,
    *,
    reading: Reading | str = "repaired",
) -> Indices:
    """Algorithm 5: the columns where set s may cross the level, judged by its active neighbours.

    Such a column is high on the active set U above and low on the one below, L. Each inequality is
    the paper's times the size of that neighbour.
    """
    as_printed = as_reading(reading).as_printed
    p, h, lambda1 = level.p, level.h, constants.lambda1
    above = [t for t in range(s) if v[t]]
    below = [t for t in range(s + 1, len(v)) if v[t]]

    if not above:  # 1
        Q_left = np.arange(Y.shape[1])  # 2
    else:
        U = partition[max(above)]  # 4
        margin = constants.deviation(len(U))  # ρ√(λ₁|U|)
        Q_left = np.flatnonzero(Y[U].sum(axis=0) >= len(U) * lambda1 * (p + h) - margin)  # 5

    if not below:  # 7
        Q_right = np.arange(Y.shape[1])  # 8
    else:
        L = partition[min(below)]  # 10
        if 2 in as_printed:  # Erratum 2
            L = partition[max(below)]
        margin = constants.deviation(len(L))  # ρ√(λ₁|L|)
        if 3 in as_printed and above:  # Erratum 3: |L|·ρ√(λ₁/|U|)
            margin = constants.deviation(len(L)) * math.sqrt(len(L) / len(U))
        Q_right = np.flatnonzero(Y[L].sum(axis=0) <= len(L) * lambda1 * (p - h) + margin)  # 11

    return np.intersect1d(Q_left, Q_right)  # 13
