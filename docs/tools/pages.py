"""Everything under docs/ that is generated."""

import json
from pathlib import Path
from typing import Any

from docs.tools.api import api_page
from docs.tools.concordance import concordance_page
from docs.tools.figures import tour_figures

DOCS = Path(__file__).resolve().parents[1]


def full_results() -> dict[str, Any]:
    """What the latest run of the full profile wrote."""
    results: dict[str, Any] = json.loads((DOCS / "results" / "evidence.json").read_text("utf-8"))
    return results


def generated() -> dict[Path, str]:
    """The pages and the tour's figures. CI fails when a stored one differs."""
    figures = tour_figures(DOCS / "tour.md")
    return {
        DOCS / "api.md": api_page(),
        DOCS / "concordance.md": concordance_page(full_results()["sources"]),
        **{DOCS / "figures" / name: svg for name, svg in figures.items()},
    }
