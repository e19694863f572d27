"""From cells to outcomes: as they stand, as points out of a total, or marked against a key.

The key is another file, a column, or a line of a matrix.
"""

import functools
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from itertools import count

import numpy as np

from sohlob_ref._errors import InputError
from sohlob_ref.applied import data
from sohlob_ref.applied.data import counted, examples, folded, simplified, words_of
from sohlob_ref.applied.data.spellings import KEY_HINTS, KEY_NAMES, OUTCOMES
from sohlob_ref.applied.tables._grid import STAND_INS, Grid
from sohlob_ref.applied.tables._header import is_id_name, margins, stem
from sohlob_ref.applied.tables._options import Fix, Options, UnclearError
from sohlob_ref.applied.tables._sheet import Sheet, Texts, clean_label, find_sheet, number
from sohlob_ref.applied.tables._table import TableBuilder
from sohlob_ref.applied.tables.layouts._margins import Names
from sohlob_ref.applied.tables.layouts._repeated_lines import counts
from sohlob_ref.model import Indices, Matrix

Gold = Mapping[str, str]  # The right label of each task.

_MARKER = re.compile(r"-9{2,}([.,]0*)?|[+-]?inf(inity)?|#(div/0|name|null|num|ref|value)[!?]")
_MARKS_A_GAP = "the label {!r} marks a missing value or an error; leave it blank"
# Among class labels these are answers like any other, though as outcomes they mean no value.
_POSSIBLE_CLASSES = frozenset({"none", "-", "?", "."})

_NO_KEY = "none"  # As the value of --key, unless a line is called so.


def add_answers(
    table: TableBuilder,
    rows: Indices,
    answers: tuple[Texts, Texts, Texts],
    gold: Gold | None,
    fault: Callable[[int, object], UnclearError],
) -> None:
    """Score workers, tasks and cells from these rows. `fault` says where one of them is."""
    workers, tasks, cells = answers
    try:
        Y = _marks(table, gold, tasks, cells) if gold else _points(table, rows, tasks, cells)
    except data.UnreadableError as error:
        raise fault(error.index, error.cause) from None
    if table.sheet.options.blank == "wrong":
        has_key = not gold or np.fromiter(map(gold.__contains__, tasks), bool)
        blank = np.isnan(Y) & has_key & (workers != "") & (tasks != "")
        Y[blank] = 0
        table.remarks.append(f"{counted(int(blank.sum()), 'blank')} scored 0")
    kept = ~np.isinf(Y)
    table.add(rows[kept], workers[kept], tasks[kept], Y[kept], counts(table)[rows[kept]])


def out_of_column(sheet: Sheet) -> dict[str, int]:
    """The column that --out-of names, unless it gives a number, or `max` and none is so called."""
    given = str(sheet.options.out_of)
    is_number = re.fullmatch(r"\d*\.?\d+", given) and float(given) > 0
    if sheet.options.out_of is None or is_number:
        return {}
    found = sheet.header.named(given) if given != "max" or given in sheet.names else []
    if not found and given != "max":
        raise InputError(f"--out-of takes a positive number, a column or max, not {given!r}")
    return {"out_of": found[0]} if found else {}


def _points(table: TableBuilder, rows: Indices, tasks: Texts, cells: Texts) -> Matrix:
    out_of, bounds = table.sheet.options.out_of, data.outcome_range(table.sheet.options.sigma)
    if out_of is None:
        return data.answer_outcomes(cells.tolist(), bounds)
    points = data.read_each(_amount, cells.tolist())
    if "out_of" in table.columns:
        totals = table.each("out_of", _amount)[rows]
    elif out_of == "max":
        task = data.look_up(data.index_of(set(tasks)), tasks.tolist())
        np.fmax.at(highest := np.zeros(len(tasks)), task, points)
        totals = np.where(highest > 0, highest, 1)[task]
        table.remarks.append("points out of each task's highest")
    else:
        totals = np.full(len(points), float(str(out_of)))
        table.remarks.append(f"points out of {out_of}")
    for k in np.flatnonzero((points < bounds[0] * totals) | (points > bounds[1] * totals))[:1]:
        raise data.UnreadableError(int(k), f"{cells[k]!r} points are outside [0, {totals[k]:g}]")
    shares: Matrix = points / np.where(totals > 0, totals, np.nan)
    return shares


