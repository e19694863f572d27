"""Algorithm 5 as formulas, and both claims of Lemma B.4 about it.

Algorithm 5 treats each column on its own, so one column is encoded. A set enters only through a
`Summary`, whatever its size. `high` and `low` stand for λ₁(p + h) and λ₁(p − h).
"""

from dataclasses import dataclass
from itertools import combinations

import z3

from sohlob_ref.algorithms import Reading
from verify.proved.solver import Claim, Premise, count
from verify.proved.trisection import REPAIRED, SLIGHTLY_MORE


@dataclass(frozen=True)
class Summary:
    """A set E in one column."""

    active: z3.BoolRef  # Its flag v.
    largest: z3.ArithRef  # Of λ₁M on E.
    mean: z3.ArithRef
    least: z3.ArithRef
    y: z3.ArithRef  # The mean of Y on E.
    margin: z3.ArithRef  # ρ√(λ₁/|E|).

    @classmethod
    def unknown(cls, t: int) -> "Summary":
        """The unknowns of set t."""
        reals = z3.Reals(f"largest{t} mean{t} least{t} y{t} margin{t}")
        return cls(z3.Bool(f"v{t}"), *reals)

    def is_consistent(self) -> z3.BoolRef:
        """All that the proof knows about means: they lie between the extremes."""
        return z3.And(self.least <= self.mean, self.mean <= self.largest)


class Column:
    """One column under an ordered partition into r sets, any of which may be active."""

    def __init__(self, r: int, reading: Reading = REPAIRED) -> None:
        self.sets = [Summary.unknown(t) for t in range(r)]
        self.high, self.low = z3.Reals("high low")
        self.reading = reading
        self.in_envelope = [
            z3.And(E.active, self._in_left(s), self._in_right(s)) for s, E in enumerate(self.sets)
        ]
        self.relevant = [
            z3.And(E.active, E.largest >= self.high, E.least <= self.low) for E in self.sets
        ]

    def _in_left(self, s: int) -> z3.BoolRef:
        inside = z3.BoolVal(True)
        for upper in self.sets[:s]:  # The last active one decides.
            inside = z3.If(upper.active, upper.y >= self.high - upper.margin, inside)
        return inside

    def _in_right(self, s: int) -> z3.BoolRef:
        below = self.sets[s + 1 :]
        inside = z3.BoolVal(True)
        for lower in below if 2 in self.reading.as_printed else reversed(below):
            margin = lower.margin
            if 3 in self.reading.as_printed:
                for upper in self.sets[:s]:
                    margin = z3.If(upper.active, upper.margin, margin)
            inside = z3.If(lower.active, lower.y <= self.low + margin, inside)
        return inside

    def premises(self) -> dict[str, Premise]:
        """Property 2 and ξ_env. They say nothing about passive sets."""
        overlaps = [
            z3.And(upper.active, lower.active, upper.least < lower.largest)
            for upper, lower in combinations(self.sets, 2)
        ]
        inconsistent = [z3.And(E.active, z3.Not(E.is_consistent())) for E in self.sets]
        band = self.high - self.low  # 2λ₁h, so λ₁|E| > 4ρ²/h² reads 4·margin < band.
        return {
            "means": Premise(z3.Not(z3.Or(inconsistent)), count(inconsistent) <= 1),
            # It takes two pairs out of order to put a column into a third envelope.
            "ordered sets": Premise(z3.Not(z3.Or(overlaps)), count(overlaps) <= 2),
            "large sets": Premise(
                self._if_active([4 * E.margin < band for E in self.sets]),
                self._if_active([z3.And(4 * E.margin <= band, band > 0) for E in self.sets]),
            ),
            "concentration": Premise(self._noise_within(1), self._noise_within(SLIGHTLY_MORE)),
        }

    def _noise_within(self, margins: z3.ArithRef | int) -> z3.BoolRef:
        return self._if_active([z3.Abs(E.y - E.mean) <= margins * E.margin for E in self.sets])

    def _if_active(self, facts: list[z3.BoolRef]) -> z3.BoolRef:
        pairs = zip(self.sets, facts, strict=True)
        return z3.And([z3.Implies(E.active, fact) for E, fact in pairs])


def lemma_b4_contains(r: int, reading: Reading = REPAIRED) -> Claim:
    """Q*(E) ⊆ Q. At stake: the column matters to one of several active sets."""
    column = Column(r, reading)
    contained = z3.And(list(map(z3.Implies, column.relevant, column.in_envelope)))
    several = z3.And(r > 1, column.high > column.low, *(E.active for E in column.sets))
    claim = Claim(column.premises(), contained, z3.And(several, z3.Or(column.relevant)))
    return claim.without("large sets")  # It is true of sets of any size.


def lemma_b4_total(r: int, reading: Reading = REPAIRED, *, most: int = 3) -> Claim:
    """A column is in at most 3 envelopes, so Σ|Q| ≤ 3d. At stake: in 2, of more than 3 active sets.

    It is never in 3: the claim is also true with `most` = 2.
    """
    column = Column(r, reading)
    envelopes = count(column.in_envelope)
    many = z3.And(r > most, *(E.active for E in column.sets))
    return Claim(column.premises(), envelopes <= most, z3.And(many, envelopes == 2))
