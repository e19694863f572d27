"""A file means what its writer meant: pandas, a spreadsheet, or any writer of Parquet."""

import datetime
import decimal
import io
import json
import re
import tempfile
import uuid
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlwt
from hypothesis import given, settings, strategies as st

from sohlob_ref import InputError
from sohlob_ref.applied.tables import clean_label, read_frame, read_table

DAY = datetime.datetime(2024, 1, 6)
TEXT = st.text('abé ,;"\n\t|', max_size=6).map("x{}z".format)
LABELS = [TEXT, st.integers(2, 99), st.integers(0, 60).map(lambda k: DAY + datetime.timedelta(k))]
UNREAD = [TEXT, st.none(), st.floats(-9, 9), st.just(DAY), st.just([1, 2, 3]), st.just(b"a")]


@st.composite
def answers(draw):
    """A long frame of every worker and task, of which a few outcomes may be missing."""
    workers = draw(st.lists(draw(st.sampled_from(LABELS[:2])), min_size=2, max_size=4, unique=True))
    tasks = draw(st.lists(draw(st.sampled_from(LABELS)), min_size=2, max_size=4, unique=True))
    if isinstance(tasks[0], str):
        tasks = [f"t{task}" for task in tasks]
    values = draw(st.sampled_from([[0, 1], [False, True], [0, 0.25, 1, None]]))
    cells = [(w, t, draw(st.sampled_from(values))) for w in workers for t in tasks]
    cells[0] = (*cells[0][:2], values[0])
    return pd.DataFrame(cells, columns=["worker", "task", "correct"])


def wide(frame, index="worker", columns="task", **values):
    return frame.pivot(index=index, columns=columns, **values)


LONG_SHAPES = {
    "long": lambda frame: frame,
    "reordered": lambda frame: frame[::-1],
    "numbered": lambda frame: frame.rename_axis("line"),
    "by worker": lambda frame: frame.set_index("worker"),
    "by both": lambda frame: frame.set_index(["task", "worker"]),
}
WIDE_SHAPES = {
    "wide": lambda frame: wide(frame, values="correct"),
    "unnamed": lambda frame: wide(frame, values="correct").rename_axis(index=None, columns=None),
    "reset": lambda frame: wide(frame, values="correct").reset_index(),
    "transposed": lambda frame: wide(frame, "task", "worker", values="correct"),
    "transposed, reset": lambda frame: wide(
        frame, "task", "worker", values="correct"
    ).reset_index(),
    "two levels": wide,
    "two levels, transposed": lambda frame: wide(frame, "task", "worker"),
    "two levels, unnamed": lambda frame: wide(frame).rename_axis(index=None),
}
WRITERS = {
    "csv": lambda frame, path: frame.to_csv(path),
    "tsv": lambda frame, path: frame.to_csv(path, sep="\t"),
    "xlsx": lambda frame, path: frame.to_excel(path, engine="openpyxl"),
    "parquet": lambda frame, path: frame.to_parquet(path),
}
ORIENTS = ["table", "records", "split", "columns", "index"]
property_settings = settings(max_examples=5, deadline=None, derandomize=True, database=None)


def text(label):
    return clean_label(str(label))


def meant(frame):
    cells = frame[["worker", "task", "correct"]].dropna().itertuples(index=False)
    return sorted((text(worker), text(task), float(y)) for worker, task, y in cells)


def from_frame(frame):
    data = read_frame(frame, None, None, {})
    seen = data.observations
    cells = zip(seen.I, seen.J, seen.Y.tolist(), strict=True)
    return sorted((text(data.rows[i]), text(data.columns[j]), y) for i, j, y in cells)


def from_file(write, frame, suffix):
    with tempfile.TemporaryDirectory() as directory:
        write(frame, path := Path(directory, f"table.{suffix}"))
        table = read_table(path)
    return sorted(zip(table.workers, table.tasks, table.outcomes.tolist(), strict=True))


