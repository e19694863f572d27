"""`sohlob verify`: search for inputs on which a variant, an engine or a conjecture fails."""

import argparse
import contextlib
import sys
import tempfile
from pathlib import Path

from hypothesis.configuration import set_hypothesis_home_dir

from sohlob_ref._files import require_writable
from sohlob_ref._versions import versions
from sohlob_ref.cli._output import Exit, print_json
from sohlob_ref.search import verify

_TARGET = "MODULE:NAME"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's options."""
    add = parser.add_argument
    add("--routines", metavar=_TARGET, help="a variant, as a sohlob_ref.algorithms.Routines")
    add("--engine", metavar=_TARGET, help="a function with the call and the events of sohlob")
    add("--claim", metavar=_TARGET, action="append", help="a claim or a list; may be repeated")
    add("--seconds", metavar="N", type=float, help="default: a fixed number of cases")
    add("--seed", metavar="S", type=int, default=0, help="default: 0")
    add("--out", metavar="DIR", help="for the counterexamples; default: a temporary directory")


def run(arguments: argparse.Namespace) -> Exit:
    """Run the command."""
    require_writable(Path(arguments.out or tempfile.gettempdir(), "counterexample.json"))
    # What the user's code prints must not spoil the JSON, nor Hypothesis's cache the directory.
    with contextlib.redirect_stdout(sys.stderr), tempfile.TemporaryDirectory() as cache:
        set_hypothesis_home_dir(cache)
        try:
            report = verify(
                arguments.routines,
                engine=arguments.engine,
                claims=arguments.claim or (),
                seconds=arguments.seconds,
                seed=arguments.seed,
                progress=True,
            )
        finally:
            set_hypothesis_home_dir(None)
    if report.counterexamples:
        report = report.save(arguments.out or tempfile.mkdtemp(prefix="sohlob-verify-"))
    if arguments.json:
        print_json(report.to_json())
    else:
        print(f"{_heading(arguments)}\n\n{report}")
    if report.counterexamples:
        return Exit.VIOLATION
    return Exit.NOTHING_TESTED if report.why_untested else Exit.FINE


def _heading(arguments: argparse.Namespace) -> str:
    subject = " in ".join(filter(None, (arguments.routines, arguments.engine))) or "the reference"
    return f"A search on {subject}, with seed {arguments.seed} under NumPy {versions()['numpy']}."
