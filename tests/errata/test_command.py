"""`sohlob errata`, and its agreement with spec/errata.md."""

import json
import re
from pathlib import Path

import pytest

from sohlob_ref.cli import main
from sohlob_ref.errata import ERRATA


def test_one_erratum_shows_both_readings(capsys):
    assert main(["errata", "2"]) == 0
    text = capsys.readouterr().out
    assert re.search(r"^Erratum 2: .*as printed\s+Σ\|Q\|: 4.*repaired\s+Σ\|Q\|: 2", text, re.S)
    assert "Erratum 1" not in text


def test_an_erratum_without_a_run_says_so(capsys):
    assert main(["errata", "19"]) == 0
    assert "nothing to run" in capsys.readouterr().out


def test_all_errata_as_json(capsys):
    assert main(["errata", "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert document["version"] == 1
    assert [each["number"] for each in document["errata"]] == list(range(1, len(ERRATA) + 1))
    runnable = [each["counterexample"] for each in document["errata"] if each["counterexample"]]
    assert len(runnable) == sum(compute is not None for _, compute in ERRATA.values())
    assert all(found["printed"] != found["repaired"] for found in runnable)


@pytest.mark.parametrize("number", ["0", "99"])
def test_an_unknown_number_is_refused(capsys, number):
    assert main(["errata", number]) == 2
    assert f"there is no erratum {number}" in capsys.readouterr().err


def test_the_page_has_the_same_titles_and_gives_each_command():
    page = (Path(__file__).parents[2] / "spec" / "errata.md").read_text("utf-8")
    sections = re.findall(r"^## Erratum (\d+): ([^\n]*)\n(.*?)(?=^## |\Z)", page, re.S | re.M)
    assert len(sections) == len(ERRATA)
    assert {int(n): (title, f"`sohlob errata {n}`" in text) for n, title, text in sections} == {
        number: (title, compute is not None) for number, (title, compute) in ERRATA.items()
    }
