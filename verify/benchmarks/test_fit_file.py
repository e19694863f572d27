"""`sohlob fit` end to end on a million answers, beside a tenth of that."""

import subprocess
import sys

import numpy as np
import pytest

pytest.importorskip("resource")

# A fresh process, so that the peak is this run's alone. macOS counts bytes, and Linux KiB.
MEASURE = """
import resource, sys
from sohlob_ref.cli import main
status = main(sys.argv[1:])
used = resource.getrusage(resource.RUSAGE_SELF)
megabytes = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
print(used.ru_utime + used.ru_stime, megabytes)
sys.exit(status)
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
    command = [sys.executable, "-c", MEASURE, "fit", table, *options]
    output = subprocess.run(command, capture_output=True, check=True).stdout
    seconds, megabytes = map(float, output.splitlines()[-1].split())
    print(f"\n{method}, {answers:,} answers: {seconds:.1f} CPU s, {megabytes:.0f} MB")
    return seconds, megabytes


@pytest.mark.parametrize("method", ["borda", "refine"])
def test_a_million_answers_from_file_to_files(tmp_path, method):
    tenth, _ = measure(tmp_path, 100_000, method)
    seconds, megabytes = measure(tmp_path, 1_000_000, method)
    assert megabytes < 1000
    assert seconds <= 15 * tenth
