"""The climb: where it stops, what a pass says of its reach, and how a large failure is repeated."""

import itertools
import json
import os
import re
import shlex
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from sohlob_ref.cli import main
from sohlob_ref.conformance import ARGUMENTS, _climb, _entry_points, _examination, conform
from sohlob_ref.conformance.cases import _vectors
from sohlob_ref.conformance.grades._exact import agrees, first_difference
from sohlob_ref.conformance.ladder._series import ladder
from sohlob_ref.conformance.reference._measures import measure
from sohlob_ref.conformance.reference._solve import solve
from sohlob_ref.conformance.runners import request_line
from sohlob_ref.conformance.runners._call import call
from tests.conformance.correct import vectorised
from tests.conformance.test_failures import ladder as eight_rows

ROOT = Path(__file__).parents[2]
COLUMNS = [f"columns-{d}-01" for d in (37, 67, 128, 270)]
needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="callables are isolated by a fork")


@pytest.fixture
def short(monkeypatch):
    """One vector, four rungs of one series, two of another, and one that only --large runs."""
    names = [*COLUMNS, "tree-33-real", "tree-64-real", "columns-2070-01"]
    rungs = [replace(rung, repeats=False) for rung in ladder() if rung.name in names]
    vectors = _vectors.stored("sohlob")
    monkeypatch.setattr(_entry_points, "rungs_for", lambda _: rungs)
    monkeypatch.setattr(_examination, "stored", lambda _: vectors[:1])
    monkeypatch.setattr(_examination, "_stored_measures", lambda _: [])


def from_columns(least, misdeed):
    def candidate(samples, *rest):
        partition, graph = vectorised.candidate(samples, *rest)
        return (samples.shape[2] >= least and misdeed(partition)) or partition, graph

    return candidate


def raising(error):
    def misdeed(_):
        raise error

    return misdeed


def test_a_pass_states_its_reach_in_text_and_json(short):
    report = conform(vectorised.candidate, cases=0, isolate=False)
    reach = json.loads(json.dumps(report.to_json()))["reach"]
    assert (report.passed, report.rungs) == (True, 6)
    assert reach["largest"]["columns"] == {"0/1": 270, "real": 24}
    assert reach["largest"]["depth"]["real"] == 6
    assert reach["left_out"] == {"columns-2070-01": "as only --large runs them"}
    assert re.search(r"\n  columns +270 +24\n", str(report))
    assert str(report).endswith("--large runs them:\n  1 rung, from columns-2070")


def test_the_measures_of_a_case_that_is_known_by_hand():
    case = eight_rows()
    measures = {name: value for (name, _), value in measure(case, solve(case)[1]).items()}
    wanted = {"rows": 8, "depth": 3, "sets": 5, "active_sets": 2, "neighbour_distance": 4}
    wanted |= {"neighbour_rows": 4, "E": 8, "c_max": 8, "degree": 5, "edges": 25, "row_sum": 2}
    assert {name: measures[name] for name in wanted} == wanted


@needs_fork
@pytest.mark.parametrize(
    ("misdeed", "reason"),
    [(lambda _: time.sleep(600), "too slow"), (raising(MemoryError()), "out of memory")],
    ids=["time", "memory"],
)
def test_a_candidate_that_cannot_keep_up_passes_and_climbs_the_other_series(
    short, monkeypatch, misdeed, reason
):
    monkeypatch.setattr(_climb, "_GROWTH", 0)
    report = conform(from_columns(37, misdeed), cases=0, timeout=3)
    assert report.passed
    assert [name for name, why in report.reach.left_out.items() if reason in why] == COLUMNS
    assert report.reach.largest["rows"]["real"] == 64
    assert "0/1" not in report.reach.largest["columns"]


@pytest.mark.parametrize(
    ("seconds", "options", "rungs", "reason"),
    [
        ([4, 4], {}, 5, "tree-64-real: --timeout"),
        ([4, 0], {}, 6, ""),
        ([4, 4, 0, 4, 4], {}, 3, "columns-128-01: --timeout"),
        ([0, 0, 4, 4, 4, 4], {}, 4, "columns-128-01: --timeout"),
        ([3] * 3, {"climb": 8}, 3, "columns-270-01: --climb"),
        ([], {"climb": 0}, 0, "tree-33-real: --climb"),
    ],
)
def test_a_function_that_cannot_be_interrupted_is_not_given_more(
    short, monkeypatch, seconds, options, rungs, reason
):
    """The calls take the listed seconds, and then none."""
    readings = itertools.chain(*((0, each) for each in seconds), itertools.repeat(0))
    monkeypatch.setattr(_climb, "time", SimpleNamespace(monotonic=readings.__next__))
    report = conform(vectorised.candidate, cases=0, isolate=False, **options)
    assert (report.passed, report.rungs) == (True, rungs)
    name, _, option = reason.partition(": ")
    assert option in report.reach.left_out.get(name, "")


def test_code_that_is_slow_on_the_lowest_rungs_climbs_no_further(short, monkeypatch):
    monkeypatch.setattr(_climb, "_MOST_LOW_STOPS", 1)
    report = conform(vectorised.candidate, cases=0, isolate=False, timeout=1e-9)
    assert (report.passed, report.rungs) == (True, 1)


@needs_fork
def test_large_demands_every_rung(short, monkeypatch):
    report = conform(vectorised.candidate, cases=0, large=True, climb=0)
    assert (report.passed, report.rungs, report.reach.left_out) == (True, 7, {})
    assert conform(from_columns(2000, raising(MemoryError())), cases=0, large=True).failure
    monkeypatch.setattr(_climb, "PATIENCE", 0.01)
    assert conform(from_columns(37, lambda _: time.sleep(9)), cases=0, large=True).verdict == "hang"


