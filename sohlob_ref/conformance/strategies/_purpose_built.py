"""Instances for the statements that most instances leave vacuous.

Throughout, s is the limit 4ρ²/(λ₁h²) that a set must exceed to be scanned. The noise is made
for the given engine.
"""

from dataclasses import replace

import numpy as np
from hypothesis import strategies as st

from sohlob_ref.conformance.strategies._edge_noise import Recipe, samples_for
from sohlob_ref.conformance.strategies._instances import Instance
from sohlob_ref.conformance.strategies._matrices import bi_isotonic_matrices, ramps, shuffled
from sohlob_ref.conformance.strategies._noisy_samples import recipes
from sohlob_ref.conformance.strategies._parameters import constants
from sohlob_ref.estimators import Engine
from sohlob_ref.model import Level, Truth, ceil_log2, exchange_loss, halves, shuffle, staircase

SEEDS = st.integers(0, 2**16)
B3_STATED = 3744

# The checker's work grows as 1/ρ, and for a given s the widest bands have the largest ρ.
WIDE_LEVELS = st.sampled_from((Level(0.5, 0.5), Level(0.6, 0.4), Level(0.4, 0.4)))


@st.composite
def crowds(draw: st.DrawFn, engine: Engine, d: int) -> Instance:
    """For Lemmas B.8 and B.9: neighbouring rows lie within the noise, and the ends far outside.

    So P overlaps O and I, and rows stray from their sets, while the first P̄ leaves rows out.
    """
    n, h = draw(st.integers(40, 52)), 0.2
    thresholds = st.lists(st.sampled_from((0.5, 0.3, 0.7)), min_size=1, max_size=2, unique=True)
    levels = [Level(p, h) for p in draw(thresholds)]
    M = draw(ramps(n, d))
    # Choose s so that neighbours' sums over all columns differ by `gap` times ρ√(λ₁d).
    gap = draw(st.sampled_from((0.5, 0.45, 0.55)))
    limit = d * (2 * (M[0, 0] - M[1, 0]) / (h * gap)) ** 2
    return draw(_with_noise(engine, shuffle(M, draw(SEEDS)), levels, limit, recipes(mixing=True)))


@st.composite
def cliffs(draw: st.DrawFn, engine: Engine, *, for_row_loss: bool) -> Instance:
    """Good and bad halves, with a few cells missing from the last good row.

    s puts the bound of Lemma B.3, or that on the row loss, just below the worst case. These sizes
    are about the least at which one cell is then too little to tell two columns apart, so that
    the left side need not be 0.
    """
    n = 2 * draw(st.integers(156, 160) if for_row_loss else st.integers(46, 56))
    level = draw(WIDE_LEVELS)
    M = halves(n, n, **_ends(level))
    missing = 1 if for_row_loss else draw(st.integers(1, 3))
    M[n // 2 - 1, -missing:] = M[-1, -1]
    worst, stated = (n * n, row_loss_stated(2)) if for_row_loss else (n * n / 2, B3_STATED)
    limit = 0.99 * 4 * worst / (stated * n)
    return draw(_with_noise(engine, shuffle(M, draw(SEEDS)), [level], limit, recipes()))


@st.composite
def specks(draw: st.DrawFn, engine: Engine, max_rows: int) -> Instance:
    """A few rows, with ρ so small that even the row-loss bound is below the worst loss.

    The bound is then below 1 as well: the only way to meet it is to lose nothing.
    """
    n, d, level = draw(st.integers(2, max_rows)), draw(st.integers(1, 4)), draw(WIDE_LEVELS)
    M = draw(bi_isotonic_matrices(n, d, levels=[level]))
    M[0], M[-1] = M.max(initial=_ends(level)["high"]), M.min(initial=_ends(level)["low"])
    worst = 2 * exchange_loss(M, np.arange(n), np.arange(d), level)
    limit = 0.99 * 4 * worst / (row_loss_stated(ceil_log2(n)) * max(n, d))
    return draw(_with_noise(engine, draw(shuffled(M)), [level], limit, recipes(mixing=True)))


@st.composite
def stairs(draw: st.DrawFn, engine: Engine) -> Instance:
    """For Σ|Q| ≤ 3d: a straight staircase, on which several rounds scan four sets or more."""
    n, d, level = draw(st.integers(17, 20)), draw(st.integers(17, 20)), draw(WIDE_LEVELS)
    truth = shuffle(staircase(n, d, **_ends(level)), draw(SEEDS))
    return draw(_with_noise(engine, truth, [level], 0.25, recipes(mixing=True)))


@st.composite
def terraces(draw: st.DrawFn, engine: Engine, *, size: int) -> Instance:
    """For Q* ⊆ Q: a staircase of uneven steps, whose active sets differ in size."""
    rng, level = np.random.default_rng(draw(SEEDS)), draw(WIDE_LEVELS)
    n, d = rng.integers(size, 2 * size), rng.integers(size - 2, size + 6)
    is_high = np.arange(n)[:, None] < np.sort(rng.integers(1, n, d))[::-1]
    M = np.where(is_high, _ends(level)["high"], _ends(level)["low"])
    limit = draw(st.sampled_from((0.25, 0.5)))
    return draw(_with_noise(engine, shuffle(M, rng), [level], limit, recipes(mixing=True)))


@st.composite
def near_misses(draw: st.DrawFn, engine: Engine) -> Instance:
    """For the least constants: steps so small, against s, that the noise can just hide them."""
    n, level = draw(st.integers(8, 32)), Level(0.5, 0.5)
    steps, width = draw(st.sampled_from((2, 3, 4, n))), n - draw(st.integers(0, n - 2))
    # Equal groups of rows, from high on `width` columns down to high on none.
    cuts = np.rint(width * (1 - np.arange(n) * steps // n / (steps - 1)))
    M = np.asarray(np.arange(n) < cuts[:, None], dtype=float)
    # Two groups can hide from a scan up to a width of s, and share a P̄ up to 6.25s.
    limit = min(width / draw(st.sampled_from((1, 6.2, 0.75, 1.5, 2, 3, 9, 12, 24))), n - 0.5)
    hiding = recipes(mixing=True).map(_against_the_order)
    return draw(
        _with_noise(engine, shuffle(M, draw(SEEDS)), [level], limit, hiding | recipes(mixing=True))
    )


def row_loss_stated(depth: int) -> int:
    """The constant in front of ρ²(n ∨ d)/(λ₁h²) in the row-loss bound."""
    return 44928 * depth + 8


def _against_the_order(recipe: Recipe) -> Recipe:
    return replace(recipe, leans=(recipe.leans[0], "against the order", "against the order"))


def _ends(level: Level) -> dict[str, float]:
    return {"low": round(level.p - level.h, 9), "high": level.p + level.h}


@st.composite
def _with_noise(
    draw: st.DrawFn,
    engine: Engine,
    truth: Truth,
    levels: list[Level],
    limit: float,
    kinds: st.SearchStrategy[Recipe],
) -> Instance:
    fitting = draw(constants(levels, limit=limit))
    return Instance(
        samples_for(truth, levels, fitting, draw(kinds), engine), levels, fitting, truth
    )
