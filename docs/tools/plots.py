"""The measured loss against n, λ₀ and h, from the results of the full profile."""

import io
from itertools import cycle
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

CURVES = ("loss_against_n", "loss_against_lambda0", "loss_against_h")

# Okabe and Ito's colours, each with a marker of its own.
_STYLES = (("#0072b2", "o"), ("#e69f00", "s"), ("#009e73", "^"), ("#cc79a7", "D"), ("#56b4e9", "v"))


def loss_plots(measurements: dict[str, Any]) -> dict[str, str]:
    """Each plot as SVG, by its file's name."""
    return {f"{name.replace('_', '-')}.svg": _plot(measurements[name]) for name in CURVES}


def _plot(curve: dict[str, Any]) -> str:
    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    axes = figure.subplots()
    styles = cycle(_STYLES)
    for series in curve["series"]:
        if "rate" in series["name"]:
            axes.plot(series["x"], series["mean"], "k--", label=series["name"])
        else:
            _draw(axes, series, *next(styles))
    ticks = sorted({x for series in curve["series"] for x in series["x"]})
    axes.set(xscale="log", yscale="log", xlabel=curve["x_label"], ylabel=curve["y_label"])
    means = [mean for series in curve["series"] for mean in series["mean"] if mean > 0]
    axes.set_ylim(min(means) / 2, max(means) * 2)
    axes.set_xticks(ticks, [f"{x:.4g}" for x in ticks])
    axes.set_xticks([], minor=True)
    axes.grid(color="#e4e4e4")
    figure.legend(loc="outside right upper", frameon=False, fontsize="small")
    text = io.StringIO()
    with matplotlib.rc_context({"svg.hashsalt": "sohlob", "svg.fonttype": "none"}):
        figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None})
    return text.getvalue()


def _draw(axes: Axes, series: dict[str, Any], colour: str, marker: str) -> None:
    """The means with their intervals. A logarithmic axis has no 0, so the legend names those."""
    points = list(zip(series["x"], series["mean"], series["low"], series["high"], strict=True))
    zeros = ", ".join(f"{x:.4g}" for x, mean, *_ in points if mean == 0)
    label = series["name"] + (f"\n(0 at {zeros})" if zeros else "")
    x, mean, low, high = ([point[k] for point in points if point[1] > 0] for k in range(4))
    axes.plot(x, mean, color=colour, marker=marker, label=label)
    axes.vlines(x, low, high, color=colour, alpha=0.5, linewidth=1.5)
