"""`python -m docs.tools` writes the generated pages, figures and plots."""

from docs.tools.pages import DOCS, generated, stored_results
from docs.tools.plots import loss_plots
from sohlob_ref._files import write_text

if __name__ == "__main__":
    plots = loss_plots(stored_results("measurements")["measurements"])
    for path, text in (generated() | {DOCS / "figures" / n: s for n, s in plots.items()}).items():
        write_text(path, text)
        print(f"wrote {path.relative_to(DOCS.parent)}")
