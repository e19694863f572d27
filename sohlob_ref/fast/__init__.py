"""Compiled engines: one that gives the reference's result, and a variant that keeps no graph.

The package imports without numba. Running an engine needs the extra `fast`.
"""

from sohlob_ref.fast._family import Family as Family, first_beyond as first_beyond
from sohlob_ref.fast._sohlob import candidate, median_candidate, median_sohlob, sohlob
from sohlob_ref.fast._tree_on_sums import Tree as Tree

__all__ = ["candidate", "median_candidate", "median_sohlob", "sohlob"]
