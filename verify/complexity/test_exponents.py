"""How the counted operations grow, against the paper's m·nd(n + d) up to logarithms (erratum 14).

The claim allows the exponents 2 in n, 2 in d, 3 in n = d and 1 in m.
"""

from dataclasses import asdict

import pytest

from sohlob_ref.model import smooth
from verify.complexity.counting import count, exponent, on_the_good_event, steps

CLAIMED = {"n": 2, "d": 2, "n = d": 3, "m": 1}


def sweep(engine, varied, profile):
    """The values of one variable, each with its (n, d, m)."""
    if varied == "m":
        return {m: (64, 64, m) for m in profile.pick(ci=[1, 2, 4], full=[1, 2, 4, 8, 16])}
    if engine == "literal":
        sizes = profile.pick(ci=[40, 80, 160], full=[40, 80, 160, 320])
    else:
        sizes = profile.pick(ci=[128, 256, 512], full=[256, 512, 1024, 2048])
    if varied == "n":
        return {n: (n, sizes[0], 1) for n in (*sizes[1:], 2 * sizes[-1])}
    return {d: (sizes[-1] if varied == "d" else d, d, 1) for d in sizes}


def measure(engine, instances):
    """The counts on each instance, and their exponents."""
    points = []
    for value, instance in instances.items():
        run, work = count(engine, instance)
        (n, d), m = instance.samples[0].shape, len(instance.levels)
        assert len(run.partition) >= 3, "nothing was split"
        point = {"value": value, "n": n, "d": d, "m": m, "rounds": run.depth} | asdict(work)
        point["operations"] = work.operations
        point["over the claim"] = work.operations / (m * n * d * (n + d))
        points.append(point)
    counts = ("sets", "comparisons", "operations")
    fits = {name: exponent(list(instances), [each[name] for each in points]) for name in counts}
    return {"points": points, "exponents": fits}


def fit(engine, varied, profile, evidence):
    shapes = sweep(engine, varied, profile)
    result = measure(engine, {value: steps(*shape) for value, shape in shapes.items()})
    evidence.measure(f"complexity: {engine} in {varied}", result)
    print(f"\n{engine} in {varied}, {list(shapes.values())}: {result['exponents']}")
    return result["exponents"], [point["over the claim"] for point in result["points"]]


@pytest.mark.parametrize("varied", ["n", "n = d"])
def test_the_literal_algorithm_exceeds_the_claim_by_about_root_n(varied, profile, evidence):
    exponents, _ = fit("literal", varied, profile, evidence)
    # Comparisons alone, so that keeping partial row sums, as the paper suggests, would not help.
    assert exponents["comparisons"] == pytest.approx(CLAIMED[varied] + 0.5, abs=0.2)


@pytest.mark.parametrize("varied", ["d", "m"])
def test_the_literal_comparisons_are_linear_in_the_rest(varied, profile, evidence):
    exponents, _ = fit("literal", varied, profile, evidence)
    assert exponents["comparisons"] == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize("varied", CLAIMED)
@pytest.mark.parametrize("engine", ["graph", "median"])
def test_the_engines_stay_within_the_claim_on_the_staircase(engine, varied, profile, evidence):
    exponents, over_the_claim = fit(engine, varied, profile, evidence)
    assert CLAIMED[varied] / 3 < exponents["operations"] <= CLAIMED[varied] + 0.05
    assert over_the_claim[-1] <= 1.05 * over_the_claim[0]


def test_a_tiny_rho_takes_the_variant_to_the_claim_and_no_further(profile, evidence):
    """Every interval is then scanned, about d²/2 of them, which gives the claim's term nd²."""
    sizes = profile.pick(ci=[64, 128, 256], full=[64, 128, 256, 512])
    result = measure("median", {d: on_the_good_event(smooth(16, d), rho=1e-6) for d in sizes})
    evidence.measure("complexity: median in d, tiny rho", result)
    print(f"\nmedian in d, tiny ρ, {sizes}: {result['exponents']}")
    assert result["exponents"]["operations"] == pytest.approx(2, abs=0.1)
