"""The sizes above which a fit is refused at once. docs/your-data.md states them."""

MAX_OBSERVATIONS = 10_000_000
MAX_THRESHOLDS = 50
MAX_FOLDS = 100
