"""Rankings and level sets of a user's own answers or games."""

from sohlob_ref.fitting._fit import fit, fit_games
from sohlob_ref.fitting._level_set import HeldOut, LevelSet, Ranking
from sohlob_ref.fitting._result import FitResult
from sohlob_ref.fitting._warnings import FitWarning

__all__ = ["FitResult", "FitWarning", "HeldOut", "LevelSet", "Ranking", "fit", "fit_games"]
