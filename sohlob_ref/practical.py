"""Another path to `sohlob_ref.applied.practical`."""

from sohlob_ref.applied.practical import *  # noqa: F403
from sohlob_ref.applied.practical import __all__ as __all__
