"""One small function for each statement. Importing a module registers its checks."""

from sohlob_ref.invariants._checks import (
    _envelopes,
    _estimates,
    _permutation,
    _properties,
    _structure,
    _tree,
    _trisection,
)

__all__ = [
    "_envelopes",
    "_estimates",
    "_permutation",
    "_properties",
    "_structure",
    "_tree",
    "_trisection",
]
