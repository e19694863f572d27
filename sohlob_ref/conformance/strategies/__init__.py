"""Hypothesis strategies for everything that SoHLoB takes. They need the extra `strategies`.

`instances` gives whole inputs on the good event, where every lemma applies, and `wild_instances`
gives inputs without that promise. The other strategies are their parts. All of them shrink
towards small matrices in their true order, with one level and no noise.
"""

from sohlob_ref._errors import require

require("hypothesis", "strategies")

from sohlob_ref.conformance.strategies._instances import (  # noqa: E402
    Instance,
    instances,
    wild_instances,
)
from sohlob_ref.conformance.strategies._matrices import (  # noqa: E402
    bi_isotonic_matrices,
    permutations,
    shapes,
    sst_matrices,
    tournaments,
    truths,
)
from sohlob_ref.conformance.strategies._parameters import constants, levels  # noqa: E402
from sohlob_ref.conformance.strategies._samples import good_samples, wild_samples  # noqa: E402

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
