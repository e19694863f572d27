"""The paper's own ρ and γ, at sizes where they split something."""

import math

import pytest

from sohlob_ref import Constants, Level, aggregate, model
from sohlob_ref.cli import _at_scale
from sohlob_ref.cli._scenario import Scenario

EVENT_LEMMAS = {"ξ": "Lemma C.1", "ξ_env": "Lemma C.5"}
ASKED_OF_A_STAIRCASE = [
    ("Property 1", "envelope"),
    ("Property 1", "graph"),
    ("Property 2", "order"),
    ("Lemma B.1", ""),
    ("Lemma B.2", ""),
    ("Lemma B.4", "cover"),
    ("Theorem B.5", "2.b"),
    ("Theorem B.5", "3"),
    ("Theorem B.5", "4"),
    ("Lemma C.2", "ahead"),
    ("Lemma C.2", "behind"),
    ("Lemma C.2", "undecided"),
]


def held_parts(report):
    return {(f.statement, f.part) for f in report.findings if f.verdict == "held"}


def count(report, constants, evidence):
    """Feed the table. C.1 and C.5 allow an event to fail less than once in 4,000 trials here."""
    evidence.add_report(report, paper_constants=True)
    for event in report.events:
        evidence.add(
            EVENT_LEMMAS[event.event],
            held=event.occurred,
            violated=not event.occurred,
            ratio=event.smallest_rho / constants.rho,
            paper_constants=True,
        )
    assert not report.violations, str(report)
    assert report.events
    assert all(event.occurred for event in report.events)


def command(evidence, **options):
    """What `sohlob check --constants paper` runs with these options."""
    scenario = Scenario(constants="paper", **options)
    outcome = _at_scale.simulate(scenario)
    evidence.measure(scenario.command(), outcome.to_json())
    if scenario.reading == "repaired":
        count(outcome.report, scenario.chosen_constants, evidence)
    return outcome.run


def library(evidence, matrix, levels, **noise):
    n, d = matrix.shape
    lambda0 = math.log(n * d)
    constants = Constants.from_paper(n, d, lambda0, sigma=noise.get("sigma", 0.5))
    run = aggregate.check(matrix, levels, constants, lambda0, **noise)
    count(run.report, constants, evidence)
    return run


@pytest.fixture
def halves(profile):
    """The entries ¼ and ¾, or 0 and 1, which need fewer rows."""
    small = {"rows": 2**17, "tolerance": [0.5]}
    return {"model": "halves", **profile.pick(ci=small, full={"rows": 2**20})}


def test_halves_are_sorted_without_loss(halves, evidence):
    run = command(evidence, **halves)
    assert run.set_sizes == [halves["rows"] // 2] * 2
    assert run.row_losses == [0]
    assert {("Lemma B.1", ""), ("Lemma B.2", "")} <= held_parts(run.report)


def test_erratum_1_loses_half_of_the_cells_at_the_papers_constants(halves, evidence):
    run = command(evidence, reading="printed", **halves)
    n = halves["rows"]
    assert run.set_sizes == [n]
    assert all(event.occurred for event in run.report.events)
    assert run.report["Lemma C.2"].violated
    # The loss is 2d times a hypergeometric count with mean n/4 and standard deviation about √n/4.
    assert run.row_losses[0] == pytest.approx(n * n / 2, rel=5 / math.sqrt(n))


def test_a_staircase_takes_several_rounds_and_narrows_its_envelopes(profile, evidence):
    options = profile.pick(ci={"rows": 2**19, "tolerance": [0.5]}, full={"rows": 2**22})
    run = command(evidence, **options)
    assert run.report.depth >= 2
    assert max(run.envelope_sizes[1]) < options["rows"]
    assert run.row_losses == [0]
    assert set(ASKED_OF_A_STAIRCASE) <= held_parts(run.report)


def margin_through_the_best_class(evidence, shortfall):
    """25,000 rows lead the median by the margin, less `shortfall` standard deviations of noise."""
    n, d = 125_000, 2**20
    constants = Constants.from_paper(n, d, math.log(n * d))
    rho, lambda1 = constants.rho, constants.lambda1
    lead = (2 * rho - shortfall * math.sqrt(1 - lambda1)) / math.sqrt(lambda1 * d)
    matrix = aggregate.ClassMatrix([[1], [1 - lead], [0]], [n // 5, 3 * n // 5, n // 5], [d])
    return library(evidence, matrix, [Level(0.5, 0.5)])


def test_half_of_a_class_in_O_leaves_strays_in_P(evidence):
    run = margin_through_the_best_class(evidence, shortfall=0)
    assert run.set_sizes[0] == pytest.approx(12_500, rel=0.05)
    assert {("Lemma B.9", ""), ("Lemma C.3", "extension")} <= held_parts(run.report)


def test_a_few_rows_of_a_class_in_O_are_strays(evidence):
    """About 17 rows enter O. It has a stray unless the very best is one of them: 1 in 1,500."""
    run = margin_through_the_best_class(evidence, shortfall=3.2)
    assert run.set_sizes[0] < 40
    strays = {("Lemma B.8", ""), ("Lemma B.9", ""), ("Lemma C.3", "extension")}
    assert strays <= held_parts(run.report)


@pytest.mark.full
def test_four_active_sets_share_out_the_columns(evidence):
    sizes = [143_000] * 7
    matrix = aggregate.ClassMatrix(model.staircase(7, 7, low=0, high=1), sizes, sizes)
    run = library(evidence, matrix, [Level(0.5, 0.5)])
    assert run.set_sizes == sizes
    assert ("Lemma B.4", "total") in held_parts(run.report)


@pytest.mark.full
def test_two_levels_with_gaussian_noise(evidence):
    matrix = aggregate.ClassMatrix([[1], [0.5], [0]], [200_000] * 3, [600_000])
    levels = [Level(0.75, 0.25), Level(0.25, 0.25)]
    run = library(evidence, matrix, levels, noise="gaussian", sigma=1.0)
    assert run.envelope_sizes == [[600_000] * 2]
    assert run.row_losses == [0, 0]
    assert ("Lemma B.2", "") in held_parts(run.report)
