"""A user's values, labels and outcomes, with their limits and warnings. Private."""

from sohlob_ref.applied.data._dataset import (
    MAX_OBSERVATIONS as MAX_OBSERVATIONS,
    Dataset as Dataset,
    as_cells as as_cells,
    as_lists as as_lists,
    index_of as index_of,
    look_up as look_up,
    prepare as prepare,
)
from sohlob_ref.applied.data._messages import (
    FitWarning as FitWarning,
    Progress as Progress,
    counted as counted,
    examples as examples,
    look_alikes as look_alikes,
    nouns as nouns,
    unobserved as unobserved,
)
from sohlob_ref.applied.data._values import (
    UnreadableError as UnreadableError,
    answer_outcomes as answer_outcomes,
    as_number as as_number,
    folded as folded,
    is_absent as is_absent,
    is_missing as is_missing,
    outcome as outcome,
    outcome_range as outcome_range,
    read_each as read_each,
    simplified as simplified,
    words_of as words_of,
)
from sohlob_ref.applied.data._winners import (
    Headings as Headings,
    is_draw as is_draw,
    points as points,
    read_winners as read_winners,
    scoreline as scoreline,
)
