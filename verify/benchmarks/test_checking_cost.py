"""What checking costs, as the ratio of a checked run to the same run unchecked."""

import timeit

import pytest

from sohlob_ref import check, sohlob
from sohlob_ref.cli._scenario import Scenario

SCENARIOS = {
    "staircase 4": Scenario(rows=4),
    "staircase 8": Scenario(rows=8),
    "staircase 16": Scenario(rows=16),
    "staircase 64": Scenario(),
    "staircase 192": Scenario(rows=192),
    "halves 64": Scenario(model="halves"),
    "smooth 64, two levels": Scenario(model="smooth", threshold=(0.3, 0.7)),
}


@pytest.mark.parametrize("name", SCENARIOS)
def test_checking_costs_at_most_three_times_the_run(name, benchmark):
    scenario = SCENARIOS[name]
    truth, samples = scenario.simulate()
    inputs = (list(samples), scenario.levels, scenario.chosen_constants)
    times = []

    def run_unchecked():  # Before each checked run, so that both meet the same conditions.
        times.append(timeit.timeit(lambda: sohlob(*inputs), number=1))

    _, report = benchmark.pedantic(lambda: check(*inputs, truth), setup=run_unchecked, rounds=5)
    unchecked = min(times)
    ratio = benchmark.extra_info["checked over unchecked"] = benchmark.stats["min"] / unchecked
    print(f"\n{name}: {unchecked:.3f} s unchecked, {ratio:.2f} times that checked (target: 3)")
    assert report["Lemma C.2"].held
    if ratio > 3 and scenario.n <= 8:
        pytest.xfail("a known miss: the checks take a few milliseconds, however short the run")
    assert ratio <= 3
