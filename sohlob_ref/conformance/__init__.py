"""Test another implementation against the reference. It needs NumPy alone."""

from sohlob_ref.conformance._conform import assert_conforms, conform
from sohlob_ref.conformance._report import ConformanceReport, Failure

__all__ = ["ConformanceReport", "Failure", "assert_conforms", "conform"]
