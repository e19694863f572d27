"""A program that reads requests from standard input until it ends (spec/vectors.md)."""

import contextlib
import itertools
import json
import os
import re
import shlex
import time
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from sohlob_ref._errors import InputError
from sohlob_ref.conformance._answers import Problem, read_results
from sohlob_ref.conformance._candidates import FIRST_CALL, hang
from sohlob_ref.conformance._cases import RESULTS, Answer, Case
from sohlob_ref.conformance._child import Child, ending
from sohlob_ref.conformance._exact import agrees

_BATCH = 25
_MOST_COPIES = 4
_MOST_OUTPUT = 2**26


class Program:
    """Input is always closed after the requests, so a program needs no loop and never flushes.

    It first gets one request, then two at once. If it answers both, it gets batches from then on.
    A batch that goes wrong is repeated case by case, to find the one at fault.
    """

    def __init__(self, command: str | Sequence[str], timeout: float) -> None:
        try:
            self.words = shlex.split(command) if isinstance(command, str) else [*map(str, command)]
        except ValueError as error:
            raise InputError(f"cannot split the command {command!r}: {error}") from None
        if not self.words:
            raise InputError("the command is empty")
        self._timeout, self._runs = timeout, 0
        self._copies = min(os.cpu_count() or 1, _MOST_COPIES)
        self.starts_for_each_case = True

    def answers(self, cases: Iterable[Case]) -> Iterator[tuple[Case, Answer | Problem]]:
        remaining = iter(cases)
        while batch := list(itertools.islice(remaining, self._batch_size())):
            is_known_not_to_loop = self.starts_for_each_case and self._runs > 1
            ask = self._side_by_side if is_known_not_to_loop else self._in_one_run
            yield from zip(batch, ask(batch), strict=True)

    def close(self) -> None:
        pass

    def _batch_size(self) -> int:
        if self._runs < 2:
            return self._runs + 1
        return self._copies if self.starts_for_each_case else _BATCH

    def _in_one_run(self, batch: list[Case]) -> Iterable[Answer | Problem]:
        outcomes = self._run(batch)
        if isinstance(outcomes, Problem):
            return [outcomes] if len(batch) == 1 else map(self._alone, batch)
        self.starts_for_each_case &= len(batch) == 1
        return outcomes

    def _side_by_side(self, batch: list[Case]) -> Iterator[Answer | Problem]:
        """Copies may disturb each other, through a file say, so a failure must also occur alone."""
        if len(batch) == 1 or batch[0].expected is None:
            yield from map(self._alone, batch)
            return
        with ThreadPoolExecutor(len(batch)) as pool:
            outcomes = list(pool.map(self._alone, batch))
        for case, outcome in zip(batch, outcomes, strict=True):
            is_right = not isinstance(outcome, Problem) and agrees(case, outcome)
            confirmed = outcome if is_right else self._alone(case)
            if not is_right:
                self._copies = 1
            yield confirmed

    def _alone(self, case: Case) -> Answer | Problem:
        outcomes = self._run([case])
        return outcomes if isinstance(outcomes, Problem) else outcomes[0]

    def _run(self, batch: list[Case]) -> list[Answer | Problem] | Problem:
        """An outcome for each case, or what went wrong with the process."""
        seconds = self._timeout * (FIRST_CALL if self._runs == 0 else 1)
        self._runs += 1
        child, deadline = Child.start(self.words), time.monotonic() + seconds
        try:
            child.send("".join(json.dumps(case.request()) + "\n" for case in batch), close=True)
            output = bytearray()
            while line := child.line(deadline):
                output += line
                if len(output) > _MOST_OUTPUT:
                    return Problem("nonsense", f"it printed over {_MOST_OUTPUT >> 20} MB")
            status = child.status(deadline)
        except TimeoutError:
            return hang(seconds)
        finally:
            log = child.stop()
        if status != 0:
            return Problem("crash", ending(status, log))
        return _outcomes(batch, output.decode("utf-8-sig", errors="replace"))


def _outcomes(batch: list[Case], output: str) -> list[Answer | Problem] | Problem:
    key = RESULTS[batch[0].routine][0]
    replies = [reply for reply in _objects(output) if key in reply]
    if len(replies) != len(batch):
        printed = repr(output.strip()[:200]) if output.strip() else "nothing"
        return Problem("nonsense", f'it must print one JSON object with "{key}", not {printed}')
    return [read_results(case, reply) for case, reply in zip(batch, replies, strict=True)]


def _objects(output: str) -> Iterator[dict[str, Any]]:
    """The JSON objects that start a line or follow each other. Other text is passed over."""
    decoder = json.JSONDecoder()
    for opening in re.finditer(r"(?:^|(?<=\}))[ \t]*\{", output, re.MULTILINE):
        with contextlib.suppress(ValueError, RecursionError):
            yield decoder.raw_decode(output, opening.end() - 1)[0]
