"""The k* independent sample matrices Y⁽ᵏ⁾ of Section 4.2."""

from collections.abc import Callable, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sohlob_ref._errors import InputError
from sohlob_ref.model._constants import effort_per_sample, sample_count
from sohlob_ref.model._observations import CHUNK, Noise, Observations, validate_noise
from sohlob_ref.model._storage import SparseRows
from sohlob_ref.model._types import Matrix, Seed
from sohlob_ref.model._validation import as_generator, as_narrow_indices, as_probabilities, whole


class LazySamples(Sequence[Matrix]):
    """`count` sample matrices, made on demand: `make(k)` must give the same one each time."""

    def __init__(self, count: int, make: Callable[[int], Matrix]) -> None:
        self._numbers = range(whole("count", count, least=0))
        self._make = make

    def __len__(self) -> int:
        return len(self._numbers)

    @overload
    def __getitem__(self, k: int) -> Matrix: ...
    @overload
    def __getitem__(self, k: slice) -> "LazySamples": ...
    def __getitem__(self, k: int | slice) -> "Matrix | LazySamples":
        if isinstance(k, slice):
            chosen = self._numbers[k]
            return LazySamples(len(chosen), lambda index: self._make(chosen[index]))
        return self._make(self._numbers[k])

    def transposed(self) -> "LazySamples":
        """The same samples, as samples of Mᵀ."""
        return LazySamples(len(self), lambda k: self._make(k).T)


class _Dealt(LazySamples):
    """Sample k holds the cell means of the observations `share(k)`."""

    def __init__(self, count: int, share: Callable[[int], Observations]) -> None:
        super().__init__(count, lambda k: cell_means(share(k)))
        self.share = share

    def transposed(self) -> "LazySamples":
        return _Dealt(len(self), lambda k: self.share(k).transposed())


def most_compact(samples: Any, k: int) -> Any:
    """`samples[k]`, except that a sample dealt fewer observations than it has cells is sparse."""
    if not isinstance(samples, _Dealt):
        return samples[k]
    share = samples.share(k)
    return _sparse_means(share) if len(share) < share.n * share.d else cell_means(share)


def split(observations: Observations, rng: Seed) -> LazySamples:
    """Deal each observation to one of k* samples at random, and average within each cell."""
    n, d = observations.n, observations.d
    k_star = sample_count(n, d)
    U = draw_labels(len(observations), k_star, as_generator(rng))
    return deal(n, d, observations.I, observations.J, observations.Y, U, k_star)


def draw_labels(count: int, k: int, generator: np.random.Generator) -> NDArray[Any]:
    """`generator.integers(k, size=count)`, in as few bytes as will hold them."""
    labels = np.empty(count, dtype=np.min_scalar_type(k))
    for first in range(0, count, CHUNK):
        labels[first : first + CHUNK] = generator.integers(k, size=min(CHUNK, count - first))
    return labels


def deal(
    n: int,
    d: int,
    rows: ArrayLike,
    columns: ArrayLike,
    values: ArrayLike,
    labels: ArrayLike,
    k: int,
) -> LazySamples:
    """The k samples of n × d in which observation t goes to sample `labels[t]`.

    A cell of a sample holds the mean of the values that it was dealt, or 0 if there are none.
    """
    observations = Observations(n, d, rows, columns, values)
    U = as_narrow_indices("labels", labels, whole("k", k))
    if len(U) != len(observations):
        raise InputError(f"there are {len(U):,} labels for {len(observations):,} observations")

    def share(label: int) -> Observations:
        t = np.flatnonzero(U == label)
        return Observations(n, d, observations.I[t], observations.J[t], observations.Y[t])

    return _Dealt(k, share)


def cell_means(observations: Observations) -> Matrix:
    """The mean of the observations in each cell, with 0/0 = 0."""
    n, d = observations.n, observations.d
    cell = observations.I * d + observations.J
    N = np.bincount(cell, minlength=n * d)
    total = np.bincount(cell, weights=observations.Y, minlength=n * d)
    return _mean(total, N).reshape(n, d)


def _sparse_means(observations: Observations) -> SparseRows:
    """`cell_means`, bit for bit, of the observed cells alone."""
    n, d = observations.n, observations.d
    cell = observations.I * d + observations.J
    cells, position, N = np.unique(cell, return_inverse=True, return_counts=True)
    means = _mean(np.bincount(position, weights=observations.Y), N)
    starts = np.searchsorted(cells, np.arange(n + 1) * d)
    return SparseRows((n, d), starts, cells % d, means)


def draw_samples(
    M: ArrayLike, lambda0: float, rng: Seed, *, noise: Noise = "bernoulli", sigma: float = 0.5
) -> LazySamples:
    """Samples with the law of `split(draw_observations(...))`, drawn cell by cell on demand."""
    M = as_probabilities("M", M).copy()
    validate_noise(noise, sigma)
    n, d = M.shape
    effort = effort_per_sample(n, d, lambda0)
    seeds = as_generator(rng).integers(2**63, size=sample_count(n, d))

    def make(k: int) -> Matrix:
        generator = np.random.default_rng(seeds[k])
        N = generator.poisson(effort, size=(n, d))
        if noise == "bernoulli":
            return _mean(generator.binomial(N, M), N)
        return _mean(generator.normal(N * M, sigma * np.sqrt(N)), N)

    return LazySamples(len(seeds), make)


def _mean(total: ArrayLike, N: NDArray[np.integer]) -> Matrix:
    return np.asarray(np.divide(total, np.maximum(N, 1)), dtype=np.float64)
