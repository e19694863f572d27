"""Another path to `sohlob_ref.applied.tables`."""

from sohlob_ref.applied.tables import *  # noqa: F403
from sohlob_ref.applied.tables import __all__ as __all__
