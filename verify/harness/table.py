"""The closing table, for the terminal and as Markdown."""

from collections.abc import Sequence

from sohlob_ref.invariants import JUDGED
from sohlob_ref.invariants._catalogue import CHECKS, PROBABILISTIC, TRUE_BY_DEFINITION
from verify.harness.evidence import Count, Evidence

# Proved in spec/coq, and too loose for any simulation to test.
LEFT_TO_THE_PROOF = {"Corollary 3.3"}
HEADER = (
    "statement",
    "held",
    "vacuous",
    "violated",
    "tightest",
    "held in its thinnest part",
    "held at the paper's constants",
    "held/vacuous/violated, by kind of evidence",
)


def rows(evidence: Evidence) -> list[tuple[str, ...]]:
    """One row for each statement: the deterministic ones, then those about probability."""
    return [_row(evidence, statement) for statement in (*JUDGED, *PROBABILISTIC)]


def as_text(evidence: Evidence) -> list[str]:
    """The table as aligned lines."""
    header = (*HEADER[:5], "thinnest", "at paper's", HEADER[-1])
    table = [header, *rows(evidence)]
    widths = [max(len(row[column]) for row in table) for column in range(len(header) - 1)]
    return [_aligned(row, widths) for row in table]


def as_markdown(evidence: Evidence, profile: str) -> str:
    """The table as a page."""
    lines = [HEADER, ("---", *["--:"] * (len(HEADER) - 2), "---"), *rows(evidence)]
    return "\n".join(
        [
            "# Evidence",
            "",
            f"Written by `pytest verify --profile {profile}`. {headline(evidence)}",
            "",
            *("| " + " | ".join(line) + " |" for line in lines),
            "",
        ]
    )


def headline(evidence: Evidence) -> str:
    """The table in two sentences."""
    counts = [evidence.select(statement=statement) for statement in JUDGED]
    measured = [name for name in PROBABILISTIC if name not in LEFT_TO_THE_PROOF]
    untested = [name for name in measured if not evidence.select(statement=name).held]
    return (
        f"The {len(JUDGED)} deterministic statements have {sum(c.held for c in counts):,} held, "
        f"{sum(c.vacuous for c in counts):,} vacuous and {sum(c.violated for c in counts):,} "
        f"violated cases. Measured statements about probability with no held case: "
        f"{', '.join(untested) or 'none'}."
    )


def _row(evidence: Evidence, statement: str) -> tuple[str, ...]:
    count = evidence.select(statement=statement)
    kinds = sorted({key.kind for key in evidence.counts if key.statement == statement})
    by_kind = [f"{k} {_triple(evidence.select(statement=statement, kind=k))}" for k in kinds]
    at_paper = evidence.select(statement=statement, paper_constants=True).held
    return (
        statement,
        f"{count.held:,}",
        f"{count.vacuous:,}",
        f"{count.violated:,}",
        "" if count.ratio is None else f"{count.ratio:.3g}",
        _thinnest_part(evidence, statement),
        f"{at_paper:,}" if at_paper else "",
        "; ".join(by_kind) or ("proved in Coq" if statement in LEFT_TO_THE_PROOF else "untested"),
    )


def _thinnest_part(evidence: Evidence, statement: str) -> str:
    held = [
        evidence.select(statement=statement, part=check.part).held
        for check in CHECKS
        if check.statement == statement and check.part
        if (statement, check.part) not in TRUE_BY_DEFINITION
    ]
    return f"{min(held):,}" if held else ""


def _triple(count: Count) -> str:
    return f"{count.held:,}/{count.vacuous:,}/{count.violated:,}"


def _aligned(row: Sequence[str], widths: Sequence[int]) -> str:
    numbers = [cell.rjust(width) for cell, width in zip(row[1:-1], widths[1:], strict=True)]
    return "  ".join([row[0].ljust(widths[0]), *numbers, row[-1]])
