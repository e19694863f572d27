"""The closing table, for the terminal and as Markdown."""

from collections.abc import Sequence

from sohlob_ref.invariants import JUDGED
from sohlob_ref.invariants._catalogue import CHECKS
from sohlob_ref.invariants._tally import is_sharper
from verify.harness.evidence import ANY_PART, AT_PAPER, Evidence, total
from verify.harness.statements import (
    LEFT_TO_THE_PROOF,
    NOT_IN_COQ,
    PROBABILISTIC,
    TRUE_BY_DEFINITION,
)

HEADER = (
    "statement",
    "proved in Coq",
    "runs",
    "in its thinnest part",
    "at the paper's constants",
    "held cases",
    "violated",
    "tightest",
    "kinds of evidence",
)

_KEY = """
*Runs* are the distinct runs in which a statement could have failed and did not. Two runs are the
same if their samples, levels, constants and truth are. A run gives a *case* for each part at each
step, and some tests give cases without a run. *Tightest* is the largest left side over right side,
with the paper's constants in the bounds. The rows overlap, so they have no total."""

_REPEATS = ("Theorem B.5", "Corollary B.6")
_OF_DEFINITIONS = (
    "Lemma A.1",
    "Lemma C.4",
    "Frobenius bound (classification)",
    "Frobenius bound (permutation)",
    "Kendall identity",
)
_OF_FORM = ("Structure", "Replay")
_LEMMAS = [name for name in JUDGED if name not in _REPEATS + _OF_DEFINITIONS + _OF_FORM]

GROUPS = {
    "Statements that a wrong implementation can break": _LEMMAS,
    "Statements that mostly repeat those, for the whole tree": _REPEATS,
    "Facts about the definitions, which no implementation can fail": _OF_DEFINITIONS,
    "Checks that a run is one of Algorithm 1, which are no statements of the paper": _OF_FORM,
    "Statements about probability, where a case is an experiment": PROBABILISTIC,
}


def as_text(evidence: Evidence) -> list[str]:
    """The table as aligned lines."""
    header = ("statement", "proved", "runs", "thinnest", "at paper's", *HEADER[5:])
    groups = {title: _rows(evidence, names) for title, names in GROUPS.items()}
    table = [header, *(row for rows in groups.values() for row in rows)]
    widths = [max(len(row[column]) for row in table) for column in range(len(header) - 1)]
    lines = [_aligned(header, widths)]
    for title, rows in groups.items():
        lines += ["", f"{title}:", *(_aligned(row, widths) for row in rows)]
    return lines


def as_markdown(evidence: Evidence, profile: str) -> str:
    """The table as a page."""
    source = f"Written by `pytest verify --profile {profile}`."
    paragraphs = ["# Evidence", headline(evidence), source + _KEY]
    for title, names in GROUPS.items():
        rule = ("---", "---", *["--:"] * (len(HEADER) - 3), "---")
        lines = ("| " + " | ".join(row) + " |" for row in (HEADER, rule, *_rows(evidence, names)))
        paragraphs += [f"## {title}", "\n".join(lines)]
    return "\n\n".join(paragraphs) + "\n"


def headline(evidence: Evidence) -> str:
    """What is proved, and then how hard the runs have tried the Python code."""
    proved = [name for name in JUDGED | PROBABILISTIC if name not in NOT_IN_COQ]
    violated = [name for name in JUDGED if evidence.select(statement=name).violated]
    measured = [name for name in PROBABILISTIC if name not in LEFT_TO_THE_PROOF]
    untested = [name for name in measured if not evidence.select(statement=name).held]
    sentences = [f"Coq proves {len(proved)} of these statements; the runs test the Python code."]
    if runs := evidence.runs():
        fewest = sorted((_thinnest(runs["held"][name], name), name) for name in _LEMMAS)[:4]
        listed = ", ".join(f"{name} ({count:,})" for count, name in fewest)
        sentences += [f"Of {runs['total']:,} distinct runs, the fewest tested a part of {listed}."]
    sentences += [f"Violated: {', '.join(violated) or 'none'}."]
    if untested:
        sentences += [f"Statements about probability with no held case: {', '.join(untested)}."]
    return " ".join(sentences)


def _rows(evidence: Evidence, statements: Sequence[str]) -> list[tuple[str, ...]]:
    held = (evidence.runs() or {}).get("held", {})
    return [_row(evidence, statement, held.get(statement)) for statement in statements]


def _row(evidence: Evidence, statement: str, runs: dict[str, int] | None) -> tuple[str, ...]:
    count = evidence.select(statement=statement)
    own = {key: each for key, each in evidence.counts.items() if key.statement == statement}
    kinds = {key.kind for key, each in own.items() if each.held}
    ratio = total(each for key, each in own.items() if not is_sharper(key.part)).ratio
    counted = (runs[ANY_PART], _thinnest(runs, statement), runs[AT_PAPER]) if runs else ()
    return (
        statement,
        "no" if statement in NOT_IN_COQ else "yes",
        *([f"{number:,}" for number in counted] or [""] * 3),
        f"{count.held:,}",
        f"{count.violated:,}",
        "" if ratio is None else f"{ratio:.3g}",
        ", ".join(sorted(kinds))
        or ("the proof alone" if statement in LEFT_TO_THE_PROOF else "untested"),
    )


def _thinnest(runs: dict[str, int], statement: str) -> int:
    parts = [check.part for check in CHECKS if check.statement == statement]
    return min(runs.get(part, 0) for part in parts if (statement, part) not in TRUE_BY_DEFINITION)


def _aligned(row: Sequence[str], widths: Sequence[int]) -> str:
    numbers = [cell.rjust(width) for cell, width in zip(row[1:-1], widths[1:], strict=True)]
    return "  ".join([row[0].ljust(widths[0]), *numbers, row[-1]])
