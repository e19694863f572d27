"""Shapes, permutations, and bi-isotonic and SST matrices."""

import numpy as np
from hypothesis import strategies as st

from sohlob_ref.algorithms import Levels, as_levels
from sohlob_ref.model import Indices, Matrix, Ranks, Truth, whole

_WIDEST = ((0.5, 0.5),)
_FURTHER_VALUES = 3


def shapes(*, min_side: int = 1, max_side: int = 16) -> st.SearchStrategy[tuple[int, int]]:
    """(n, d), square or not. Tall and wide shapes, with one side near each limit, are common."""
    least = whole("min_side", min_side)
    most = whole("max_side", max_side, least=least)
    quarter = (most - least) // 4
    side = st.integers(least, most)
    short, long = st.integers(least, least + quarter), st.integers(most - quarter, most)
    pairs = ((side, side), (long, long), (long, short), (short, long))
    return st.one_of([st.tuples(*pair) for pair in pairs])


def permutations(size: int) -> st.SearchStrategy[Ranks]:
    """Ranks for `size` rows or columns. They shrink to the identity."""
    return st.permutations(range(whole("size", size))).map(np.array)


@st.composite
def bi_isotonic_matrices(draw: st.DrawFn, n: int, d: int, *, levels: Levels = _WIDEST) -> Matrix:
    """An n × d bi-isotonic matrix in its true order: a few nested staircases, or a ramp.

    The staircases' values are mostly p ± h for the `levels`, and sometimes lie inside or beyond
    the bands.
    """
    n, d = whole("n", n), whole("d", d)
    if draw(st.sampled_from((False, False, False, False, True))):
        return draw(ramps(n, d))
    values = draw(_values(levels))
    return np.asarray(values[draw(_heights(n, d, len(values) - 1))])


@st.composite
def ramps(draw: st.DrawFn, n: int, d: int) -> Matrix:
    """A matrix that falls evenly from 1 to 0, mostly or partly along its columns."""
    weight = draw(st.sampled_from((1.0, 0.9, 0.75, 0.5)))
    skill, ease = np.linspace(weight, 0, n), np.linspace(1 - weight, 0, d)
    return np.asarray(np.add.outer(skill, ease).clip(0, 1))


@st.composite
def sst_matrices(draw: st.DrawFn, n: int, *, levels: Levels = _WIDEST) -> Matrix:
    """A strongly stochastically transitive n × n matrix, best player first."""
    margins = np.unique(abs(draw(_values(levels)) - 0.5))
    # A margin grows with the winner's strength, and with the loser's weakness.
    height = draw(_heights(whole("n", n), n, len(margins) - 1))[:, ::-1]
    lead = np.triu(margins[height], k=1)
    return np.asarray(0.5 + lead - lead.T)


@st.composite
def truths(draw: st.DrawFn, n: int, d: int, *, levels: Levels = _WIDEST) -> Truth:
    """One of `bi_isotonic_matrices`, with its rows and columns permuted."""
    return draw(shuffled(draw(bi_isotonic_matrices(n, d, levels=levels))))


@st.composite
def shuffled(draw: st.DrawFn, M: Matrix) -> Truth:
    """The given bi-isotonic matrix, with its rows and columns permuted."""
    pi, eta = draw(permutations(M.shape[0])), draw(permutations(M.shape[1]))
    return Truth(M[np.ix_(pi, eta)], pi, eta)


@st.composite
def tournaments(draw: st.DrawFn, n: int, *, levels: Levels = _WIDEST) -> Truth:
    """One of `sst_matrices`, with its players permuted."""
    M, pi = draw(sst_matrices(n, levels=levels)), draw(permutations(n))
    return Truth.of_tournament(M[np.ix_(pi, pi)], pi)


@st.composite
def _values(draw: st.DrawFn, levels: Levels) -> Matrix:
    """Rising values: the ends of every band, and a few more."""
    given = as_levels(levels)
    ends = [level.p + side * level.h for level in given for side in (-1, 1)]
    inside = [level.p + share * level.h for level in given for share in (0, -0.999, 0.999)]
    further = st.sampled_from([0.0, 1.0, *inside]) | st.integers(0, 20).map(lambda k: k / 20)
    chosen = ends + draw(st.just([]) | st.lists(further, max_size=_FURTHER_VALUES))
    return np.unique(np.clip(chosen, 0, 1).round(9))


@st.composite
def _heights(draw: st.DrawFn, n: int, d: int, layers: int) -> Indices:
    """For each cell, how many of `layers` staircases cover it."""
    height = np.zeros((n, d), dtype=np.intp)
    for _ in range(layers):
        cuts = draw(_slopes(n, d) | _corners(n, d) | _rough_steps(n, d))
        height += np.arange(d) < cuts[:, None]
    return height


@st.composite
def _slopes(draw: st.DrawFn, n: int, d: int) -> Indices:
    """A staircase from corner to corner, straight or bent. Most of its rows differ."""
    bend = draw(st.sampled_from((1, 2, 0.5, 4, 0.25)))
    return np.asarray(np.rint(d * np.linspace(1, 0, n) ** bend), dtype=np.intp)


@st.composite
def _corners(draw: st.DrawFn, n: int, d: int) -> Indices:
    """A staircase of a few large steps, so that many rows and columns tie."""
    corner = st.tuples(st.just(n // 2) | st.integers(0, n), st.integers(0, d))
    cuts = np.zeros(n, dtype=np.intp)
    for rows, columns in draw(st.lists(corner, min_size=1, max_size=4)):
        cuts[:rows] = np.maximum(cuts[:rows], d - columns)
    return cuts


def _rough_steps(n: int, d: int) -> st.SearchStrategy[Indices]:
    """Any staircase at all."""
    cuts = st.lists(st.integers(0, d), min_size=n, max_size=n)
    return cuts.map(lambda each: np.sort(each)[::-1])