def _amount(cell: str) -> float:
    if cell.endswith("%"):
        raise InputError(f"{cell!r} is a share already, and --out-of divides points")
    return data.outcome(cell, (-1e300, 1e300))


def _marks(table: TableBuilder, gold: Gold, tasks: Texts, answers: Texts) -> Matrix:
    """1 or 0; NaN for a missing answer, and infinity where the task has no gold label."""
    classes = set(gold.values())
    # Where every gold label is a yes or a no, T is not a choice among letters: it is true.
    truths = OUTCOMES if all(folded(label) in OUTCOMES for label in classes) else {}
    meaning = functools.cache(lambda label: truths.get(folded(label), _meaning(label)))

    def mark(task: str, answer: str) -> float:
        if not task or (answer not in classes and meaning(answer) is None):
            return math.nan
        if task not in gold:
            return math.inf
        if answer in classes:
            return float(answer == gold[task])
        if _is_marker(answer):
            raise InputError(_MARKS_A_GAP.format(answer))
        return float(meaning(answer) == meaning(gold[task]))

    Y = data.read_each(mark, tasks.tolist(), answers.tolist())
    unmarked, given = Counter(tasks[np.isinf(Y)]), Counter(answers[np.isfinite(Y)])
    meanings = set(map(meaning, classes))
    foreign = Counter({label: n for label, n in given.items() if meaning(label) not in meanings})
    unused = {label for label in classes - given.keys() if (data.as_number(label) or 0) < 0}
    table.left_out["answer", " with no gold label"] = unmarked.total()
    messages = {
        f"Left out {counted(unmarked.total(), 'answer')} to {counted(len(unmarked), 'task')} with "
        f"no gold label: {examples(unmarked)}.": unmarked,
        f"Marked wrong {counted(foreign.total(), 'answer')} whose label is the gold label of no "
        f"task: {examples(foreign)}.": foreign,
        f"Nobody gave the gold label {examples(unused)}, so every answer to its tasks is marked "
        "wrong. If it means unknown, leave it blank.": unused,
    }
    table.warnings += data.look_alikes(sorted(classes), "gold label")
    table.warnings += [message for message, labels in messages.items() if labels]
    return Y


def read_gold(grids: list[Grid], options: Options) -> Gold:
    """Read a file of tasks and their right labels."""
    forms = [("task", "gold_column"), ("task", "label")][: 2 - ("gold_column" in options.chosen)]
    # The answers' name for the task column is tried here too, but need not be used.
    for roles in (("task", "gold_column"), ("gold_column",)):
        chosen = {role: name for role, name in options.chosen.items() if role in roles}
        sheet = find_sheet(grids, Options({} if options.no_header else chosen), forms)
        columns = map(sheet.header.candidates, next(filter(sheet.header.has, forms), ()))
        if found := [each[0] for each in columns if len(each) == 1]:
            break
    is_bare = len(sheet.names) == 2 and (options.no_header or sheet.names[1] in sheet[1].cells)
    if is_bare and not found:
        sheet, found = sheet.without_header(), [0, 1]
    if len(found) < 2:
        raise sheet.error(
            f"a gold file needs one column task and one column gold (or label), and this has "
            f"{examples(sheet.names, most=8)}; name them with --task and --gold-column, "
            "or give --no-header if neither file has a header"
        )
    return gold_in(TableBuilder(sheet, "gold", {"task": found[0], "gold_column": found[1]}), "task")


