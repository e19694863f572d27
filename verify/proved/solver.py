"""Claims, and the few ways in which z3 is asked about them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

import z3

# z3's own count of steps. Unlike a timeout, it gives the same answer on a busy machine.
RESOURCE_LIMIT = 100_000_000


class UndecidedError(AssertionError):
    """z3 answered "unknown", which is neither a proof nor a counterexample."""


@dataclass(frozen=True)
class Premise:
    """What a statement assumes, and a little less than that, which should not be enough."""

    stated: z3.BoolRef
    weakened: z3.BoolRef


@dataclass(frozen=True)
class Claim:
    """A statement at one size. `at_stake` describes the inputs on which it says something."""

    premises: Mapping[str, Premise]
    conclusion: z3.BoolRef
    at_stake: z3.BoolRef

    def without(self, name: str) -> "Claim":
        """The same claim with one premise fewer."""
        kept = {other: premise for other, premise in self.premises.items() if other != name}
        return Claim(kept, self.conclusion, self.at_stake)

    def assumptions(self, weaken: str | None = None) -> list[z3.BoolRef]:
        """The premises as stated, except for the one named."""
        return [
            premise.weakened if name == weaken else premise.stated
            for name, premise in self.premises.items()
        ]

    def counterexample(self, *also: z3.BoolRef, weaken: str | None = None) -> z3.ModelRef | None:
        """Values that meet the premises and `also`, but not the conclusion. None is a proof."""
        return solve(*self.assumptions(weaken), *also, z3.Not(self.conclusion))

    def example(self) -> z3.ModelRef | None:
        """Values that meet the premises, with something at stake."""
        return solve(*self.assumptions(), self.at_stake)


def solve(*formulas: z3.BoolRef, limit: int = RESOURCE_LIMIT) -> z3.ModelRef | None:
    """Values that satisfy all the formulas, or None if z3 proves that there are none."""
    context = z3.Context()  # A fresh one, so that earlier queries do not steer the search.
    solver = z3.SimpleSolver(ctx=context)
    solver.set(rlimit=limit)
    solver.add(z3.And(*formulas).translate(context))
    answer = solver.check()
    if answer == z3.unknown:
        raise UndecidedError(f"z3 could not decide: {solver.reason_unknown()}")
    return solver.model().translate(z3.main_ctx()) if answer == z3.sat else None


def count(conditions: Iterable[z3.BoolRef]) -> z3.ArithRef:
    """How many of the conditions hold."""
    return z3.Sum([z3.If(condition, 1, 0) for condition in conditions])


def multiples(terms: Iterable[z3.ArithRef], denominator: int) -> z3.BoolRef:
    """Every term is a multiple of 1/denominator. With a power of two, floats hold it exactly."""
    return z3.And([z3.IsInt(term * denominator) for term in terms])


def assign(values: Iterable[tuple[z3.ExprRef, float | Fraction]]) -> z3.ModelRef:
    """A model that gives each unknown exactly this value, to evaluate an encoding in."""
    model = z3.Model()
    for unknown, value in values:
        if z3.is_bool(unknown):
            model.update_value(unknown, z3.BoolVal(bool(value)))
        else:
            model.update_value(unknown, z3.Q(*Fraction(value).as_integer_ratio()))
    return model


def truths(model: z3.ModelRef, formulas: Iterable[z3.BoolRef]) -> list[bool]:
    """The value of each formula. One that the model does not settle is an error."""
    values = [model.eval(formula) for formula in formulas]
    if not all(z3.is_true(value) or z3.is_false(value) for value in values):
        raise UndecidedError(f"some unknowns have no value: {values}")
    return [z3.is_true(value) for value in values]


def numbers(model: z3.ModelRef, terms: Iterable[z3.ArithRef]) -> list[float]:
    """The value of each term."""
    return [float(model.eval(term, model_completion=True).as_fraction()) for term in terms]
