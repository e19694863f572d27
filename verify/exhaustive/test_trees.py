"""Every two-valued matrix up to 8 × 8 and three-valued one up to 5 × 5, through the checker."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest

from sohlob_ref import Constants, Level
from sohlob_ref.invariants import check
from sohlob_ref.model import sample_count, shuffle
from sohlob_ref.oracles import bi_isotonic_matrices, count_bi_isotonic

LONGEST_SIDE = {2: {"ci": 4, "full": 8}, 3: {"ci": 3, "full": 5}}  # By the number of values.
LEVELS = {2: [Level(0.5, 0.5)], 3: [Level(0.5, 0.5), Level(0.25, 0.25), Level(0.75, 0.25)]}

# A ρ is named by the smallest set that it lets the algorithm scan. In a shape with few
# matrices, each meets every ρ. In any other shape they take the pairs of ρ in turn.
SMALLEST_SETS = range(1, 6)
EVERY_RHO_UP_TO = 300
CHUNK = 500


def chunks():
    for k, longest in LONGEST_SIDE.items():
        for n, d in itertools.product(range(1, longest["full"] + 1), repeat=2):
            marks = [pytest.mark.full] if max(n, d) > longest["ci"] else []
            parts = math.ceil(count_bi_isotonic(n, d, k) / CHUNK)
            for part in range(parts):
                name = f"{k} values-{n}x{d}-{part + 1} of {parts}"
                yield pytest.param(k, n, d, slice(part, None, parts), marks=marks, id=name)


def cases(matrices, every_rho):
    """Pair each matrix with its smallest sets, among those for which the root is scanned."""
    sizes = [size for size in SMALLEST_SETS if size <= min(matrices.shape[1:])]
    turns = itertools.combinations(sizes, len(sizes) if every_rho else min(2, len(sizes)))
    for M, turn in zip(matrices, itertools.cycle(turns)):
        for size in turn:
            yield M, size


def checked_run(M, level, smallest_set, rng):
    """Shuffle M and run on it, with no noise or with noise too small to spoil a good event."""
    lambda1 = rng.choice([1, 0.5])
    constants = Constants(level.h / 2 * math.sqrt(lambda1 * (smallest_set - 0.1)), 0, lambda1)
    amplitude = rng.choice([0, 0.999]) * constants.rho * math.sqrt(lambda1 / max(M.shape))
    noise = amplitude * rng.choice([-1, 1], size=(sample_count(*M.shape), *M.shape))
    truth = shuffle(M, rng)
    return check(lambda1 * truth.M + noise, level, constants, truth, rng)


@pytest.mark.parametrize(("k", "n", "d", "chunk"), list(chunks()))
def test_no_statement_fails_on_any_matrix(k, n, d, chunk, evidence):
    matrices = bi_isotonic_matrices(n, d, np.linspace(0, 1, k))
    every_rho = len(matrices) <= EVERY_RHO_UP_TO
    rng, depths, splits = np.random.default_rng([k, n, d, chunk.start]), Counter(), 0
    for M, smallest_set in cases(matrices[chunk], every_rho):
        run, report = checked_run(M, rng.choice(LEVELS[k]), smallest_set, rng)
        evidence.add_report(report)
        assert not report.violations, str(report)
        assert all(event.occurred for event in report.events)
        depths[run.depth] += 1
        splits += len(run.partition) > 1

    assert depths.total() >= len(matrices[chunk])
    if n > 1:
        assert depths[0] == 0, "a root was not scanned"
        assert splits > 0
    if min(n, d) >= 5:
        assert len(depths) > 1
    summary = {"runs": depths.total(), "split": splits, "by depth": [depths[i] for i in range(4)]}
    evidence.measure(f"exhaustive/trees/{k} values/{n}x{d}/{chunk.start}", summary)
