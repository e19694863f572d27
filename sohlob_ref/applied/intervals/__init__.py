"""Simultaneous rank intervals, as spec/rank-intervals.md defines and proves them. Private."""

from sohlob_ref.applied.intervals._conflict import Link as Link
from sohlob_ref.applied.intervals._order import ProvedOrder as ProvedOrder
from sohlob_ref.applied.intervals._prove import (
    MAX_CELLS as MAX_CELLS,
    MAX_ROWS as MAX_ROWS,
    Findings as Findings,
    prove_order as prove_order,
)
