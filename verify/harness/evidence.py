"""Counts of held, vacuous and violated cases, gathered test by test and then merged."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from sohlob_ref.invariants import JUDGED, Report
from sohlob_ref.invariants._catalogue import PROBABILISTIC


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


class Evidence:
    """What one test, or the whole suite, has shown."""

    def __init__(self, kind: str = "") -> None:
        self.kind = kind
        self.counts: dict[Key, Count] = {}
        self.measurements: dict[str, Any] = {}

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
        """Count every finding of a checked run."""
        for finding in report.findings:
            key = Key(finding.statement, finding.part, self.kind, paper_constants)
            self._merge(key, Count(**{finding.verdict.value: 1}, ratio=finding.ratio))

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
            "counts": [key._asdict() | asdict(self.counts[key]) for key in sorted(self.counts)],
            "measurements": dict(sorted(self.measurements.items())),
        }

    def dumps(self) -> str:
        """The same as text, which can cross from an xdist worker."""
        return json.dumps(self.to_json(), allow_nan=False, default=lambda value: value.tolist())

    def absorb(self, document: dict[str, Any]) -> None:
        """Add what `to_json` gave."""
        for row in document["counts"]:
            key = Key(*(row[name] for name in Key._fields))
            self._merge(key, Count(row["held"], row["vacuous"], row["violated"], row["ratio"]))
        self.measurements |= document["measurements"]

    def _merge(self, key: Key, count: Count) -> None:
        self.counts[key] = total([self.counts.get(key, Count()), count])
