"""The fast engine passes `sohlob conform`. tests/conformance grades the median variant."""

from sohlob_ref import fast
from sohlob_ref.conformance import assert_conforms, conform


def test_the_fast_engine_passes_the_exact_grade():
    assert assert_conforms("sohlob_ref.fast:candidate", timeout=60, climb=0).passed


def test_the_median_variant_is_another_algorithm():
    assert not conform(fast.median_candidate, cases=0, isolate=False).passed