def test_a_crash_on_the_ladder_is_a_failure(short):
    report = conform(from_columns(65, raising(IndexError())), cases=0, isolate=False)
    assert (report.verdict, report.failure.case, report.reach) == ("crash", COLUMNS[1], None)


def test_a_low_rung_is_shrunk(short):
    failure = conform(from_columns(33, lambda sets: sets[::-1]), cases=0, isolate=False).failure
    assert failure.shrunk
    assert np.shape(failure.input["samples"])[1:] < (10, 37)


def test_a_rung_can_shrink_to_a_run_without_a_round():
    case = replace(eight_rows().changed(rho=9.0), on_ladder=True)
    problem = first_difference(case, {"partition": [[0], [*range(1, 8)]], "graph": None})
    assert "stays whole, being too small" in problem.message


def test_a_closure_that_fails_a_high_rung_is_repeated_by_one_line_of_python(capsys):
    candidate = from_columns(1000, lambda sets: sets[::-1])
    failure = conform(candidate, rung="columns-1030-01", seed=4, isolate=False).failure
    exec(failure.reproduction, {"candidate": candidate})
    assert "\n" not in failure.reproduction
    assert failure.message in capsys.readouterr().out


@pytest.mark.parametrize("subject", [["mine.py:f"], ["--command", f"'{sys.executable}' mine.py"]])
def test_a_high_rung_is_repeated_by_one_command(subject, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(
        Path(vectorised.__file__).read_text("utf-8")
        + "def f(*inputs): return Engine('graph row', 'capped', 256)(*inputs)[0], None\n"
        + "if __name__ == '__main__':\n import json\n"
        + " _, _, Y, *rest = json.loads(input()).values()\n"
        + " print(json.dumps({'partition': [E.tolist() for E in f(np.array(Y), *rest)[0]]}))",
        "utf-8",
    )
    assert main(["conform", *subject, "--rung", "rows-270-01", "--seed", "3", "--json"]) == 1
    failure = json.loads(capsys.readouterr().out)["failure"]
    assert failure["input"] == {"version": 1, "routine": "sohlob", "rung": "rows-270-01", "seed": 3}
    assert re.search(r"round 1: .* row \d+ is not before row \d+$", failure["message"])
    assert main(shlex.split(failure["reproduction"])[1:]) == 1
    assert failure["message"] in capsys.readouterr().out


def test_the_line_is_printed_however_long_the_partitions_are():
    failure = conform(from_columns(1, lambda sets: sets[::-1]), rung="tree-263-01").failure
    assert " … " in str(failure).split("expected:")[1]
    assert str(failure).endswith(failure.reproduction)


def test_a_rung_is_exported_as_a_vector(tmp_path):
    assert main(["conform", "--export", str(tmp_path), "--rung", "rows-37-real"]) == 0
    (vector,) = _vectors.from_text((tmp_path / "vectors.json").read_text("utf-8"))
    assert vector.shape == (37, 43)
    assert agrees(vector, solve(vector)[0])


def test_a_request_in_pieces_is_what_json_would_write():
    signed = eight_rows().changed(
        samples=np.tile([[0.0, -0.0, 1.0], [1, 0, 1], [0.1, 2, 1e-20]], (3, 1, 1))
    )
    for case in (eight_rows(), signed, *(_vectors.stored(name)[0] for name in ARGUMENTS)):
        assert b"".join(request_line(case)).decode() == json.dumps(case.request()) + "\n"
        sparse = json.dumps(case.request(sparse=True), separators=(",", ":"))
        assert b"".join(request_line(case, sparse=True)).decode() == sparse + "\n"


def test_arrays_are_c_contiguous_whatever_the_case_holds():
    case, flags = eight_rows(), []
    case = case.changed(samples=np.asfortranarray(case.inputs["samples"]))
    call(lambda samples, *_: flags.append(samples.flags.carray), case)
    assert flags == [True]


@pytest.mark.parametrize(
    ("source", "status", "start"),
    [
        ("def candidate(Y, *_): return [range(Y.shape[1])], None", 1, "FAIL"),
        pytest.param(
            Path(vectorised.__file__).read_text("utf-8"), 0, "PASS", marks=pytest.mark.full
        ),
    ],
    ids=["wrong", "right"],
)
def test_the_ci_job_of_the_manual_runs(source, status, start, tmp_path):
    """pip installs this checkout into a folder of its own, offline, beside the NumPy at hand."""
    page = (ROOT / "docs/test-your-implementation.md").read_text("utf-8")
    job, _ = re.findall(r"```yaml\n(.*?)```", page, re.DOTALL)
    assert len(job.splitlines()) == 10
    (tmp_path / "mine.py").write_text(source, "utf-8")
    site = tmp_path / "site"
    path = os.pathsep.join([str(site / "bin"), str(Path(sys.executable).parent), os.defpath])
    offline = {"PIP_NO_INDEX": "1", "PIP_NO_DEPS": "1", "PIP_NO_BUILD_ISOLATION": "0"}
    env = os.environ | offline | {"PIP_TARGET": str(site), "PYTHONPATH": str(site), "PATH": path}
    script = "\n".join(re.findall(r"- run: (.*)", job)).replace("${{ vars.SOHLOB_REF }}", str(ROOT))
    done = subprocess.run(["sh", "-ec", script], cwd=tmp_path, env=env, capture_output=True)
    assert (site / "bin/sohlob").exists(), done.stderr
    assert done.returncode == status
    assert f"\n{start}  mine:candidate".encode() in done.stdout
