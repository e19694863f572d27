"""Something to paste that shows a violation again."""

import os
import shlex
import tempfile

from sohlob_ref.invariants._trace import Trace
from sohlob_ref.invariants._trace_json import save_trace, trace_to_json

_LONGEST_SNIPPET = 4000


def reproduction_of(trace: Trace) -> str:
    """A self-contained snippet for a short trace; for a long one, a command on a saved copy."""
    if trace.n * trace.d < _LONGEST_SNIPPET:
        document = trace_to_json(trace)
        if len(repr(document)) < _LONGEST_SNIPPET:
            return (
                "from sohlob_ref.invariants import judge, trace_from_json\n"
                f"print(judge(trace_from_json({document!r})))"
            )
    try:
        handle, path = tempfile.mkstemp(prefix="sohlob-trace-", suffix=".json")
        os.close(handle)
        save_trace(trace, path)
    except OSError:
        return 'save_trace(report.trace, "run.json")  # then: sohlob check --trace run.json'
    return f"sohlob check --trace {shlex.quote(path)}"