@pytest.mark.parametrize("shape", [*LONG_SHAPES, *WIDE_SHAPES])
@property_settings
@given(answers(), st.data())
def test_what_pandas_writes_reads_as_the_frame(shape, long, data):
    if shape in LONG_SHAPES:
        unread = data.draw(st.sampled_from(UNREAD))
        long["extra"] = [data.draw(unread) for _ in range(len(long))]
    frame = (LONG_SHAPES | WIDE_SHAPES)[shape](long)
    assert from_frame(frame) == meant(long)
    for suffix, write in WRITERS.items():
        assert from_file(write, frame, suffix) == meant(long), suffix


@pytest.mark.parametrize("orient", ORIENTS)
@pytest.mark.parametrize("shape", ["long", "reordered", "reset", "transposed, reset", "wide"])
@property_settings
@given(answers())
def test_json_from_pandas_reads_as_the_frame(shape, orient, long):
    """JSON has no dates, `records` has no index, and only `table` has an index's name."""
    long["task"] = [f"q{k}" for k in long["task"].factorize()[0]]
    frame = (LONG_SHAPES | WIDE_SHAPES)[shape](long)
    frame = frame.reset_index() if (shape, orient) == ("wide", "records") else frame
    assert from_file(lambda f, path: f.to_json(path, orient=orient), frame, "json") == meant(long)


@pytest.mark.parametrize("suffix", WRITERS)
@pytest.mark.parametrize("setting", [1, "cot"])
def test_a_header_of_two_levels_needs_no_name_to_repeat(suffix, setting):
    cells = [("q1", "Ada", 1), ("q2", "Ada", 1), ("q1", "Bo", 1), ("q2", "Bo", 0)]
    long = pd.DataFrame(cells, columns=["item", "model", "correct"]).assign(run=setting)
    frame = wide(long, "item", ["model", "run"], values="correct")
    assert from_file(WRITERS[suffix], frame, suffix) == from_frame(frame)
    assert from_frame(frame)[-1] == (f"Bo / {setting}", "q2", 0)


@pytest.mark.parametrize("orient", ["columns", "index", "split"])
def test_the_lowest_level_of_a_title_tells_tasks_in_json(triples, orient):
    cells = [("Ada", "q1", 1), ("Ada", "q2", 1), ("Bo", "q1", 1), ("Bo", "q2", 0)]
    frame = wide(pd.DataFrame(cells, columns=["worker", "task", "correct"]))
    assert triples(frame.to_json(orient=orient)) == cells


def test_a_header_that_is_named_for_workers_gets_a_warning(read):
    frame = pd.DataFrame({"Ada": [1, 1], "Bo": [1, 0]}, pd.Index(["s", "t"], name="sentence"))
    assert read(frame.to_parquet()).warnings == ()
    frame.columns.name = "model"
    assert "add --layout wide --task sentence" in read(frame.to_parquet()).warnings[0]
    assert "'s', 't' are read as workers" in read_frame(frame, None, None, {}).warnings[0]
    assert read(frame.rename_axis("task").to_parquet()).warnings == ()


def test_an_object_of_objects_that_could_go_either_way_gets_a_warning(read):
    table = read(text := json.dumps({"Ada": {"arc": 1, "mmlu": 1}, "Bo": {"arc": 1, "mmlu": 0}}))
    assert table.workers[0] == "Ada"
    assert "add --layout wide --task name" in table.warnings[0]
    assert read(text, layout="wide", task="name").workers[0] == "arc"


def test_whole_numbers_that_pandas_wrote_as_floats_are_the_same_players(triples):
    games = pd.DataFrame({"left": [6, 7, None], "right": [7, 6, 6], "winner": [6, None, 6]})
    assert triples(games.to_csv()) == [("6", "7", 1)]


ROWS = [["worker", "task", "correct"], ["Ada", DAY, True], [None, DAY.replace(hour=9), False]]


def xlsx(rows, *merged):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for area in merged:
        book.active.merge_cells(area)
    book.save(file := io.BytesIO())
    return file.getvalue()


