"""Samples of a given truth, on the good event and off it."""

import numpy as np
from hypothesis import strategies as st

from sohlob_ref.algorithms import Levels, Reading, as_levels, as_reading, sohlob
from sohlob_ref.conformance.strategies._edge_noise import LEANS, SPREADS, Recipe, samples_for
from sohlob_ref.estimators import Engine
from sohlob_ref.model import Constants, Matrix, Truth, sample_count

# At exactly 1, rounding would decide whether the good event occurs.
_EDGE = 0.999
_SEEDS = st.integers(0, 2**32 - 1)


@st.composite
def good_samples(
    draw: st.DrawFn,
    truth: Truth,
    levels: Levels,
    constants: Constants,
    *,
    reading: Reading | str = "repaired",
    engine: Engine = sohlob,
) -> Matrix:
    """A (k*, n, d) array of λ₁M plus noise, for which every ξ and ξ_env of the run occurs.

    The noise is often at 0.999 of the bounds. It is fitted to the tree of the given `reading`,
    which takes one run of `engine`. For an engine of your own, or `partial(sohlob, routines=mine)`,
    every sum along a row or a column is within its bound, whichever of them the engine reads.
    """
    recipe = draw(recipes() | recipes(mixing=True))
    return samples_for(truth, as_levels(levels), constants, recipe, engine, as_reading(reading))


def recipes(*, mixing: bool = False) -> st.SearchStrategy[Recipe]:
    """Kinds of noise. `mixing` noise is at the edge and differs by row, so P can overlap O or I."""
    lean = st.sampled_from(LEANS)
    return st.builds(
        Recipe,
        share=st.just(_EDGE) if mixing else st.sampled_from((0.0, 0.5, _EDGE, _EDGE)),
        leans=st.tuples(lean, lean, st.just("either way") if mixing else lean),
        spread=st.sampled_from(SPREADS),
        seed=_SEEDS,
    )


@st.composite
def wild_samples(draw: st.DrawFn, truth: Truth, constants: Constants) -> Matrix:
    """A (k*, n, d) array whose noise ignores ρ: 0/1 outcomes, heavy tails, or no trace of M."""
    kind = draw(st.sampled_from(("outcomes", "coins", "gaussian", "cauchy", "reversed")))
    rng = np.random.default_rng(draw(_SEEDS))
    expected, size = constants.lambda1 * truth.M, (sample_count(*truth.M.shape), *truth.M.shape)
    if kind in ("outcomes", "coins"):
        chance = expected if kind == "outcomes" else 0.5
        return np.asarray(rng.random(size) < chance, dtype=np.float64)
    if kind == "reversed":
        return np.where(rng.random((size[0], 1, size[2])) < 0.5, expected, 1 - expected)
    noise = rng.normal(size=size) if kind == "gaussian" else rng.standard_cauchy(size)
    return expected + draw(st.sampled_from((0.5, 1, 4))) * constants.deviation(1) * noise
