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
from verify.generated.explore import B3_CONSTANT, ROW_LOSS_CONSTANT, tightness

LONGEST_SIDE = {2: {"ci": 4, "full": 8}, 3: {"ci": 3, "full": 5}}  # By the number of values.
LEVELS = {2: [Level(0.5, 0.5)], 3: [Level(0.5, 0.5), Level(0.25, 0.25), Level(0.75, 0.25)]}

SMALLEST_SETS = range(1, 6)  # A ρ is named by the smallest set that it lets the algorithm scan.
CHUNK = 500
CONSTANTS = (B3_CONSTANT, ROW_LOSS_CONSTANT)


def chunks():
    for k, longest in LONGEST_SIDE.items():
        for n, d in itertools.product(range(1, longest["full"] + 1), repeat=2):
            marks = [pytest.mark.full] if max(n, d) > longest["ci"] else []
            parts = math.ceil(count_bi_isotonic(n, d, k) / CHUNK)
            for part in range(parts):
                name = f"{k} values-{n}x{d}-{part + 1} of {parts}"
                yield pytest.param(k, n, d, slice(part, None, parts), marks=marks, id=name)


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
    sizes = [size for size in SMALLEST_SETS if size <= min(n, d)]  # The root must be scanned.
    rng, depths, splits = np.random.default_rng([k, n, d, chunk.start]), Counter(), 0
    needed = Counter()
    for M, smallest_set in itertools.product(matrices[chunk], sizes):
        run, report = checked_run(M, rng.choice(LEVELS[k]), smallest_set, rng)
        evidence.add_report(report)
        assert not report.violations, str(report)
        assert all(event.occurred for event in report.events)
        depths[run.depth] += 1
        splits += len(run.partition) > 1
        needed |= Counter({name: x for name, x in tightness(report).items() if name in CONSTANTS})

    assert depths.total() == len(matrices[chunk]) * len(sizes)
    if n > 1:
        assert depths[0] == 0, "a root was not scanned"
        assert splits > 0
    if min(n, d) >= 5:
        assert len(depths) > 1
    summary = {"runs": depths.total(), "split": splits, "by depth": [depths[i] for i in range(4)]}
    evidence.measure(f"exhaustive/trees/{k} values/{n}x{d}/{chunk.start}", summary | needed)
