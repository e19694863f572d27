"""Tables with one answer on each line: a worker, a task, and an outcome or a label."""

from collections.abc import Iterator

import numpy as np

from sohlob_ref.applied.data.spellings import TOTALS
from sohlob_ref.applied.tables._header import Header
from sohlob_ref.applied.tables._sheet import Sheet
from sohlob_ref.applied.tables._table import TableBuilder
from sohlob_ref.applied.tables.layouts._layout import Evidence, Form, Interpretation, Layout
from sohlob_ref.applied.tables.layouts._repeated_lines import check_repeats, find_count
from sohlob_ref.applied.tables.layouts._scoring import add_answers, gold_in, out_of_column

_NO_GOLD = (
    "there is no gold_column column, so these are labels and not outcomes; unless you name them "
    "with --outcome, give the right labels with --gold FILE"
)


class Answers(Layout):
    """Labels are marked against a column of gold labels, or against a file of them."""

    names = ("answers",)
    forms = (
        Form(("worker", "task", "outcome"), "count blank out_of"),
        Form(("worker", "task", "label", "gold_column"), "count blank"),
        Form(("worker", "task", "label"), "count blank gold gold_column"),
    )
    precedence = 2

    def propose(self, sheet: Sheet) -> Iterator[Interpretation]:
        for each in self._with_ids(sheet) or self.by_names(sheet, sheet.header):
            if len(each.columns) == 3 and "label" in each.columns and sheet.options.gold is None:
                absent = sheet.options.chosen.get("gold_column")
                doubt = f"there is no column {absent[0]!r}" if absent else _NO_GOLD
                each = each._replace(evidence=Evidence.SHAPE, doubt=doubt, fix=None)
            yield each

    def read(self, sheet: Sheet, interpretation: Interpretation) -> TableBuilder:
        table = TableBuilder(sheet, "answers", {**interpretation.columns, **out_of_column(sheet)})
        worker, task, value = list(table.columns.values())[:3]
        table.sources = [worker], [task]
        find_count(table, (worker, task))
        _note_rivals(table)
        workers, tasks = table.cells("worker"), table.cells("task")
        last = [name for name in (*workers[-1:], *tasks[-1:]) if name]
        if last and all(name.casefold().rstrip(":") in TOTALS for name in last):
            raise table.fault(-1, f"{last[0]!r} looks like a summary of the table; delete the line")
        gold = gold_in(table, "task") if "gold_column" in table.columns else sheet.gold
        if gold is None and sheet.names[value] in ("0", "1") and not sheet.options.no_header:
            table.warnings.append(f"Line {sheet.header_line} is the header, but may be an answer.")
        cells = table.cells("outcome" if gold is None else "label")
        rows, answers = np.arange(len(cells)), (workers, tasks, cells)
        add_answers(table, rows, answers, gold, lambda k, why: table.fault(k, why, column=value))
        cell = [worker, task, value] if "count" in table.columns else [worker, task]
        check_repeats(table, cell, sheet.header.unused(table.columns))
        return table

    def _with_ids(self, sheet: Sheet) -> list[Interpretation]:
        """A column `id` holds workers if its values repeat, and so does text with no name.

        In the Item Response Warehouse `id` does so even beside a column `rater`.
        """
        header = sheet.header
        is_warehouse = {"item", "resp", "rater"} <= {*sheet.names} and "worker" not in header.chosen
        lacking = [role for role in ("worker", "task") if not header.candidates(role)]
        if not is_warehouse and (len(lacking) != 1 or lacking[0] in header.chosen):
            return []
        is_unnamed = not sheet.names[0] and sheet[0].has_text
        ids = {lacking[0]: "1"} if is_unnamed and lacking else {"worker": "id"}
        header = Header(sheet.names, sheet.options.adding(ids))
        found = self.by_names(sheet, header)
        repeating = (x for x in found if not sheet.is_distinct(x.columns[next(iter(ids))]))
        return [each._replace(evidence=Evidence.RARE_NAMES) for each in repeating]


def _note_rivals(table: TableBuilder) -> None:
    """Say where a guess left out another column with a usual name for its role."""
    header, columns = table.sheet.header, table.columns
    for role in [role for role in columns if role not in header.chosen]:
        roles = (role, "label") if role == "outcome" else (role,)
        rivals = [k for each in roles for k in header.known(each, usual=True)]
        for k in [k for k in rivals if k not in columns.values()][:1]:
            name, rival = header.names[columns[role]], header.names[k]
            hint = f" If {name!r} holds the right answers, name it with --gold-column."
            note = f"The {role} is read from the column {name!r}, and not {rival!r}."
            table.notes.append(note + hint * (k not in header.known(role)))
