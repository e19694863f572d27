"""Time and memory of `refine` on a million answers from 10,000 workers on 100,000 tasks."""

import pytest

from verify.benchmarks.process_cost import cost_of

SETUP = """
import numpy as np
from sohlob_ref.model import Level, Observations
from sohlob_ref.applied.practical import refine

count, truth = int(sys.argv[1]), sys.argv[2]
n, d, rng = count // 100, count // 10, np.random.default_rng(0)
I, J = rng.integers(n, size=count), rng.integers(d, size=count)
logit = rng.normal(size=n)[I] + rng.normal(size=d)[J]
chance = np.where(logit > 0, 0.9, 0.1) if truth == "jump" else 1 / (1 + np.exp(-logit))
answers = Observations(n, d, I, J, rng.random(count) < chance)
"""


def measure(count, truth):
    work = "refine(answers, [Level(0.5, 0.2)])"
    return cost_of(f"{truth}, {count:,} answers", SETUP, work, count, truth)


@pytest.mark.parametrize("truth", ["logistic", "jump"])
def test_time_and_memory_follow_the_answers(truth):
    tenth, _ = measure(100_000, truth)
    seconds, megabytes = measure(1_000_000, truth)
    assert megabytes < 1000
    assert seconds <= 15 * tenth
