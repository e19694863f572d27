"""One ranking of the players of a tournament, and noisy sorting (Section 6.1)."""

from typing import Unpack

from sohlob_ref._errors import InputError
from sohlob_ref.algorithms import Levels, as_levels
from sohlob_ref.estimators._choices import Chance, as_chooser
from sohlob_ref.estimators._games import effort_of_games, split_games
from sohlob_ref.estimators._level_grid import dyadic_tolerances
from sohlob_ref.estimators._orders import Orders
from sohlob_ref.estimators._sorter import Options, Sorter
from sohlob_ref.model import Level, Observations, positive


def rank_players(
    games: Observations,
    levels: Levels,
    rng: Chance,
    *,
    lambda0: float | None = None,
    delta: float = 0.05,
    **options: Unpack[Options],
) -> Orders:
    """π̂ for an SST matrix, with η̂ its reverse, from one run of Algorithm 1.

    List each game once: Y[t] is 1 if player I[t] beat J[t], 0 if they lost and ½ for a tie.
    `lambda0` is the mean number of games for each ordered pair (I, J). Without it the games
    are counted, which no theorem covers.
    """
    sorter, levels, chooser = Sorter(**options), as_levels(levels), as_chooser(rng)
    is_known, lambda0 = lambda0 is not None, effort_of_games(games, lambda0)
    constants = sorter.constants(games.n, games.n, 2 * lambda0, delta, len(levels))

    # As Mᵀ = 1 − M, sorting the columns for (p, h) is sorting the rows for (1 − p, h).
    with_mirrors = [each for level in levels for each in (level, Level(1 - level.p, level.h))]
    for_rows = [sorter.levels_for(level)[0] for level in with_mirrors]

    samples = split_games(games, lambda0, chooser)
    players = sorter.sort(samples, for_rows, constants, chooser.shuffler(games.n))
    return Orders(players, None, is_known)


def noisy_sort(
    games: Observations,
    rng: Chance,
    *,
    h: float | None = None,
    lambda0: float | None = None,
    delta: float = 0.05,
    **options: Unpack[Options],
) -> Orders:
    """`rank_players` when the better player wins with a chance of at least ½ + h.

    Without `h`, every tolerance of Remark 3.4 is used. The matrix must be SST (erratum 15).
    """
    effort_of_games(games, lambda0)  # This validates the games.
    if h is not None and positive("h", h) > 0.5:
        raise InputError(f"the margin h must be at most 0.5, not {h:g}")
    margins = dyadic_tolerances(games.n * games.n) if h is None else [h]
    levels = [Level(0.5, margin) for margin in margins]
    return rank_players(games, levels, rng, lambda0=lambda0, delta=delta, **options)
