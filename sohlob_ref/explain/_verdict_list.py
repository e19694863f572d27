"""The statements that apply to one step, with their verdicts, as HTML."""

from collections import defaultdict
from collections.abc import Sequence
from html import escape

from sohlob_ref.invariants import JUDGED, Finding, Verdict, witness_lines

_MARKS = {Verdict.VIOLATED: "✗", Verdict.HELD: "✓", Verdict.VACUOUS: "○"}  # Gravest first.


def verdict_list(findings: Sequence[Finding], first_violation: Finding | None) -> str:
    """One item for each statement. It opens to show its parts, and is open if it is violated."""
    by_statement: dict[str, list[Finding]] = defaultdict(list)
    for finding in sorted(findings, key=lambda each: each.part):
        by_statement[finding.statement].append(finding)
    items = [_item(by_statement[name], first_violation) for name in JUDGED if name in by_statement]
    return f'<ul class="verdicts">{"".join(items)}</ul>' if items else ""


def badge(verdict: Verdict) -> str:
    """A verdict as a symbol and a word."""
    return f'<span class="badge {verdict}">{_MARKS[verdict]} {verdict}</span>'


def _item(findings: list[Finding], first_violation: Finding | None) -> str:
    name = findings[0].statement
    verdict = next(each for each in _MARKS if any(f.verdict is each for f in findings))
    anchor = ' id="first-violation"' if any(f is first_violation for f in findings) else ""
    opened = " open" if verdict is Verdict.VIOLATED else ""
    ratios = [finding.ratio for finding in findings if finding.ratio is not None]
    tightness = f" <small>(at {max(ratios):.2g} of its bound)</small>" if ratios else ""
    return (
        f"<li{anchor}><details{opened}><summary>{badge(verdict)} <b>{name}</b> {JUDGED[name]}"
        f"{tightness}</summary><ul>{''.join(map(_part, findings))}</ul></details></li>"
    )


def _part(finding: Finding) -> str:
    words = [finding.detail] if finding.detail else []
    if finding.ratio is not None:
        words.append(f"left side over right: {finding.ratio:.2g}")
    words += witness_lines(finding.witnesses)
    part = f"<i>{escape(finding.part)}</i> " if finding.part else ""
    return f"<li>{badge(finding.verdict)} {part}{escape('; '.join(words))}</li>"
