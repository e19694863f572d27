"""The options of a fit, checked before any data is touched."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass

from sohlob_ref._errors import InputError
from sohlob_ref.applied.data import Progress
from sohlob_ref.model import Constants, Level, finite, non_negative, whole

METHODS = ("refine", "borda", "paper")
MAX_THRESHOLDS, MAX_FOLDS = 50, 100
_CONSTANTS = ("rho", "gamma", "lambda1")


@dataclass(frozen=True)
class Overrides:
    """What replaces the paper's own choices. None leaves a choice as it is."""

    rho: float | None = None
    gamma: float | None = None
    lambda1: float | None = None
    delta: float | None = None
    sigma: float | None = None
    block_size: int | tuple[int, int] | None = None

    def __post_init__(self) -> None:
        # The model's own checks, on stand-ins for whatever is not given.
        given = self.given()
        Constants(*(given.get(name, 1) for name in _CONSTANTS))
        Constants.from_paper(2, 2, 1, given.get("delta", 0.5))
        non_negative("sigma", given.get("sigma", 0))
        self.block()

    def given(self) -> dict[str, float]:
        """The overrides that are set, by name."""
        return {name: value for name, value in asdict(self).items() if value is not None}

    def constants(self) -> dict[str, float]:
        """Those of ρ, γ and λ₁ that are set."""
        return {name: value for name, value in self.given().items() if name in _CONSTANTS}

    @property
    def noise_level(self) -> float:
        """σ. Outcomes in [0, 1] have σ = ½."""
        return 0.5 if self.sigma is None else self.sigma

    def block(self) -> tuple[int, int] | None:
        """The rows and columns of a block."""
        if self.block_size is None:
            return None
        if len(sides := _as_several(self.block_size)) not in (1, 2):
            raise InputError("the block size must be one number, or rows and columns")
        return whole("the block size", sides[0]), whole("the block size", sides[-1])


@dataclass(frozen=True)
class Request:
    """What to estimate, and how."""

    levels: list[Level]
    method: str
    seed: int
    folds: int | None
    overrides: Overrides
    progress: Progress | None = None
    confidence: float = 0.95

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"the method must be refine, borda or paper, not {self.method!r}")
        whole("the seed", self.seed, least=0)
        if self.folds is not None and whole("folds", self.folds, least=2) > MAX_FOLDS:
            raise InputError(f"{self.folds:,} folds are above the limit of {MAX_FOLDS}")
        if not 0 < finite("the confidence", self.confidence) < 1:
            raise InputError(
                f"the confidence must lie between 0 and 1, such as 0.95, not {self.confidence}"
            )
        unused = [name for name in self.overrides.given() if name != "sigma"]
        if unused and self.method != "paper":
            raise InputError(f"only the method paper uses {', '.join(unused)}")

    def guarantee(self) -> str:
        """What covers the method as it is run."""
        if self.method == "refine":
            return "refine is a heuristic: no theorem covers it."
        if self.method == "borda":
            return "borda is a baseline that sorts by means: no theorem of the paper covers it."
        overridden = ", ".join(self.overrides.given())
        also = f"it overrides {overridden}, and " if overridden else ""
        return (
            "paper is SoHLoB with the block classifier of Graf, Carpentier and Verzelen, but no "
            f"theorem covers this run: {also}it estimates λ₀ from the number of observations, "
            "which is not covered by their Theorem 3.5: that is proved for a λ₀ known in advance."
        )

    def report(self, stage: str, done: int, total: int) -> None:
        """Pass progress on, if anyone listens."""
        if self.progress is not None:
            self.progress(stage, done, total)


def as_levels(p: float | Iterable[float], h: float | Iterable[float]) -> list[Level]:
    """Pair each threshold with its tolerance; one tolerance serves them all."""
    thresholds, tolerances = _as_several(p), _as_several(h)
    if not 1 <= len(thresholds) <= MAX_THRESHOLDS:
        raise InputError(f"give 1 to {MAX_THRESHOLDS} thresholds p, not {len(thresholds):,}")
    if len(tolerances) == 1:
        tolerances *= len(thresholds)
    if len(tolerances) != len(thresholds):
        raise InputError(
            f"give one tolerance h, or one for each threshold: there are {len(tolerances)} "
            f"for {len(thresholds)}"
        )
    levels = [Level(*pair) for pair in zip(thresholds, tolerances, strict=True)]
    if len({level.p for level in levels}) < len(levels):
        raise InputError("a threshold p is given twice")
    return levels


def for_games(levels: list[Level]) -> tuple[list[Level], list[str]]:
    """Replace a threshold below ½ by 1 − p, and say so.

    As M[a, b] = 1 − M[b, a], the two thresholds have one boundary, mirrored. Read from the
    winner's side, it never has each of two players beating the other.
    """
    mirrored: dict[float, Level] = {}
    warnings = []
    for level in levels:
        p = level.p if level.p >= 0.5 else round(1 - level.p, 15)
        mirrored.setdefault(p, Level(p, level.h))
        if p != level.p:
            warnings.append(
                f"For games, the threshold {level.p:g} is reported as {p:g}: a player's chance "
                f"is above {level.p:g} except against those who beat them at {p:g}."
            )
    return list(mirrored.values()), warnings


def _as_several(value: float | Iterable[float]) -> list[float]:
    if getattr(value, "ndim", 1) == 0:
        return [value.item()]  # type: ignore[union-attr]
    if isinstance(value, Iterable) and not isinstance(value, str):
        return list(value)
    return [value]
