"""Who observes a run besides its caller: a `checking` block, or else SOHLOB_CHECK's checker."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from sohlob_ref._errors import InputError
from sohlob_ref.algorithms._events import Event, Observer, ignore

_ON, _OFF = ("1", "true", "yes", "on"), ("", "0", "false", "no", "off")


def _from_environment() -> Observer | None:
    setting = os.environ.get("SOHLOB_CHECK", "")
    if setting.strip().lower() in _OFF:
        return None
    if setting.strip().lower() not in _ON:
        raise InputError(f"SOHLOB_CHECK must be 1 or 0, not {setting!r}")
    from sohlob_ref.invariants import Checker  # The one import that points away from the core.

    return Checker(strict=True)


_watcher: ContextVar[Callable[[], Observer | None]] = ContextVar(
    "watcher", default=_from_environment
)


@contextmanager
def watched_by(watcher: Callable[[], Observer | None]) -> Iterator[None]:
    """Ask `watcher` for an observer of each run, in place of the variable and any outer block."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def with_watchers(observer: Observer | None) -> Observer:
    """One observer that tells the caller's and then the watcher's; `ignore` if there is neither."""
    listening = [each for each in (observer, _watcher.get()()) if each is not None]

    def tell_all(event: Event) -> None:
        for each in listening:
            each(event)

    return tell_all if listening else ignore
