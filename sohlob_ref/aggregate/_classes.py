"""A bi-isotonic matrix made of a few classes of equal rows and of equal columns."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sohlob_ref._errors import InputError
from sohlob_ref.model import Indices, Matrix, as_probabilities, is_bi_isotonic, whole


@dataclass(frozen=True, eq=False, init=False)
class ClassMatrix:
    """M in its true order: `values[a, b]` fills a block of `rows[a]` rows and `columns[b]` columns.

    `values` never rises rightwards or down. A class may be empty.
    """

    values: Matrix
    rows: Indices
    columns: Indices

    def __init__(self, values: ArrayLike, rows: Sequence[int], columns: Sequence[int]) -> None:
        values = as_probabilities("values", values).copy()
        if not is_bi_isotonic(values):
            raise InputError("values must be bi-isotonic: never rising rightwards or down")
        object.__setattr__(self, "values", values)
        object.__setattr__(self, "rows", _sizes("rows", rows, values.shape[0]))
        object.__setattr__(self, "columns", _sizes("columns", columns, values.shape[1]))

    @property
    def shape(self) -> tuple[int, int]:
        """n and d."""
        return sum(self.rows.tolist()), sum(self.columns.tolist())


def _sizes(name: str, sizes: Sequence[int], classes: int) -> Indices:
    if np.shape(sizes) != (classes,):
        raise InputError(f"{name} must list one size for each of the {classes} classes")
    checked = [whole(f"each size in {name}", size, least=0) for size in sizes]
    if not 0 < sum(checked) <= np.iinfo(np.intp).max:
        raise InputError(f"{name} must add up to a size from 1 to 2⁶³ − 1, not {sum(checked)}")
    return np.array(checked, dtype=np.intp)
