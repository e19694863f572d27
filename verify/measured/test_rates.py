"""Theorem A.2: the row loss against n, λ₀ and h, beside the minimax rate and Borda.

The theorem names no constant, so the criterion is on exponents. The rate has 1, −1 and −2, and a
random order has 2, 0 and 0. A curve holds if its whole interval is nearer to the rate's exponent.
"""

import math
from typing import NamedTuple

import numpy as np
import pytest

from sohlob_ref import Constants, Level
from sohlob_ref.applied.practical import borda
from sohlob_ref.model import (
    Observations,
    inverse,
    lower_bound,
    row_loss,
    sample_count,
    shuffle,
    staircase,
)
from verify.measured.intervals import exponent_interval, mean_interval
from verify.measured.same_draws import Draw

# ρ has to grow with n, as the paper's does: a fixed 1.5 misses the criterion by n = 4,096.
RHO_DIVISOR, SIGMA = 21, 0.5
LARGEST_EXPONENT = {"n": 1.5, "lambda0": -0.5, "h": -1.0}
LABELS = {"n": "n = d", "lambda0": "sampling effort λ₀", "h": "tolerance h"}
# A leaf has between half and all of the size limit, so the loss is a sawtooth about its trend.
# The values of λ₀ and h halve that limit each time, which meets each tooth at the same place.
X = {
    "n": {"ci": [256, 512, 1024, 2048], "full": [256, 512, 1024, 2048, 4096]},
    "lambda0": dict.fromkeys(("ci", "full"), (2.9, 6.1, 13.7)),
    "h": dict.fromkeys(("ci", "full"), (0.22, 0.31, 0.44)),
}


class Point(NamedTuple):
    n: int
    lambda0: float = 11
    h: float = 0.4

    @property
    def constants(self):
        papers = Constants.from_paper(self.n, self.n, self.lambda0)
        return Constants(papers.rho / RHO_DIVISOR, 0, papers.lambda1)

    @property
    def unit(self):
        """ρ²/(λ₁h²). A set is scanned if it has more than four times as many rows."""
        return self.constants.rho**2 / (self.constants.lambda1 * self.h**2)

    @property
    def rate(self):
        return SIGMA**2 * self.n / (self.lambda0 * self.h**2)


def losses(M, point, constants, draws, rng):
    """The row losses of SoHLoB and of Borda in each draw, and how many draws were split."""
    truth, level, found, splits = shuffle(M, rng), Level(0.5, point.h), [], 0
    for _ in range(draws):
        draw = Draw(truth.M, point.lambda0, rng)
        pi_hat, was_split = draw.sohlob(level, constants)
        found.append([row_loss(truth, ranks, level) for ranks in (pi_hat, draw.borda(level))])
        splits += was_split
    return np.transpose(found), splits


def on_the_staircase(point, constants, draws, rng):
    M = staircase(point.n, point.n, low=0.5 - point.h, high=0.5 + point.h)
    return losses(M, point, constants, draws, rng)


def on_the_hard_family(point, constants, draws, rng):
    """For each method, the worse of two widths: about where each of them begins to see the rows."""
    n, values = point.n, {"low": 0.5 - point.h, "high": 0.5 + point.h}
    widths = (3 * point.unit, SIGMA * math.sqrt(n / point.lambda0) / (2 * point.h))
    matrices = (lower_bound(n, n, width=math.ceil(width), **values) for width in widths)
    (wide, splits), (narrow, _) = (losses(M, point, constants, draws, rng) for M in matrices)
    return np.array([max(pair, key=np.mean) for pair in zip(wide, narrow, strict=True)]), splits


FAMILIES = {"staircase": on_the_staircase, "lower-bound family": on_the_hard_family}


def series(name, x, draws):
    value, low, high = np.transpose([mean_interval(each) for each in draws]).clip(0).round(1)
    return {"name": name, "x": x, "mean": value, "low": low, "high": high}


def setting(variable, point, draws):
    fixed = {"n": f"n = d = {point.n:,}", "lambda0": f"λ₀ = {point.lambda0}", "h": f"h = {point.h}"}
    del fixed[variable]
    return (
        f"{', '.join(fixed.values())}, p = 0.5, entries p ± h, Bernoulli noise. "
        f"ρ is the paper's divided by {RHO_DIVISOR}, and γ = 0. "
        f"Means of {draws} draws, with 95% intervals."
    )


@pytest.mark.parametrize("variable", X)
def test_loss_against(variable, profile, evidence):
    x, draws = X[variable][profile.name], 3
    points = [Point(1024)._replace(**{variable: each}) for each in x]
    rng, rates = np.random.default_rng(7), [point.rate for point in points]
    lines = [
        {"name": "minimax rate σ²n/(λ₀h²)", "x": x, "mean": rates, "low": rates, "high": rates}
    ]
    summary = {}
    for family in profile.pick(ci=["staircase"], full=list(FAMILIES)):
        on = FAMILIES[family]
        found, splits = zip(*(on(each, each.constants, draws, rng) for each in points), strict=True)
        summary[f"draws split, {family}"] = splits
        for method, table in zip(("SoHLoB", "Borda"), np.swapaxes(found, 0, 1), strict=True):
            lines.append(series(f"{method}, {family}", x, table))
            summary[f"{method}, {family}"] = {
                "exponent": exponent_interval(x, table).rounded(),
                "largest loss over the rate": max(table.max(axis=1) / rates),
                "largest loss over ρ²n/(λ₁h²)": max(
                    table.max(axis=1) / [point.unit * point.n for point in points]
                ),
            }
    labels = {"x_label": LABELS[variable], "y_label": "row loss"}
    curve = labels | {"setting": setting(variable, points[0], draws), "series": lines}
    evidence.measure(f"loss_against_{variable}", curve)
    evidence.measure(f"measured/Theorem A.2/against {variable}", summary)

    holds = summary["SoHLoB, staircase"]["exponent"][2] < LARGEST_EXPONENT[variable]
    # The lower-bound family is so narrow that a random order has the rate's exponents: vacuous.
    vacuous = "SoHLoB, lower-bound family" in summary
    evidence.add("Theorem A.2", held=holds, vacuous=vacuous, violated=not holds)
    assert set(summary["draws split, staircase"]) == {draws}
    assert holds


@pytest.mark.parametrize("variable", X)
def test_the_criterion_rejects_the_papers_constants(variable, evidence):
    """They split nothing at these sizes, where the theorem's bound is nd and says nothing."""
    x, rng, table = X[variable]["ci"], np.random.default_rng(8), []
    for point in (Point(256)._replace(**{variable: each}) for each in x):
        constants = Constants.from_paper(point.n, point.n, point.lambda0)
        (found, _), splits = on_the_staircase(point, constants, 2, rng)
        table.append(found)
        assert splits == 0
    evidence.add("Theorem A.2", vacuous=1, paper_constants=True)
    assert exponent_interval(x, table).low > LARGEST_EXPONENT[variable]


def test_borda_from_totals_is_borda_on_the_observations():
    rng, level = np.random.default_rng(9), Level(0.5, 0.25)
    draw = Draw(shuffle(staircase(40, 30), rng).M, 2.0, rng)
    draw.read_all()
    batches = [draw.batch(k) for k in range(sample_count(40, 30))]
    I, J, Y = (np.concatenate([getattr(batch, name) for batch in batches]) for name in "IJY")
    (direct,) = borda(Observations(40, 30, I, J, Y), [level])
    assert np.array_equal(draw.borda(level), inverse(direct.row_order))
