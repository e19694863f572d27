"""`sohlob check` on a matrix that is too large for cells: its model by classes, and its outcome."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from sohlob_ref import aggregate, model
from sohlob_ref._errors import InputError
from sohlob_ref.aggregate import CheckedRun, ClassMatrix
from sohlob_ref.cli._judged_run import LONGEST_DENSE_SIDE
from sohlob_ref.cli._scenario import Scenario
from sohlob_ref.invariants import Report

# A staircase gets the first of these numbers of steps whose clusters keep clear of the windows.
_STEPS = (5, 6, 7, 4, 3)
# A cluster of millions of sums reaches some 5.5 standard deviations each way, and one of those is
# below 0.4/ρ windows for Bernoulli noise. So two clusters need about 5/ρ windows of room.
_CLEAR = 5


@dataclass(frozen=True)
class SimulatedSums:
    """A judged run on sums, with the matrix that stood for the model."""

    scenario: Scenario
    matrix: ClassMatrix
    run: CheckedRun

    @property
    def report(self) -> Report:
        """The verdicts."""
        return replace(self.run.report, command=self.scenario.command())

    def to_json(self) -> dict[str, object]:
        """What this adds to the report."""
        return {
            "row_classes": self.matrix.rows.tolist(),
            "column_classes": self.matrix.columns.tolist(),
            "set_sizes": self.run.set_sizes,
            "envelope_sizes": self.run.envelope_sizes,
            "row_losses": self.run.row_losses,
        }

    def __str__(self) -> str:
        lines = ["Too large for cells: the sums are drawn from their exact law."]
        if self.scenario.model == "staircase":
            lines += [
                f"At this size the staircase is a coarse one, of {len(self.matrix.rows)} steps."
            ]
        for k, sizes in enumerate(self.run.envelope_sizes, start=1):
            lines += [f"Columns in each scan of round {k}: {_listed(sizes)}."]
        lines += [f"Rows in each final set: {_listed(self.run.set_sizes)}."]
        half = self.scenario.n * self.scenario.d / 2
        for level, loss in zip(self.scenario.levels, self.run.row_losses, strict=True):
            share = f", which is {loss / half:.4g} times nd/2 = {half:,.0f}" if loss else ""
            lines += [f"Row loss at p = {level.p:g}, h = {level.h:g}: {loss:,}{share}."]
        return "\n".join(lines)


def is_too_large_for_cells(scenario: Scenario) -> bool:
    """Whether the run must go through sums."""
    return max(scenario.n, scenario.d) > LONGEST_DENSE_SIDE


def simulate(scenario: Scenario) -> SimulatedSums:
    """Draw the sums, run the algorithm on them, and judge it."""
    matrix = class_matrix(scenario)
    run = aggregate.check(
        matrix,
        scenario.levels,
        scenario.chosen_constants,
        scenario.effort,
        scenario.seed,
        reading=scenario.reading,
        noise=scenario.noise,
        sigma=scenario.sigma,
    )
    return SimulatedSums(scenario, matrix, run)


def class_matrix(scenario: Scenario) -> ClassMatrix:
    """The scenario's model, by its classes."""
    n, d = scenario.n, scenario.d
    if scenario.model in ("halves", "lower-bound"):
        width = d if scenario.model == "halves" else (d + 3) // 4
        values = model.lower_bound(2, 2, width=1, **scenario.values)
        return ClassMatrix(values, [n // 2, n - n // 2], [width, d - width])
    if scenario.model in ("staircase", "blocks"):
        steps = 4 if scenario.model == "blocks" else _clearest_steps(scenario)
        rows = [-(-step * n // steps) for step in range(steps + 1)]
        columns = [d - step * d // steps for step in range(steps, -1, -1)]
        values = model.staircase(steps, steps, **scenario.values)
        return ClassMatrix(values, _differences(rows), _differences(columns))
    raise InputError(
        f"{n:,} × {d:,} is too large to simulate cell by cell, and {scenario.model} has too many "
        "classes of rows and columns to go through sums: use halves, lower-bound, blocks or "
        f"staircase, or at most {LONGEST_DENSE_SIDE:,} rows and columns"
    )


def _clearest_steps(scenario: Scenario) -> int:
    enough = _CLEAR / scenario.chosen_constants.rho
    return max(_STEPS, key=lambda steps: min(_clearance(scenario, steps), enough))


def _clearance(scenario: Scenario, steps: int) -> float:
    """The least distance, in windows, from a gap between two clusters to a window's edge."""
    constants, values = scenario.chosen_constants, scenario.values
    step_rows = scenario.n / steps
    gap = constants.lambda1 * (values["high"] - values["low"]) * step_rows
    clearance, h = math.inf, max(level.h for level in scenario.levels)
    # The root has every step, and a later set at most half of them.
    for height in (steps, *range(1, steps // 2 + 1)):
        rows = math.ceil(height * step_rows)
        if constants.is_large(rows, h):
            gaps = np.arange(1, min(height + 1, steps)) * gap / (2 * constants.deviation(rows))
            clearance = min(clearance, abs(gaps - np.maximum(gaps.round(), 1)).min())
    return clearance


def _differences(boundaries: list[int]) -> list[int]:
    return [later - earlier for earlier, later in pairwise(boundaries)]


def _listed(sizes: list[int]) -> str:
    return "; ".join(f"{size:,}" for size in sizes)
