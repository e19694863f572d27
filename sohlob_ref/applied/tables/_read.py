"""Reading a file or a frame: the one place where a reading is chosen, and advice is given."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from sohlob_ref._errors import InputError
from sohlob_ref.applied.data import Dataset, Progress, counted, examples, outcome_range, prepare
from sohlob_ref.applied.tables._grid import Grid, as_cell
from sohlob_ref.applied.tables._options import ROLES, Fix, Options, UnclearError, as_flags
from sohlob_ref.applied.tables._sheet import Forms, Sheet, clean_label, find_sheet
from sohlob_ref.applied.tables._table import Table, TableBuilder
from sohlob_ref.applied.tables.formats import frame_grid, open_grids
from sohlob_ref.applied.tables.layouts import EVERY_LAYOUT, LAYOUTS, Evidence, read_gold

FRAME_KEYWORDS = (*ROLES, "gold", "layout", "ignore", "key", "where", "tasks", "blank", "out_of")

_MOST_CELLS_TO_TRY, _MOST_FIXES = 1_000_000, 4
_HOW_TO_ASSIGN = """\
To read it, start the file with a header such as worker,task,correct, or name the columns
(with --no-header they are called 1, 2 and so on):
  answers: --worker, --task and --outcome (or --label and --gold-column)
  games: --left, --right and --winner (or --left-score and --right-score)
  a wide matrix: --layout wide, with --worker, --tasks PATTERN or --ignore"""


def read_table(
    path: str | Path,
    *,
    gold: str | Path | None = None,
    layout: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    sigma: float | None = None,
    progress: Progress | None = None,
    worker: str | Sequence[str] | None = None,
    task: str | Sequence[str] | None = None,
    outcome: str | None = None,
    label: str | None = None,
    gold_column: str | None = None,
    left: str | None = None,
    right: str | None = None,
    winner: str | None = None,
    loser: str | None = None,
    left_score: str | None = None,
    right_score: str | None = None,
    left_wins: str | None = None,
    right_wins: str | None = None,
    draw: str | None = None,
    count: str | None = None,
    ignore: str | Iterable[str] = (),
    key: str | None = None,
    sheet: str | None = None,
    no_header: bool = False,
    where: str | Iterable[str] | Mapping[str, object] = (),
    tasks: str | Iterable[str] = (),
    blank: str | None = None,
    out_of: float | str | None = None,
) -> Table:
    """Read answers, games or a matrix from delimited text, JSON, a workbook or Parquet.

    Each keyword is a flag of `sohlob fit`, as docs/tables.md describes; `worker` to `count` name
    columns, which are recognised unless given. Several names make a compound `worker` or `task`.
    `where` is such as {"split": "test"} or "split=test", `tasks` such as "raw.*", `blank` may be
    "wrong", and `out_of` is a number, a column or "max". `sigma` and `progress` are as in `fit`.
    Whatever is ambiguous raises an `InputError` that names the line and the cause.
    """
    keywords = dict(locals())
    options = Options().adding({name: keywords[name] for name in keywords if name != "path"})
    outcome_range(sigma)
    _forms_for(options)
    return _read_grids(open_grids(path, options), options)[0]


def read_frame(
    frame: Any, games: bool | None, sigma: float | None, reading: Mapping[str, Any]
) -> Dataset:
    """Read a frame. `reading` has keywords of `read_table`. Labels keep their types."""
    if unknown := reading.keys() - {*FRAME_KEYWORDS}:
        takes = ", ".join(sorted(FRAME_KEYWORDS))
        raise InputError(f"reading has {examples(unknown)}, and takes {takes}")
    options = Options(layout="games" if games else None, sigma=sigma, spell="reading={}".format)
    grid, columns = frame_grid("the frame", frame)
    table, found = _read_grids([grid], options.adding(reading))
    if games not in (None, table.games):
        raise InputError(f"games is {games}, but the columns say otherwise. {table.reading}")

    def originals(places: list[int] | None, labels: list[str]) -> list[Hashable]:
        """Labels come from the header, from these columns, or from the places of the lines."""
        if places == []:
            return list(map(int, labels))
        names = [found.sheet.names[k] for k in places or ()]
        own = (values for title, values in columns if as_cell(title) in names)
        titles = (title[-1] if isinstance(title, tuple) else title for title, _ in columns)
        values = set(titles) if places is None else set().union(*own)
        typed = {clean_label(as_cell(x)): x for x in values if not isinstance(x, str | bytes)}
        return [typed.get(label, label) for label in labels]

    workers, tasks = map(originals, found.sources, (table.workers, table.tasks))
    return as_dataset(table, sigma, (workers, tasks))


def as_dataset(
    table: Table,
    sigma: float | None,
    labels: tuple[Sequence[Hashable], Sequence[Hashable]] | None = None,
) -> Dataset:
    """A table that is ready to fit, with its warnings. `labels` replace its workers and tasks."""
    workers, tasks = labels or (table.workers, table.tasks)
    data = prepare(workers, tasks, table.outcomes, table.games, outcome_range(sigma))
    return replace(data, missing=table.missing, warnings=[*table.warnings, *data.warnings])


def _forms_for(options: Options) -> Forms:
    """The roles of each form, of any layout, that agrees with the options."""
    if options.layout not in (None, *LAYOUTS):
        raise InputError(f"the layout must be one of {', '.join(LAYOUTS)}, not {options.layout!r}")
    forms = [roles for layout in EVERY_LAYOUT for roles in layout.forms_for(options)]
    if not forms or {"gold", "key"} <= {*options.particular}:
        flags = [as_flags({name: True}) for name in options.particular]
        flags += [f"--layout {options.layout}"] * bool(options.layout)
        raise InputError(f"these options describe different kinds of table: {', '.join(flags)}")
    return forms


def _read_grids(grids: list[Grid], options: Options) -> tuple[Table, TableBuilder]:
    """Read the best interpretation if it is undoubted. Otherwise say why not, and what is left."""
    gold = open_grids(options.gold, Options(encoding=options.encoding)) if options.gold else []

    def read(options: Options) -> TableBuilder:
        sheet = find_sheet(grids, options, _forms_for(options))
        return _choose(replace(sheet, gold=read_gold(gold, options)) if gold else sheet)

    try:
        table = read(options)
    except UnclearError as error:
        is_small = sum(grid.size * grid.width for grid in grids) <= _MOST_CELLS_TO_TRY
        trial, quiet = read if is_small else repr, replace(options, progress=None)
        fixes = filter(None, (_tried([fix], trial, quiet) for fix in error.fixes[:8]))
        lines = [f"if {when}, add: {options.spell(keywords)}" for when, keywords in fixes]
        # A name from the file must not carry control characters to the terminal.
        shown = list(filter(str.isprintable, lines))[:_MOST_FIXES]
        raise InputError("\n  ".join([str(error), *shown])) from None
    unread = [x.title for x in grids if x.title and x.size and x is not table.sheet.grid]
    return table.build(unread, gold[-1].notes if gold else ()), table


def _choose(sheet: Sheet) -> TableBuilder:
    """If one column's values do not fit, the next interpretation without that column may."""
    layouts = [layout for layout in EVERY_LAYOUT if layout.forms_for(sheet.options)]
    proposals = [each for layout in layouts for each in layout.propose(sheet)]
    proposals.sort(key=lambda each: (each.evidence, each.layout.precedence))
    while proposals and not (best := proposals[0]).doubt:
        try:
            return _checked(best.layout.read(sheet, best))
        except UnclearError as error:
            blamed = error.column if error.column in best.columns.values() else None
            rest = (each for each in proposals if each.layout is best.layout and not each.doubt)
            proposals = [each for each in rest if blamed not in (None, *each.columns.values())]
            if not proposals:
                is_open = best.evidence == Evidence.NONE and not error.fixes
                listing = f". It may be no matrix.{_listing(sheet)}" if is_open else ""
                raise UnclearError(f"{error}{listing}", *error.fixes) from None
    if proposals:
        raise sheet.error(best.doubt, *(each.fix for each in proposals if each.fix))
    raise sheet.error(f"{_what_is_lacking(sheet)}.{_listing(sheet)}")


