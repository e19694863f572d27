"""The counterexamples of spec/errata.md. Private: run them with `sohlob errata`."""

from sohlob_ref.errata._catalogue import ERRATA as ERRATA
from sohlob_ref.errata._common import Counterexample as Counterexample
