"""All the faulty implementations."""

from tests.conformance.faults.edits import faults
from tests.conformance.faults.envelope import ENVELOPES
from tests.conformance.faults.graph import TRISECT, UPDATE
from tests.conformance.faults.scan import SCAN_AND_UPDATE
from tests.conformance.faults.shortcuts import CACHES, PRUNING, REPEATS
from tests.conformance.faults.tree import TREE

FAULTS = TRISECT + UPDATE + SCAN_AND_UPDATE + ENVELOPES + TREE + CACHES + REPEATS + PRUNING

# Only a large case shows these, and large cases are generated instead of stored.
# fmt: off
OVERFLOWS = faults(
    "sohlob",
    ("degree-int8", "degrees are counted in signed bytes", "E].sum(axis=1)",
     "E].sum(axis=1, dtype=np.int8)"),
    ("degree-uint8", "degrees are counted in bytes", "E].sum(axis=0)",
     "E].sum(axis=0, dtype=np.uint8)"),
    ("rows-one-word", "only 64 rows fit in a row of the graph", "|= ahead",
     "|= ahead & (np.array(E) < 64)"),
    ("columns-one-word", "only 64 columns fit in a set", "list(columns)",
     "[j for j in columns if j < 64]"),
    ("columns-in-bytes", "columns are numbered in bytes", "dtype=int)",
     "dtype=int).astype(np.uint8)"),
)
# fmt: on
