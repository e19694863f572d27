"""The cases and the distinct runs behind each statement, gathered test by test and then merged."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from sohlob_ref.invariants import JUDGED, Report
from sohlob_ref.invariants._catalogue import CHECKS
from verify.harness.statements import (
    PROBABILISTIC,
)

ANY_PART, AT_PAPER = "any part", "any part, at the paper's constants"
"""What runs are counted for, besides each part of a statement."""

_COUNTED = [(check.statement, check.part) for check in CHECKS]
_COUNTED += [(statement, part) for statement in JUDGED for part in (ANY_PART, AT_PAPER)]
_BITS = {key: 1 << place for place, key in enumerate(_COUNTED)}


class Key(NamedTuple):
    """What a count is about."""

    statement: str
    part: str
    kind: str
    paper_constants: bool


@dataclass(frozen=True)
class Count:
    """Cases by verdict, and the tightest ratio among them."""

    held: int = 0
    vacuous: int = 0
    violated: int = 0
    ratio: float | None = None


def total(counts: Iterable[Count]) -> Count:
    """Several counts as one."""
    counts = list(counts)
    return Count(
        held=sum(count.held for count in counts),
        vacuous=sum(count.vacuous for count in counts),
        violated=sum(count.violated for count in counts),
        ratio=max((count.ratio for count in counts if count.ratio is not None), default=None),
    )


def digest(report: Report) -> str:
    """What tells one run from another: its inputs and its truth, or on sums its noise."""
    if (trace := report.trace) is None:
        parts = [repr(report.events).encode()]
    else:
        truth = [trace.truth.M, trace.truth.pi] if trace.truth else []
        parts = [repr((trace.n, trace.d, list(trace.levels), trace.constants)).encode()]
        parts += [x.tobytes() for x in (*(Y for _, Y in sorted(trace.samples.items())), *truth)]
    return hashlib.sha256(b"".join(parts)).hexdigest()[:16]


class Evidence:
    """What one test, or the whole suite, has shown."""

    def __init__(self, kind: str = "") -> None:
        self.kind = kind
        self.counts: dict[Key, Count] = {}
        self.measurements: dict[str, Any] = {}
        self._held_in: dict[str, int] = {}  # For the digest of each run, a bit for what it held.
        self._stored_runs: dict[str, Any] | None = None

    def add(
        self,
        statement: str,
        *,
        part: str = "",
        held: int = 0,
        vacuous: int = 0,
        violated: int = 0,
        ratio: float | None = None,
        paper_constants: bool = False,
    ) -> None:
        """Count cases of a statement, or of one of its parts as the checker names them."""
        if statement not in JUDGED and statement not in PROBABILISTIC:
            raise KeyError(f"{statement!r} is not a statement of the catalogue")
        tightest = None if ratio is None else float(ratio)
        count = Count(int(held), int(vacuous), int(violated), tightest)
        self._merge(Key(statement, part, self.kind, paper_constants), count)

    def add_report(self, report: Report, *, paper_constants: bool = False) -> None:
        """Count every finding of a report, and its run if it is about one."""
        for finding in report.findings:
            key = Key(finding.statement, finding.part, self.kind, paper_constants)
            self._merge(key, Count(**{finding.verdict.value: 1}, ratio=finding.ratio))

        if report.trace or report.events:
            held = {(f.statement, f.part) for f in report.findings if f.verdict == "held"}
            wholes = (ANY_PART, AT_PAPER) if paper_constants else (ANY_PART,)
            held |= {(statement, whole) for statement, _ in held for whole in wholes}
            self._add_run(digest(report), sum(_BITS[key] for key in held))

    def runs(self) -> dict[str, Any] | None:
        """How many distinct runs there were, and in how many each part was held at least once.

        It is None for evidence from a file that has no such counts.
        """
        if not self._held_in:
            return self._stored_runs
        alike, held = Counter(self._held_in.values()), {statement: {} for statement in JUDGED}
        for (statement, part), bit in _BITS.items():
            held[statement][part] = sum(count for bits, count in alike.items() if bits & bit)
        return {"total": len(self._held_in), "held": held}

    def measure(self, name: str, value: Any) -> None:
        """Keep a JSON value with the results of the run."""
        self.measurements[name] = value

    def select(self, **wanted: object) -> Count:
        """The total over the keys with these fields."""
        return total(
            count
            for key, count in self.counts.items()
            if all(getattr(key, name) == value for name, value in wanted.items())
        )

    def to_json(self) -> dict[str, Any]:
        """The counts and measurements as plain data, in a fixed order."""
        return {
            "runs": self.runs(),
            "counts": [key._asdict() | asdict(self.counts[key]) for key in sorted(self.counts)],
            "measurements": dict(sorted(self.measurements.items())),
        }

    def dumps(self) -> str:
        """The same with each run's digest, as text, which can cross from an xdist worker."""
        document = self.to_json() | {"runs": None, "digests": self._held_in}
        return json.dumps(document, allow_nan=False, default=lambda value: value.tolist())

    def absorb(self, document: dict[str, Any]) -> None:
        """Add what `dumps` gave, or open a stored file."""
        for row in document["counts"]:
            key = Key(*(row[name] for name in Key._fields))
            self._merge(key, Count(row["held"], row["vacuous"], row["violated"], row["ratio"]))
        self.measurements |= document["measurements"]
        self._stored_runs = document.get("runs")
        for run, bits in document.get("digests", {}).items():
            self._add_run(run, bits)

    def _add_run(self, run: str, bits: int) -> None:
        self._held_in[run] = self._held_in.get(run, 0) | bits

    def _merge(self, key: Key, count: Count) -> None:
        self.counts[key] = total([self.counts.get(key, Count()), count])
