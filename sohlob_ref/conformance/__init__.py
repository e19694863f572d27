"""Test another implementation against the reference. It needs NumPy alone."""

from sohlob_ref.conformance._candidates import FIRST_CALL as FIRST_CALL
from sohlob_ref.conformance._cases import ARGUMENTS as ARGUMENTS, VERSION as VERSION
from sohlob_ref.conformance._climb import CLIMB as CLIMB, PATIENCE as PATIENCE
from sohlob_ref.conformance._conform import (
    GRADES as GRADES,
    TIMEOUT as TIMEOUT,
    Function,
    assert_conforms,
    conform,
)
from sohlob_ref.conformance._reach import Reach
from sohlob_ref.conformance._report import ConformanceReport, Failure
from sohlob_ref.conformance._rung_cases import rung_as_vectors as rung_as_vectors
from sohlob_ref.conformance._vectors import FILES as FILES, packaged as packaged

__all__ = ["ConformanceReport", "Failure", "Function", "Reach", "assert_conforms", "conform"]
