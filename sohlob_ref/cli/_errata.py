"""`sohlob errata`: run the counterexamples, as printed and as repaired."""

import argparse
import json
import textwrap
from dataclasses import asdict
from typing import Any

from sohlob_ref._errors import InputError
from sohlob_ref.cli._output import Exit, print_json
from sohlob_ref.errata import ERRATA, Counterexample


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    numbers = f"an erratum, from 1 to {len(ERRATA)}; all of them if none is given"
    parser.add_argument("number", metavar="N", type=int, nargs="?", help=numbers)


def run(arguments: argparse.Namespace) -> Exit:
    """Print what each counterexample computes. Finding the paper wrong is no failure here."""
    if arguments.number is not None and arguments.number not in ERRATA:
        raise InputError(f"there is no erratum {arguments.number}: choose 1 to {len(ERRATA)}")
    entries = []
    for number, (title, compute) in ERRATA.items():
        if arguments.number in (None, number):
            entries.append((number, title, compute() if compute else None))
    if arguments.json:
        errata = [
            {"number": number, "title": title, "counterexample": asdict(found) if found else None}
            for number, title, found in entries
        ]
        print_json({"version": 1, "errata": errata})
    else:
        print(*(_text(*entry) for entry in entries), sep="\n\n")
        print(
            "\nUnless stated, p = h = ½, λ₁ = 1, γ = 0 and there is no noise. See spec/errata.md."
        )
    return Exit.FINE


def _text(number: int, title: str, found: Counterexample | None) -> str:
    setting = found.setting if found else "Found by reasoning; there is nothing to run."
    lines = [f"Erratum {number}: {title}"]
    lines += textwrap.wrap(setting, 100, initial_indent="  ", subsequent_indent="  ")
    if found:
        for heading, values in (("as printed", found.printed), ("repaired", found.repaired)):
            lines += [f"  {heading}"] + [f"    {k}: {_shown(v)}" for k, v in values.items()]
    return "\n".join(lines)


def _shown(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else json.dumps(value)
