"""Judge every statement of the paper on a run: held, vacuous or violated."""

from sohlob_ref.invariants._checker import Checker
from sohlob_ref.invariants._judge import judge, judge_estimates
from sohlob_ref.invariants._report import InvariantViolation, Report
from sohlob_ref.invariants._switches import check, checking
from sohlob_ref.invariants._tally import Tally
from sohlob_ref.invariants._trace import Trace
from sohlob_ref.invariants._trace_json import load_trace, save_trace, trace_to_json
from sohlob_ref.invariants._trace_reader import trace_from_json
from sohlob_ref.invariants._verdicts import Concentration, Finding, Place, Verdict

__all__ = [
    "Checker",
    "Concentration",
    "Finding",
    "InvariantViolation",
    "Place",
    "Report",
    "Tally",
    "Trace",
    "Verdict",
    "check",
    "checking",
    "judge",
    "judge_estimates",
    "load_trace",
    "save_trace",
    "trace_from_json",
    "trace_to_json",
]
