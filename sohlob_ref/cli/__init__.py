"""The `sohlob` command."""

from sohlob_ref.cli._main import main

__all__ = ["main"]