def with_placeholder(workbook):
    """Save 0 with each formula, as XlsxWriter does."""
    source = zipfile.ZipFile(io.BytesIO(workbook))
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for part in source.namelist():
            archive.writestr(part, re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", source.read(part)))
    return file.getvalue()


def test_xls_and_xlsx_agree_on_dates_and_merged_cells(triples):
    sheet = (book := xlwt.Workbook()).add_sheet("Sheet")
    dates = xlwt.easyxf(num_format_str="yyyy-mm-dd")
    for i, row in enumerate(ROWS):
        for j, value in enumerate(row):
            sheet.write(i, j, value, *[dates] * (j == 1)) if value is not None else None
    sheet.merge(1, 2, 0, 0)
    book.save(file := io.BytesIO())
    expected = [("Ada", "2024-01-06", 1), ("Ada", "2024-01-06 09:00:00", 0)]
    assert triples(file.getvalue()) == triples(xlsx(ROWS, "A2:A3")) == expected


def test_a_formula_with_no_saved_value_is_named_in_xls_too(read):
    sheet = (book := xlwt.Workbook()).add_sheet("Sheet")
    for i, row in enumerate([ROWS[0], ["Ada", "t", ""], ["Bo", "t", xlwt.Formula("1-1")]]):
        for j, value in enumerate(row):
            sheet.write(i, j, value)
    book.save(file := io.BytesIO())
    with pytest.raises(InputError, match=r"row 3: .*formulas with no saved value"):
        read(file.getvalue())
    calculated = file.getvalue().replace(b"None ", b"Calc ")
    with pytest.raises(InputError, match="empty, apart from 2 entries"):
        read(calculated)


def test_merged_titles_and_groups_are_not_the_header(triples):
    rows = [["Results"], [None, "Part A"], ["name", "q1", "q2"], ["Ada", 1, 0], ["Bo", 1]]
    expected = [("Ada", "q1", 1), ("Ada", "q2", 0), ("Bo", "q1", 1), ("Bo", "q2", 1)]
    assert triples(xlsx(rows, "A1:C1", "B2:C2", "B5:C5")) == expected


def test_a_formula_with_no_saved_value_is_named(read):
    with pytest.raises(InputError, match=r"row 3: .*formulas with no saved value"):
        read(xlsx([*ROWS[:2], ["Bo", "t", "=1-1"]]))
    with pytest.raises(InputError, match=r"row 3: in column 'q2'.*formula with no saved value"):
        read(xlsx([["id", "q1", "q2"], ["Ada", 1, 1], ["Bo", 1, "=1-1"]]))
    with pytest.raises(InputError, match="formulas with no saved value"):
        read(with_placeholder(xlsx([*ROWS[:2], ["Bo", "t", "=2-1"]])))
    table = read(xlsx([["id", "q1", "q2", "sum"], ["Ada", 1, 1, "=B2+C2"]]))
    assert "1 column of formulas with no saved value" in table.warnings[0]


@pytest.mark.parametrize(
    "extra",
    [
        pa.array([uuid.UUID(int=1).bytes], pa.binary(16)),
        pa.array([decimal.Decimal("1.5")]),
        pa.array([2**62], pa.timestamp("ms")),
        pa.array([1], pa.time64("ns")),
        pa.array([0], pa.timestamp("s", "Nowhere/Town")),
        pa.array([[("a", 1)]], pa.map_(pa.string(), pa.int8())),
        pa.array([{"a": [1], "b": {"c": 2}}]),
        pa.array([None]),
    ],
    ids=lambda extra: str(extra.type),
)
@pytest.mark.parametrize("encoding", ["PLAIN", "DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"])
def test_parquet_is_read_whatever_its_encoding_and_other_columns(triples, extra, encoding):
    table = pa.table({"worker": [b"a"], "task": ["t"], "correct": [True], "extra": extra})
    encodings = {"worker": encoding, "task": encoding}
    pq.write_table(table, file := io.BytesIO(), use_dictionary=False, column_encoding=encodings)
    assert triples(file.getvalue()) == [("a", "t", 1)]


def test_a_merged_note_below_the_table_is_no_answer(read):
    table = read(xlsx([*ROWS[:2], ["Collected in May"]], "A3:C3"))
    assert (table.workers, table.missing) == (["Ada"], 1)


def test_a_named_range_of_tasks_is_kept_in_parquet(triples):
    frame = pd.DataFrame({"Ada": [1, 1], "Bo": [1, 0]}, pd.RangeIndex(1, 3, name="task"))
    assert triples(frame.to_parquet()) == triples(frame.to_csv())
    assert triples(frame.to_parquet())[-1] == ("Bo", "2", 0)
