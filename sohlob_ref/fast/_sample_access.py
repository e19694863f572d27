"""The samples as they are stored, dense or sparse. The pass that adds them up validates them."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sohlob_ref._errors import InputError
from sohlob_ref.algorithms import AcceptedSamples, RunStarted
from sohlob_ref.fast import _adding
from sohlob_ref.fast._adding import Prefixes
from sohlob_ref.fast._family import Sums
from sohlob_ref.fast._operation_count import Work
from sohlob_ref.model import Indices, Matrix, SparseRows, Stored

_LARGEST_SUM = 1e300


class Sample(ABC):
    """One sample. `validate` raises the reference's error if a value is not finite."""

    def __init__(self, stored: Stored, validate: Callable[[], None], work: Work) -> None:
        self.n, self.d = stored.shape
        self.values = _plain(stored.values if isinstance(stored, SparseRows) else stored)
        self._validate, self._work = validate, work

    @abstractmethod
    def block(self, E: Indices, Q: Indices) -> Matrix:
        """Y[np.ix_(E, Q)], as doubles."""

    @abstractmethod
    def fill(self, E: Indices, prefixes: Prefixes) -> int:
        """Add up the rows E into `prefixes`. Return a denominator of all their values, or 0."""

    @abstractmethod
    def _add_rows(self, E: Indices, sums: Sums) -> None:
        """Add the rows E to `sums`, one after another."""

    @abstractmethod
    def _rest(self) -> NDArray[Any]:
        """Numbers that are finite only if those of every row that was not added up are."""

    def column_sums(self, E: Indices) -> Sums:
        """Y[E].sum(axis=0), bit for bit."""
        sums = np.zeros(self.d)
        self._add_rows(E, sums)
        self.require_room(abs(sums).max())
        # NumPy adds several columns row after row, but a lone one pairwise.
        return sums if self.d > 1 else self.block(E, np.array([0])).sum(axis=0)

    def require_room(self, largest_sum: float) -> None:
        """Refuse values that are not finite, or so large that a difference may not be."""
        if not largest_sum < _LARGEST_SUM:
            self._validate()
            raise InputError(f"the samples' values are too large: their sums pass {_LARGEST_SUM:g}")

    def validate_the_rest(self) -> None:
        """Look at the rows that were not added up."""
        if self.values.dtype.kind == "f" and not np.isfinite(self._rest()).all():
            self._validate()


class _Dense(Sample):
    def __init__(self, stored: NDArray[Any], validate: Callable[[], None], work: Work) -> None:
        super().__init__(stored, validate, work)
        self._unread = np.ones(self.n, dtype=bool)

    def block(self, E: Indices, Q: Indices) -> Matrix:
        block = np.empty((len(E), len(Q)))
        _adding.dense_block(self.values, E, Q, block)
        self._work.additions += block.size
        return block

    def fill(self, E: Indices, prefixes: Prefixes) -> int:
        glimpse = self.values[E[:: len(E) // 4 + 1]]  # It decides the speed alone.
        if np.count_nonzero(glimpse) > glimpse.size / 6:
            Q = np.flatnonzero(prefixes.slot)
            return _adding.full_prefixes(self.values, self._read(E), Q, prefixes)
        return _adding.dense_prefixes(self.values, self._read(E), np.empty(self.d), prefixes)

    def _add_rows(self, E: Indices, sums: Sums) -> None:
        _adding.dense_columns(self.values, self._read(E), sums)

    def _rest(self) -> Sums:
        sums = np.zeros(self.d)
        self._add_rows(self._unread.nonzero()[0], sums)
        return sums

    def _read(self, E: Indices) -> Indices:
        self._unread[E] = False
        self._work.additions += len(E) * self.d
        return E


class _Sparse(Sample):
    def __init__(self, stored: SparseRows, validate: Callable[[], None], work: Work) -> None:
        super().__init__(stored, validate, work)
        self._starts = stored.starts.astype(np.uintp)
        self._columns = _plain(stored.columns.astype(np.int32, copy=False).view(np.uint32))

    def block(self, E: Indices, Q: Indices) -> Matrix:
        place, block = np.full(self.d, -1), np.zeros((len(E), len(Q)))
        place[Q] = np.arange(len(Q))
        _adding.sparse_block(*self._read(E), place, block)
        return block

    def fill(self, E: Indices, prefixes: Prefixes) -> int:
        return _adding.sparse_prefixes(*self._read(E), prefixes)

    def _add_rows(self, E: Indices, sums: Sums) -> None:
        _adding.sparse_columns(*self._read(E), sums)

    def _rest(self) -> NDArray[Any]:
        return self.values

    def _read(self, E: Indices) -> tuple[Any, Any, Any, Any]:
        starts, stops = self._starts[E], self._starts[E + 1]
        self._work.additions += int((stops - starts).sum())
        return starts, stops, self._columns, self.values


def as_sample(stored: Stored, validate: Callable[[], None], work: Work) -> Sample:
    """The reader for this kind of storage."""
    if isinstance(stored, SparseRows):
        return _Sparse(stored, validate, work)
    return _Dense(stored, validate, work)


class SampleEngine:
    """What both engines share: the three samples of the current round, and the count of work."""

    def __init__(self, given: RunStarted, samples: AcceptedSamples) -> None:
        self.given, self.work = given, Work()
        self.Y: dict[int, Sample] = {}
        self._samples, self._first_unread = samples, 0

    def start_round(self, samples: tuple[int, int, int]) -> None:
        self._finish_round()
        validate, self._first_unread = partial(self._validate, samples), max(samples) + 1
        self.Y = {k: as_sample(self._samples.stored(k), validate, self.work) for k in samples}

    def column_sums(self, sample: int, E: Indices) -> Sums:
        return self.Y[sample].column_sums(E)

    def finish(self) -> None:
        """Validate whatever the reference would have, and this engine has not read."""
        self._finish_round()
        at_once, seen = self._samples.validated_at_once(), {}
        if len(at_once) <= self._first_unread:
            return
        for k in at_once:  # A list may hold one array many times.
            stored = self._samples.stored(k)
            if k >= self._first_unread and id(stored) not in seen:
                as_sample(stored, partial(self._validate, (k,)), Work()).validate_the_rest()
            seen[id(stored)] = stored

    def _finish_round(self) -> None:
        while self.Y:
            self.Y.popitem()[1].validate_the_rest()

    def _validate(self, samples: tuple[int, ...]) -> None:
        for k in samples:
            self._samples.validate(k)


def _plain(array: NDArray[Any]) -> NDArray[Any]:
    """One layout and one flag for every input, so that a kernel is compiled once for a type."""
    view = np.require(array, requirements=["C", "A"])
    view = view.view(np.uint8 if array.dtype == bool else array.dtype)
    view.flags.writeable = False
    return view
