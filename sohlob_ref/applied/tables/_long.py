"""Tables with one answer or one game on each line."""

import functools
from collections.abc import Mapping

from sohlob_ref._errors import InputError
from sohlob_ref.applied import fitting
from sohlob_ref.applied.tables._gold import Gold
from sohlob_ref.applied.tables._header import simplified
from sohlob_ref.applied.tables._sheet import Sheet
from sohlob_ref.applied.tables._table import TableBuilder, clean_label, is_summary_name

_SCORE_COLUMNS = ("result", "outcome", "score")


def read_answers(sheet: Sheet, columns: list[int], bounds: tuple[float, float]) -> TableBuilder:
    """Lines of worker, task and outcome."""
    table = TableBuilder()
    worker, task, outcome = columns
    if sheet.header[outcome].strip() in ("0", "1"):
        table.warnings.append(f"Line {sheet.header_line} is the header, but may be an answer.")
    read = functools.lru_cache(maxsize=4096)(functools.partial(fitting.outcome, bounds=bounds))
    line, cells = sheet.header_line, sheet.header
    for line, cells in sheet.rows():
        try:
            y = read(cells[outcome])
            table.add(line, table.label(cells[worker]), table.label(cells[task]), y)
        except InputError as error:
            _refuse_summary_line(sheet, line, cells[worker], cells[task])
            raise sheet.error(line, error) from None
    _refuse_summary_line(sheet, line, cells[worker], cells[task])
    return table


def read_labels(sheet: Sheet, columns: list[int], gold: Gold) -> TableBuilder:
    """Lines of worker, task and label, to be marked against the gold labels."""
    table = TableBuilder()
    worker, task, label = columns[:3]
    line, cells = sheet.header_line, sheet.header
    for line, cells in sheet.rows():
        try:
            name = table.label(cells[task])
            y = gold.mark(name, table.label(cells[label]))
            if y is not None:
                table.add(line, table.label(cells[worker]), name, y)
        except InputError as error:
            raise sheet.error(line, error) from None
    _refuse_summary_line(sheet, line, cells[worker], cells[task])
    return table


def read_games(sheet: Sheet, columns: list[int]) -> TableBuilder:
    """Lines of left, right and winner."""
    table = TableBuilder()
    left, right, winner = columns
    words = _winner_words(sheet.header[left], sheet.header[right])
    holds_scores = simplified(sheet.header[winner]) in _SCORE_COLUMNS
    score = functools.lru_cache(maxsize=2**16)(
        functools.partial(_score, words=words, holds_scores=holds_scores)
    )
    for line, cells in sheet.rows():
        try:
            a, b = table.label(cells[left]), table.label(cells[right])
            table.add(line, a, b, score(a, b, table.label(cells[winner])))
        except InputError as error:
            raise sheet.error(line, error) from None
    return table


def read_wins(sheet: Sheet, columns: list[int]) -> TableBuilder:
    """Lines of winner and loser."""
    table = TableBuilder()
    winner, loser = columns
    for line, cells in sheet.rows():
        table.add(line, table.label(cells[winner]), table.label(cells[loser]), 1.0)
    return table


def _winner_words(left_name: str, right_name: str) -> Mapping[str, float]:
    """A winner may also be given by the name of its column, such as model_a or home."""
    words = dict(fitting.WINNER_WORDS)
    for name, score in ((left_name, 1.0), (right_name, 0.0)):
        word = fitting.folded(name)
        words[word] = words[word.removesuffix("team").rstrip(" _") or word] = score
    return words


def _score(
    left: str, right: str, winner: str, words: Mapping[str, float], holds_scores: bool
) -> float:
    """Only a column such as `result` may hold the left player's score as a number."""
    number = fitting.as_number(winner) if holds_scores and not winner.isalpha() else None
    if number is None or not 0 <= number <= 1:
        return fitting.left_score(left, right, winner, words)
    if winner in (left, right) and number != float(winner == left):
        raise InputError(
            f"the result {winner!r} is both a score and a player's name; "
            "write left, right or tie, or call the column winner if it holds names"
        )
    return number


def _refuse_summary_line(sheet: Sheet, line: int, worker: str, task: str) -> None:
    """A last line of totals would pass for an answer, or for a missing one."""
    names = [name for name in map(clean_label, (worker, task)) if name]
    if names and all(map(is_summary_name, names)):
        raise sheet.error(line, f"{names[0]!r} looks like a summary of the table; delete the line")
