"""Every erratum of spec/errata.md: its title, and its counterexample if one can be run."""

from collections.abc import Callable

from sohlob_ref.errata import _estimators, _printed_bounds, _pseudocode
from sohlob_ref.errata._common import Counterexample

ERRATA: dict[int, tuple[str, Callable[[], Counterexample] | None]] = {
    1: ("GraphTrisect cannot split two equal halves", _pseudocode.even_sets),
    2: ("Envelope takes the wrong lower neighbour", _pseudocode.lower_neighbour),
    3: ("Envelope's right margin uses the wrong size", _pseudocode.right_margin),
    4: ("ScanAndUpdate scans other sets than the proofs", _pseudocode.scanned_family),
    5: ("With several levels, h is not defined", _pseudocode.several_levels),
    6: ("Off the good event, O and I can overlap", _pseudocode.off_the_good_event),
    7: ("Theorem 3.2 needs shifted levels", _estimators.shifted_levels),
    8: ("The final classifier inverts its permutations", _estimators.inverse_ranks),
    9: ("Misprints in definitions", _printed_bounds.definitions),
    10: ("Lemma B.3 loses a square", _printed_bounds.missing_square),
    11: ("Lemma B.10 leaves out the root", _printed_bounds.unsplit_root),
    12: ("Both Frobenius bounds are four times too small", _printed_bounds.frobenius_bounds),
    13: ("The constants of the lower bound", _printed_bounds.lower_bound_constants),
    14: ("The stated running time", _pseudocode.complexity),
    15: ("Noisy sorting needs an SST matrix and reversed columns", _estimators.general_class),
    16: ("Proposition 5.1 needs a limit on the effort", _estimators.single_row),
    17: ("Slips in the proofs", _printed_bounds.chernoff_step),
    18: ("The definitions of SST", _estimators.definitions_of_sst),
    19: ("The power of the logarithm in noisy sorting", None),
    20: ("The estimator for several values is left open", None),
    21: ("The relevant columns in noisy sorting", _estimators.relevant_opponents),
    22: ("Two cases that the proofs pass over", None),
    23: ("A strict inequality in the proof of Lemma B.8", _printed_bounds.no_worse_row),
    24: ("Three gaps in the proof of Lemma B.3", None),
    25: ("Sets that a level leaves alone", None),
    26: ("The lower bound says nothing about tournaments", _estimators.hard_tournaments),
}
