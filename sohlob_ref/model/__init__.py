"""Matrices, levels, observations, constants and losses."""

from sohlob_ref.model._constants import (
    Constants,
    ceil_log2 as ceil_log2,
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
from sohlob_ref.model._level import (
    BOUNDARY_TOLERANCE as BOUNDARY_TOLERANCE,
    Level,
    level_if_in_range as level_if_in_range,
)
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
from sohlob_ref.model._observations import (
    Noise as Noise,
    Observations,
    draw_observations,
    validate_noise as validate_noise,
)
from sohlob_ref.model._samples import LazySamples, cell_means as cell_means, draw_samples, split
from sohlob_ref.model._truth import (
    Truth,
    inverse,
    is_bi_isotonic,
    is_permuted_bi_isotonic,
    is_sst,
    rearranged as rearranged,
    shuffle,
    shuffle_players,
)
from sohlob_ref.model._types import (
    Graph as Graph,
    Indices as Indices,
    Mask as Mask,
    Matrix as Matrix,
    Ranks as Ranks,
    Seed as Seed,
)
from sohlob_ref.model._validation import (
    as_generator as as_generator,
    as_indices as as_indices,
    as_matrix as as_matrix,
    as_numbers as as_numbers,
    as_probabilities as as_probabilities,
    as_ranks as as_ranks,
    non_negative as non_negative,
    positive as positive,
    probability as probability,
    whole as whole,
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
