"""Traces as versioned JSON. spec/trace.md defines the format."""

import json
import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

from sohlob_ref._errors import InputError
from sohlob_ref._files import write_text
from sohlob_ref.invariants._trace import Envelope, Round, Step, Trace
from sohlob_ref.invariants._trace_reader import FORMAT, VERSION, trace_from_json
from sohlob_ref.model import Truth


def save_trace(trace: Trace, path: str | os.PathLike[str]) -> None:
    """Write a trace as JSON, with its truth if it has one."""
    write_text(path, json.dumps(trace_to_json(trace), separators=(",", ":")) + "\n")


def load_trace(path: str | os.PathLike[str]) -> Trace:
    """Read a trace that `save_trace`, or another implementation, wrote."""
    try:
        return trace_from_json(json.loads(Path(path).read_bytes(), parse_float=_number))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not JSON in UTF-8, UTF-16 or UTF-32: {error}") from None


def trace_to_json(trace: Trace) -> dict[str, Any]:
    """A trace as plain data."""
    return {
        "format": FORMAT,
        "version": VERSION,
        "n": trace.n,
        "d": trace.d,
        "levels": [asdict(level) for level in trace.levels],
        "constants": asdict(trace.constants),
        "reading": trace.reading,
        "samples": {str(index): Y.tolist() for index, Y in sorted(trace.samples.items())},
        "rounds": [_round(each) for each in trace.rounds],
        "pi": None if trace.pi is None else trace.pi.tolist(),
        "truth": None if trace.truth is None else _truth(trace.truth),
    }


def _number(text: str) -> float:
    """Some languages write the index 2 as 2.0."""
    value = float(text)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def _truth(truth: Truth) -> dict[str, Any]:
    return {"M": truth.M.tolist(), "pi": truth.pi.tolist(), "eta": truth.eta.tolist()}


def _round(round_: Round) -> dict[str, Any]:
    return {
        "steps": [_step(step) for step in round_.steps],
        "partition": [E.tolist() for E in round_.partition],
        "active": [bool(flag) for flag in round_.v],
    }


def _step(step: Step) -> dict[str, Any]:
    return {
        "set": step.t,
        "envelopes": [_envelope(found) for found in step.envelopes],
        "trisection": step.trisection and [part.tolist() for part in step.trisection],
    }


def _envelope(found: Envelope) -> dict[str, Any]:
    scan = found.scan and {
        "column_sample": found.scan.column_sample,
        "row_sample": found.scan.row_sample,
        "edges": found.scan.edges.tolist(),
    }
    return {"level": found.l, "columns": found.Q.tolist(), "sample": found.sample, "scan": scan}
