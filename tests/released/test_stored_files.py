"""What users stored with release 0.1.0 opens whole. Never regenerate the files.

Commit e8be860 wrote them. Some are gzipped, and otherwise as they came:

    trace, report   sohlob check --model halves --rows 8 --reading printed --json --save trace.json
    fit             sohlob fit docs/examples/games.csv --threshold 0.6,0.8 --tolerance 0.1
                        --held-out
    paper-fit       sohlob fit docs/examples/answers.csv --threshold 0.6 --tolerance 0.2
                        --method paper --rho 0.1 --gamma 0 --block-size 2
    vectors         sohlob conform --export
    evidence        pytest verify --profile full
"""

import gzip
import json
from pathlib import Path

import pytest

from sohlob_ref import FitResult
from sohlob_ref.conformance import _vectors
from sohlob_ref.invariants import judge, load_trace, trace_to_json
from verify.harness.evidence import Evidence

FILES = Path(__file__).parent / "files"


def text(name):
    return gzip.decompress((FILES / f"{name}.json.gz").read_bytes()).decode()


def stored(name):
    document = json.loads(text(name))
    assert document.pop("version") == 1
    return document


def unpacked(name, folder):
    (folder / name).write_text(text(name), "utf-8")
    return folder / name


def lost(old, new, path=""):
    """Where `new` lacks or alters something of `old`. It may have more fields."""
    if isinstance(old, dict) and isinstance(new, dict):
        return [at for k in old for at in lost(old[k], new.get(k, ...), f"{path}/{k}")]
    if isinstance(old, list) and isinstance(new, list | tuple) and len(old) == len(new):
        return [at for k in range(len(old)) for at in lost(old[k], new[k], f"{path}/{k}")]
    return [] if old == new else [path]


def fields(document, path=""):
    """The path of every field, with the positions in lists left out."""
    if isinstance(document, dict):
        return {path}.union(*(fields(v, f"{path}/{k}") for k, v in document.items()))
    if isinstance(document, list):
        return {path}.union(*(fields(each, path) for each in document))
    return {path}


def test_a_loss_is_noticed():
    assert lost({"a": [1, {"b": None}], "c": [2]}, {"a": [1, {}], "c": [], "d": 0}) == [
        "/a/1/b",
        "/c",
    ]


def test_a_trace(tmp_path):
    assert lost(stored("trace"), trace_to_json(load_trace(unpacked("trace", tmp_path)))) == []


def test_a_report(tmp_path):
    """A user's own program reads a report. So the same run must give it the same fields."""
    old = stored("report")
    del old["setting"]  # The command adds it to a simulated run.
    new = json.loads(json.dumps(judge(load_trace(unpacked("trace", tmp_path))).to_json()))
    assert fields(old) <= fields(new)
    assert (new["format"], new["version"], new["depth"]) == (old["format"], 1, old["depth"])
    assert {each["id"] for each in old["statements"]} <= {each["id"] for each in new["statements"]}
    for report in (old, new):
        assert "Lemma C.2" in {each["statement"] for each in report["violations"]}


@pytest.mark.parametrize("name", ["fit", "paper-fit"])
def test_a_fit(name, tmp_path):
    result = FitResult.load(unpacked(name, tmp_path))
    assert lost(stored(name), result.to_json()) == []
    result.save(tmp_path / "again.json")
    assert FitResult.load(tmp_path / "again.json") == result


def test_vectors():
    cases = _vectors.from_text(text("vectors"))
    assert lost(stored("vectors"), json.loads(_vectors.to_text(cases))) == []


def test_evidence():
    old, evidence = stored("evidence"), Evidence()
    evidence.absorb(json.loads(text("evidence")))
    assert lost({key: old[key] for key in ("counts", "measurements")}, evidence.to_json()) == []
