"""A stored vector made large, so that it reaches code which only runs from some size on.

Each row and each column is repeated r times, with ρ√r for ρ and γr for γ. Every mean, margin and
size test stays as it was, so the vector still exposes the mistake that it was made for.
"""

import math

import numpy as np

from sohlob_ref.conformance._audit import is_power
from sohlob_ref.conformance._cases import Case
from sohlob_ref.model import ceil_log2


def repeats(vector: Case, side: int) -> int:
    """The least r that gives `side` rows and columns. Only a power of 4 keeps a tie exact."""
    r = math.ceil(side / min(vector.shape))
    may_tie = is_power(vector.inputs["rho"], 2) and is_power(vector.inputs["lambda1"], 4)
    return int(4 ** math.ceil(ceil_log2(r) / 2)) if may_tie else r


def enlarged(vector: Case, r: int) -> Case:
    (n, d), given = vector.shape, vector.inputs
    kept = given["samples"][: 3 * ceil_log2(n * r)]
    samples = np.zeros((3 * ceil_log2(n * r), n * r, d * r))
    samples[: len(kept)] = kept.repeat(r, axis=1).repeat(r, axis=2)
    rho, gamma = given["rho"] * math.sqrt(r), given["gamma"] * r
    return vector.changed(samples=samples, rho=rho, gamma=gamma)
