"""What a failure says: its verdict, the first difference, and how to repeat it."""

import contextlib
import io
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from sohlob_ref import InputError
from sohlob_ref.conformance import assert_conforms, conform
from sohlob_ref.conformance._call_to_paste import as_python, as_shell
from sohlob_ref.conformance._case import Case, from_json
from sohlob_ref.conformance._conformance_report import Failure
from sohlob_ref.conformance.grades._exact import first_difference
from sohlob_ref.conformance.reference._clearance import audited
from sohlob_ref.conformance.runners._call import call
from tests.conformance.correct import intervals, plain
from tests.conformance.faults.collection import FAULTS

FAULT = {fault.name: fault.functions for fault in FAULTS}
needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="callables are isolated by a fork")


def ladder():
    """Round 1 cuts eight rows into [0, 1, 2], [3] and [4, 5, 6, 7]; round 2 cuts both ends."""
    samples = np.zeros((9, 8, 1))
    samples[2, :, 0] = [2, 2, 2, 1, 0, 0, 0, 0]
    samples[3, :3] = 1
    samples[5, :, 0] = [1, 0, 0, 0, 1, 1, 0, 0]
    inputs = {"samples": samples, "levels": [(0.5, 0.5)], "rho": 0.21, "gamma": 0, "lambda1": 1}
    return audited(Case("ladder", "sohlob", inputs))


@pytest.mark.parametrize(
    ("partition", "k", "E", "words"),
    [
        ([[0, 1, 2, 3], [4, 5], [6, 7]], 1, [*range(8)], "is cut into"),
        ([[0], [1, 2], [3], [6, 7], [4, 5]], 2, [4, 5, 6, 7], "is cut into"),
        ([[0, 1, 2], [3], [4, 5], [6, 7]], 2, [0, 1, 2], "is cut into"),
        ([[0], [1], [2], [3], [4, 5], [6, 7]], 2, [1, 2], "being a set P"),
        ([[0], [1, 2], [3], [4, 5], [6], [7]], 3, [6, 7], "its envelope Q = [] being too small"),
    ],
)
def test_the_first_differing_round_and_set_are_named(partition, k, E, words):
    problem = first_difference(ladder(), {"partition": partition, "graph": None})
    assert problem.where == {"round": k, "set": E}
    assert words in problem.message


@pytest.mark.parametrize(("leads", "part"), [((1, -1), "I"), ((0, 0), "P")])
def test_a_set_that_comes_back_whole_is_traced_to_its_scan(leads, part):
    samples = np.zeros((3, 2, 2))
    samples[1:, 0] = (0, 5), leads
    case = ladder().changed(samples=samples)
    problem = first_difference(case, {"partition": [[0], [1]], "graph": None})
    assert problem.where == {"round": 1, "set": [0, 1]}
    assert f"is scanned and comes back whole as {part}," in problem.message


