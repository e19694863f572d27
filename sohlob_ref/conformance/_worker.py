"""The process that holds a Python candidate: one request a line in, one reply a line out."""

import json
import os
import sys
from collections.abc import Callable
from typing import Any

from sohlob_ref._errors import InputError, MissingExtraError
from sohlob_ref.conformance._answers import Problem
from sohlob_ref.conformance._call import call
from sohlob_ref.conformance._cases import Case, inputs_from_json
from sohlob_ref.conformance._target import load


def serve(candidate: Callable[..., Any] | str) -> None:
    """Answer until the requests end. What the candidate prints goes to standard error."""
    with open(os.dup(0), "rb") as requests, open(os.dup(1), "w", buffering=1) as replies:
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        sys.stdout = sys.stderr = os.fdopen(2, "w", 1, errors="backslashreplace", closefd=False)
        try:
            function = load(candidate) if isinstance(candidate, str) else candidate
        except InputError as error:
            print(json.dumps({"unusable": str(error)}), file=replies)
            return
        for line in requests:
            print(json.dumps(_reply(function, json.loads(line))), file=replies)


def _reply(function: Callable[..., Any], request: dict[str, Any]) -> dict[str, Any]:
    routine = request["routine"]
    try:
        outcome = call(function, Case("", routine, inputs_from_json(routine, request)))
    except MissingExtraError as error:
        return {"unusable": str(error)}
    if isinstance(outcome, Problem):
        return {"verdict": outcome.verdict, "message": outcome.message}
    return {"answer": outcome}
