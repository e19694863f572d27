"""`sohlob fit` end to end on a million answers, beside a tenth of that."""

import numpy as np
import pytest

from verify.benchmarks.process_cost import cost_of

COMMAND = """
from sohlob_ref.cli import main
if main(sys.argv[1:]):
    sys.exit("the fit failed")
"""


def measure(directory, answers, method):
    """CPU seconds and peak megabytes, with 100 answers a worker and 10 a task."""
    generator = np.random.default_rng(0)
    n, d = answers // 100, answers // 10
    i, j = generator.integers(n, size=answers), generator.integers(d, size=answers)
    high = generator.permutation(n)[i] / n + generator.permutation(d)[j] / d < 1
    right = generator.random(answers) < np.where(high, 0.75, 0.25)
    table = directory / "answers.csv"
    lines = np.column_stack([i, j, right])
    np.savetxt(table, lines, fmt="worker%d,task%d,%d", header="worker,task,correct", comments="")

    options = ["--threshold", "0.5", "--tolerance", "0.2", "--method", method, "--out", directory]
    return cost_of(f"{method}, {answers:,} answers", "", COMMAND, "fit", table, *options)


@pytest.mark.parametrize("method", ["borda", "refine"])
def test_a_million_answers_from_file_to_files(tmp_path, method):
    tenth, _ = measure(tmp_path, 100_000, method)
    seconds, megabytes = measure(tmp_path, 1_000_000, method)
    assert megabytes < 1000
    assert seconds <= 15 * tenth
