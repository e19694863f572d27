"""A p-value for each ordered pair of rows, against "the first is no better than the second".

The sign test is exact, for outcomes of 0 and 1 where no shared cell is repeated. The betting test
takes any outcomes in [0, 1] and repeated cells, and assumes only that the means are ordered.
"""

import functools
import math
from collections.abc import Callable, Iterator
from itertools import combinations_with_replacement
from statistics import NormalDist

import numpy as np

from sohlob_ref.applied.intervals._bin_sums import BINS, HEAD_TO_HEAD, BinSums, Cells
from sohlob_ref.model import Indices, Mask, Matrix

_WIDTHS = (8, 4, 2)  # of the windows, in bins

_LEAST_TAIL = 1e-30  # Smaller tails are rounded up to this, which is below any level in use.
_REACH = 6.5  # P(Bin(N, ½) ≤ N/2 − 6.5·√N) ≤ exp(−84) by Hoeffding's inequality.
_ROUNDING = 1 + 1e-9

_LARGEST_STAKE, _STAKE_RATIO = 0.9, 2 / 3
_LARGEST_EXPONENT = 200.0  # Wealth is capped here, far above any level in use.

_ROWS_AT_ONCE = 250
_TINY = 1e-9


class Design:
    """For each pair of rows, how much there is to compare.

    `overlap` is m of the specification, which bounds the pair's number of matches. A pair is
    `tested` if that is large enough, and `single` if no cell that it shares is repeated.
    """

    def __init__(self, cells: Cells, alpha: float) -> None:
        """A pair with too few matches to be told apart is given none of the error budget."""
        counts = cells.count.astype(np.float32)[cells.at]
        seen = np.minimum(counts, 1)
        own = (counts.T @ seen).astype(np.float64)  # Row i's observations where row k has any.
        self.single: Mask = np.maximum(own, own.T) == seen.T @ seen
        self.overlap: Matrix = np.minimum(own, own.T) + (counts if cells.games else 0)
        np.fill_diagonal(self.overlap, 0)
        needed = 1
        while np.count_nonzero(self.overlap >= needed) * 0.5**needed > alpha:
            needed += 1
        self.tested: Mask = self.overlap >= needed

    def typical_overlap(self) -> int:
        """The median over all pairs, rounded down."""
        pairs = self.overlap[np.triu_indices_from(self.overlap, 1)]
        return int(np.median(pairs)) if len(pairs) else 0


