"""Which cases a search tries, in which order, and for how long.

It goes in laps, each of which tries every kind of case. So a search that is cut short has still
tried them all.
"""

import itertools
import math
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
from hypothesis import strategies as st

from sohlob_ref._errors import InputError
from sohlob_ref._progress import Progress, reporter
from sohlob_ref.algorithms import Routines
from sohlob_ref.conformance import strategies
from sohlob_ref.conformance.strategies import Instance, instances, shapes
from sohlob_ref.estimators import Engine
from sohlob_ref.invariants import Claim, Report
from sohlob_ref.model import positive, staircase, whole
from sohlob_ref.oracles import bi_isotonic_matrices
from sohlob_ref.search._search import Search
from sohlob_ref.search._search_report import SearchReport
from sohlob_ref.search._small_cases import small_cases
from sohlob_ref.search._subject import Subject

_LAPS = 6
_MOST_CPU_SECONDS = 120
_LONGEST_SIDE = {2: 4, 3: 3}  # Of the matrices that are all tried, by their number of values.


def verify(
    routines: Routines | str | None = None,
    *,
    engine: Engine | str | None = None,
    claims: Iterable[Claim | str] = (),
    seconds: float | None = None,
    seed: int = 0,
    progress: Progress = False,
) -> SearchReport:
    """Search for runs that break a statement or a claim, and shrink them.

    Each subject is the thing itself, or its MODULE:NAME. `engine` has the call and the events of
    `sohlob`. The search tries a fixed number of cases, which takes about a minute, or goes on for
    `seconds`. A replaced routine that is never called is an error.
    """
    limit = None if seconds is None else positive("seconds", seconds)
    rng = np.random.default_rng(whole("the seed", seed, least=0))
    schedule = _Schedule(Search(Subject(routines, engine, claims)), rng, limit, progress)
    return replace(schedule.run(), seed=int(seed))


def assert_verified(
    routines: Routines | str | None = None,
    *,
    engine: Engine | str | None = None,
    claims: Iterable[Claim | str] = (),
    seconds: float | None = None,
    seed: int = 0,
) -> SearchReport:
    """`verify` for a test: raise AssertionError, with the whole report, unless it has passed."""
    __tracebackhide__ = True
    report = verify(routines, engine=engine, claims=claims, seconds=seconds, seed=seed)
    if not report.passed:
        raise AssertionError(f"\n{report}")
    return report


class _Schedule:
    def __init__(
        self, search: Search, rng: np.random.Generator, seconds: float | None, progress: Progress
    ) -> None:
        self._search, self._rng, self._seconds = search, rng, seconds
        self._progress, self._done, self._planned = reporter(progress), 0, 0
        self._started, self._cpu_at_start = time.monotonic(), time.thread_time()

    def run(self) -> SearchReport:
        """An opening that is never cut short, and then the laps."""
        self._opening()
        for name in self._search.subject.uncalled:
            reason = " (only the reference's scan calls it)" * (name == "update_graph")
            raise InputError(f"the replaced {name} was never called{reason}, so nothing tests it")
        small = list(self._small_cases(_LONGEST_SIDE))
        self._planned = len(small) + _LAPS * sum(count for _, count in self._strategies())
        for lap in range(_LAPS) if self._seconds is None else itertools.count():
            if not self._lap(small[lap::_LAPS] if lap < _LAPS else []):
                break
        is_cut_short = self._is_late() and self._done < self._planned
        report = self._search.report(self._progress)
        share = f"{self._done / self._planned:.0%}"
        cut = f"The time ran out after the opening cases and {share} of a whole search."
        return replace(report, remarks=[*report.remarks, *[cut] * is_cut_short])

    def _opening(self) -> None:
        """The tiniest matrices, staircases with four active sets, and noise at the edge."""
        deep = [staircase(n, d, low=0, high=1) for n, d in ((8, 2), (9, 9))]
        # The middle columns lie inside the band, where a careless Envelope keeps them all.
        ends = (0.5, 1), (0.5, 0.5), (0, 0.5)
        deep.append(np.hstack([staircase(7, 60, low=low, high=high) for low, high in ends]))
        for case in (*self._small_cases({2: 3}), *small_cases(deep, 2, self._rng)):
            self._search.judge(case)
        edgy = strategies.terraces(self._search.subject.engine, size=6)
        self._search.explore(edgy, 25, seed=int(self._rng.integers(2**32)))

    def _lap(self, small: list[Instance]) -> bool:
        """Some cases of each strategy, and between them a share of the small ones."""
        kinds = self._strategies()
        for place, (strategy, count) in enumerate(kinds):
            seed = int(self._rng.integers(2**32))
            self._search.explore(strategy, count, seed=seed, scores=self._scores, go_on=self._go_on)
            for case in small[place :: len(kinds)]:
                if not self._go_on():
                    break
                self._search.judge(case)
            if self._is_late():
                return False
        return True

    def _small_cases(self, longest_side: dict[int, int]) -> Iterator[Instance]:
        for values, side in longest_side.items():
            for n, d in itertools.product(range(1, side + 1), repeat=2):
                matrices = bi_isotonic_matrices(n, d, np.linspace(0, 1, values).tolist())
                yield from small_cases(matrices, values, self._rng)

    def _strategies(self) -> list[tuple[st.SearchStrategy[Instance], int]]:
        """Each with its number of examples in one lap."""
        engine, short, long = self._search.subject.engine, st.integers(1, 3), st.integers(12, 24)
        kinds = [
            (instances(shapes=shapes(min_side=2, max_side=6), max_levels=2, engine=engine), 60),
            (instances(shapes=st.tuples(long, short), max_levels=1, engine=engine), 30),
            (instances(shapes=shapes(min_side=8, max_side=16), max_levels=2, engine=engine), 15),
            (instances(shapes=st.tuples(short, long), max_levels=1, engine=engine), 15),
            (instances(shapes=shapes(max_side=8), tournament=True, engine=engine), 15),
            (strategies.near_misses(engine), 15),
            (strategies.terraces(engine, size=14), 14),
            (strategies.stairs(engine), 2),
            (strategies.crowds(engine, 1), 6),
            (strategies.specks(engine, 3), 6),
        ]
        if not self._search.replaced:  # Off the good event, only the replay can find a fault.
            kinds.append((strategies.wild_instances(shapes=shapes(max_side=8), max_levels=2), 20))
        return kinds

    def _scores(self, report: Report) -> dict[str, float]:
        """Hypothesis is steered towards the cases in which a claim's bound is tightest."""
        own = [f for f in report.findings if f.statement in report.claims and f.ratio is not None]
        return {f.statement: f.ratio or 0 for f in sorted(own, key=lambda f: f.ratio or 0)}

    def _go_on(self) -> bool:
        self._done += 1
        if self._seconds is None:
            self._progress("cases tried", self._done, self._planned)
        else:
            elapsed = min(time.monotonic() - self._started, self._seconds)
            self._progress("seconds searched", int(elapsed), math.ceil(self._seconds))
        return not self._is_late()

    def _is_late(self) -> bool:
        """By default only the processor's time counts, so a busy machine tests as much."""
        if self._seconds is None:
            return time.thread_time() - self._cpu_at_start > _MOST_CPU_SECONDS
        return time.monotonic() - self._started > self._seconds
