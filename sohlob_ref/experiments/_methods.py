"""The methods by name. Their settings were tuned as docs/results/worth-it.md describes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from sohlob_ref.experiments import _rivals
from sohlob_ref.experiments._sohlob_methods import Variant
from sohlob_ref.model import Level, Observations, Ranks, Truth

Method: TypeAlias = Callable[
    [Observations, Level, np.random.Generator], tuple[ArrayLike, ArrayLike]
]
"""A function of (observations, level, rng) that gives (pi, eta): ranks of rows and columns."""


@dataclass(frozen=True)
class Informed:
    """A yardstick that is shown the truth, as no method is."""

    rule: Callable[[Observations, Truth], tuple[Ranks, Ranks]]


METHODS: dict[str, Method] = {
    "sohlob": Variant(),
    "shared": Variant(0.67, "centred", "envelope"),
    "borda": _rivals.borda,
    "two-dimensional": _rivals.two_dimensional,
    "rasch": _rivals.rasch,
    "refine": _rivals.refine,
}
"""The methods that take any table. Add your own here to call it by name."""

YARDSTICKS: dict[str, Method | Informed] = {
    "least-squares": _rivals.least_squares,
    "bayes": Informed(_rivals.bayes),
}
"""These join a sweep that names no methods, on the tables that they are meant for."""

STEPS: dict[str, Method] = {
    "small-rho": Variant(0.4),
    "pooled": Variant(0.5, "pooled"),
    "centred": Variant(0.62, "centred"),
    "set-means": Variant(0.63, "centred", "means"),
}
"""From `sohlob` to `shared`, one change at a time, each with the margin that suits it best."""
