"""From raw observations to orders, a level set, a ranking of players, or a matrix.

With the paper's constants nothing is split at any size that fits in memory: `regime` gives the
figures, and `str()` of each result says what happened. The theorems cover other constants only if
they are *tuned*, as spec/statements.md defines it. They cover no call that leaves out `lambda0`.
"""

from sohlob_ref.estimators._arguments import BlockSize
from sohlob_ref.estimators._blocks import Classification, classify, window_sizes
from sohlob_ref.estimators._choices import Chance, Choices
from sohlob_ref.estimators._engines import (
    MOST_FAST_STEPS as MOST_FAST_STEPS,
    MOST_LITERAL_STEPS as MOST_LITERAL_STEPS,
    Engine,
    fast_steps as fast_steps,
    literal_steps as literal_steps,
)
from sohlob_ref.estimators._finite_valued import MatrixEstimate, estimate_matrix
from sohlob_ref.estimators._level_grid import LevelGrid
from sohlob_ref.estimators._orders import Orders, estimate_orders
from sohlob_ref.estimators._regime_figures import (
    Regime,
    first_two_halves_scan as first_two_halves_scan,
    regime,
)
from sohlob_ref.estimators._sorter import Options, Sorter as Sorter, Sorting
from sohlob_ref.estimators._tournament import noisy_sort, rank_players
from sohlob_ref.estimators._two_halves import (
    LevelSetEstimate,
    classifier_levels,
    estimate_level_set,
)

__all__ = [
    "BlockSize",
    "Chance",
    "Choices",
    "Classification",
    "Engine",
    "LevelGrid",
    "LevelSetEstimate",
    "MatrixEstimate",
    "Options",
    "Orders",
    "Regime",
    "Sorting",
    "classifier_levels",
    "classify",
    "estimate_level_set",
    "estimate_matrix",
    "estimate_orders",
    "noisy_sort",
    "rank_players",
    "regime",
    "window_sizes",
]
