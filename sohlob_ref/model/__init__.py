"""Matrices, levels, observations, constants and losses."""

from sohlob_ref.model._constants import (
    Constants,
    effort_per_sample,
    observed_fraction,
    sample_count,
)
from sohlob_ref.model._generators import (
    blocks,
    finite_valued,
    halves,
    lower_bound,
    lower_bound_width,
    noisy_sorting,
    random_staircase,
    smooth,
    staircase,
)
from sohlob_ref.model._level import Level
from sohlob_ref.model._losses import (
    classification_loss,
    column_loss,
    exchange_loss,
    frobenius_loss,
    kendall_tau,
    level_set,
    permutation_loss,
    relevant_columns,
    row_loss,
)
from sohlob_ref.model._observations import Observations, draw_observations
from sohlob_ref.model._samples import LazySamples, draw_samples, split
from sohlob_ref.model._truth import (
    Truth,
    inverse,
    is_bi_isotonic,
    is_permuted_bi_isotonic,
    is_sst,
    shuffle,
    shuffle_players,
)

__all__ = [
    "Constants",
    "LazySamples",
    "Level",
    "Observations",
    "Truth",
    "blocks",
    "classification_loss",
    "column_loss",
    "draw_observations",
    "draw_samples",
    "effort_per_sample",
    "exchange_loss",
    "finite_valued",
    "frobenius_loss",
    "halves",
    "inverse",
    "is_bi_isotonic",
    "is_permuted_bi_isotonic",
    "is_sst",
    "kendall_tau",
    "level_set",
    "lower_bound",
    "lower_bound_width",
    "noisy_sorting",
    "observed_fraction",
    "permutation_loss",
    "random_staircase",
    "relevant_columns",
    "row_loss",
    "sample_count",
    "shuffle",
    "shuffle_players",
    "smooth",
    "split",
    "staircase",
]
