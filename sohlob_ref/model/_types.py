"""The array types that stand for the paper's objects."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Matrix: TypeAlias = NDArray[np.float64]
"""M, or a sample Y."""

Indices: TypeAlias = NDArray[np.intp]
"""A set of rows or columns, in increasing order, or one index for each observation."""

Ranks: TypeAlias = NDArray[np.intp]
"""A permutation: entry i is the rank of row or column i, and rank 0 is the best."""

Mask: TypeAlias = NDArray[np.bool_]
"""Which entries of an array have some property."""

Graph: TypeAlias = NDArray[np.bool_]
"""G[i, i′] says that row i was seen to be better than row i′."""

Seed: TypeAlias = int | np.random.Generator
"""A seed for NumPy, or a generator to draw from."""
