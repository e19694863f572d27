"""Algorithms 2 and 4 as formulas, and Lemmas B.1, B.2, C.2 and C.4 about them.

The rows of E are numbered in their true order. `signal` stands for λ₁M and `deviation` for
ρ√(λ₁|Q′|). Both are unknowns, so a proof covers every λ₁ and ρ, and the arithmetic is linear.
"""

from collections.abc import Sequence
from itertools import pairwise, product
from typing import TypeAlias

import z3

from sohlob_ref.algorithms import Reading
from verify.proved.solver import Claim, Premise, count

Edges: TypeAlias = list[list[z3.BoolRef]]
REPAIRED = Reading()
SLIGHTLY_MORE = z3.Q(1001, 1000)


def unknown_graph(size: int) -> Edges:
    """Any graph at all, loops included."""
    return [z3.BoolVector(f"G{i}", size) for i in range(size)]


def wrong_edges(G: Edges) -> list[z3.BoolRef]:
    """The edges that a sound graph lacks: from a row to itself, or to a better one."""
    return [G[i][k] for i in range(len(G)) for k in range(i + 1)]


def sound(G: Edges, *, slack: int = 1) -> Premise:
    """The last point of Property 1. Weakened, it lets `slack` edges be wrong."""
    return Premise(z3.Not(z3.Or(wrong_edges(G))), count(wrong_edges(G)) <= slack)


class Comparison:
    """One call of Algorithm 4, on `size` rows and `width` columns, from the graph `before`."""

    def __init__(self, size: int, width: int) -> None:
        self.signal = [z3.RealVector(f"signal{i}", width) for i in range(size)]
        self.Y = [z3.RealVector(f"Y{i}", width) for i in range(size)]
        self.deviation, self.gamma = z3.Reals("deviation gamma")
        self.before = unknown_graph(size)

        self.used = width >= self.gamma
        self.y = [z3.Sum(row) for row in self.Y]
        self.after = [
            [z3.Or(self.before[i][k], self.ahead(self.y[i], self.y[k])) for k in range(size)]
            for i in range(size)
        ]

    def ahead(self, y_i: z3.ArithRef, y_k: z3.ArithRef) -> z3.BoolRef:
        """Q′ is used, and the first row sum leads the second by more than the threshold."""
        return z3.And(self.used, y_i - y_k > 2 * self.deviation)

    def premises(self) -> dict[str, Premise]:
        """The order of M's rows, the part of ξ that concerns Q′, and a sound graph so far."""
        rises = [
            lower > upper
            for rows in pairwise(self.signal)
            for upper, lower in zip(*rows, strict=True)
        ]
        return {
            "ordered rows": Premise(z3.Not(z3.Or(rises)), count(rises) <= 1),
            "concentration": Premise(
                self._noise_within(self.deviation),
                self._noise_within(SLIGHTLY_MORE * self.deviation),
            ),
            "sound graph": sound(self.before),
        }

    def _noise_within(self, bound: z3.ArithRef) -> z3.BoolRef:
        noise = [y - z3.Sum(row) for y, row in zip(self.y, self.signal, strict=True)]
        return z3.Implies(self.used, z3.And([z3.And(-bound <= w, w <= bound) for w in noise]))


def trisect(G: Edges, reading: Reading = REPAIRED) -> tuple[list[z3.BoolRef], ...]:
    """Algorithm 2: for each row, whether it is in O, in P and in I."""
    size, O, P, I = len(G), [], [], []
    for i in range(size):
        wins, losses = count(G[i]), count(row[i] for row in G)
        good = 2 * wins > size
        bad = 2 * losses > size if 1 in reading.as_printed else 2 * losses >= size
        O.append(z3.And(good, z3.Not(bad)))
        P.append(good == bad)
        I.append(z3.And(bad, z3.Not(good)))
    return O, P, I


def empirical_median(median: z3.ArithRef, values: Sequence[z3.ArithRef]) -> Premise:
    """Fewer than half of the values lie above it, and at most half below. Weakened: half above."""
    above, below = count(b > median for b in values), count(b < median for b in values)
    otherwise = z3.And(z3.Or([median == b for b in values]), 2 * below <= len(values))
    return Premise(
        z3.And(2 * above < len(values), otherwise), z3.And(2 * above <= len(values), otherwise)
    )


def lemma_b1(size: int, width: int) -> Claim:
    """A comparison keeps the graph sound. At stake: it adds an edge."""
    step = Comparison(size, width)
    pairs = product(range(size), repeat=2)
    new_edge = z3.Or([step.after[i][k] != step.before[i][k] for i, k in pairs])
    return Claim(step.premises(), sound(step.after).stated, new_edge)


def lemma_b2(size: int, reading: Reading = REPAIRED) -> Claim:
    """On a sound graph O lies before the true median and I after it. At stake: both are full."""
    G, median = unknown_graph(size), (size - 1) // 2
    O, P, I = trisect(G, reading)
    misplaced = O[median:] + I[: median + 1]
    conclusion = z3.And(z3.Not(z3.Or(misplaced)), P[median])
    splits = z3.And(*O[:median], *I[median + 1 :], z3.Or(O + I))
    return Claim({"sound graph": sound(G)}, conclusion, splits)


def lemma_c2(size: int, width: int, reading: Reading = REPAIRED) -> Claim:
    """A row far from the empirical median on Q′ is in O or in I. At stake: there is such a row.

    Edges are only ever added, so `before` stands for those of all other sets, earlier or later.
    """
    step, median = Comparison(size, width), z3.Real("median")
    O, P, I = trisect(step.after, reading)
    far_above = [step.ahead(y, median) for y in step.y]
    far_below = [step.ahead(median, y) for y in step.y]
    conclusions = [
        z3.And(
            z3.Implies(far_above[i], O[i]),
            z3.Implies(far_below[i], I[i]),
            z3.Implies(P[i], z3.Not(z3.Or(far_above[i], far_below[i]))),
        )
        for i in range(size)
    ]
    premises = step.premises() | {
        "sound graph": sound(step.before, slack=2),  # One wrong edge puts no row in both O and I.
        "median": empirical_median(median, step.y),
    }
    at_stake = z3.And(z3.Or(far_below), z3.Or(far_above) if size > 2 else True)
    return Claim(premises, z3.And(conclusions), at_stake)


def lemma_c4(size: int) -> Claim:
    """The empirical median's true value is within 2R of the true median. At stake: exactly 2R."""
    a, b = z3.RealVector("a", size), z3.RealVector("b", size)
    R, a_iota, b_iota = z3.Reals("R a_iota b_iota")
    pairs = list(zip(a, b, strict=True))
    rises = [later > earlier for earlier, later in pairwise(a)]

    def within(bound: z3.ArithRef) -> z3.BoolRef:
        return z3.And([z3.Abs(a_i - b_i) <= bound for a_i, b_i in pairs])

    is_index = z3.Or([z3.And(a_iota == a_i, b_iota == b_i) for a_i, b_i in pairs])
    median = empirical_median(b_iota, b)
    premises = {
        "ordered rows": Premise(z3.Not(z3.Or(rises)), count(rises) <= 1),
        "concentration": Premise(within(R), within(SLIGHTLY_MORE * R)),
        "median": Premise(z3.And(is_index, median.stated), z3.And(is_index, median.weakened)),
    }
    distance = z3.Abs(a[(size - 1) // 2] - a_iota)
    return Claim(premises, distance <= 2 * R, z3.And(R > 0, distance == 2 * R))
