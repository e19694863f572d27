"""The counterexamples of spec/errata.md. Private: run them with `sohlob errata`."""

from sohlob_ref.errata._common import Counterexample as Counterexample
from sohlob_ref.errata._every_erratum import ERRATA as ERRATA
