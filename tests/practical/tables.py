"""Ways to make small tables."""

import numpy as np

from sohlob_ref.model import Observations


def complete(Y):
    return Observations(*Y.shape, *np.indices(Y.shape).reshape(2, -1), Y.ravel())


def tossed(M, seed=0):
    return (np.random.default_rng(seed).random(M.shape) < M).astype(float)


def repeated(table, times):
    parts = (np.repeat(part, times) for part in (table.I, table.J, table.Y))
    return Observations(table.n, table.d, *parts)
