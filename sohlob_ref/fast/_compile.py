"""The one place that touches numba. Importing it without numba names the missing extra."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from sohlob_ref._errors import require

numba = require("numba", "fast")

Function = TypeVar("Function", bound=Callable[..., Any])

# These let loops that take a maximum use vector instructions. None of them reorders a sum.
_ASSUMPTIONS = {"nnan", "nsz"}


def compiled(function: Function) -> Function:
    """Compile on first use, release the GIL, and keep the machine code on disk if possible."""
    options = {"nogil": True, "fastmath": _ASSUMPTIONS, "error_model": "numpy"}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # No cache folder can be written.
        return cast(Function, numba.njit(**options)(function))


def thread_limit() -> int:
    """The cores that this process may use, or NUMBA_NUM_THREADS if it is set."""
    return int(numba.config.NUMBA_NUM_THREADS)
