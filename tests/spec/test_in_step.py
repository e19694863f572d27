"""The spec, the checks and the errata name the same statements."""

import re
from pathlib import Path

import pytest

from sohlob_ref.invariants import JUDGED
from sohlob_ref.invariants._catalogue import CHECKS
from verify.harness.statements import (
    PROBABILISTIC,
)

SPEC = Path(__file__).parents[2] / "spec"

NUMBERED_IN_THE_PAPER = {
    "Property": "1 2",
    "Theorem": "3.1 3.2 3.5 A.2 B.5",
    "Corollary": "3.3 B.6",
    "Remark": "3.4",
    "Proposition": "5.1",
    "Lemma": "A.1 B.1 B.2 B.3 B.4 B.7 B.8 B.9 B.10 C.1 C.2 C.3 C.4 C.5 F.1 G.1",
}


def sections(text, marker):
    """The text under each heading of one depth."""
    _, *pieces = re.split(rf"^{marker} (.*)\n", text, flags=re.M)
    return dict(zip(pieces[::2], pieces[1::2], strict=True))


def field(entry, name):
    found = re.search(rf"\*\*{name}:\*\*(.*?)(?=\n- \*\*|\n\n|\Z)", entry, re.S)
    return " ".join(found[1].split()) if found else ""


def entries(chapter):
    return sections(sections((SPEC / "statements.md").read_text("utf-8"), "##")[chapter], "###")


DETERMINISTIC = entries("Deterministic statements")
ENTRIES = DETERMINISTIC | entries("Statements about probability")
ERRATA = {
    int(heading[1]): {name.strip(" .") for name in field(text, "Affects").split(",")}
    for title, text in sections((SPEC / "errata.md").read_text("utf-8"), "##").items()
    if (heading := re.match(r"Erratum (\d+)", title))
}


def test_every_numbered_statement_has_an_entry():
    for kind, numbers in NUMBERED_IN_THE_PAPER.items():
        listed = {name.split()[1] for name in ENTRIES if name.startswith(kind)}
        assert listed == set(numbers.split())


def test_spec_catalogue_and_checks_agree():
    assert list(DETERMINISTIC) == list(JUDGED)
    assert list(ENTRIES) == [*JUDGED, *PROBABILISTIC]
    assert {check.statement for check in CHECKS} == set(JUDGED)


@pytest.mark.parametrize("statement", ENTRIES)
def test_an_entry_is_complete_and_lists_the_parts_that_are_checked(statement):
    for name in ("Premises", "Conclusion", "Vacuous when", "Checked"):
        assert field(ENTRIES[statement], name)
    parts = {check.part for check in CHECKS if check.statement == statement and check.part}
    assert set(re.findall("`(.*?)`", field(ENTRIES[statement], "Parts"))) == parts


def test_the_errata_are_numbered_without_a_gap_and_name_known_statements():
    assert sorted(ERRATA) == list(range(1, len(ERRATA) + 1))
    known = {*ENTRIES, *(f"Algorithm {number}" for number in range(1, 6))}
    assert {number: names - known for number, names in ERRATA.items() if names - known} == {}


@pytest.mark.parametrize("statement", ENTRIES)
def test_an_entry_links_to_exactly_the_errata_that_name_it(statement):
    linked = re.findall(r"\[(\d+)\]\(errata\.md#", field(ENTRIES[statement], "Errata"))
    assert set(map(int, linked)) == {n for n, names in ERRATA.items() if statement in names}
