"""Permuted bi-isotonic matrices and strongly stochastically transitive ones (Section 2.1)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sohlob_ref._errors import InputError
from sohlob_ref.model._level import BOUNDARY_TOLERANCE
from sohlob_ref.model._types import Indices, Matrix, Ranks, Seed
from sohlob_ref.model._validation import as_generator, as_matrix, as_probabilities, as_ranks


@dataclass(frozen=True, eq=False, init=False)
class Truth:
    """A matrix M in ℂ_Biso(π, η): sorted by `pi` and `eta`, it never rises rightwards or down.

    An order that is left out is found from M, with equal rows or columns in index order.
    """

    M: Matrix
    pi: Ranks
    eta: Ranks

    def __init__(
        self, M: ArrayLike, pi: ArrayLike | None = None, eta: ArrayLike | None = None
    ) -> None:
        M = as_probabilities("M", M).copy()
        n, d = M.shape
        pi = _row_ranks(M) if pi is None else as_ranks("pi", pi, n).copy()
        eta = _row_ranks(M.T) if eta is None else as_ranks("eta", eta, d).copy()
        _require_falling(M, pi, "row", "column")
        _require_falling(M.T, eta, "column", "row")
        for name, array in (("M", M), ("pi", pi), ("eta", eta)):
            array.flags.writeable = False
            object.__setattr__(self, name, array)

    @classmethod
    def of_tournament(cls, M: ArrayLike, pi: ArrayLike | None = None) -> "Truth":
        """An SST matrix. Its easiest column is its worst player, so η is π reversed."""
        M = as_probabilities("M", M)
        if not _is_skew(M):
            raise InputError("a tournament needs a square M with M[i, j] + M[j, i] = 1")
        pi = _row_ranks(M) if pi is None else as_ranks("pi", pi, len(M))
        return cls(M, pi, len(M) - 1 - pi)

    def transposed(self) -> "Truth":
        """The same truth with rows and columns exchanged."""
        return Truth(self.M.T, self.eta, self.pi)


def inverse(pi: Ranks) -> Indices:
    """π⁻¹: from ranks to the order, best first, and from an order back to ranks."""
    return np.argsort(pi)


def rearranged(M: Matrix, pi: Ranks, eta: Ranks) -> Matrix:
    """M_{π⁻¹,η⁻¹}: the matrix with its rows sorted by π and its columns by η."""
    return M[np.ix_(inverse(pi), inverse(eta))]


def is_bi_isotonic(M: ArrayLike) -> bool:
    """Whether M, as it stands, has entries in [0, 1] that never rise rightwards or down."""
    M = as_matrix("M", M)
    falls = (M[1:] <= M[:-1]).all() and (M[:, 1:] <= M[:, :-1]).all()
    return bool(falls and M.min() >= 0 and M.max() <= 1)


def is_permuted_bi_isotonic(M: ArrayLike) -> bool:
    """Whether some order of its rows and of its columns makes M bi-isotonic."""
    M = as_matrix("M", M)
    return is_bi_isotonic(rearranged(M, _row_ranks(M), _row_ranks(M.T)))


def is_sst(M: ArrayLike) -> bool:
    """Whether M is strongly stochastically transitive, for some order of the players."""
    M = as_matrix("M", M)
    return _is_skew(M) and is_permuted_bi_isotonic(M)


def shuffle(M: ArrayLike, rng: Seed) -> Truth:
    """Hide the order of a bi-isotonic matrix behind uniformly random π and η."""
    M, generator = as_probabilities("M", M), as_generator(rng)
    pi, eta = generator.permutation(M.shape[0]), generator.permutation(M.shape[1])
    return Truth(M[np.ix_(pi, eta)], pi, eta)


def shuffle_players(M: ArrayLike, rng: Seed) -> Truth:
    """Hide the order of an SST matrix, given best player first, behind a uniformly random π."""
    M = Truth.of_tournament(M).M
    pi = as_generator(rng).permutation(len(M))
    return Truth.of_tournament(M[np.ix_(pi, pi)], pi)


def _row_ranks(M: Matrix) -> Ranks:
    """Rank rows lexicographically: if they are ordered entry by entry, this is that order."""
    return inverse(np.lexsort(-M.T))


def _is_skew(M: Matrix) -> bool:
    return M.shape[0] == M.shape[1] and bool((abs(M + M.T - 1) <= BOUNDARY_TOLERANCE).all())


def _require_falling(M: Matrix, ranks: Ranks, line: str, other: str) -> None:
    order = inverse(ranks)
    rises = np.argwhere(M[order[1:]] > M[order[:-1]])
    if len(rises):
        rank, j = rises[0]
        better, worse = order[rank], order[rank + 1]
        raise InputError(
            f"M is not bi-isotonic in this order: {line} {better} is ranked before {line} {worse}, "
            f"but in {other} {j} it has {M[better, j]} against {M[worse, j]}"
        )
