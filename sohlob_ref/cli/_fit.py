"""`sohlob fit`: a user's table to rankings and level sets."""

import argparse
import json
import sys
import time
from pathlib import Path
from typing import Any

from sohlob_ref._errors import InputError
from sohlob_ref.applied import pages
from sohlob_ref.applied.fitting import (
    METHODS,
    Audit,
    Dataset,
    FitResult,
    Overrides,
    Progress,
    Request,
    as_levels,
    fit_and_audit,
    fit_dataset,
    nouns,
)
from sohlob_ref.applied.pages import page
from sohlob_ref.applied.tables import (
    LAYOUTS,
    ROLES,
    Table,
    as_dataset,
    check_destination,
    clean_label,
    csv_files,
    read_table,
    write_together,
)
from sohlob_ref.cli._output import Exit, print_json

_OUTPUT_FILES = ("rows.csv", "columns.csv", "level_set.csv", "result.json", "report.html")
_READING = (
    *ROLES,
    "gold",
    "layout",
    "ignore",
    "key",
    "sheet",
    "no_header",
    "encoding",
    "delimiter",
)
_CONSTANTS = {
    "rho": "ρ, the scale of every margin",
    "gamma": "γ, the fewest columns that rows are compared on",
    "lambda1": "λ₁, the chance that one sample observes a cell",
    "delta": "δ, the failure probability",
    "sigma": "σ, the noise level; with any method, it lets outcomes leave [0, 1]",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    add = parser.add_argument
    file = add("file", metavar="FILE", help="CSV, JSON, Excel or Parquet; - for standard input")
    add("--threshold", metavar="P", required=True, type=_numbers, action="extend",
        help="the chance that a cell is compared with; several as 0.6,0.8")  # fmt: skip
    add("--tolerance", metavar="H", required=True, type=_numbers, action="extend",
        help="a cell within H of P may go either way; one, or one for each P")  # fmt: skip
    add("--method", choices=METHODS, default="refine", help="default: refine, a heuristic")
    add("--out", metavar="DIR", type=Path, help=f"write {', '.join(_OUTPUT_FILES)} here")
    add("--seed", metavar="S", type=int, default=0, help="default: 0")
    add("--confidence", metavar="C", type=float, default=0.95,
        help="the chance that all rank intervals hold at once; default: 0.95")  # fmt: skip
    add("--held-out", metavar="FOLDS", nargs="?", const="5", action=_FoldsOrFile, file=file,
        help="cross-validate beside the baseline (5 folds unless given)")  # fmt: skip
    add("--list", metavar="ROW", action="append", default=[], type=clean_label,
        help="print this worker's tasks, or whom this player is likely to beat")  # fmt: skip
    add("--check", action="store_true", help="check the run; exit 1 on a violation")
    add("--quiet", action="store_true", help="show no progress")

    add = parser.add_argument_group("the file (each is recognised unless given)").add_argument
    add("--gold", metavar="FILE", help="tasks and their right labels, to mark the answers with")
    add("--layout", choices=LAYOUTS, help="one answer a line, one game a line, or a matrix")
    add("--ignore", metavar="COLUMN", action="append", default=[],
        help="leave out this column, or this line of a matrix; may be repeated")  # fmt: skip
    add("--key", metavar="ROW", help="the line of a matrix that holds the right answers")
    add("--no-header", action="store_true", help="the columns have no names: call them 1, 2, ...")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--encoding", metavar="NAME", help="such as cp1252 or shift_jis")
    add("--delimiter", metavar="CHARACTER", help="such as ';' or tab")
    for role, meaning in ROLES.items():
        add(f"--{role.replace('_', '-')}", metavar="COLUMN", help=meaning)

    add = parser.add_argument_group(
        "overrides for --method paper (no theorem covers them)"
    ).add_argument
    for name, meaning in _CONSTANTS.items():
        add(f"--{name}", metavar="X", type=float, help=meaning)
    add("--block-size", metavar="K[,L]", type=_sides, help="rows and columns averaged together")


def run(arguments: argparse.Namespace) -> Exit:
    """Read, fit, write and print. Options are checked before the slow steps."""
    _FoldsOrFile.settle(arguments)
    overrides = {name: getattr(arguments, name) for name in (*_CONSTANTS, "block_size")}
    request = Request(
        levels=as_levels(arguments.threshold, arguments.tolerance),
        method=arguments.method,
        seed=arguments.seed,
        folds=arguments.held_out,
        overrides=Overrides(**overrides),
        progress=None if arguments.quiet else _Progress(),
        confidence=arguments.confidence,
    )
    if arguments.out:
        _check_output(arguments.out, [arguments.file, arguments.gold])
    table = _read(arguments, request.progress)
    data, opening = as_dataset(table, arguments.sigma), table.reading
    del table  # It is larger than the data set.
    for row in arguments.list:
        if row not in data.rows:
            raise InputError(f"--list: there is no {nouns(data.games)[0]} {row!r} in the table")

    audit = None
    if arguments.check:
        result, audit = fit_and_audit(data, request)
    else:
        result = fit_dataset(data, request)
    if arguments.out:
        _write(result, data, arguments.out, title=Path(arguments.file).name)
    if arguments.json:
        print_json(_document(result, audit, arguments.list))
    else:
        if arguments.quiet:
            print(opening)
        _print_text(result, audit, arguments)
    return Exit.VIOLATION if audit and audit.violated else Exit.FINE


def _read(arguments: argparse.Namespace, progress: Progress | None) -> Table:
    options = {name: getattr(arguments, name) for name in _READING}
    table = read_table(arguments.file, sigma=arguments.sigma, progress=progress, **options)
    if arguments.json or not arguments.quiet:
        print(f"sohlob: {table.reading}", file=sys.stderr)
    for note in table.notes:
        print(f"sohlob: note: {note}", file=sys.stderr)
    return table


def _check_output(directory: Path, inputs: list[str | None]) -> None:
    check_destination(directory, _OUTPUT_FILES)
    outputs = {(directory / name).resolve() for name in _OUTPUT_FILES}
    for path in inputs:
        if path is not None and Path(path).resolve() in outputs:
            raise InputError(f"the results would replace the input {path}; choose another --out")


def _write(result: FitResult, data: Dataset, directory: Path, title: str) -> None:
    files = csv_files(result)
    files["result.json"] = json.dumps(result.to_json(), allow_nan=False) + "\n"
    files["report.html"] = page(result, data, "standard input" if title == "-" else title)
    write_together(directory, files)


def _document(result: FitResult, audit: Audit | None, rows: list[str]) -> dict[str, object]:
    document = result.to_json()
    if rows:
        document["lists"] = [
            {"row": row, "p": p, "above": result.at(p).above(row)}
            for row in rows
            for p in result.thresholds
        ]
    if audit:
        document["check"] = audit.to_json()
    return document


def _print_text(result: FitResult, audit: Audit | None, arguments: argparse.Namespace) -> None:
    print(pages.summary(result))
    for row in arguments.list:
        print(pages.listing(result, row))
    if audit:
        print(f"\n{pages.audit_summary(audit)}")
    if arguments.out:
        print(f"\nWrote {', '.join(_OUTPUT_FILES)} to {arguments.out}")
    else:
        print("\nGive --out DIR for the full rankings, the level set and a picture.")


def _numbers(text: str) -> list[float]:
    parts = text.split(",")
    # 0,7 is a decimal comma, which would otherwise be read as the two numbers 0 and 7.
    if len(parts) == 2 and parts[0] == "0" and parts[1].isdecimal():
        raise argparse.ArgumentTypeError(f"write 0.{parts[1]} with a point, not {text}")
    try:
        return [float(part) for part in parts]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number or a list of them") from None


def _sides(text: str) -> tuple[int, ...]:
    try:
        return tuple(int(part) for part in text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not one or two whole numbers") from None


class _FoldsOrFile(argparse.Action):
    """The word after `--held-out` is the number of folds, or else it is the FILE."""

    def __init__(self, file: argparse.Action, **declaration: Any) -> None:
        super().__init__(**declaration)
        self._file = file

    def __call__(self, _: object, arguments: argparse.Namespace, word: Any, *__: object) -> None:
        try:
            arguments.held_out = int(word)
        except ValueError:
            arguments.held_out, arguments.after_held_out = int(self.const), word
            self._file.required = False

    @staticmethod
    def settle(arguments: argparse.Namespace) -> None:
        """Take a word that was no number as the FILE, unless there is one."""
        word = getattr(arguments, "after_held_out", None)
        if word is not None and arguments.file is not None:
            raise InputError(f"--held-out takes a number of folds, not {word!r}")
        arguments.file = arguments.file if word is None else word


class _Progress:
    """Writes a line to standard error now and then, ever more rarely. A short run shows none."""

    FIRST_PAUSE, LONGEST_PAUSE = 2.0, 30.0

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._due = self.FIRST_PAUSE

    def __call__(self, stage: str, done: int, total: int) -> None:
        elapsed = time.monotonic() - self._start
        if elapsed >= self._due:
            self._due = elapsed + min(max(elapsed / 3, self.FIRST_PAUSE), self.LONGEST_PAUSE)
            print(f"sohlob: {stage}: {done:,} of {total:,} ({elapsed:.0f} s)", file=sys.stderr)
