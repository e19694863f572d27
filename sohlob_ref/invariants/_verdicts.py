"""The three verdicts, and the findings that carry them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum

# The checker adds in another order than the code that it judges. A quantity that passes its bound
# by less than this share is put down to rounding; an exact tie is never a breach.
ROUNDING = 1e-9

OVERFLOW = "the sums overflow"
TOO_CLOSE = "rounding may have decided this case"
TOO_MUCH_WORK = "the step is too large to recompute in full"


class Verdict(StrEnum):
    """Held: it could have failed, and did not. Vacuous: a premise fails, or it is trivial here."""

    HELD = "held"
    VACUOUS = "vacuous"
    VIOLATED = "violated"


@dataclass(frozen=True)
class Outcome:
    """What one check says about one case."""

    verdict: Verdict
    detail: str = ""
    witnesses: Mapping[str, object] = field(default_factory=dict)
    ratio: float | None = None


@dataclass(frozen=True)
class Place:
    """Where in a run: the round (from 1), the set's position and rows, and the level's index."""

    round: int | None = None
    set: int | None = None
    level: int | None = None
    rows: tuple[int, ...] = ()

    def __str__(self) -> str:
        named = (("round", self.round), ("set", self.set), ("level", self.level))
        words = [f"{name} {value}" for name, value in named if value is not None]
        return ", ".join(words if self.round is not None else ["the whole run", *words])


@dataclass(frozen=True)
class Finding:
    """The verdict on one part of one statement, at one place.

    `detail` says why it is vacuous or how it fails, and `witnesses` holds the rows, columns and
    numbers of a violation. For a bound whose premises hold, `ratio` is left side over right.
    """

    statement: str
    part: str
    place: Place
    verdict: Verdict
    detail: str = ""
    witnesses: Mapping[str, object] = field(default_factory=dict)
    ratio: float | None = None


@dataclass(frozen=True)
class Concentration:
    """Whether ξ or ξ_env occurred at one place, and the smallest ρ that its sums would fit."""

    event: str
    place: Place
    occurred: bool
    smallest_rho: float


def vacuous(why: str, ratio: float | None = None) -> Outcome:
    """Nothing was tested, for this reason."""
    return Outcome(Verdict.VACUOUS, why, ratio=ratio)


def violated(how: str, *, ratio: float | None = None, **witnesses: object) -> Outcome:
    """The premises hold and the conclusion fails."""
    return Outcome(Verdict.VIOLATED, how, witnesses, ratio)


def held(*, unless: bool = False, because: str = "", ratio: float | None = None) -> Outcome:
    """The conclusion is true, which counts `unless` it could not have been false."""
    return vacuous(because, ratio) if unless else Outcome(Verdict.HELD, ratio=ratio)


def gravest(outcomes: Iterable[Outcome]) -> Outcome:
    """A violation if there is one, else a held case if there is one; the tightest of its kind."""
    order = (Verdict.VACUOUS, Verdict.HELD, Verdict.VIOLATED)
    return max(outcomes, key=lambda each: (order.index(each.verdict), each.ratio or 0))


def at_most(claim: str, left: float, right: float, *, largest: float, doubt: float = 1) -> Outcome:
    """Judge left ≤ right, where no run could have made the left side exceed `largest`.

    The right side is in `doubt` by that factor, and a left side that needs it decides nothing.
    """
    if any(map(math.isnan, (left, right, largest))):
        return vacuous("a side of the bound is not a number")
    ratio = left / right if right > 0 else None
    if left > right * doubt * (1 + ROUNDING):
        return violated(f"{claim} fails: {left:g} > {right:g}", ratio=ratio, left=left, right=right)
    if left > right * (1 + ROUNDING):
        return vacuous(TOO_CLOSE)
    because = "the bound is no smaller than the largest possible value"
    return held(unless=right >= largest, because=because, ratio=ratio)
