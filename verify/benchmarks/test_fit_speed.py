"""The time of `fit` beside the first release's, and with BLAS left to choose its threads."""

import io
import os
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FIRST_RELEASE = "e8be860"

PROGRAM = """
import sys, time
import numpy as np
from sohlob_ref import fit

truth, (n, d, count) = sys.argv[1], map(int, sys.argv[2:])
rng = np.random.default_rng(0)
I, J = rng.integers(n, size=count), rng.integers(d, size=count)
logit = rng.normal(size=n)[I] + rng.normal(size=d)[J]
chance = np.where(logit > 0, 0.75, 0.25) if truth == "jump" else 1 / (1 + np.exp(-logit))
right = rng.random(count) < chance
cpu, wall = time.process_time(), time.perf_counter()
fit(I, J, right, 0.5, 0.2)
print(time.process_time() - cpu, time.perf_counter() - wall)
"""


def seconds(root, table, *, one_thread=True):
    """The CPU time and the wall time of a fit by the package under `root`."""
    settings = {name: value for name, value in os.environ.items() if "NUM_THREADS" not in name}
    settings["PYTHONPATH"] = str(root)
    if one_thread:
        settings |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", PROGRAM, *map(str, table)]
    done = subprocess.run(command, cwd=root, env=settings, capture_output=True, check=True)
    return [float(word) for word in done.stdout.split()]


@pytest.fixture(scope="module")
def first_release(tmp_path_factory):
    command = ["git", "archive", FIRST_RELEASE, "sohlob_ref"]
    archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=False)
    if archive.returncode:
        pytest.skip(f"this checkout lacks commit {FIRST_RELEASE}")
    folder = tmp_path_factory.mktemp("first_release")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder


@pytest.mark.parametrize(
    "table",
    [
        ("logistic", 10_000, 100_000, 1_000_000),
        ("jump", 10_000, 100_000, 1_000_000),
        ("logistic", 200_000, 200_000, 400_000),
    ],
    ids=["million", "jump", "sparse"],
)
def test_half_the_time_of_the_first_release(first_release, table):
    before, after = (seconds(root, table)[0] for root in (first_release, ROOT))
    print(f"\n| {table} | {after:.1f} s | {before:.1f} s | {after / before:.2f} |")
    assert after <= before / 2


@pytest.fixture
def busy_machine():
    spin = "import time\nend = time.time() + 600\nwhile time.time() < end: pass"
    others = [subprocess.Popen([sys.executable, "-c", spin]) for _ in range(os.cpu_count())]
    yield
    for other in others:
        other.kill()
        other.wait()


@pytest.mark.usefixtures("busy_machine")
def test_the_default_threads_are_as_good_as_one_on_a_busy_machine():
    table = ("logistic", 3_000, 3_000, 30_000)
    runs = [seconds(ROOT, table, one_thread=one) for one in (False, True, True, False)]
    cpu, wall = ((runs[0][k] + runs[3][k]) / (runs[1][k] + runs[2][k]) for k in (0, 1))
    print(f"\ndefault threads against one: {cpu:.2f} in CPU time, {wall:.2f} in wall time")
    assert wall <= 1.3
