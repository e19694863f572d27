"""Another path to `sohlob_ref.applied.fitting`."""

from sohlob_ref.applied.fitting import *  # noqa: F403
from sohlob_ref.applied.fitting import __all__ as __all__
