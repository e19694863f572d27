"""Noise-free data, and an engine that shows what Algorithm 1 was given."""

from types import SimpleNamespace

import numpy as np

from sohlob_ref import sohlob
from sohlob_ref.model import Observations

SHARP = {"rho": 0.05, "gamma": 0, "lambda1": 1}


def exact(M, repeats=1):
    """Every cell of M, seen `repeats` times without noise."""
    M = np.asarray(M, dtype=float)
    I, J = np.indices(M.shape).reshape(2, -1).repeat(repeats, axis=1)
    return Observations(*M.shape, I, J, M[I, J])


class Recorder(list):
    """The literal engine, keeping the arguments of each call."""

    def __call__(self, samples, levels, constants, rng, **options):
        pairs = [(level.p, level.h) for level in levels]
        self.append(SimpleNamespace(samples=samples, levels=pairs, constants=constants))
        return sohlob(samples, levels, constants, rng, **options)