def gold_in(table: TableBuilder, task_role: str) -> Gold:
    """The gold labels that stand beside the tasks."""
    return _gold_of(table, zip(count(), table.cells(task_role), table.cells("gold_column")))


def _gold_of(table: TableBuilder, labels: Iterable[tuple[int, str, str]]) -> Gold:
    """From rows with a task and its label. A task may repeat, but only with the same label."""
    gold: dict[str, str] = {}
    for row, task, label in labels:
        if task and gold.get(task) != label and _meaning(label) is not None:
            if _is_marker(label):
                raise table.fault(row, _MARKS_A_GAP.format(label))
            if _meaning(earlier := gold.setdefault(task, label)) != _meaning(label):
                cause = f"task {task!r} has two gold labels, {earlier!r} and {label!r}"
                raise table.fault(row, cause)
    if not gold:
        raise table.sheet.error("there are no gold labels")
    return gold


@functools.lru_cache(maxsize=2**16)
def _meaning(label: str) -> float | str | None:
    """What a label says, however it is spelt: 1.0 is 1 and TRUE is yes. None if it is missing."""
    word = folded(label)
    if data.is_missing(word) and word not in _POSSIBLE_CLASSES:
        return None
    # Single letters are usually choices, and leading zeros or many digits make a code.
    if re.fullmatch(r"[^\W\d]|0\d+|\d{15,}|right|wrong", word):
        return word
    value = data.as_number(word)
    return word if value is None else value


@functools.lru_cache(maxsize=4096)
def _is_marker(label: str) -> bool:
    return label in STAND_INS or bool(_MARKER.fullmatch(label.casefold().replace("−", "-")))


def is_key_name(name: str) -> bool:
    """Whether a line or a column of this name is likely to hold the right answers."""
    return {*name}.isdisjoint("0123456789%#") and simplified(name) in KEY_NAMES


def find_key(table: TableBuilder, lines: Names, across: Names) -> Gold | None:
    """Take the key out of the `lines`, and keep the columns `across` that it marks."""
    sheet, wanted = table.sheet, table.sheet.options.key
    if wanted == _NO_KEY and wanted not in lines.values():
        return None
    if (gold := _key_column(table, across)) or "tasks" in table.columns:
        return gold
    keys = [] if wanted is None else [k for k in lines if lines[k] == clean_label(str(wanted))]
    if wanted is not None and len(keys) != 1:
        raise sheet.error(f"{len(keys)} lines are named {wanted!r}")
    if not (keys := keys or _lines_called_key(table, lines, across)):
        if {"T", "F"} <= {cell for cells in sheet.sample[:20] for cell in cells}:
            table.warnings.append("T is read as right and F as wrong. For answers, give --key.")
        return None
    if len(keys) > 1:
        raise table.fault(keys[1], "this is a second key; read one version of the exam at a time")
    cells = table.body[row := keys[0]]
    others = {k for k in margins([*across]) if is_id_name(across[k]) or is_key_name(cells[k])}
    key = {name: cells[k] for k, name in across.items() if k not in others}
    gold = _gold_of(table, ((row, task, label) for task, label in key.items()))
    _doubt_key(table, lines[row], lines, key.values())
    table.remarks.append(f"marked against the key on {sheet.grid.unit} {table.body.lines[row]}")
    for column in [k for k, name in across.items() if name not in gold]:
        del across[column]
    del lines[row]
    if "workers" not in table.columns:
        lines.update({row: str(place) for place, row in enumerate(lines, start=1)})
    return gold


