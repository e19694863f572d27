"""Hypothesis strategies for everything that SoHLoB takes.

`instances` gives whole inputs on the good event, where every lemma applies, and `wild_instances`
gives inputs without that promise. The other strategies are their parts. All of them shrink
towards small matrices in their true order, with one level and no noise.
"""

from sohlob_ref.conformance.strategies._edge_noise import OWN_ENGINES as OWN_ENGINES
from sohlob_ref.conformance.strategies._instances import (
    Instance,
    instances,
    wild_instances,
)
from sohlob_ref.conformance.strategies._matrices import (
    bi_isotonic_matrices,
    permutations,
    shapes,
    sst_matrices,
    tournaments,
    truths,
)
from sohlob_ref.conformance.strategies._noisy_samples import good_samples, wild_samples
from sohlob_ref.conformance.strategies._parameters import constants, levels
from sohlob_ref.conformance.strategies._purpose_built import (
    cliffs as cliffs,
    crowds as crowds,
    near_misses as near_misses,
    specks as specks,
    stairs as stairs,
    terraces as terraces,
)

__all__ = [
    "Instance",
    "bi_isotonic_matrices",
    "constants",
    "good_samples",
    "instances",
    "levels",
    "permutations",
    "shapes",
    "sst_matrices",
    "tournaments",
    "truths",
    "wild_instances",
    "wild_samples",
]
