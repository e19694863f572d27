"""The method paper."""

from typing import NoReturn

from sohlob_ref._errors import InputError


def estimate(*_: object) -> NoReturn:
    """Refuse."""
    raise InputError("the method paper needs sohlob_ref.estimators")


predictors = estimate
