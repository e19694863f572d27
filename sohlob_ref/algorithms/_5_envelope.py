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

    Such a column is high on the active set above and low on the one below. Each inequality is the
    paper's times the size of that neighbour.
    """
    reading = as_reading(reading)
    p, h, lambda1 = level.p, level.h, constants.lambda1
    above = [t for t in range(s) if v[t]]
    below = [t for t in range(s + 1, len(v)) if v[t]]

    if not above:  # 1
        upper_size = None
        Q_left = np.arange(Y.shape[1])  # 2
    else:
        upper = partition[max(above)]  # 4
        upper_size = len(upper)
        least = len(upper) * lambda1 * (p + h) - constants.deviation(len(upper))
        Q_left = np.flatnonzero(Y[upper].sum(axis=0) >= least)  # 5

    if not below:  # 7
        Q_right = np.arange(Y.shape[1])  # 8
    else:
        lower = partition[reading.lower_neighbour(below)]  # 10
        ratio = len(lower) / reading.right_margin_size(upper_size, len(lower))  # 1 once repaired
        most = len(lower) * lambda1 * (p - h) + constants.deviation(len(lower)) * math.sqrt(ratio)
        Q_right = np.flatnonzero(Y[lower].sum(axis=0) <= most)  # 11

    return np.intersect1d(Q_left, Q_right)  # 13
