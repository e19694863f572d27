"""A literal, checked reference for SoHLoB (Graf, Carpentier and Verzelen, arXiv:2408.15356)."""

from sohlob_ref._errors import InputError, MissingExtraError
from sohlob_ref.algorithms import Run, sohlob
from sohlob_ref.fitting import FitResult, fit, fit_games
from sohlob_ref.invariants import check, checking
from sohlob_ref.model import Constants, Level, Truth

__all__ = [
    "Constants",
    "FitResult",
    "InputError",
    "Level",
    "MissingExtraError",
    "Run",
    "Truth",
    "check",
    "checking",
    "fit",
    "fit_games",
    "sohlob",
]
