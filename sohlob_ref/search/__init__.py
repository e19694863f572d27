"""Search for inputs on which a variant, an engine or a conjecture breaks a statement."""

from sohlob_ref._progress import Progress
from sohlob_ref.search._schedule import assert_verified, verify
from sohlob_ref.search._search import Search as Search, digest as digest
from sohlob_ref.search._search_report import Counterexample, SearchReport
from sohlob_ref.search._small_cases import small_cases as small_cases
from sohlob_ref.search._subject import Subject as Subject

__all__ = ["Counterexample", "Progress", "SearchReport", "assert_verified", "verify"]
