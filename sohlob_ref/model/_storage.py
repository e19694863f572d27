"""A sample as it is stored: dense in its own type of number, or by the cells that it observes."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sohlob_ref._errors import InputError
from sohlob_ref.model._types import Matrix
from sohlob_ref.model._validation import as_reals, not_finite, require_matrix

# Numbers of these types are left as they are. Each of them converts to a double exactly.
_KEPT = tuple(map(np.dtype, (np.bool_, np.uint8, np.int8, np.float32, np.float64)))


@dataclass(frozen=True, eq=False)
class SparseRows:
    """Row i holds `values[t]` in column `columns[t]`, for starts[i] ≤ t < starts[i + 1].

    The columns of a row increase, and every other cell is 0.
    """

    shape: tuple[int, int]
    starts: NDArray[np.integer[Any]]
    columns: NDArray[np.integer[Any]]
    values: NDArray[Any]


Stored: TypeAlias = NDArray[Any] | SparseRows


def as_stored(name: str, sample: Any) -> Stored:
    """A non-empty matrix of real numbers, copied only if it must be. Its values are not read.

    Anything with a method `tocsr` is taken for one of SciPy's sparse arrays or matrices.
    """
    if isinstance(sample, SparseRows):
        return sample
    if not hasattr(sample, "tocsr"):
        array = as_reals(name, sample, keep=_KEPT)
        require_matrix(name, array.shape)
        return array
    require_matrix(name, sample.shape)
    rows = sample.tocsr()
    _require_sound(name, rows)
    if not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()
    stored = slice(rows.indptr[-1])
    values = as_reals(name, rows.data[stored], keep=_KEPT)
    return SparseRows(rows.shape, rows.indptr, rows.indices[stored], values)


def require_finite(name: str, sample: Stored) -> None:
    """Name the first cell that holds NaN or an infinity, if there is one."""
    values = sample.values if isinstance(sample, SparseRows) else sample
    if values.dtype.kind != "f" or np.isfinite(values).all():
        return
    where = np.argwhere(~np.isfinite(values))[0].tolist()
    if isinstance(sample, SparseRows):
        row = np.searchsorted(sample.starts, where[0], side="right") - 1
        where = [int(row), int(sample.columns[where[0]])]
    raise not_finite(name, where)


def widened(sample: Stored) -> Matrix:
    """The sample as a dense matrix of doubles."""
    if not isinstance(sample, SparseRows):
        return sample.astype(np.float64, copy=False)
    Y = np.zeros(sample.shape)
    Y[np.repeat(np.arange(len(Y)), np.diff(sample.starts)), sample.columns] = sample.values
    return Y


def _require_sound(name: str, rows: Any) -> None:
    """SciPy does not check the indices that it is given, and compiled code would follow them."""
    (n, d), starts = rows.shape, rows.indptr
    if len(starts) == n + 1 and starts[0] == 0 and (starts[:-1] <= starts[1:]).all():
        columns = rows.indices[: starts[-1]]
        complete = starts[-1] == len(columns) <= len(rows.data)
        if complete and columns.min(initial=0) >= 0 and columns.max(initial=0) < d:
            return
    raise InputError(f"{name} is a sparse matrix whose indices do not fit its shape {(n, d)}")
