"""Split the text of `--command` into a program and its arguments."""

import os
import re
import shlex
from collections.abc import Sequence

from sohlob_ref._errors import InputError

_QUOTED_OR_ESCAPED = re.compile(r"""'[^']*'|"(?:\\.|[^"\\])*"|\\(.)""", re.DOTALL)


def words_of(command: str | Sequence[str]) -> list[str]:
    """Quotes group words as in a POSIX shell, and the backslashes of a Windows path stay."""
    try:
        words = _split(command) if isinstance(command, str) else [*map(str, command)]
    except ValueError as error:
        raise InputError(f"cannot split the command {command!r}: {error}") from None
    if not words:
        raise InputError("the command is empty")
    return words


def _split(command: str) -> list[str]:
    if os.name != "nt":
        return shlex.split(_QUOTED_OR_ESCAPED.sub(_doubled_before_a_name, command))
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split, lexer.commenters, lexer.escape = True, "", ""
    lexer.quotes = '"' if re.search(r"(?<!\S)'", command) is None else "\"'"  # As in O'Brien.
    return list(lexer)


def _doubled_before_a_name(match: re.Match[str]) -> str:
    """No letter, digit or dot needs escaping, so a backslash before one belongs to a path."""
    return "\\" + match[0] if match[1] and re.match(r"[\w.]", match[1]) else match[0]
