"""Run and judge Algorithm 1 on millions of rows, from sums alone. No cell is ever formed."""

from sohlob_ref._progress import Progress
from sohlob_ref.aggregate._contest import hard_for_means, row_loss_of_means, row_loss_of_sohlob
from sohlob_ref.aggregate._pieces import TooManySetsError as TooManySetsError
from sohlob_ref.aggregate._simulated_check import CheckedRun, check
from sohlob_ref.model import ClassMatrix

__all__ = [
    "CheckedRun",
    "ClassMatrix",
    "Progress",
    "check",
    "hard_for_means",
    "row_loss_of_means",
    "row_loss_of_sohlob",
]
