"""The entry points of the fast engines."""

from functools import cache
from typing import Any, Literal, cast

import numpy as np

from sohlob_ref import algorithms
from sohlob_ref._errors import InputError, require
from sohlob_ref.algorithms import Levels, Observer, Reading, Routines, Run, Samples
from sohlob_ref.fast._operation_count import Work
from sohlob_ref.fast._tree_on_sums import Tree
from sohlob_ref.model import Constants, Graph, Seed, SparseRows, as_generator, deal, most_compact


def sohlob(
    samples: Samples,
    levels: Levels,
    constants: Constants,
    rng: Seed = 0,
    *,
    reading: Reading | str = "repaired",
    observer: Observer | None = None,
    variant: Literal["graph", "median"] = "graph",
    routines: Routines | None = None,
) -> Run:
    """`sohlob_ref.sohlob`, compiled: the same partition, graph, ranks and depth.

    Sparse samples stay sparse, booleans and bytes are not widened, and the graph stays packed until
    it is read. An observer gets every event except `RowsCompared`. `variant="median"` runs another
    algorithm, that of `median_sohlob`. No routine can be replaced. Needs the extra `fast`.
    """
    if replaced := algorithms.as_routines(routines).replaced:
        raise InputError(
            f"the fast engine cannot replace {', '.join(replaced)}: use sohlob_ref.sohlob"
        )
    return run_counted(samples, levels, constants, rng, reading, observer, variant)[0]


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
    run = sohlob(_from_request(samples), levels, Constants(rho, gamma, lambda1))
    return run.partition, run.graph


def median_candidate(
    samples: Samples, levels: Levels, rho: float, gamma: float, lambda1: float
) -> tuple[list[list[int]], None]:
    """`median_sohlob` in the form that `sohlob conform` calls, for the admissible grade."""
    _compile("median")
    run = median_sohlob(_from_request(samples), levels, Constants(rho, gamma, lambda1))
    return run.partition, None


def _from_request(samples: Any) -> Samples:
    """With `--sparse`, each sample comes as a dictionary of its shape and its entries."""

    def stored(Y: dict[str, Any]) -> Any:
        (n, d), labels = Y["shape"], np.zeros(len(Y["values"]), dtype=np.uint8)
        return most_compact(deal(n, d, Y["rows"], Y["columns"], Y["values"], labels, 1), 0)

    if isinstance(samples, list):
        samples = [stored(Y) if isinstance(Y, dict) else Y for Y in samples]
    return cast(Samples, samples)


@cache
def _compile(variant: Literal["graph", "median"]) -> None:
    """Use every kernel once. `sohlob conform` allows extra time for a first call, but no other."""
    # Thirds on the threshold are summed again, and a lone column is thin once zeros are added.
    Y = np.arange(4.0)[:, None] / 3
    sparse = SparseRows(Y.shape, np.arange(5), np.zeros(4, dtype=np.intp), Y.ravel())
    for sample in (Y, np.pad(Y, [(0, 0), (0, 9)]), sparse):
        samples = cast(Samples, [sample] * 6)
        with algorithms.watched_by(lambda: None):
            _ = sohlob(samples, [(0.5, 0.5)], Constants(1 / 6, 0, 1), variant=variant).graph


def run_counted(
    samples: Samples,
    levels: Levels,
    constants: Constants,
    rng: Seed = 0,
    reading: Reading | str = "repaired",
    observer: Observer | None = None,
    variant: str = "graph",
) -> tuple[Run, Work]:
    """Run an engine, and say how much work it did."""
    given, accepted = algorithms.accept_unread(samples, levels, constants, reading)
    generator = as_generator(rng)
    if variant not in ("graph", "median"):
        raise InputError(f"variant must be 'graph' or 'median', not {variant!r}")
    require("numba", "fast")
    from sohlob_ref.fast._graph_engine import GraphEngine
    from sohlob_ref.fast._median_engine import MedianEngine

    engine = (GraphEngine if variant == "graph" else MedianEngine)(given, accepted)
    emit = algorithms.with_watchers(observer)
    if emit is not algorithms.ignore:  # Nobody may hear of a run that the reference refuses.
        for k in accepted.validated_at_once():
            accepted.validate(k)
    emit(given)
    tree = Tree(engine, given, emit)
    tree.grow()
    engine.finish()
    pi = algorithms.permutation(tree.partition, generator)
    emit(algorithms.RunFinished(pi))
    partition = [E.tolist() for E in tree.partition if len(E)]
    return Run(partition, engine.snapshot(), pi, tree.depth), engine.work