def _key_column(table: TableBuilder, across: Names) -> Gold | None:
    """Beside a column of right answers, the lines are tasks, whatever their column is called."""
    sheet, header, is_transposed = table.sheet, table.sheet.header, "tasks" in table.columns

    def is_given(column: int) -> bool:
        rows = [[cell.strip().casefold() for cell in cells] for cells in sheet.sample]
        return 2 * sum(cells.count(cells[column]) > 1 for cells in rows) >= len(rows)

    named = [k for k in margins([*across]) if is_key_name(across[k]) and is_transposed]
    for column in sheet.chosen("gold_column").values() or filter(is_given, named):
        if "gold_column" not in header.chosen:
            _doubt_key(table, across[column], across, sheet[column].cells)
        across.pop(table.columns.setdefault("gold_column", column), None)
        return gold_in(table, "tasks")
    labels = [k for k in header.known("label") if sheet.names[k].casefold() == "label"]
    for column in filter(is_given, header.known("gold_column", usual=True) + labels):
        if "workers" in table.columns and not sheet.options.layout and column in across:
            roles = sheet.fix("", {"task": table.columns["workers"], "gold_column": column})
            cause = f"{across[column]!r} may hold the right answer to each line"
            raise sheet.error(cause, Fix("it does", {"layout": "wide", **roles.keywords}))
    return None


def _lines_called_key(table: TableBuilder, lines: Names, across: Names) -> list[int]:
    """Among numbers, a line called gold or correct may be a worker, or a share of right answers."""
    ends, keys, columns = {min(lines), max(lines)} if lines else set(), [], margins([*across])
    ids = [k for k in columns if stem(across[k]) is None and is_id_name(across[k])]
    for row in sorted(ends.union(row for row, name in lines.items() if is_key_name(name))):
        cells, own = table.body[row], lines[row]
        name = next(filter(is_key_name, [own, *cells[ids]]), "")
        filled = [k for k in columns if k not in ids and cells[k]]
        answers = cells[filled].tolist()
        words = list(filter(str.isalpha, answers))
        has_words = 2 * len(words) > len(answers) or any(map(str.isupper, words))  # No remark.
        is_lettered = 2 * sum(len(x) == 1 or number(x) is None for x in words) > len(answers)
        if not name and not (is_lettered and (not own or KEY_HINTS.intersection(words_of(own)))):
            continue
        # How many lines give this one's answer to each task. Graded scores are never the same.
        alike = np.sum(table.body.codes[:, filled] == table.body.codes[row, filled], axis=0)
        is_graded = any(0 < (number(x) or 0) < 1 for x in answers) and np.mean(alike > 1) < 0.5
        is_called_so = name and row in ends and (has_words or "key" in simplified(name))
        if name == "KEY" or (is_called_so and not is_graded):
            keys.append(row)
            continue
        is_varied = len({*answers}) > 1 and all(map(str.isdecimal, answers))
        is_consensus = len(filled) >= 8 and np.mean(2 * alike > len(lines)) >= 0.8
        is_apart = is_consensus or not _may_be_worker(table, own, lines, answers)
        stop = is_lettered or (row in ends and is_varied and is_apart)
        cause = f"{name or own!r} may be the key, and --layout wide ranks it"
        fix = Fix("it holds the right answers", {"key": own})
        table.doubt(cause, fix, stop=bool(stop) and not table.sheet.options.layout, row=row)
    return keys


def _may_be_worker(table: TableBuilder, name: str, others: Names, cells: Iterable[str]) -> bool:
    """Whether the cells are outcomes, and the name is written like most: Key beside Ada and Bo."""
    marks = [cell for cell in cells if len(cell) < 2 or not cell.isalpha()]  # No remark.
    forms = [(each.isalpha(), each.istitle(), each.isupper()) for each in [name, *others.values()]]
    is_like_most = 2 * forms[1:].count(forms[0]) > len(others)
    return is_like_most and bool(marks) and table.sheet.are_outcomes(marks)


def _doubt_key(table: TableBuilder, name: str, others: Names, cells: Iterable[str]) -> None:
    if table.sheet.options.key is None and _may_be_worker(table, name, others, cells):
        fix = Fix("it is a worker", {"key": _NO_KEY})
        table.doubt(f"the others are marked against {name!r} as the key", fix, stop=False)
