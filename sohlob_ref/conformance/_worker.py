"""The process that holds a Python candidate.

A request is a pickled routine and its inputs. A reply is a line of base64: the pickled answer or
problem, or the reason why the candidate cannot be used at all.
"""

import base64
import contextlib
import os
import pickle
import sys
from collections.abc import Callable
from typing import IO, Any

from sohlob_ref._errors import InputError, MissingExtraError
from sohlob_ref.conformance._call import call
from sohlob_ref.conformance._cases import Case
from sohlob_ref.conformance._target import load


def serve(candidate: Callable[..., Any] | str) -> None:
    """Answer until the requests end. What the candidate prints goes to standard error."""
    with open(os.dup(0), "rb") as requests, open(os.dup(1), "wb") as replies:
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        sys.stdout = sys.stderr = os.fdopen(2, "w", 1, errors="backslashreplace", closefd=False)
        try:
            function = load(candidate) if isinstance(candidate, str) else candidate
            with contextlib.suppress(EOFError):
                while True:
                    _reply(call(function, Case("", *pickle.load(requests))), replies)
        except (InputError, MissingExtraError) as error:
            _reply(str(error), replies)


def _reply(outcome: object, replies: IO[bytes]) -> None:
    replies.write(base64.b64encode(pickle.dumps(outcome)) + b"\n")
    replies.flush()
