"""The few distinct sets that a scan compares rows on, and the pieces that they share."""

from collections.abc import Sequence

import numpy as np

from sohlob_ref._errors import InputError
from sohlob_ref.fast import Family
from sohlob_ref.model import Indices, Mask

MOST_SETS = 64
MOST_SUMS = 2**28
"""The row sums of one scan, |E| for each set, may take two gigabytes."""


class TooManySetsError(InputError):
    """A scan has more distinct sets than can be drawn."""


def distinct_sets(family: Family, rows: int, d: int, most_sets: int) -> Mask:
    """One mask over the d columns for each set that is used, or a refusal if they are many."""
    found: set[tuple[int, int]] = set()
    for start, stop in family.batches():
        found.update(zip(start.tolist(), stop.tolist(), strict=True))
        if len(found) > most_sets:
            raise TooManySetsError(
                f"too many distinct sets: a scan of {rows:,} rows has at least {len(found):,}, and "
                f"the limit is {most_sets}. The column sums do not fall into a few tight clusters, "
                "or a window's edge cuts through one. Another size or λ₀ moves the edges"
            )
    if len(found) * rows > MOST_SUMS:
        raise InputError(
            f"a scan of {rows:,} rows on {len(found)} sets needs {len(found) * rows:,} row sums, "
            f"and the limit is {MOST_SUMS:,}: use fewer rows"
        )
    sets = np.zeros((len(found), d), dtype=bool)
    for mask, interval in zip(sets, sorted(found), strict=True):
        mask[family.columns(*interval)] = True
    return sets


def shared_pieces(families: Sequence[Mask]) -> list[Indices]:
    """The coarsest disjoint sets of columns such that every given set is a union of some."""
    sets = np.concatenate(families)
    pieces = [np.flatnonzero(sets.any(axis=0))]
    for mask in sets:
        halves = [half for piece in pieces for half in (piece[mask[piece]], piece[~mask[piece]])]
        pieces = [half for half in halves if len(half)]
    return pieces if len(sets) else []
