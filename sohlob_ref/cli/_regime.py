"""`sohlob regime`: the paper's constants for one problem, or the table of first splits."""

import argparse
import math
from dataclasses import asdict
from typing import Literal

from sohlob_ref._errors import InputError
from sohlob_ref.cli._output import Exit, print_json
from sohlob_ref.cli._scenario import effort_or_log
from sohlob_ref.estimators import Regime, regime

_PROBLEM = ("rows", "cols", "lambda0", "tolerance")
_TABLE_TOLERANCES = (0.5, 0.25, 0.1)
_TABLE_EFFORTS: tuple[float | Literal["log"], ...] = ("log", 1.0)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    add = parser.add_argument
    add("--rows", metavar="N", type=int, help="the number of rows")
    add("--cols", metavar="D", type=int, help="the number of columns")
    add(
        "--lambda0",
        metavar="L",
        type=effort_or_log,
        help="observations per cell, or log for log(nd)",
    )
    add("--tolerance", metavar="H", type=float, help="the h given to Algorithm 1")
    add("--delta", metavar="X", type=float, default=0.05, help="failure probability (0.05)")
    add("--sigma", metavar="X", type=float, default=0.5, help="noise level (0.5)")
    add("--table", action="store_true", help="first splits for some h and λ₀ (the default)")


def run(arguments: argparse.Namespace) -> Exit:
    """Print the figures for the problem given, or the table if there is none."""
    missing = [f"--{name}" for name in _PROBLEM if getattr(arguments, name) is None]
    if len(missing) == len(_PROBLEM):
        _show_table(arguments)
    elif arguments.table:
        raise InputError("--table takes no --rows, --cols, --lambda0 or --tolerance")
    elif missing:
        raise InputError(f"give {', '.join(missing)} too, or no problem at all for the table")
    else:
        _show_problem(arguments)
    return Exit.FINE


def _show_problem(arguments: argparse.Namespace) -> None:
    settings = {"delta": arguments.delta, "sigma": arguments.sigma}
    h = arguments.tolerance
    found = regime(arguments.rows, arguments.cols, arguments.lambda0, h, **settings)
    if math.isinf(found.loss_bound):
        raise InputError("the loss bound is too large to compute: λ₀h²/σ² is too small")
    if arguments.json:
        print_json({"version": 1, "h": h, **settings, **asdict(found)})
        return
    print(
        f"{found.n:,} × {found.d:,} with λ₀ = {found.lambda0:.4g}, h = {h:g}, "
        f"δ = {arguments.delta:g} and σ = {arguments.sigma:g}"
    )
    print(*_here(found), sep="\n")
    effort = "λ₀ = log(nd)" if arguments.lambda0 == "log" else "this λ₀"
    print(f"\nThe smallest n = d, with {effort} and this h, at which")
    for what, size in (
        ("Algorithm 1 can split", found.first_split),
        ("the estimator (π̂, η̂), which halves h and δ, can split", found.first_orders),
        ("the classifier stops falling back", found.first_classification),
        ("the loss bound is below nd", found.first_bound),
    ):
        print(f"  {what}: {_size(size)}")


def _here(found: Regime) -> list[str]:
    constants, (k, l) = found.constants, found.block_size
    splits = "It can split here." if found.splits else "Here it returns a random order."
    blocks = "They do not fit, so it puts every cell above p." if found.falls_back else "They fit."
    return [
        f"  k* = {found.samples}, λ₁ = {constants.lambda1:.4g}, "
        f"ρ = {constants.rho:.4g}, γ = {constants.gamma:.4g}",
        f"  At these constants Algorithm 1 needs {found.set_size:,} rows and as many columns.",
        f"  {splits} The constants grow with the size, as the figures below allow for.",
        f"  The classifier averages blocks of {k:,} × {l:,}. {blocks}",
        f"  The explicit loss bound is {found.loss_bound:.3g}; nd is {found.n * found.d:.3g}.",
    ]


def _show_table(arguments: argparse.Namespace) -> None:
    settings = {"delta": arguments.delta, "sigma": arguments.sigma}
    # The first sizes do not depend on the problem's own, so any shape will do.
    found = {
        (h, effort): regime(2, 2, effort, h, **settings)
        for h in _TABLE_TOLERANCES
        for effort in _TABLE_EFFORTS
    }
    if arguments.json:
        table = [
            {"h": h, "lambda0": effort, "first_split": f.first_split, "first_bound": f.first_bound}
            for (h, effort), f in found.items()
        ]
        print_json({"version": 1, **settings, "table": table})
        return
    print(f"With the paper's constants, δ = {arguments.delta:g} and σ = {arguments.sigma:g}:")
    for what, name in (
        ("Algorithm 1 can split", "first_split"),
        ("the loss bound is below nd", "first_bound"),
    ):
        print(f"\nThe smallest n = d at which {what}")
        print(f"  {'h':<4} {'λ₀ = log(nd)':>20} {'λ₀ = 1':>22}")
        for h in _TABLE_TOLERANCES:
            log, one = (_size(getattr(found[h, effort], name)) for effort in _TABLE_EFFORTS)
            print(f"  {h:<4} {log:>20} {one:>22}")


def _size(size: int | None) -> str:
    return "beyond 2^128" if size is None else f"{size:,}"
