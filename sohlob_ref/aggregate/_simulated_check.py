"""Simulate a matrix of classes through its sums, run Algorithm 1 on them, and judge the run."""

from dataclasses import dataclass

from sohlob_ref._errors import InputError
from sohlob_ref._progress import Progress, reporter
from sohlob_ref.aggregate import _engine
from sohlob_ref.aggregate._cell_law import CellLaw
from sohlob_ref.aggregate._class_truth import ClassTruth
from sohlob_ref.aggregate._judge_on_sums import judge
from sohlob_ref.aggregate._limits import require_feasible
from sohlob_ref.aggregate._source import DrawnSource
from sohlob_ref.algorithms import Levels, Reading, as_levels, as_reading
from sohlob_ref.invariants import Report
from sohlob_ref.model import (
    ClassMatrix,
    Constants,
    Noise,
    Seed,
    as_generator,
    effort_per_sample,
    validate_noise,
)


@dataclass(frozen=True)
class CheckedRun:
    """A judged run on sums.

    `set_sizes` are those of the final partition, best set first. `envelope_sizes[k]` holds |Q|
    for each scan of round k + 1, and `row_losses` the exact 𝓡_{p,h}(π̂) at each level.
    """

    report: Report
    set_sizes: list[int]
    envelope_sizes: list[list[int]]
    row_losses: list[int]


def check(
    matrix: ClassMatrix,
    levels: Levels,
    constants: Constants,
    lambda0: float,
    rng: Seed = 0,
    *,
    reading: Reading | str = "repaired",
    noise: Noise = "bernoulli",
    sigma: float = 0.5,
    progress: Progress = True,
) -> CheckedRun:
    """Shuffle the matrix, observe it with effort λ₀, run Algorithm 1 and judge every statement.

    The sums have the joint law that the samples of `draw_samples` would give them. Raises
    `InputError`, and never approximates, where a scan has too many distinct sets, and before
    it starts if the run would not fit in memory. A long run shows its `progress`.
    """
    if not isinstance(matrix, ClassMatrix) or not isinstance(constants, Constants):
        raise InputError("matrix must be a ClassMatrix, and constants must be Constants")
    levels, reading, generator = as_levels(levels), as_reading(reading), as_generator(rng)
    validate_noise(noise, sigma)
    n, d = matrix.shape
    law = CellLaw(effort_per_sample(n, d, lambda0), noise, sigma)
    require_feasible(matrix, law, levels, constants)
    report = reporter(progress)

    truth = ClassTruth(matrix, generator.permutation(n), generator.permutation(d))
    source = DrawnSource(truth, law, generator)
    run = _engine.run(source, (n, d), levels, constants, generator, reading, report=report)
    envelope_sizes = [
        [len(found.Q) for step in round_.steps for found in step.envelopes if found.scan]
        for round_ in run.trace.rounds
    ]
    return CheckedRun(
        report=judge(run, source, truth, report),
        set_sizes=[len(E) for E in run.partition],
        envelope_sizes=[sizes for sizes in envelope_sizes if sizes],
        row_losses=[truth.permutation_loss(run.pi, truth.eta, level) for level in levels],
    )
