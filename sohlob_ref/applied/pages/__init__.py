"""The text and the page that `sohlob fit` writes. Private."""

from sohlob_ref.applied.pages._page import page as page
from sohlob_ref.applied.pages._summary import (
    audit_summary as audit_summary,
    listing as listing,
    summary as summary,
)
