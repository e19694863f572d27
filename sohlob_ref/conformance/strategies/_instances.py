"""Whole inputs of Algorithm 1, each with its truth."""

from dataclasses import dataclass

from hypothesis import strategies as st

from sohlob_ref.algorithms import Reading, sohlob
from sohlob_ref.conformance.strategies._matrices import shapes, tournaments, truths
from sohlob_ref.conformance.strategies._noisy_samples import good_samples, wild_samples
from sohlob_ref.conformance.strategies._parameters import constants, levels
from sohlob_ref.estimators import Engine
from sohlob_ref.model import Constants, Level, Matrix, Truth, whole

_SHAPES = shapes()
_LIMITS = st.sampled_from((0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 6.5))


@dataclass(frozen=True, eq=False)
class Instance:
    """The first three arguments of `sohlob`, and the truth behind the samples."""

    samples: Matrix
    levels: list[Level]
    constants: Constants
    truth: Truth


@st.composite
def instances(
    draw: st.DrawFn,
    *,
    shapes: st.SearchStrategy[tuple[int, int]] = _SHAPES,
    limits: st.SearchStrategy[float] = _LIMITS,
    max_levels: int = 3,
    tournament: bool = False,
    reading: Reading | str = "repaired",
    engine: Engine = sohlob,
) -> Instance:
    """An instance on the good event, whose root is scanned.

    `limits` gives 4ρ²/(λ₁h²), which is lowered where the matrix is too small for it. The tree can
    be about log₂(n/limit) deep. A `tournament` is n × n and SST. `reading` and `engine` are those
    of `good_samples`.
    """
    truth, chosen, fitting = draw(_problems(shapes, limits, max_levels, tournament))
    samples = draw(good_samples(truth, chosen, fitting, reading=reading, engine=engine))
    return Instance(samples, chosen, fitting, truth)


@st.composite
def wild_instances(
    draw: st.DrawFn,
    *,
    shapes: st.SearchStrategy[tuple[int, int]] = _SHAPES,
    limits: st.SearchStrategy[float] = _LIMITS,
    max_levels: int = 3,
    tournament: bool = False,
) -> Instance:
    """As `instances`, but with `wild_samples`, so that the good event mostly fails."""
    truth, chosen, fitting = draw(_problems(shapes, limits, max_levels, tournament))
    return Instance(draw(wild_samples(truth, fitting)), chosen, fitting, truth)


@st.composite
def _problems(
    draw: st.DrawFn,
    shapes: st.SearchStrategy[tuple[int, int]],
    limits: st.SearchStrategy[float],
    max_levels: int,
    tournament: bool,
) -> tuple[Truth, list[Level], Constants]:
    n, d = draw(shapes)
    most = whole("max_levels", max_levels)
    chosen = draw(st.lists(levels(), min_size=1, max_size=most, unique=True))
    truth = draw(tournaments(n, levels=chosen) if tournament else truths(n, d, levels=chosen))
    limit = min(draw(limits), min(truth.M.shape) - 0.5)
    return truth, chosen, draw(constants(chosen, limit=limit))
