"""Judge every statement of the paper on a run: held, vacuous or violated."""

from sohlob_ref.invariants._catalogue import JUDGED as JUDGED
from sohlob_ref.invariants._checker import Checker
from sohlob_ref.invariants._conclusions import (
    edges_are_true as edges_are_true,
    loss_covers_both_sides as loss_covers_both_sides,
    unless_idle as unless_idle,
)
from sohlob_ref.invariants._definitions import (
    at_the_median as at_the_median,
    median_row as median_row,
    size_unit as size_unit,
)
from sohlob_ref.invariants._final_scenes import LossScene as LossScene, RunScene as RunScene
from sohlob_ref.invariants._judge import Judge as Judge, judge, judge_estimates
from sohlob_ref.invariants._recorder import Recorder as Recorder
from sohlob_ref.invariants._registry import (
    Checks as Checks,
    each_estimates as each_estimates,
    each_loss as each_loss,
    each_run as each_run,
)
from sohlob_ref.invariants._report import InvariantViolation, Report
from sohlob_ref.invariants._scenes import (
    EnvelopesScene as EnvelopesScene,
    RoundScene as RoundScene,
    ScanScene as ScanScene,
    Scene as Scene,
    SplitScene as SplitScene,
)
from sohlob_ref.invariants._switches import check, checking, watched_by as watched_by
from sohlob_ref.invariants._tally import Tally
from sohlob_ref.invariants._text import (
    table as table,
    totals as totals,
    witness_lines as witness_lines,
)
from sohlob_ref.invariants._trace import Envelope, Round, Scan, Step, Trace
from sohlob_ref.invariants._trace_json import load_trace, save_trace, trace_to_json
from sohlob_ref.invariants._trace_reader import trace_from_json
from sohlob_ref.invariants._verdicts import (
    ROUNDING as ROUNDING,
    Concentration,
    Finding,
    Outcome as Outcome,
    Place,
    Verdict,
    at_most as at_most,
    held as held,
    violated as violated,
)

__all__ = [
    "Checker",
    "Concentration",
    "Envelope",
    "Finding",
    "InvariantViolation",
    "Place",
    "Report",
    "Round",
    "Scan",
    "Step",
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
