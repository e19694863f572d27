"""The page of `sohlob explain`, and the figures that the guided tour shares with it."""
