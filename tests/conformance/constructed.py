"""Whole runs that a search would not find: the smallest shapes, and graphs drawn edge by edge."""

import numpy as np
from numpy.typing import ArrayLike

from sohlob_ref.conformance._cases import Case


def _run(name: str, catches: str | None, samples: ArrayLike) -> Case:
    constants = {"levels": [(0.5, 0.5)], "rho": 0.103, "gamma": 0.0, "lambda1": 1.0}
    return Case(name, "sohlob", {"samples": np.array(samples, dtype=float), **constants}, catches)


def _drawn(name: str, n: int, *rounds: list[tuple[int, int]]) -> Case:
    """Each edge gets a column, too far from the others to share a set with them."""
    d = max(map(len, rounds))
    samples = np.zeros((3 * (n - 1).bit_length(), n, d))
    for k, edges in enumerate(rounds):
        samples[3 * k, 0] = 1  # Row 0 is the best, and leaves every column to the set below it.
        samples[3 * k + 1] = 2 * np.arange(d)
        for column, (better, worse) in enumerate(edges):
            samples[3 * k + 2, [better, worse], column] = 0.11, -0.11  # The threshold is 2ρ.
    return _run(name, None, samples)


def _large_rho() -> Case:
    """With ρ = 2.125 and h = 1 a set needs 19 rows, as many as O and I have here."""
    samples = np.zeros((18, 39, 19))
    samples[2, :19], samples[2, 20:] = 2, -2
    samples[3, :19], samples[3, 20:] = 2, -1
    samples[5, [0, 20]] = 2
    return _run("o-flag-rho-cubed", None, samples).changed(levels=[(0.5, 1.0)], rho=2.125)


# Each of four rows beats two others and is beaten by two, so that I is all of E.
STALEMATE = [(i, (i + step) % 4) for i in range(4) for step in (1, 2)]

# A run that is named after a fault takes its description from it.
CONSTRUCTED = [
    _run("one-row", "it fails on a single row, for which there is no round", np.ones((3, 1, 2))),
    _run("one-column", "it fails on a single column", [[[0], [1]]] * 3),
    _run("nothing-observed", "it fails when every entry is 0", np.zeros((6, 3, 2))),
    _drawn(
        "round-limit-reuse",
        4,
        STALEMATE,
        [(2, 1), (3, 2)],
    ),
    _drawn(
        "large-o-passive",
        5,
        [(0, 1), (1, 2), (2, 0), *((i, j) for i in (0, 1, 2) for j in (3, 4))],
        [(0, 2)],
    ),
    _drawn(
        "round-limit-rounded",
        5,
        [*((0, j) for j in range(1, 5)), *((i + 1, j + 1) for i, j in STALEMATE)],
        [],
        [(3, 2)],
    ),
    _run("root-flag-without-rho", None, [[[0], [1]]] * 3).changed(rho=0.05, lambda1=0.11),
    _run("rho-single", None, [[[0], [0.4 + 3e-9]]] * 3).changed(rho=0.2),
    _large_rho(),
]
