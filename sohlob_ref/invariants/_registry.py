"""How a function becomes the check of a statement."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeAlias, TypeVar

from sohlob_ref.invariants._final_scenes import EstimatesScene, LossScene, RunScene
from sohlob_ref.invariants._scenes import EnvelopesScene, RoundScene, ScanScene, SplitScene
from sohlob_ref.invariants._verdicts import Finding, Outcome, Place, vacuous


class Placed(Protocol):
    """Any scene."""

    @property
    def place(self) -> Place: ...
    @property
    def outcomes(self) -> dict[object, Outcome]: ...


S = TypeVar("S", bound=Placed)

Premise: TypeAlias = Callable[[S], str | None]
"""Says why a premise fails in a scene, or None if it holds."""

Conclusion: TypeAlias = Callable[[S], Outcome]


def outcome_of(conclusion: Conclusion[S], scene: S) -> Outcome:
    """A conclusion's outcome, worked out once however many statements repeat or assume it."""
    if conclusion not in scene.outcomes:
        scene.outcomes[conclusion] = conclusion(scene)
    return scene.outcomes[conclusion]


@dataclass(frozen=True)
class Check(Generic[S]):
    """One part of one statement: on these premises, this conclusion."""

    statement: str
    part: str
    premises: Sequence[Premise[S]]
    conclusion: Conclusion[S]
    needs_truth: bool

    def judge(self, scene: S) -> Finding:
        """Vacuous at the first premise that fails; otherwise what the conclusion says."""
        failed = next(filter(None, (premise(scene) for premise in self.premises)), None)
        result = vacuous(failed) if failed else outcome_of(self.conclusion, scene)
        said = (result.verdict, result.detail, result.witnesses, result.ratio)
        return Finding(self.statement, self.part, scene.place, *said)


class Checks(Generic[S]):
    """All the checks on one kind of scene."""

    def __init__(self) -> None:
        self.checks: list[Check[S]] = []

    def claim(
        self,
        statement: str,
        part: str = "",
        *,
        given: Sequence[Premise[S]] = (),
        needs_truth: bool = True,
    ) -> Callable[[Conclusion[S]], Conclusion[S]]:
        """Decorate the conclusion of a statement, `given` its premises."""

        def register(conclusion: Conclusion[S]) -> Conclusion[S]:
            self.checks.append(Check(statement, part, given, conclusion, needs_truth))
            return conclusion

        return register

    def judge(self, scene: S, *, truth_known: bool) -> Iterator[Finding]:
        """The findings of every check that can be made."""
        return (c.judge(scene) for c in self.checks if truth_known or not c.needs_truth)


each_envelopes = Checks[EnvelopesScene]()
each_scan = Checks[ScanScene]()
each_split = Checks[SplitScene]()
each_round = Checks[RoundScene]()
each_run = Checks[RunScene]()
each_loss = Checks[LossScene]()
each_estimates = Checks[EstimatesScene]()
