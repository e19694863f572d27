"""A literal, checked reference for SoHLoB (Graf, Carpentier and Verzelen, arXiv:2408.15356)."""

from sohlob_ref._errors import InputError, MissingExtraError
from sohlob_ref.algorithms import Run, sohlob
from sohlob_ref.model import Constants, Level, Truth

__all__ = ["Constants", "InputError", "Level", "MissingExtraError", "Run", "Truth", "sohlob"]
