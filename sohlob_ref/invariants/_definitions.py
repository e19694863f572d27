"""The objects of Appendices B and C, computed from their definitions.

Nothing here calls the algorithms or the two methods of `Constants` that they use, so a mistake
there cannot excuse itself. As in the algorithms, sums stand in for the paper's means.
"""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from sohlob_ref.invariants._verdicts import ROUNDING
from sohlob_ref.model import Constants, Graph, Indices, Mask, Matrix, Ranks


def size_unit(constants: Constants, h: float) -> float:
    """ρ²/(λ₁h²), the unit in which every bound is stated."""
    return constants.rho**2 / (constants.lambda1 * h**2)


def is_large(size: int, constants: Constants, h: float) -> bool:
    """λ₁·size > 4ρ²/h²."""
    return constants.lambda1 * size > 4 * (constants.rho * constants.rho) / (h * h)


def round_limit(n: int) -> int:
    """⌈log₂ n⌉."""
    return math.ceil(math.log2(n))


def scanned_family(Y_a: Matrix, constants: Constants) -> Mask:
    """𝒬 of Appendix C.2, from Y⁽ᵃ⁾ on E × Q: one row for each distinct set, a column for j ∈ Q."""
    size, width = Y_a.shape
    y = Y_a.sum(axis=0)
    gap = y[None, :] - np.unique(y)[:, None]
    margin = 2 * constants.rho * math.sqrt(constants.lambda1 * size)
    last_c = math.ceil(math.sqrt(constants.lambda1 * size) / (2 * constants.rho) + 1)

    packed = _packed(np.ones((1, width), dtype=bool)) | _packed(abs(gap) <= margin)
    for c in range(2, last_c + 1):
        ring = (abs(gap) > margin) & (abs(gap) <= c * margin)
        packed |= _packed(ring & (gap > 0)) | _packed(ring & (gap < 0))

    bits = np.frombuffer(b"".join(sorted(packed)), dtype=np.uint8).reshape(len(packed), -1)
    family = np.unpackbits(bits, axis=1, count=width).astype(bool)
    return np.asarray(family[family.sum(axis=1) >= max(constants.gamma, 1)])


def concentration(Y: Matrix, M: Matrix, sets: Mask, constants: Constants) -> tuple[bool, float]:
    """Whether each row of Y − λ₁M sums to within ρ√(λ₁|S|) on each set S, and the least such ρ."""
    deviations = abs((Y - constants.lambda1 * M) @ sets.T)
    needed = deviations / np.sqrt(constants.lambda1 * sets.sum(axis=1))
    smallest_rho = float(needed.max(initial=0))
    if smallest_rho > constants.rho * (1 + ROUNDING):
        return False, smallest_rho
    close_calls = np.argwhere(needed > constants.rho * (1 - ROUNDING))
    occurred = all(_fits_exactly(Y[i, sets[s]], M[i, sets[s]], constants) for i, s in close_calls)
    return occurred, smallest_rho


def median_row(E: Indices, pi: Ranks) -> int:
    """ī: the row of E that has ⌈|E|/2⌉ rows of E at or before it in the true order."""
    return int(E[np.argsort(pi[E])][math.ceil(len(E) / 2) - 1])


def empirical_median(y: Matrix) -> NDArray[np.float64]:
    """For each column, the value with fewer than half above it and at most half below."""
    return np.asarray(np.sort(y, axis=0)[len(y) // 2])


def completion(E: Indices, pi: Ranks) -> Mask:
    """Ẽ, as a mask over all rows: those ranked from E's best to E's worst. ∅ completes to ∅."""
    if len(E) == 0:
        return np.zeros(len(pi), dtype=bool)
    return np.asarray((pi[E].min() <= pi) & (pi <= pi[E].max()))


def graph_within(E: Indices, edges: Indices) -> Graph:
    """The graph on E × E that has those of these edges with both ends in E."""
    G = np.zeros((len(E), len(E)), dtype=bool)
    G[tuple(np.searchsorted(E, edges[np.isin(edges, E).all(axis=1)]).T)] = True
    return G


def without(members: Indices, others: Indices) -> list[int]:
    """The difference of two sets, in increasing order."""
    return sorted(set(members.tolist()).difference(others.tolist()))


def _packed(sets: Mask) -> set[bytes]:
    return {row.tobytes() for row in np.packbits(sets, axis=1)}


def _fits_exactly(y: Matrix, m: Matrix, constants: Constants) -> bool:
    """One concentration inequality, squared, in rational arithmetic."""
    rho, lambda1 = Fraction(constants.rho), Fraction(constants.lambda1)
    deviation = sum(map(Fraction, y.tolist())) - lambda1 * sum(map(Fraction, m.tolist()))
    return deviation**2 <= rho**2 * lambda1 * len(y)
