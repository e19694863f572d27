"""Counts of verdicts, by statement and by part."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sohlob_ref.invariants._catalogue import CHECKS, JUDGED
from sohlob_ref.invariants._verdicts import Finding, Verdict


@dataclass(frozen=True)
class Tally:
    """How often a statement, or a part of one, was held, vacuous and violated.

    `ratio` is the tightest left side over right side seen, and `note` the commonest reason for
    testing nothing. A statement's counts are the sums of those of its `parts`. Its ratio is against
    the paper's constants, and leaves out the parts with sharper ones.
    """

    id: str
    held: int
    vacuous: int
    violated: int
    ratio: float | None
    checkable: bool
    note: str
    parts: Sequence["Tally"] = ()

    @property
    def verdict(self) -> str:
        """The first that applies of "violated", "held", "vacuous" and "not checkable"."""
        if self.violated or self.held:
            return Verdict.VIOLATED.value if self.violated else Verdict.HELD.value
        return Verdict.VACUOUS.value if self.checkable else "not checkable"


def is_sharper(part: str) -> bool:
    """Whether a part repeats its statement with a smaller constant than the paper's."""
    return part.startswith("sharper")


def tally(
    findings: Sequence[Finding], not_checkable: Mapping[tuple[str, str], str]
) -> dict[str, Tally]:
    """One tally for each judged statement, in the catalogue's order."""
    by_part: dict[tuple[str, str], list[Finding]] = defaultdict(list)
    for finding in findings:
        by_part[finding.statement, finding.part].append(finding)

    tallies = {}
    for statement in JUDGED:
        keys = [(statement, check.part) for check in CHECKS if check.statement == statement]
        parts = [_count(key[1], by_part[key], not_checkable.get(key)) for key in keys]
        obstacle = None if any(part.checkable for part in parts) else parts[0].note
        own = [finding for key in keys for finding in by_part[key]]
        tallies[statement] = _count(statement, own, obstacle, parts if len(parts) > 1 else ())
    return tallies


def _count(
    name: str, findings: Sequence[Finding], obstacle: str | None, parts: Sequence[Tally] = ()
) -> Tally:
    verdicts = Counter(finding.verdict for finding in findings)
    reasons = Counter(each.detail for each in findings if each.verdict is Verdict.VACUOUS)
    commonest = max(reasons, key=reasons.__getitem__, default="" if findings else "it never arose")
    as_stated = [each for each in findings if not (parts and is_sharper(each.part))]
    return Tally(
        id=name,
        held=verdicts[Verdict.HELD],
        vacuous=verdicts[Verdict.VACUOUS],
        violated=verdicts[Verdict.VIOLATED],
        ratio=max((each.ratio for each in as_stated if each.ratio is not None), default=None),
        checkable=obstacle is None,
        note=obstacle or commonest,
        parts=parts,
    )