@pytest.fixture
def long_failure(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    case = ladder().changed(samples=np.ones((9, 8, 100)))
    answer, M = {"partition": [[i] for i in range(280)]}, np.ones((40, 40)).tolist()
    script = as_python([case], None)
    return case, Failure("mismatch", "?" * 5000, {}, "", False, {}, answer, answer, M, script)


def test_a_long_failure_is_short_in_print_and_still_runs(long_failure, tmp_path, capsys):
    _, failure = long_failure
    assert len(str(failure).encode()) < 3500
    exec(str(failure).split("To reproduce:")[1], {"candidate": lambda Y, *_: Y.sum()})
    assert capsys.readouterr().out == "7200.0\n"
    assert len(list(tmp_path.iterdir())) == 1


def test_a_long_failure_of_a_program_is_one_short_command(long_failure):
    case, failure = long_failure
    line = str(replace(failure, reproduction=as_shell([case], ["cat"]))).splitlines()[-1]
    assert len(line) < 500
    assert json.loads(subprocess.check_output(line, shell=True)) == case.request()


def test_a_long_script_is_printed_if_it_cannot_be_saved(long_failure, tmp_path):
    _, failure = long_failure
    tmp_path.rmdir()
    assert str(failure).endswith(failure.reproduction)


@pytest.mark.parametrize(
    ("flipped", "k", "edge"),
    [([(0, 1), (3, 7)], 1, [3, 7]), ([(0, 1)], 2, [0, 1]), ([(1, 2), (7, 0)], 1, [7, 0])],
)
def test_the_earliest_differing_edge_is_named(flipped, k, edge):
    case = ladder()
    graph = np.array(case.expected["graph"])
    for i, j in flipped:
        graph[i, j] ^= True
    where = first_difference(case, case.expected | {"graph": graph}).where
    assert (where["round"], where["edge"]) == (k, edge)


@pytest.mark.parametrize(
    ("edge", "words"),
    [
        ((3, 7), "the columns [0] give an edge 3 → 7, which is missing: the sums are 1 and 0"),
        ((7, 3), "in the set [0, 1, 2, 3, 4, 5, 6, 7], on the columns [0]: the sums are 0 and 1"),
    ],
)
def test_a_wrong_or_missing_edge_comes_with_its_sums_and_threshold(edge, words):
    case = ladder()
    graph = case.expected["graph"].copy()
    graph[edge] ^= True
    problem = first_difference(case, case.expected | {"graph": graph})
    assert f"{words}, and the threshold for their difference is 0.42" in problem.message
    assert (problem.where["set"], problem.where["threshold"]) == ([*range(8)], 0.42)


def test_a_failure_is_shrunk_and_its_reproduction_runs():
    faulty = FAULT["edge-reversed"]["sohlob"]
    report = conform(faulty, isolate=False)
    failure = report.failure
    assert (report.verdict, failure.where["round"]) == ("mismatch", 1)
    assert np.shape(failure.input["samples"]) == (3, 2, 1)
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(failure.reproduction, {"candidate": faulty})
    assert str([E for E in eval(printed.getvalue().split(", array")[0] + ")") if E]) == str(
        failure.returned["partition"]
    )
    assert failure.returned["partition"] != failure.expected["partition"]


def test_a_large_failing_case_is_shrunk_to_a_safe_one_that_still_fails():
    def wrong_from_ten_rows(samples, *rest):
        partition, _ = intervals.candidate(samples, *rest)
        return partition[:: -1 if samples.shape[1] >= 10 else 1], None

    failure = conform(wrong_from_ten_rows, isolate=False).failure
    case = audited(Case("", "sohlob", from_json(failure.input)))
    assert failure.shrunk
    assert case.shape[0] == 10
    assert call(wrong_from_ten_rows, case)["partition"] != case.expected["partition"]


def test_a_wrong_graph_fails_though_the_partition_is_right():
    def transposed(*inputs):
        partition, graph = plain.candidate(*inputs)
        return partition, graph.T

    assert "edge" in conform(transposed, isolate=False).failure.where


@pytest.mark.parametrize(
    ("routine", "fault", "key"),
    [
        ("envelope", "erratum-3", "column"),
        ("graph_trisect", "erratum-1", "row"),
        ("update_graph", "edges-overwritten", "edge"),
        ("scan_and_update", "erratum-4", "columns"),
    ],
)
def test_a_faulty_routine_is_located(routine, fault, key):
    report = conform(FAULT[fault][routine], routine=routine, isolate=False)
    assert report.verdict == "mismatch"
    assert key in report.failure.where


def test_the_helper_raises_with_the_report_and_the_mistake():
    with pytest.raises(AssertionError, match=r"(?s)FAIL.*To reproduce.*as printed \(erratum 3\)"):
        assert_conforms(FAULT["erratum-3"]["sohlob"], isolate=False)


def rows(samples):
    return list(range(samples.shape[1]))


@pytest.mark.parametrize(
    ("returns", "words"),
    [
        (lambda Y: None, "must return (partition, graph)"),
        (lambda Y: [rows(Y)], "must return (partition, graph)"),
        (lambda Y: (rows(Y), None), "must be a list of indices"),
        (lambda Y: ({tuple(rows(Y))}, None), "ordered list"),
        (lambda Y: ([rows(Y)[1:]], None), "row 0 is in 0 sets"),
        (lambda Y: ([rows(Y), [0]], None), "row 0 is in 2 sets"),
        (lambda Y: ([[0, *rows(Y)]], None), "no index twice"),
        (lambda Y: ([[i + 1 for i in rows(Y)]], None), "indices from 0"),
        (lambda Y: ([[float("nan")]], None), "indices from 0"),
        (lambda Y: ([np.ones(Y.shape[1], bool)], None), "indices from 0"),
        (lambda Y: ([iter(int, 1)], None), "no index twice"),
        (lambda Y: ([rows(Y)], "graph"), "booleans"),
        (lambda Y: ([rows(Y)], [[0], [0, 1]]), "booleans"),
        (lambda Y: ([rows(Y)], np.full((Y.shape[1],) * 2, np.nan)), "not nan"),
    ],
)
def test_nonsense_is_named(returns, words):
    report = conform(lambda samples, *_: returns(samples), isolate=False)
    assert report.verdict == "nonsense"
    assert words in report.failure.message


@needs_fork
@pytest.mark.parametrize(
    ("misdeed", "verdict", "words"),
    [
        (lambda Y, levels: 1 / 0, "crash", "ZeroDivisionError"),
        (lambda Y, levels: sys.exit(0), "exit", "sys.exit(0)"),
        (lambda Y, levels: os._exit(0), "exit", "status 0"),
        (lambda Y, levels: os.kill(os.getpid(), signal.SIGKILL), "exit", "signal 9"),
        (lambda Y, levels: Y.fill(7), "altered-input", "`samples`"),
        (lambda Y, levels: levels.append(levels[0]), "altered-input", "`levels`"),
        (lambda Y, levels: input(), "crash", ""),
    ],
)
def test_a_closure_that_misbehaves_gets_a_verdict(misdeed, verdict, words):
    def candidate(samples, levels, *constants):
        misdeed(samples, levels)
        return [rows(samples)], None

    report = conform(candidate)
    assert report.verdict == verdict
    assert words in report.failure.message


@needs_fork
def test_a_hang_is_ended():
    report = conform(lambda *_: time.sleep(600), timeout=0.1)
    assert (report.verdict, report.stored) == ("hang", 1)
    assert "0.4 s" in report.failure.message


POOL = ThreadPoolExecutor(1)


def in_a_pool(*inputs):
    return POOL.submit(intervals.candidate, *inputs).result()


@needs_fork
@pytest.mark.full
def test_a_thread_pool_that_a_fork_would_lose_is_no_failure():
    POOL.submit(int).result()
    assert_conforms(in_a_pool, cases=0, timeout=2, climb=0)


@pytest.mark.parametrize(
    "options",
    [
        {"candidate": None},
        {"candidate": 3},
        {"command": "true"},
        {"grade": "fine"},
        {"routine": "sort"},
        {"grade": "admissible", "routine": "envelope"},
        {"grade": "admissible", "cases": 0},
        {"cases": -1},
        {"timeout": 0},
        {"seed": -1},
        {"climb": -1},
        {"climb": float("nan")},
        {"rung": "tree-5"},
        {"grade": "admissible", "large": True},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        conform(**{"candidate": plain.candidate, **options})
