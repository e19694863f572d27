"""Estimators for tables of everyday size. They are heuristics: no theorem covers them."""

from sohlob_ref.applied.practical._arrays import both_sides as both_sides
from sohlob_ref.applied.practical._borda import borda
from sohlob_ref.applied.practical._held_out import Predictor, held_out_gain
from sohlob_ref.applied.practical._refine import refine
from sohlob_ref.applied.practical._staircase import Staircase, best_staircase

__all__ = ["Predictor", "Staircase", "best_staircase", "borda", "held_out_gain", "refine"]
