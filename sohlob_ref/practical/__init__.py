"""Estimators for tables of everyday size. They are heuristics: no theorem covers them."""

from sohlob_ref.practical._borda import borda
from sohlob_ref.practical._held_out import held_out_gain
from sohlob_ref.practical._refine import refine
from sohlob_ref.practical._staircase import Staircase, best_staircase

__all__ = ["Staircase", "best_staircase", "borda", "held_out_gain", "refine"]
