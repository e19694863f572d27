"""Compiled engines: one that gives the reference's result, and a variant that keeps no graph.

The package imports without numba. Running an engine needs the extra `fast`.
"""

from sohlob_ref.fast._sohlob import candidate, median_candidate, median_sohlob, sohlob

__all__ = ["candidate", "median_candidate", "median_sohlob", "sohlob"]
