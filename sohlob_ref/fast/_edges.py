"""Algorithm 4 on many sets, compiled. Bit j of row i of a packed graph is the edge i → j.

For each set a counting sort puts the row sums into buckets, and `below[b]` packs the rows of the
buckets before b. One row of that table, less the edges already known, holds every row that row i
may newly beat. Only those pairs are compared one by one, and after a few sets there are hardly any.

The result is the same for any order of the rows, but it comes soonest if the worst are first: the
known edges of a row then fill its first words, and its rivals end a few words later.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from sohlob_ref.fast._compile import compiled
from sohlob_ref.fast._family import Sums
from sohlob_ref.model import Graph, Indices, Mask, Matrix

Packed: TypeAlias = NDArray[np.uint64]
Counts: TypeAlias = NDArray[np.int32]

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
    bucket, behind = np.empty(rows, dtype=np.int32), np.empty(rows, dtype=np.int32)
    below = np.empty((buckets + 1, words), dtype=np.uint64)
    used_words, full_words = np.empty(buckets + 1, dtype=np.int32), np.zeros(rows, dtype=np.int32)
    comparisons = word_operations = 0
    for s in range(len(start)):
        possible, certain = threshold[s] - tolerance, threshold[s] + tolerance
        low, high = _subtract(prefix[stop[s]], prefix[start[s]], y)
        comparisons += 2 * rows
        if high - low <= possible:
            continue
        scale = (buckets - 1) / max(high - low, 1e-300)
        for i in range(rows):
            bucket[i] = np.int32((y[i] - low) * scale)
            behind[i] = np.int32(min(max((y[i] - possible - low) * scale, 0.0), buckets - 1.0))
        _tabulate(y, bucket, below, least, used_words)
        pairs, words_read, in_doubt[s] = _look_up(
            y, possible, certain, behind, below, least, used_words, edges, full_words
        )
        comparisons += 4 * rows + pairs
        word_operations += rows + 2 * buckets * words + words_read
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
def _tabulate(y: Sums, bucket: Counts, below: Packed, least: Sums, used_words: Counts) -> None:
    """Fill `below`, with the length of each of its rows and the least sum in each bucket."""
    below.fill(0)
    least.fill(np.inf)
    used_words.fill(0)
    for i in range(len(y)):
        b = np.uintp(np.uint32(bucket[i]))
        below[b + _ONE, np.uintp(i >> 6)] |= _ONE << np.uint64(i & 63)
        used_words[b + _ONE] = (i >> 6) + 1
        least[b] = y[i] if y[i] < least[b] else least[b]
    for before in range(len(least)):
        used_words[before + 1] = max(used_words[before + 1], used_words[before])
        for w in range(below.shape[1]):
            below[before + 1, w] |= below[before, w]


@compiled
def _look_up(
    y: Sums,
    possible: float,
    certain: float,
    behind: Counts,
    below: Packed,
    least: Sums,
    used_words: Counts,
    edges: Packed,
    full_words: Counts,
) -> tuple[int, int, bool]:
    """Compare each row with those that it may newly beat: none is above the bucket `behind`."""
    pairs, words_read, in_doubt = 0, 0, False
    for i in range(len(y)):
        b = np.uintp(np.uint32(behind[i]))
        b += np.uintp(y[i] - least[b] > possible)
        for word in range(full_words[i], used_words[b]):
            w = np.uintp(word)
            words_read += 1
            rivals = below[b, w] & ~edges[i, w]
            while rivals:
                bit = rivals & (~rivals + _ONE)
                rivals ^= bit
                lead = y[i] - y[np.uintp(64 * word + _position(bit))]
                edges[i, w] |= bit if lead > certain else _ZERO
                in_doubt |= (possible < lead) & (lead <= certain)
                pairs += 1
            if not ~edges[i, w] and word == full_words[i]:
                full_words[i] += 1
    return pairs, words_read, in_doubt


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
