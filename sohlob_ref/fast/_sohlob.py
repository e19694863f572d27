"""The entry points of the fast engines."""

from functools import cache
from typing import Literal

from sohlob_ref import algorithms
from sohlob_ref._errors import InputError, require
from sohlob_ref.algorithms import Levels, Observer, Reading, Run, RunStarted, Samples
from sohlob_ref.fast._tree import Tree
from sohlob_ref.fast._work import Work
from sohlob_ref.model import Constants, Graph, Seed, as_generator


def sohlob(
    samples: Samples,
    levels: Levels,
    constants: Constants,
    rng: Seed = 0,
    *,
    reading: Reading | str = "repaired",
    observer: Observer | None = None,
    variant: Literal["graph", "median"] = "graph",
) -> Run:
    """`sohlob_ref.sohlob`, compiled: the same partition, graph, ranks and depth.

    An observer gets every event except `RowsCompared`. `variant="median"` runs another algorithm,
    that of `median_sohlob`. Needs the extra `fast`.
    """
    given = algorithms.accept(samples, levels, constants, reading)
    return run_counted(given, rng, variant, observer)[0]


def median_sohlob(
    samples: Samples,
    levels: Levels,
    constants: Constants,
    rng: Seed = 0,
    *,
    reading: Reading | str = "repaired",
    observer: Observer | None = None,
) -> Run:
    """The graph-free variant of erratum 14, which compares each row with an empirical median.

    Its partition can differ from the reference's. `Run.graph` is a read-only array without edges.
    """
    return sohlob(
        samples, levels, constants, rng, reading=reading, observer=observer, variant="median"
    )


def candidate(
    samples: Samples, levels: Levels, rho: float, gamma: float, lambda1: float
) -> tuple[list[list[int]], Graph]:
    """`sohlob` in the form that `sohlob conform` calls."""
    _compile("graph")
    run = sohlob(samples, levels, Constants(rho, gamma, lambda1))
    return run.partition, run.graph


def median_candidate(
    samples: Samples, levels: Levels, rho: float, gamma: float, lambda1: float
) -> tuple[list[list[int]], None]:
    """`median_sohlob` in the form that `sohlob conform` calls, for the admissible grade."""
    _compile("median")
    return median_sohlob(samples, levels, Constants(rho, gamma, lambda1)).partition, None


@cache
def _compile(variant: Literal["graph", "median"]) -> None:
    """Use every kernel once. `sohlob conform` allows extra time for a first call, but no other."""
    sohlob([[[1, 1], [0, 0]]] * 3, [(0.5, 0.5)], Constants(0.1, 0, 1), variant=variant)


def run_counted(
    given: RunStarted, rng: Seed, variant: str, observer: Observer | None = None
) -> tuple[Run, Work]:
    """Run an engine on accepted inputs, and say how much work it did."""
    generator = as_generator(rng)
    if variant not in ("graph", "median"):
        raise InputError(f"variant must be 'graph' or 'median', not {variant!r}")
    require("numba", "fast")
    from sohlob_ref.fast._graph_engine import GraphEngine
    from sohlob_ref.fast._median_engine import MedianEngine

    engine = GraphEngine(given) if variant == "graph" else MedianEngine(given)
    emit = algorithms.with_watchers(observer)
    emit(given)
    tree = Tree(engine, given, emit)
    tree.grow()
    pi = algorithms.permutation(tree.partition, generator)
    emit(algorithms.RunFinished(pi))
    partition = [E.tolist() for E in tree.partition if len(E)]
    return Run(partition, engine.graph, pi, tree.depth), engine.work
