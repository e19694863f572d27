"""One self-contained page that walks through a judged run. It has no scripts and loads nothing."""

from collections.abc import Sequence
from html import escape

from sohlob_ref import invariants
from sohlob_ref._display import html_page
from sohlob_ref._errors import InputError
from sohlob_ref._versions import versions
from sohlob_ref.explain import _round_figures, _set_figures
from sohlob_ref.explain._verdict_list import badge, verdict_list
from sohlob_ref.explain._view import view_of
from sohlob_ref.invariants import Finding, Place, Report, Trace, Verdict
from sohlob_ref.model import inverse, row_loss

# Which figure a statement about one set stands beside. The others belong to the trisection.
_OF_THE_SCAN = ("Property 1", "Lemma C.4")
_OF_THE_GRAPH = ("Lemma B.1",)


def page(report: Report, trace: Trace | None = None) -> str:
    """A self-contained HTML page for a report. `trace` is the report's own unless given."""
    if not isinstance(report, Report):
        raise InputError(
            f"page takes the Report of `check` or `judge`, not {type(report).__name__}"
        )
    if (trace := trace or report.trace) is None:
        raise InputError("this report has no trace, so there is no run to explain")
    return _Page(report, trace).html()


class _Page:
    def __init__(self, report: Report, trace: Trace) -> None:
        self.report, self.trace, self.view = report, trace, view_of(trace)
        self.first_violation = next(iter(report.violations), None)

    def html(self) -> str:
        head = '<link rel="icon" href="data:,">\n<title>SoHLoB, round by round</title>'
        links = [f'<a href="#round-{each.k}">Round {each.k}</a>' for each in self.view.rounds]
        body = [
            f'<nav><a href="#top">Top</a>{"".join(links)}<a href="#result">Result</a></nav>',
            f'<main id="top">{self._introduction()}',
            *map(self._round, self.view.rounds),
            f"{self._result()}</main>",
        ]
        return html_page(__package__, head, body)

    def _introduction(self) -> str:
        trace, constants = self.trace, self.trace.constants
        levels = "; ".join(f"p = {level.p:g}, h = {level.h:g}" for level in trace.levels)
        command = escape(self.report.command or "")
        command = command and f"<code>{command}</code>, under NumPy {versions()['numpy']}."
        unknown = "<p>The truth is unknown, so the figures show the mean of the samples.</p>"
        return (
            f"<h1>SoHLoB, round by round</h1><p>{trace.n} rows and {trace.d} columns; {levels}; "
            f"ρ = {constants.rho:.3g}, γ = {constants.gamma:.3g}, λ₁ = {constants.lambda1:.3g}; "
            f"reading: {escape(trace.reading)}. {command}</p>{self._banner()}"
            "<p>Each round cuts every active set of rows into a better part O, an undecided part P "
            "and a worse part I. Numbers of algorithms and lemmas are those of Graf, Carpentier "
            "and Verzelen (arXiv:2408.15356). Select a statement to see what it says, and "
            "where the project keeps its text, check and proof. "
            f"{badge(Verdict.HELD)} means that it could have failed here and did not; "
            f"{badge(Verdict.VACUOUS)} means that it was not put to the test.</p>"
            + ("" if self.view.known else unknown)
        )

    def _banner(self) -> str:
        if first := self.first_violation:
            return (
                f'<p class="banner violated">✗ The run goes wrong in {first.place}: '
                f'<a href="#first-violation">{first.statement} is violated</a>, because '
                f"{escape(first.detail)}.</p>"
            )
        if self.report.why_untested:
            return (
                f'<p class="banner vacuous">○ Nothing was tested: {self.report.why_untested}.</p>'
            )
        return f'<p class="banner held">✓ {invariants.totals(self.report.statements)}.</p>'

    def _round(self, round_: invariants.RoundFacts) -> str:
        tree = _round_figures.tree(self.trace.n, self.view.rounds[: round_.k])
        words = "Only O and I stay active, and only while λ₁ times their size exceeds 4ρ²/h²."
        return "".join(
            [
                f'<section id="round-{round_.k}"><h2>Round {round_.k}</h2>',
                *map(self._envelopes, round_.envelopes.values()),
                *(self._set(split, opened=split is round_.splits[0]) for split in round_.splits),
                _steps(
                    self._step("The sorting tree", "Algorithm 1", tree, words),
                    self._aside(f"After round {round_.k}", self._at(round_.place)),
                ),
                "</section>",
            ]
        )

    def _envelopes(self, facts: invariants.EnvelopeFacts) -> str:
        view, level = self.view, self._level_name(facts.place)
        Q_star = facts.Q_star if view.known else None
        matrix = _round_figures.matrix(view, facts.level, facts.round.sets_before, Q_star)
        order = "The sets are in their current order. Within a set, the rows are still unsorted."
        words = (
            "Q* holds the columns where a set has rows on both sides of the level. The envelope "
            "keeps the columns that look high on the active set above and low on the one below."
        )
        for t, found in facts.found.items():
            words += "" if found.scan else f" The envelope of set {t} is too small to scan."
        if view.known and facts.round.k > 1:
            words += self._event(facts.xi_env)
        figure, findings = _round_figures.envelopes(view, facts), self._at(facts.place)
        calls = [call for call in facts.round.calls if call.place.level == facts.place.level]
        findings += [f for call in calls for f in self._at(call.place) if _replays(f, "envelope")]
        return _steps(
            self._step(f"The matrix{level}", "", matrix, order),
            self._step(f"The envelopes{level}", "Algorithm 5", figure, words, findings),
        )

    def _set(self, split: invariants.SplitFacts, *, opened: bool) -> str:
        places = [split.place, *(scan.place for scan in split.scans)]
        findings = [finding for place in places for finding in self._at(place)]
        findings = [finding for finding in findings if not _replays(finding, "envelope")]
        wrong = [finding for finding in findings if finding.verdict is Verdict.VIOLATED]
        of_graph = [f for f in findings if f.statement in _OF_THE_GRAPH or _replays(f, "edges")]
        of_split = [f for f in findings if f not in of_graph and f.statement not in _OF_THE_SCAN]
        graph = _set_figures.graph(self.view, split)
        edge = (
            "Row i gets an edge to i′ when its mean on some Q′ is over 2ρ√(λ₁/|Q′|) higher. "
            f"Rows are in the {self.view.order_name}."
        )
        accused = [finding.witnesses.get("row") for finding in wrong]
        trisection = _set_figures.trisection(self.view, split, accused)
        rule = "O beats more than half of E. I is beaten by at least half; as printed, by more."
        steps = _steps(
            *map(self._scan, split.scans),
            self._step("The graph", "Algorithm 4", graph, edge, of_graph),
            self._step("The trisection", "Algorithm 2", trisection, rule, of_split),
        )
        return (
            f'<details class="set"{" open" * (opened or bool(wrong))}><summary>Set '
            f"{split.place.set}: {len(split.E)} rows become {len(split.O)} + {len(split.P)} + "
            f"{len(split.I)} {badge(Verdict.VIOLATED) if wrong else ''}</summary>{steps}</details>"
        )

    def _scan(self, scan: invariants.ScanFacts) -> str:
        words = "Around each column, 𝒬 has the columns with a like mean, and rings to either side."
        if self.trace.reading != "repaired":
            words += " This is the appendix's 𝒬; as printed, Algorithm 3 leaves out Q itself."
        words += self._event(scan.xi) if self.view.known else ""
        findings = [f for f in self._at(scan.place) if f.statement in _OF_THE_SCAN]
        title = f"The scan{self._level_name(scan.place)}"
        return self._step(title, "Algorithm 3", _set_figures.scan(scan), words, findings)

    def _result(self) -> str:
        trace, steps = self.trace, []
        if trace.pi is None:
            return '<section id="result"><h2>Result</h2><p>The run was cut short.</p></section>'
        for l, level in enumerate(trace.levels):
            words = "π̂ keeps the order of the sets, and is random within each."
            if trace.truth is not None:
                loss = row_loss(trace.truth, trace.pi, level)
                words += f" Its row loss is {loss:,} of {trace.n * trace.d:,} cells."
            figure = _round_figures.matrix(self.view, level, [inverse(trace.pi)])
            title = f"The matrix sorted by π̂{self._level_name(Place(level=l))}"
            findings = (self._at(Place()) if l == 0 else []) + self._at(Place(level=l))
            steps += [self._step(title, "", figure, words)]
            steps += [self._aside("The whole run", findings)]
        return (
            f'<section id="result"><h2>Result</h2>{_steps(*steps)}<h3>All verdicts</h3>'
            f'<pre tabindex="0">{escape(invariants.table(self.report.statements))}</pre></section>'
        )

    def _step(
        self, title: str, source: str, figure: str, words: str, findings: Sequence[Finding] = ()
    ) -> str:
        return (
            f"<div><h3>{title} <small>{source}</small></h3><figure>{figure}"
            f"<figcaption>{words}</figcaption></figure>{self._verdicts(findings)}</div>"
        )

    def _aside(self, title: str, findings: Sequence[Finding]) -> str:
        return f"<div><h3>{title}</h3>{self._verdicts(findings)}</div>"

    def _at(self, place: Place) -> list[Finding]:
        return [finding for finding in self.report.findings if finding.place == place]

    def _verdicts(self, findings: Sequence[Finding]) -> str:
        return verdict_list(findings, self.first_violation)

    def _event(self, event: invariants.Concentration) -> str:
        happened = "occurred" if event.occurred else "<b>did not occur</b>"
        return f" The good event {event.event} {happened} (smallest ρ: {event.smallest_rho:.2g})."

    def _level_name(self, place: Place) -> str:
        level = self.trace.levels[place.level or 0]
        return f" at p = {level.p:g}, h = {level.h:g}" if len(self.trace.levels) > 1 else ""


def _replays(finding: Finding, part: str) -> bool:
    return (finding.statement, finding.part) == ("Replay", part)


def _steps(*steps: str) -> str:
    return f'<div class="steps">{"".join(steps)}</div>'
