"""The page of `sohlob explain`, and the figures that the guided tour shares with it."""

from sohlob_ref.explain._page import page as page