def windows(games: bool) -> tuple[Matrix, Matrix]:
    """`holds[w, b]` is 1 if window w holds bin b, and `shares[w]` is its part of the budget.

    The first window holds all bins, and has half. In games, a quarter is for head to head.
    """
    spans = [(0, BINS + 1, 1 / 2)]
    if games:
        spans.append((HEAD_TO_HEAD, HEAD_TO_HEAD + 1, 1 / 4))
    for_each_width = (1 / 4 if games else 1 / 2) / len(_WIDTHS)
    for width in _WIDTHS:
        starts = range(0, BINS - width + 1, width // 2)
        spans += [(start, start + width, for_each_width / len(starts)) for start in starts]
    holds = [[start <= b < stop for b in range(BINS + 1)] for start, stop, _ in spans]
    return np.array(holds, dtype=np.float64), np.array([share for *_, share in spans])


class SignTest:
    """Sign tests on several windows, joined by the levels that each can attain."""

    def p_values(self, sums: Matrix, shares: Matrix) -> Matrix:
        """One p-value for each pair, from an array [r − 1, window, pair] of the sums of Dʳ."""
        trials = np.rint(sums[1]).astype(np.intp)
        losses = np.rint((sums[1] - sums[0]) / 2).astype(np.intp)
        groups = list(_by_value(trials.ravel()))

        tails = np.empty(trials.shape)
        for N, where in groups:
            first, table = _lower_tails(N)
            tails.flat[where] = table.take(losses.flat[where] - first, mode="clip")
        q = np.min(tails / shares[:, None], axis=0)

        allowed, attained = shares[:, None] * q * _ROUNDING, np.empty(trials.shape)
        for N, where in groups:
            table = _lower_tails(N)[1]
            fitting = np.searchsorted(table, allowed.flat[where], side="right")
            attained.flat[where] = np.where(fitting > 0, table[fitting - 1], 0)
        p: Matrix = attained.sum(axis=0)
        return p

    def least_z_squared(self, level: float) -> float:
        """No p-value reaches the level unless (ΣD)²/ΣD² is this large in some window.

        A tail is at least Φ(−√(2N·KL)) (Zubkov and Serov), and N·KL ≤ z²·log 2.
        """
        return NormalDist().inv_cdf(min(level, 0.5)) ** 2 / (2 * math.log(2))


@functools.lru_cache(maxsize=2048)
def _lower_tails(N: int) -> tuple[int, Matrix]:
    """A first count, and P(Bin(N, ½) ≤ l) from that l on. Far out, the last entry is 1."""
    first = max(0, math.floor(N / 2 - _REACH * math.sqrt(N)))
    l = np.arange(first, N - first)
    weights = np.cumprod(np.append(1.0, (N - l) / (l + 1)))
    return first, np.maximum(np.cumsum(weights) / weights.sum(), _LEAST_TAIL)


def _by_value(values: Indices) -> Iterator[tuple[int, Indices]]:
    """Each value, with the places that hold it."""
    order = np.argsort(values.astype(np.min_scalar_type(values.max(initial=0))), kind="stable")
    starts = np.flatnonzero(np.diff(values[order], prepend=-1))
    return zip(values[order[starts]].tolist(), np.split(order, starts)[1:], strict=True)


class BettingTest:
    """Stake a share λ of one's wealth on each match, and average over windows and stakes."""

    def __init__(self, most_matches: float) -> None:
        """The best stake is about z/√m for m matches, so larger tables need smaller stakes."""
        self._stakes = [_LARGEST_STAKE]
        while (self._stakes[-1] * _STAKE_RATIO) ** 2 * most_matches >= 4:
            self._stakes.append(self._stakes[-1] * _STAKE_RATIO)

    def p_values(self, sums: Matrix, shares: Matrix) -> Matrix:
        """One p-value for each pair, from an array [r − 1, window, pair] of the sums of Dʳ."""
        wealth = np.zeros(sums.shape[2])
        for stake in self._stakes:
            # A cubic in D that stays below log(1 + λD), and meets it at −1, 0 and 1.
            cubic = (stake, math.log1p(-(stake**2)) / 2, math.atanh(stake) - stake)
            exponent = np.minimum(np.tensordot(cubic, sums, axes=1), _LARGEST_EXPONENT)
            wealth += shares @ np.exp(exponent) / len(self._stakes)
        return 1 / np.maximum(wealth, 1)

    def least_z_squared(self, level: float) -> float:
        """No p-value reaches the level unless (ΣD)²/ΣD² is this large in some window.

        The cubic is at most λD − (1 − log 2)·λ²D², whose sum is at most z²/(4 − 4·log 2).
        """
        return 4 * (1 - math.log(2)) * max(-math.log(level), 0)


_Test = SignTest | BettingTest
_Levels = tuple[float, float]


def p_values(
    cells: Cells, design: Design, levels: _Levels, report: Callable[[int, int], None]
) -> Matrix:
    """Exact between the two levels. Beyond either, an upper bound that lies beyond it too."""
    p = np.ones((cells.n, cells.n))
    bin_sums, (holds, shares) = BinSums(cells), windows(cells.games)
    by_signs = design.single & cells.binary
    tests: list[tuple[_Test, Mask]] = [
        (SignTest(), np.triu(design.tested & by_signs)),
        (BettingTest(design.overlap.max()), np.triu(design.tested & ~by_signs)),
    ]
    ranges = [slice(start, start + _ROWS_AT_ONCE) for start in range(0, cells.n, _ROWS_AT_ONCE)]
    tiles = [tile for tile in combinations_with_replacement(ranges, 2) if design.tested[tile].any()]
    for done, tile in enumerate(tiles):
        if done:
            report(done, len(tiles))
        sums = bin_sums(*tile).reshape(3, holds.shape[1], -1)
        for test, applies in tests:
            if (pairs := applies[tile]).any():
                forward, backward = _both_ways(test, sums, pairs.ravel(), holds, shares, levels)
                p[tile][pairs], p.T[tile][pairs] = forward, backward
    return p


def _both_ways(
    test: _Test, sums: Matrix, wanted: Mask, holds: Matrix, shares: Matrix, levels: _Levels
) -> Matrix:
    """Most pairs are hopeless, or are settled by the first window, and are spared the others."""
    lead, spread = holds.astype(np.float32) @ sums[:2].astype(np.float32)
    z = lead / np.sqrt(np.maximum(spread, _TINY))
    least_z = 0.999 * math.sqrt(test.least_z_squared(levels[1]))  # With room for rounding.
    overall = sums.sum(axis=1, keepdims=True)
    p = np.ones((2, len(wanted)))
    for way, sign, strong in ((p[0], 1, z > least_z), (p[1], -1, z < -least_z)):
        signs = np.array([sign, 1, sign])[:, None, None]
        hopeful = wanted & strong.any(axis=0)
        way[hopeful] = test.p_values(signs * overall[:, :, hopeful], np.ones(1)) / shares[0]
        close = hopeful & (way > levels[0])
        in_windows = holds @ (signs * sums[:, :, close])
        way[close] = _by_windows(test, in_windows, strong[:, close], shares, levels)
    return p[:, wanted]


def _by_windows(test: _Test, sums: Matrix, strong: Mask, shares: Matrix, levels: _Levels) -> Matrix:
    """A p-value lies between its windows' least, and their least once divided by the shares."""
    alone = np.ones(strong.shape)
    alone[strong] = test.p_values(sums[:, strong][:, None], np.ones(1))
    p: Matrix = np.min(alone / shares[:, None], axis=0)
    between = (p > levels[0]) & (alone.min(axis=0) <= levels[1])
    p[between] = test.p_values(sums[:, :, between], shares)
    return p
