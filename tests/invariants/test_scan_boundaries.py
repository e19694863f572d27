"""The lemmas on one scan, at their boundaries: B.1 to B.3, and C.2 to C.4."""

import pytest

from sohlob_ref.invariants import _definitions
from tests.invariants.staging import ROOT, STAIRS, Cut, last, round_facts, stage, staged, verdicts

ALLOWANCE = 1 + 1e-9
UNDECIDED = Cut(0, ([], [0, 1, 2], []))


def column(*heights):
    """One column, in units of w(Q′) for ρ = 1/16."""
    return [[height / 16] for height in heights]


def scanned(heights, cut=UNDECIDED, **setting):
    return staged(column(*heights), [cut], rho=1 / 16, **setting)


@pytest.mark.parametrize(
    ("edges", "verdict"),
    [([], "vacuous"), ([(0, 1)], "held"), ([(1, 0)], "violated"), ([(1, 1)], "violated")],
)
def test_b1_wants_strictly_better_rows(edges, verdict):
    assert verdicts(staged(STAIRS, [Cut(0, ROOT.parts, edges=edges)]), "Lemma B.1") == [verdict]


@pytest.mark.parametrize(
    ("parts", "verdict"),
    [
        (([], [0, 1, 2], []), "vacuous"),
        (([0], [1, 2], []), "held"),
        (([0], [1], [2]), "held"),
        (([1], [0, 2], []), "violated"),
        (([], [0, 2], [1]), "violated"),
    ],
)
def test_b2_keeps_the_median_out_of_O_and_I(parts, verdict):
    finding = last(scanned([0, 0, 0], Cut(0, parts)), "Lemma B.2")
    assert finding.verdict == verdict
    assert finding.witnesses.get("median", 1) == 1


