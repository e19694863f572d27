"""A few correct runs, as trace documents that a test may corrupt."""

import json
from functools import cache

import numpy as np

from sohlob_ref import Constants, Level, Truth, check, model
from sohlob_ref.invariants import judge, trace_from_json, trace_to_json

HALF = Level(0.5, 0.5)


def noisy(truth, size, count=18):
    """Samples whose entries are each within `size` of M."""
    return truth.M + np.random.default_rng(0).uniform(-size, size, (count, *truth.M.shape))


def deep():
    """A 32 × 32 staircase in its true order, with four active sets in round 3."""
    truth = Truth(model.staircase(32, 32, low=0, high=1))
    return noisy(truth, 0.05), [HALF], Constants(0.26, 1, 1), truth


def sharp():
    """With so small a ρ, even the explicit bounds lie below the largest possible loss."""
    truth = Truth(model.staircase(4, 3, low=0, high=1))
    return noisy(truth, 0.0001), [HALF], Constants(0.002, 0, 1), truth


def strays():
    """Noise sends row 1 to O and leaves the better row 0 in P; row 5 is outside P̄."""
    truth = Truth([[1], [1], [0.9], [0.9], [0.9], [0]])
    Y = np.array([[0.95], [1.09], [0.85], [0.85], [0.85], [0]])
    return [Y + k / 10_000 for k in range(9)], [HALF], Constants(0.1, 0, 1), truth


def tournament():
    """Noisy sorting, which ρ = 0.6 leaves roughly sorted."""
    truth = Truth.of_tournament(model.noisy_sorting(24, 0.5))
    return noisy(truth, 0.1), [HALF], Constants(0.6, 1, 1), truth


def two_levels():
    """Round 2 trisects sets that are too small for the second level."""
    truth = Truth(model.staircase(12, 12, low=0, high=1))
    return noisy(truth, 0.01), [HALF, Level(0.5, 0.21)], Constants(0.25, 1, 1), truth


def flat():
    """A constant matrix: one scan, no edge, and everything in P."""
    truth = Truth(np.full((4, 4), 0.5))
    return [truth.M] * 6, [HALF], Constants(0.1, 0, 1), truth


def narrow():
    """Rows enough for a round, but too few columns for a scan."""
    truth = Truth([[1], [1], [0], [0]])
    return [truth.M] * 6, [HALF], Constants(0.3, 0, 1), truth


def idle():
    """The paper's constants, with which nothing happens."""
    samples, levels, _, truth = deep()
    return samples, levels, Constants.from_paper(32, 32, 1.0), truth


def loud():
    """Noise beyond the bounds: no good event occurs, but the tree is as deep."""
    _, levels, constants, truth = deep()
    return noisy(truth, 0.27), levels, constants, truth


def deafening():
    """Noise far beyond the bounds, which often stops the tree early."""
    _, levels, constants, truth = deep()
    return noisy(truth, 0.4), levels, constants, truth


@cache
def _recorded(run):
    return json.dumps(trace_to_json(check(*run())[1].trace))


def document(run):
    """A fresh copy of the run's trace, as plain data."""
    return json.loads(_recorded(run))


def judged(trace_document):
    return judge(trace_from_json(trace_document))


@cache
def report(run):
    return judged(document(run))


def verdicts(checked, statement, part=""):
    return {f.verdict.value for f in checked.findings if (f.statement, f.part) == (statement, part)}
