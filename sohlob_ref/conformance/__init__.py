"""Test another implementation against the reference. It needs NumPy alone."""

from sohlob_ref.conformance._case import ARGUMENTS as ARGUMENTS, VERSION as VERSION
from sohlob_ref.conformance._climb import CLIMB as CLIMB, PATIENCE as PATIENCE
from sohlob_ref.conformance._conformance_report import ConformanceReport, Failure, Reach
from sohlob_ref.conformance._entry_points import (
    GRADES as GRADES,
    TIMEOUT as TIMEOUT,
    Function,
    assert_conforms,
    conform,
)
from sohlob_ref.conformance.cases import FILES as FILES, Input, packaged as packaged
from sohlob_ref.conformance.ladder import rung_as_vectors as rung_as_vectors
from sohlob_ref.conformance.runners import (
    FIRST_CALL as FIRST_CALL,
    import_lines as import_lines,
    load_object as load_object,
    name_of as name_of,
)

__all__ = [
    "ConformanceReport",
    "Failure",
    "Function",
    "Input",
    "Reach",
    "assert_conforms",
    "conform",
]
