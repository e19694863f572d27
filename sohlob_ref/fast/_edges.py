"""Algorithm 4 on many sets, compiled. Bit j of row i of a packed graph is the edge i → j.

For each set a counting sort puts the row sums into buckets, and `below[b]` packs the rows of the
buckets before b. One row of that table, less the edges already known, holds every row that row i
may newly beat. Only those pairs are compared one by one, and after a few sets there are hardly any.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from sohlob_ref.fast._compile import compiled
from sohlob_ref.fast._family import Sums
from sohlob_ref.model._types import Graph, Indices, Mask, Matrix

Packed: TypeAlias = NDArray[np.uint64]

BUCKETS = 256
_ZERO, _ONE = np.uint64(0), np.uint64(1)


@compiled
def find_edges(
    prefix: Matrix,
    start: Indices,
    stop: Indices,
    threshold: Sums,
    tolerance: float,
    edges: Packed,
    in_doubt: Mask,
) -> tuple[int, int]:
    """Add the edges of every set, and mark the sets on which rounding leaves a pair undecided.

    Returns the number of comparisons, and of operations on words.
    """
    rows, words = edges.shape
    buckets = min(BUCKETS, rows)
    y, least = np.empty(rows), np.empty(buckets)
    below = np.empty((buckets + 1, words), dtype=np.uint64)
    comparisons = word_operations = 0
    for s in range(len(start)):
        possible, certain = threshold[s] - tolerance, threshold[s] + tolerance
        low, high = _subtract(prefix[stop[s]], prefix[start[s]], y)
        comparisons += 2 * rows
        if high - low <= possible:
            continue
        scale = (buckets - 1) / max(high - low, 1e-300)
        _sort_into_buckets(y, low, scale, below, least)
        comparisons += 2 * rows
        word_operations += 2 * buckets * words + rows
        for i in range(rows):
            if y[i] - low <= possible:
                continue
            bucket = np.uintp(min(max((y[i] - possible - low) * scale, 0.0), buckets - 1.0))
            bucket += np.uintp(y[i] - least[bucket] > possible)
            new = _ZERO
            for w in range(words):
                new |= below[bucket, w] & ~edges[i, w]
            word_operations += words
            if new:
                pairs, doubt = _settle(y, i, below[bucket], edges[i], possible, certain)
                comparisons += pairs
                word_operations += words
                in_doubt[s] |= doubt
    return comparisons, word_operations


@compiled
def _subtract(upper: Sums, lower: Sums, y: Sums) -> tuple[float, float]:
    low = high = upper[0] - lower[0]
    for i in range(len(y)):
        value = upper[i] - lower[i]
        y[i] = value
        low = value if value < low else low
        high = value if value > high else high
    return low, high


@compiled
def _sort_into_buckets(y: Sums, low: float, scale: float, below: Packed, least: Sums) -> None:
    """Fill `below`, and `least` with the smallest sum in each bucket."""
    below.fill(0)
    least.fill(np.inf)
    for i in range(len(y)):
        bucket = np.uintp((y[i] - low) * scale)
        below[bucket + _ONE, np.uintp(i >> 6)] |= _ONE << np.uint64(i & 63)
        least[bucket] = y[i] if y[i] < least[bucket] else least[bucket]
    for b in range(len(least)):
        before, after = below[b], below[b + 1]
        for w in range(len(after)):
            after[w] |= before[w]


@compiled
def _settle(
    y: Sums, i: int, rivals: Packed, known: Packed, possible: float, certain: float
) -> tuple[int, bool]:
    """Compare row i with each rival that it is not known to beat."""
    pairs, in_doubt = 0, False
    for w in range(len(known)):
        remaining = rivals[w] & ~known[w]
        while remaining:
            bit = remaining & (~remaining + _ONE)
            remaining ^= bit
            lead = y[i] - y[np.uintp(64 * w + _position(bit))]
            if lead > certain:
                known[w] |= bit
            elif lead > possible:
                in_doubt = True
            pairs += 1
    return pairs, in_doubt


@compiled
def _position(bit: np.uint64) -> int:
    """Which bit is set, read from the exponent of the same number as a float."""
    return int(np.float64(bit).view(np.int64) >> 52) - 1023


@compiled
def unpack_into(G: Graph, E: Indices, edges: Packed, out: Indices, into: Indices) -> None:
    """Add the packed edges among E to G, and count G's edges out of and into each row, within E."""
    for i in range(len(E)):
        row, packed, count = G[E[i]], edges[i], 0
        packed[i >> 6] &= ~(_ONE << np.uint64(i & 63))
        for j in range(len(E)):
            column = np.uintp(E[j])
            edge = row[column] | ((packed[j >> 6] >> np.uint64(j & 63)) & _ONE != _ZERO)
            row[column] = edge
            count += edge
            into[j] += edge
        out[i] = count
