"""A correct implementation without rounding, which also notes how close each comparison came.

Roots are removed by squaring. It returns frozensets, and its graph as 0.0 and 1.0.
"""

import itertools
import math
from fractions import Fraction


class Exact:
    """`ties` holds (kind, set size) for each equality; `closest` is the least other distance."""

    def __init__(self, rho, gamma, lambda1):
        self.rho, self.gamma, self.lambda1 = Fraction(rho), Fraction(gamma), Fraction(lambda1)
        self.ties, self.closest = set(), math.inf

    def sign(self, kind, size, x, square):
        """The sign of x − √square."""
        if x >= 0 and x * x == square:
            self.ties.add((kind, size))
            return 0
        self.closest = min(self.closest, abs(x - math.sqrt(square)))
        return 1 if x > 0 and x * x > square else -1

    def radius_squared(self, size):
        return self.rho**2 * self.lambda1 / size

    def large(self, size, h):
        return self.sign("size", size, size, (4 * self.rho**2 / h**2 / self.lambda1) ** 2) > 0

    def run(self, samples, levels):
        n = len(samples[0])
        levels = [(Fraction(p), Fraction(h)) for p, h in levels]
        edges, sets, may_split = set(), [frozenset(range(n))], [True]
        for k in range((n - 1).bit_length()):
            Y, Y_a, Y_b = samples[3 * k : 3 * k + 3]
            scanned = set()
            for p, h in levels:
                live = [t for t, E in enumerate(sets) if may_split[t] and self.large(len(E), h)]
                for t in live:
                    Q = self.envelope(t, sets, live, Y, p, h)
                    if self.large(len(Q), h):
                        scanned.add(t)
                        for S in self.family(Y_a, sets[t], Q):
                            edges |= self.edges(Y_b, sets[t], S)
            parts = [_trisect(E, edges) if t in scanned else [E] for t, E in enumerate(sets)]
            sets = [E for part in parts for E in part]
            may_split = [len(part) == 3 and i != 1 for part in parts for i in range(len(part))]
        return sets, [[float((i, j) in edges) for j in range(n)] for i in range(n)]

    def envelope(self, s, sets, live, Y, p, h):
        Q = range(len(Y[0]))
        upper, lower = [t for t in live if t < s][-1:], [t for t in live if t > s][:1]
        for kind, side, neighbours in (("left", 1, upper), ("right", -1, lower)):
            for E in (sets[t] for t in neighbours):
                centre, square = self.lambda1 * (p + side * h), self.radius_squared(len(E))
                shortfall = {j: side * (centre - _mean(Y[i][j] for i in E)) for j in Q}
                Q = [j for j in Q if self.sign(kind, len(E), shortfall[j], square) <= 0]
        return Q

    def family(self, Y, E, Q):
        square, steps = 4 * self.radius_squared(len(E)), self.lambda1 * len(E) / 4 / self.rho**2
        last = 1 + next(c for c in itertools.count() if self.sign("c", len(E), c, steps) >= 0)
        means = {j: _mean(Y[i][j] for i in E) for j in Q}
        rings = {}  # For each gap, the fewest margins that cover it.
        for gap in {abs(a - b) for a in set(means.values()) for b in set(means.values())}:
            covers = (
                self.sign("gap", len(E), gap, c * c * square) <= 0 for c in range(1, last + 1)
            )
            rings[gap] = next((c for c, covered in enumerate(covers, 1) if covered), math.inf)
        family = {tuple(Q)}
        for y in set(means.values()):
            ring = {j: rings[abs(means[j] - y)] * (1 if means[j] > y else -1) for j in Q}
            family.add(tuple(j for j in Q if abs(ring[j]) == 1))
            for c, side in itertools.product(range(2, last + 1), (1, -1)):
                family.add(tuple(j for j in Q if 1 < side * ring[j] <= c))
        return [S for S in family if S and len(S) >= self.gamma]

    def edges(self, Y, E, S):
        rows, square = {}, 4 * self.radius_squared(len(S))
        for i in E:
            rows.setdefault(_mean(Y[i][j] for j in S), []).append(i)
        return {
            edge
            for b, a in itertools.combinations(sorted(rows), 2)
            if self.sign("edge", len(S), a - b, square) > 0
            for edge in itertools.product(rows[a], rows[b])
        }


def _mean(values):
    fractions = [Fraction(value) for value in values]
    return sum(fractions) / len(fractions)


def _trisect(E, edges):
    O = {i for i in E if 2 * sum((i, j) in edges for j in E) > len(E)}
    I = {i for i in E if 2 * sum((j, i) in edges for j in E) >= len(E)}
    return [frozenset(O - I), E - (O ^ I), frozenset(I - O)]


def candidate(samples, levels, rho, gamma, lambda1):
    return Exact(rho, gamma, lambda1).run(samples.tolist(), levels)
