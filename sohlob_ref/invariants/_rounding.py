"""How far two correct computations in doubles may differ. Within that, nobody is blamed."""

import math
import sys

import numpy as np
from numpy.typing import ArrayLike

from sohlob_ref.invariants._trace import Trace
from sohlob_ref.model import BOUNDARY_TOLERANCE, Constants, Indices, Mask, Matrix

EPSILON = sys.float_info.epsilon
_GRID = 2.0**20


def sum_error(terms: int, mass: float) -> float:
    """For a comparison between a few sums of so many terms, whose absolute values total `mass`."""
    return 16 * EPSILON * (terms + 256) * mass


def is_short(values: ArrayLike) -> bool:
    """Whether these are multiples of 2⁻²⁰, and so small that their sums are exact in any order."""
    scaled = np.abs(values) * _GRID
    return bool((scaled == np.floor(scaled)).all() and scaled.sum() < 2.0**20 * _GRID)


def is_exact(Y: Matrix, sizes: Indices | int, constants: Constants) -> Mask:
    """For which sizes every way to compare means of Y with ρ√(λ₁/size) is free of rounding."""
    rho, lambda1 = constants.rho, constants.lambda1
    powers = _is_power_of_four(rho * rho) and _is_power_of_four(lambda1)
    return _is_power_of_four(sizes) & bool(powers and is_short([rho, lambda1]) and is_short(Y))


def is_exact_throughout(trace: Trace) -> bool:
    """Whether the run is made of short numbers, so that rounding decided nothing in it."""
    if trace.truth is None:
        return False
    numbers = [trace.constants.rho, trace.constants.lambda1]
    numbers += [x for level in trace.levels for x in (level.p, level.h)]
    return all(map(is_short, [np.array(numbers), trace.truth.M, *trace.samples.values()]))


def rho_error(trace: Trace, samples: list[int]) -> float:
    """By how much of ρ these samples' sums, and the allowance in "high" and "low", may be off."""
    terms = max(trace.n, trace.d)
    largest = max((float(abs(trace.samples[k]).max(initial=1)) for k in samples), default=1)
    per_term = sum_error(terms, largest) / math.sqrt(trace.constants.lambda1) + BOUNDARY_TOLERANCE
    return per_term * math.sqrt(terms)


def band_error(h: float) -> float:
    """The factor by which 1/h² grows if the allowance in "high" and "low" is taken from h."""
    narrowed = h - BOUNDARY_TOLERANCE - 2 * EPSILON
    return (h / narrowed) ** 2 if narrowed > 0 else math.inf


def _is_power_of_four(x: ArrayLike) -> Mask:
    mantissa, exponent = np.frexp(np.asarray(x))
    return np.asarray((mantissa == 0.5) & (exponent % 2 == 1))