@pytest.mark.parametrize(("n", "d", "loss"), [(2, 3, 3), (4, 2, 4)])
def test_b3_has_the_constant_3744_and_the_longer_side(n, d, loss):
    # Half the rows are all ones, and lead by d/(¼√d) < 8. So P̄ is all of E.
    M = [[1] * d] * (n // 2) + [[0] * d] * (n // 2)
    report = staged(M, [Cut(0, ([], range(n), []))])
    assert report["Lemma B.3"].ratio == pytest.approx(loss / (3744 / 4 * max(n, d)))
    assert last(report, "Lemma B.3", "sharper").ratio == pytest.approx(
        4 * loss / (605 * n + 72 * d)
    )


@pytest.mark.parametrize(
    ("lead", "verdict"), [(2, "vacuous"), (2 * ALLOWANCE, "vacuous"), (2.000001, "violated")]
)
def test_c2_begins_beyond_two_margins(lead, verdict):
    ahead, behind = scanned([lead, 0, 0]), scanned([lead, lead, 0])
    for report, side, other in ((ahead, "ahead", "behind"), (behind, "behind", "ahead")):
        assert verdicts(report, "Lemma C.2", side) == [verdict]
        assert verdicts(report, "Lemma C.2", "undecided") == [verdict]
        assert verdicts(report, "Lemma C.2", other) == ["vacuous"]


def test_c2_names_the_row_its_side_and_its_distance():
    report = scanned([6 + 1 / 3, 3, 0])
    ahead, behind = (last(report, "Lemma C.2", part) for part in ("ahead", "behind"))
    assert ahead.witnesses == {"row": 0, "columns": [0], "distance": 3.333333333, "limit": 2}
    assert behind.witnesses == {"row": 2, "columns": [0], "distance": 3, "limit": 2}
    assert "ahead of" in ahead.detail
    assert "behind" in behind.detail


def test_c2_gives_the_share_of_its_margin_that_undecided_rows_use():
    report = scanned([9, 4.5, 3, 2.5, 0], Cut(0, ([0], [1, 2, 3], [4])))
    ratios = [last(report, "Lemma C.2", part).ratio for part in ("ahead", "behind", "undecided")]
    assert ratios == [1.5 / 2, 0.5 / 2, 1.5 / 2]


def test_a_scan_without_a_trisection_decides_no_row():
    scan = round_facts(stage(column(0, 0, 0), [Cut(0)])).scans[0]
    assert [E.tolist() for E in (scan.O, scan.P, scan.I)] == [[], [0, 1, 2], []]


def test_a_lead_is_measured_in_rho_times_the_root_of_lambda1_and_the_size():
    # The only set is Q. Row sums are 4, 2 and 0, and the unit is 1·√(¼·16).
    M = [[1] * 16, [0.5] * 16, [0] * 16]
    scan = round_facts(stage(M, [UNDECIDED], rho=1, lambda1=0.25)).scans[0]
    assert scan.lead.tolist() == [[1], [0], [-1]]


@pytest.mark.parametrize(
    ("lead", "verdict"), [(8, "vacuous"), (8 * ALLOWANCE, "vacuous"), (8.000001, "violated")]
)
def test_P_bar_ends_at_eight_margins(lead, verdict):
    for heights in ([lead, 0, 0], [lead, lead, 0]):
        finding = last(scanned(heights), "Lemma C.3", "extension")
        assert (finding.verdict, finding.ratio) == (verdict, lead / 8)


def test_c3_looks_at_the_completion_of_P_only():
    # Row 0 is outside P̄, and row 2, at 3 margins, is the furthest of P̃.
    finding = last(scanned([16, 3, 0], Cut(0, ([0], [1, 2], []))), "Lemma C.3", "extension")
    assert (finding.verdict, finding.ratio) == ("held", 3 / 8)
    assert last(scanned([0, 0, 0], Cut(0, ([0], [], [1, 2]))), "Lemma C.3", "extension").ratio == 0


def test_with_no_set_to_scan_every_distance_is_zero():
    report = scanned([16, 3, 0], gamma=2)
    assert round_facts(report.trace).scans[0].distance.tolist() == [0, 0, 0]
    assert last(report, "Lemma C.4").ratio == 0


def lemma_c4(heights, noise):
    """With λ₁ = ½, the expected sums a are half the heights."""
    M, noise = [[height] for height in heights], {(2, i, 0): e for i, e in enumerate(noise)}
    return last(staged(M, [Cut(0)], lambda1=0.5, noise=noise), "Lemma C.4")


@pytest.mark.parametrize(
    ("noise", "verdict", "ratio"),
    [
        ([0, 0, 0], "held", 0),
        ([0, -0.1, 0], "held", 0.0625 / 0.2),
        ([0, 0, 0.1], "held", 0.0625 / 0.2),
        ([0, -0.15, 0], "vacuous", 0.0625 / 0.3),
        ([0, -0.03125, 0.03125], "held", 1),
    ],
)
def test_c4_compares_the_two_medians_with_twice_the_noise(noise, verdict, ratio):
    # a = (½, ¼, 3/16). Each noise but the first makes row 2, 1/16 from ī, an empirical median.
    # The conclusion could fail only if row 0, at ¼ from ī, is beyond 2R.
    finding = lemma_c4([1, 0.5, 0.375], noise)
    assert (finding.verdict, finding.ratio) == (verdict, pytest.approx(ratio))


@pytest.mark.parametrize(("apart", "ratio"), [(1e-16, 0.5), (1e-9, 0.5), (2e-9, 0)])
def test_c4_counts_a_median_that_rounding_has_moved(apart, ratio):
    # a = (½, ¼, 0) and b = (½, 0, −apart), so R = ¼ and row 2 is ¼ from ī.
    finding = lemma_c4([1, 0.5, 0], [0, -0.25, -apart])
    assert finding.ratio == pytest.approx(ratio)


def test_c4_fires_as_soon_as_a_false_median_is_beyond_2R(monkeypatch):
    monkeypatch.setattr(_definitions, "empirical_median", lambda y: y.max(axis=0))
    finding = lemma_c4([1, 0.5, 0.375], [0, -0.12, 0])
    assert (finding.verdict, finding.witnesses) == ("violated", {"row": 0, "columns": [0]})
    # Without noise R is the allowance for rounding alone, and a gap of exactly 2R is no breach.
    assert lemma_c4([4e-9, 0, 0], [0, 0, 0]).verdict == "vacuous"
