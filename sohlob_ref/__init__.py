"""A literal, checked reference for SoHLoB (Graf, Carpentier and Verzelen, arXiv:2408.15356)."""

from sohlob_ref._errors import InputError, MissingExtraError

__all__ = ["InputError", "MissingExtraError"]
