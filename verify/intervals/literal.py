"""spec/rank-intervals.md in plain loops. It shares no code with the package."""

import math
from collections import defaultdict
from fractions import Fraction
from itertools import permutations, product
from statistics import fmean


def cells_of(seen, games):
    cells = defaultdict(list)
    for i, j, y in zip(seen.I.tolist(), seen.J.tolist(), seen.Y.tolist(), strict=True):
        cells[i, j].append(y)
        if games:
            cells[j, i].append(1 - y)
    return dict(cells)


def windows(games):
    """Each window's share and bins."""
    found = [(Fraction(1, 2), {*range(16), "head to head"})]
    found += [(Fraction(1, 4), {"head to head"})] * games
    for width, starts in [(8, (0, 4, 8)), (4, range(0, 13, 2)), (2, range(15))]:
        share = Fraction(1, 12 if games else 6) / len(starts)
        found += [(share, set(range(start, start + width))) for start in starts]
    return found


def shared_columns(cells, i, k):
    return [j for row, j in cells if row == i and (k, j) in cells]


def window_sums(cells, n, i, k, games):
    """Each window's share, and its S₁, S₂ and S₃."""
    parts = []
    for j in shared_columns(cells, i, k):
        others = [cells[l, j] for l in range(n) if l not in (i, k) and (l, j) in cells]
        v = sum(fmean(cell) > 0.5 + 1e-9 for cell in others)
        place = math.floor(16 * (v + Fraction(1, 2)) / (len(others) + 1))
        m = min(len(cells[i, j]), len(cells[k, j]))
        D = [x - y for x, y in product(cells[i, j], cells[k, j])]
        parts.append((place, [m * fmean(each**r for each in D) for r in (1, 2, 3)]))
    for y in cells.get((i, k), []) if games else []:
        parts.append(("head to head", [(2 * y - 1) ** r for r in (1, 2, 3)]))
    return [
        (share, [sum(part[r] for place, part in parts if place in bins) for r in range(3)])
        for share, bins in windows(games)
    ]


def sign_test(sums):
    tests = []
    for share, (S1, S2, _) in sums:
        N = round(S2)
        B = [Fraction(sum(math.comb(N, t) for t in range(l + 1)), 2**N) for l in range(N + 1)]
        tests.append((share, B, B[round((S2 - S1) / 2)]))
    q = min(tail / share for share, _, tail in tests)
    return float(sum(max((b for b in B if b <= share * q), default=0) for share, B, _ in tests))


def betting_test(sums, most):
    stakes = [0.9] + [x for t in range(1, 40) if (x := 0.9 * (2 / 3) ** t) ** 2 * most >= 4]
    E = sum(
        share * math.exp(x * S1 + math.log(1 - x * x) / 2 * S2 + (math.atanh(x) - x) * S3)
        for (share, (S1, S2, S3)), x in product(sums, stakes)
    )
    return min(1, len(stakes) / E)


def p_values(seen, alpha, games):
    """The p-value of each pair in T."""
    cells, m, single = cells_of(seen, games), {}, {}
    for i, k in permutations(range(seen.n), 2):
        counts = [[len(cells[l, j]) for j in shared_columns(cells, i, k)] for l in (i, k)]
        m[i, k] = min(map(sum, counts)) + (len(cells.get((i, k), [])) if games else 0)
        single[i, k] = set(counts[0] + counts[1]) <= {1}
    m0 = next(t for t in range(1, 99) if sum(x >= t for x in m.values()) * 2**-t <= alpha)
    binary, p = set(seen.Y.tolist()) <= {0, 1}, {}
    for i, k in (pair for pair in m if m[pair] >= m0):
        sums = window_sums(cells, seen.n, i, k, games)
        p[i, k] = (
            sign_test(sums) if binary and single[i, k] else betting_test(sums, max(m.values()))
        )
    return p


def budget(seen, alpha):
    K = sum(y not in (0, 1) for y in seen.Y.tolist())
    return alpha * (0.8 if K == 0 else 0.19 if K < math.e * math.log(100 / alpha) else 0.99)


def surely_better(p, n, beta):
    """The pairs (i, k) in which i is surely better, and whether there is a conflict."""
    t = beta / max(len(p), 1)
    while True:
        edges = {pair for pair in p if p[pair] <= t}
        paths = closed({(i, k) for i, k in edges if (k, i) not in edges}, n)
        better = {(i, k) for i, k in paths if (k, i) not in paths}
        following = beta / max(len(p.keys() - better), 1)
        if following <= t:
            return better, any(i == k for i, k in closed(edges, n))
        t = following


def closed(edges, n):
    paths = set(edges)
    for via, i, k in product(range(n), repeat=3):
        if (i, via) in paths and (via, k) in paths:
            paths.add((i, k))
    return paths
