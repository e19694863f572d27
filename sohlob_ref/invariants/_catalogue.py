"""The statements that a run is judged on, and their checks, in the order of a report."""

import re
from typing import Any

from sohlob_ref.invariants import (
    _checks as _checks,  # Registers the checks.
    _registry as registry,
)

REPLAY = "Replay"
_ON_FORM = ["Structure", REPLAY]
_REGISTERED: list[registry.Check[Any]] = [check for checks in registry.KINDS for check in checks]


def _statement_order(statement: str) -> tuple[int, str, int]:
    """The paper's statements by their numbers, then the others, and last those on a run's form."""
    if numbered := re.fullmatch(r"\w+ (?P<appendix>[A-Z]\.|)(?P<number>\d+)", statement):
        return 0, numbered["appendix"], int(numbered["number"])
    return (2, "", _ON_FORM.index(statement)) if statement in _ON_FORM else (1, "", 0)


_STATEMENTS = sorted(dict.fromkeys(each.statement for each in _REGISTERED), key=_statement_order)


def _check_order(check: registry.Check[Any]) -> tuple[int, bool, str]:
    """By statement; numbered parts by their numbers, then named ones as they were registered."""
    is_named = check.part[:1].isalpha()
    return _STATEMENTS.index(check.statement), is_named, "" if is_named else check.part


JUDGED = {statement: registry.SUMMARIES[statement] for statement in _STATEMENTS}
"""Each statement, with what it says."""

CHECKS = sorted(_REGISTERED, key=_check_order)
