"""Rankings and level sets of a user's own answers or games."""

from sohlob_ref.applied.fitting._audit import Audit as Audit, fit_and_audit as fit_and_audit
from sohlob_ref.applied.fitting._dataset import Dataset as Dataset, prepare as prepare
from sohlob_ref.applied.fitting._fit import FitOptions, fit, fit_dataset as fit_dataset, fit_games
from sohlob_ref.applied.fitting._level_set import HeldOut, LevelSet, Ranking, runs_of as runs_of
from sohlob_ref.applied.fitting._limits import MAX_OBSERVATIONS as MAX_OBSERVATIONS
from sohlob_ref.applied.fitting._outcomes import UnreadableError as UnreadableError
from sohlob_ref.applied.fitting._rank_intervals import RankIntervals
from sohlob_ref.applied.fitting._request import (
    METHODS as METHODS,
    Overrides as Overrides,
    Progress,
    Request as Request,
    as_levels as as_levels,
)
from sohlob_ref.applied.fitting._result import FitResult
from sohlob_ref.applied.fitting._values import (
    NotAnOutcomeError as NotAnOutcomeError,
    as_number as as_number,
    folded as folded,
    is_absent as is_absent,
    is_missing as is_missing,
    outcome as outcome,
    outcome_range as outcome_range,
    simplified as simplified,
    words_of as words_of,
)
from sohlob_ref.applied.fitting._warnings import (
    FitWarning,
    look_alikes as look_alikes,
    unobserved as unobserved,
)
from sohlob_ref.applied.fitting._winners import (
    Headings as Headings,
    is_draw as is_draw,
    points as points,
    read_winners as read_winners,
    scoreline as scoreline,
)
from sohlob_ref.applied.fitting._words import (
    counted as counted,
    examples as examples,
    nouns as nouns,
)

__all__ = [
    "FitOptions",
    "FitResult",
    "FitWarning",
    "HeldOut",
    "LevelSet",
    "Progress",
    "RankIntervals",
    "Ranking",
    "fit",
    "fit_games",
]
