"""Estimators for tables of everyday size. They are heuristics: no theorem covers them."""

from sohlob_ref.applied.practical._draws import FEATURES as FEATURES, Draw as Draw
from sohlob_ref.applied.practical._posterior import Cliff as Cliff, Posterior as Posterior
from sohlob_ref.applied.practical._refine import (
    refine,
    refine_with_posterior as refine_with_posterior,
)
from sohlob_ref.applied.practical._repeats import (
    record_hashes as record_hashes,
    without_echoes as without_echoes,
)
from sohlob_ref.applied.practical._staircase import (
    Predictor,
    Staircase,
    best_staircase,
    borda,
    held_out_gain,
    mean_outcomes as mean_outcomes,
)
from sohlob_ref.applied.practical._strength import (
    EQUAL_WITHIN as EQUAL_WITHIN,
    strengths as strengths,
)
from sohlob_ref.applied.practical._threads import one_blas_thread as one_blas_thread

__all__ = ["Predictor", "Staircase", "best_staircase", "borda", "held_out_gain", "refine"]
