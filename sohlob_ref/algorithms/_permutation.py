"""Permutation (Section 4.2 and Appendix B.5)."""

from collections.abc import Sequence

import numpy as np

from sohlob_ref.model import Indices, Ranks, Seed, as_generator, inverse


def permutation(partition: Sequence[Indices | Sequence[int]], rng: Seed) -> Ranks:
    """Ranks drawn uniformly among those that keep the order of the partition's sets."""
    generator = as_generator(rng)
    return inverse(np.concatenate([generator.permutation(E) for E in partition if len(E)]))
