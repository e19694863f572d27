"""A program that reads reports of version 1 finds each field as commit e8be860 wrote it."""

import json
from pathlib import Path

import pytest

from sohlob_ref.conformance import conform
from tests.conformance.correct import plain

RELEASED = Path(__file__).with_name("released_reports.json")


def never_cuts(E, G):
    return [], E, []


@pytest.mark.parametrize("candidate", [plain.graph_trisect, never_cuts])
def test_a_report_keeps_its_fields_and_values(candidate):
    old = json.loads(RELEASED.read_text("utf-8"))[candidate.__name__]
    report = conform(lambda *a: candidate(*a), routine="graph_trisect", cases=2, climb=0)
    new = json.loads(json.dumps(report.to_json())) | {"candidate": old["candidate"]}
    assert {name: new[name] for name in old} == old