def _checked(table: TableBuilder) -> TableBuilder:
    """A mistyped name would leave in what was meant to be left out."""
    sheet = table.sheet
    for name in sheet.options.ignore:
        if not sheet.header.named(name) and ("line", f" ({name!r})") not in table.left_out:
            raise InputError(f"{sheet.grid.name}: there is no column {name!r} to ignore")
    if not table.workers:
        below = f" below the header on {sheet.grid.unit} {sheet.header_line}"
        rest = f", apart from {counted(table.missing, 'entry', 'entries')} with a part missing"
        cause = f"the table{below * (sheet.header_line > 0)} is empty{rest * (table.missing > 0)}."
        raise UnclearError(" ".join([f"{sheet.grid.name}: {cause}", *table.warnings]))
    return table


def _what_is_lacking(sheet: Sheet) -> str:
    """Name the roles that the nearest form lacks."""
    header, forms = sheet.header, filter(None, _forms_for(sheet.options))
    if absent := [names[0] for role, names in header.chosen.items() if not header.candidates(role)]:
        return f"there is no column {absent[0]!r}"
    lacking = [([role for role in x if not header.candidates(role, x)], len(x)) for x in forms]
    roles, size = min(lacking, key=lambda x: (len(x[0]) / x[1], -x[1]), default=([], 0))
    if not roles or (len(roles) == size and not sheet.options.layout):
        return "no layout fits these columns and options"
    return f"there is no {' column and no '.join(roles)} column"


def _listing(sheet: Sheet) -> str:
    """The columns with a few values each, and the flags that assign roles."""
    columns = range(min(len(sheet.names), 20))
    lines = [f"  {sheet.called(k)!r:.60}: {examples(sheet[k].values)}" for k in columns]
    lines += [f"  and {len(sheet.names) - len(columns):,} more"] * (len(sheet.names) > len(columns))
    return "\n".join([" The columns are:", *lines, _HOW_TO_ASSIGN])


def _tried(fixes: list[Fix], trial: Callable[[Options], object], options: Options) -> Fix | None:
    """These fixes as one, with the first fix for each further doubt; None if that fails."""
    keywords = {name: value for fix in fixes for name, value in fix.keywords.items()}
    for name in keywords.keys() & {"ignore", "where"}:
        keywords[name] = [value for fix in fixes for value in fix.keywords.get(name, ())]
    try:
        trial(options.adding(keywords))
    except InputError as error:
        more = error.fixes[:1] if isinstance(error, UnclearError) and len(fixes) < 4 else ()
        return _tried([*fixes, *more], trial, options) if more else None
    return Fix(", and ".join(dict.fromkeys(fix.when for fix in fixes)), keywords)
