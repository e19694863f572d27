"""Ways to spoil a correct run. Each edits a trace document, or breaks a definition."""

import numpy as np

from sohlob_ref.invariants import _definitions
from sohlob_ref.invariants._checks import _estimates
from sohlob_ref.invariants._run_facts import EstimateFacts


def _step(trace, k, index=0):
    return trace["rounds"][k - 1]["steps"][index]


def _envelope(trace, k, index=0):
    return _step(trace, k, index)["envelopes"][0]


def _first_round_only(trace, O, P, I):
    """Replace the root's trisection, and end the run there with π̂ following it."""
    del trace["rounds"][1:]
    _step(trace, 1)["trisection"] = [O, P, I]
    trace["rounds"][0].update(partition=[O, P, I], active=[False] * 3)
    trace["pi"] = np.argsort(O + P + I).tolist()


def reuse_the_column_sample(trace, _):
    scan = _envelope(trace, 1)["scan"]
    scan["row_sample"] = scan["column_sample"]


def reuse_a_sample_for_an_envelope(trace, _):
    _envelope(trace, 2)["sample"] = _envelope(trace, 1)["scan"]["row_sample"]


def drop_a_relevant_column(trace, _):
    _envelope(trace, 2)["columns"].remove(26)


def use_every_column(trace, _):
    for step in trace["rounds"][2]["steps"]:
        step["envelopes"][0]["columns"] = list(range(trace["d"]))


def raise_rho(trace, _):
    trace["constants"]["rho"] = 1.2


def add_a_false_edge(trace, _):
    _envelope(trace, 1)["scan"]["edges"].append([9, 0])


def lose_a_row(trace, _):
    _step(trace, 1)["trisection"][1].pop()
    trace["rounds"][0]["partition"][1].pop()


def exchange_O_and_I(trace, _):
    _step(trace, 1)["trisection"].reverse()
    trace["rounds"][0]["partition"].reverse()


def put_everything_in_O(trace, _):
    _first_round_only(trace, list(range(trace["n"] - 1)), [trace["n"] - 1], [])


def put_everything_in_P(trace, _):
    _first_round_only(trace, [], list(range(trace["n"])), [])


def reverse_pi(trace, _):
    trace["pi"] = [trace["n"] - 1 - rank for rank in trace["pi"]]


def stop_after_one_round(trace, _):
    del trace["rounds"][1:]


def add_idle_rounds(trace, _):
    trace["rounds"] += [trace["rounds"][-1] | {"steps": []}] * 5


def skip_a_set(trace, _):
    trace["rounds"][-1]["steps"].pop(0)


def skip_a_level(trace, _):
    _step(trace, 1)["envelopes"].pop()


def activate_P(trace, _):
    trace["rounds"][0]["active"][1] = True


def scan_nothing(_, monkeypatch):
    """With no set to constrain it, P̄ is all of E."""
    monkeypatch.setattr(_definitions, "scanned_family", lambda Y, _: np.ones((0, Y.shape[1]), bool))


def complete_to_nothing(_, monkeypatch):
    monkeypatch.setattr(_definitions, "completion", lambda _, pi: np.zeros(len(pi), bool))


def take_the_maximum_for_the_median(_, monkeypatch):
    monkeypatch.setattr(_definitions, "empirical_median", lambda y: y.max(axis=0))


def inflate_the_permutation_loss(_, monkeypatch):
    monkeypatch.setattr(EstimateFacts, "loss", 10**6)


def inflate_the_row_loss(_, monkeypatch):
    monkeypatch.setattr(EstimateFacts, "one_sided_losses", lambda *_: (10**6, 0))


def inflate_the_kendall_distance(_, monkeypatch):
    monkeypatch.setattr(_estimates, "kendall_tau", lambda *_: 10**6)


def inflate_the_classification_loss(_, monkeypatch):
    monkeypatch.setattr(_estimates, "classification_loss", lambda *_: 10**6)
