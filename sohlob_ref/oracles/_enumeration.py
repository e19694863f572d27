"""Every bi-isotonic matrix over a grid of values, and how many there are."""

import itertools
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sohlob_ref._errors import InputError
from sohlob_ref.model import Indices, probability, whole

MOST_ENTRIES = 50_000_000  # 400 MB of floats.


def count_bi_isotonic(n: int, d: int, k: int) -> int:
    """The number of bi-isotonic n × d matrices over k given values, by MacMahon's formula.

    They are the plane partitions that fit into an n × d × (k − 1) box.
    """
    n, d, k = whole("n", n), whole("d", d), whole("k", k)
    # Row i contributes the product over j of (i + j + k)/(i + j + 1), a ratio of binomials.
    numerator = math.prod(math.comb(i + d + k - 1, d) for i in range(n))
    return numerator // math.prod(math.comb(i + d, d) for i in range(n))


def bi_isotonic_matrices(n: int, d: int, values: Sequence[float]) -> NDArray[np.float64]:
    """Every bi-isotonic n × d matrix with entries among `values`, once, as a count × n × d array.

    The order is lexicographic, largest matrix first. More than 50 million entries are refused.
    """
    grid = np.unique([probability("each value", value) for value in values])[::-1]
    if len(grid) == 0:
        raise InputError("values must hold at least one number")
    if count_bi_isotonic(n, d, len(grid)) * n * d > MOST_ENTRIES:
        raise InputError(
            f"the {n} × {d} matrices over {len(grid)} values are too many to list: "
            f"together they have more than {MOST_ENTRIES:,} entries"
        )
    rows = np.array(list(itertools.combinations_with_replacement(grid, d)))
    stacks = np.arange(len(rows))[:, None]
    for _ in range(n - 1):
        stacks = _with_one_more_row(stacks, rows)
    return rows[stacks]


def _with_one_more_row(stacks: Indices, rows: NDArray[np.float64]) -> Indices:
    """Extend each list of row numbers by every row that lies nowhere above its last one."""
    may_follow = [np.flatnonzero((rows <= row).all(axis=1)) for row in rows]
    choices = [may_follow[last] for last in stacks[:, -1]]
    repeated = np.repeat(stacks, [len(choice) for choice in choices], axis=0)
    return np.column_stack([repeated, np.concatenate(choices)])
