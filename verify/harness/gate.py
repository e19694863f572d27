"""The rule against empty passes."""

from sohlob_ref.invariants import JUDGED
from sohlob_ref.invariants._catalogue import CHECKS
from verify.harness.evidence import Evidence
from verify.harness.statements import (
    TRUE_BY_DEFINITION,
)

LEAST_HELD = 100


def shortfalls(evidence: Evidence) -> list[str]:
    """Each part of a deterministic statement that has too few cases that could have failed."""
    lines = []
    for check in CHECKS:
        held = evidence.select(statement=check.statement, part=check.part).held
        if held < LEAST_HELD and (check.statement, check.part) not in TRUE_BY_DEFINITION:
            name = f"{check.statement} ({check.part})" if check.part else check.statement
            lines.append(f"{name} has {held} held cases, and needs {LEAST_HELD}")
    return lines


def violations(evidence: Evidence) -> list[str]:
    """Each deterministic statement that was ever violated, even if its test went on to pass."""
    counts = {statement: evidence.select(statement=statement).violated for statement in JUDGED}
    return [f"{statement} was violated {n} times" for statement, n in counts.items() if n]
