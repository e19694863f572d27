"""The errors that a user can mend. The command line prints them in one line and exits 2."""

import importlib
from types import ModuleType


class InputError(ValueError):
    """An argument or a file cannot be used. The message names the cause."""


class MissingExtraError(ImportError):
    """An optional dependency is not installed. The message names the extra that brings it."""


def require(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say which extra installs it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise MissingExtraError(
            f"{module} is not installed; it comes with the extra '{extra}' "
            f'(in a checkout: pip install ".[{extra}]")'
        ) from None
