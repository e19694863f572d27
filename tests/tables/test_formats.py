"""JSON, workbooks, Parquet and frames read as the same table does in CSV."""

import ast
import gzip
import io
import json
import sys

import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from sohlob_ref import InputError, fit, fit_games
from tests.tables.shapes import ABC, HALVES, lines, means

pytestmark = pytest.mark.filterwarnings("ignore::sohlob_ref.fitting.FitWarning")

TABLES = {
    "answers": "worker,task,correct,note / Zoë,1,True,a / Zoë,2,False, / Al,1,True,b",
    "scores": "home_team,away_team,home_score,away_score / A,B,2,0 / B,C,1,1 / C,A,, / C,A,0,3",
    "numbered": "left,right,winner / 6,7,6 / 7,8, / 8,6,6",
    "matrix": "model,t1,t2,mean / m1,1,0.5,0.75 / m2,0,,0",
    "exam": "id,q1,q2 / KEY,A,F / w1,A,F / w2,A,T",
}


def saved(write):
    def save(frame):
        write(frame, file := io.BytesIO())
        return file.getvalue()

    return save


FORMATS = {
    **{
        f"json {orient}": lambda frame, orient=orient: frame.to_json(orient=orient, indent=1)
        for orient in ("records", "columns", "split")
    },
    "json lists": lambda frame: json.dumps(frame.to_dict("list")),
    "json lines": lambda frame: frame.to_json(orient="records", lines=True),
    "json lines, packed": lambda frame: gzip.compress(FORMATS["json lines"](frame).encode()),
    "json in utf-16": lambda frame: frame.to_json(orient="records").encode("utf-16"),
    "json in a wrapper": lambda frame: json.dumps({"v": 1, "rows": frame.to_dict("records")}),
    "workbook": saved(lambda frame, file: frame.to_excel(file, index=False)),
    "workbook with margins": saved(
        lambda frame, file: frame.to_excel(file, index=False, startrow=2, startcol=1)
    ),
    "parquet": saved(lambda frame, file: frame.to_parquet(file)),
    "parquet by polars": saved(lambda frame, file: in_polars(frame).write_parquet(file)),
}


def in_polars(frame):
    """Through Arrow, since polars 1.0 fails on text with a NaN in it."""
    return pl.from_arrow(pa.Table.from_pandas(frame))


def frame_of(text):
    return pd.read_csv(io.StringIO(lines(text)))


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("shape", TABLES)
def test_every_format_reads_as_csv_does(triples, shape, form):
    assert triples(FORMATS[form](frame_of(TABLES[shape]))) == triples(lines(TABLES[shape]))


def lichess(white, black, **rest):
    return {
        "players": {"white": {"user": {"name": white}}, "black": {"user": {"name": black}}}
    } | rest


RESPONSES = {"w1": {"t": 1, "u": 1}, "w2": {"t": 1, "u": 0}, "w3": {"v": 0}}
RECORDS = {
    "py-irt": ([{"subject_id": w, "responses": each} for w, each in RESPONSES.items()], HALVES),
    "lichess": (
        [
            lichess("A", "B", winner="white", status="mate", clocks=[1, 2, 3]),
            lichess("B", "C", status="draw"),
            lichess("C", "B", status="started"),
            lichess("C", "A", winner="black", status="resign"),
        ],
        ABC,
    ),
}


@pytest.mark.parametrize("source", RECORDS)
def test_nested_records(read, source):
    records, expected = RECORDS[source]
    assert means(read("\n".join(map(json.dumps, records)))) == expected
    assert means(read(json.dumps(records, indent=2))) == expected
    assert means(read(FORMATS["parquet"](pd.DataFrame(records)))) == expected
    rows = fit(pd.DataFrame(records), 0.5, 0.1, method="borda").level_sets[0].rows
    assert dict(zip(rows.labels, rows.means, strict=True)) == expected


def test_other_shapes_of_json(read):
    assert means(read(json.dumps(RESPONSES))) == HALVES
    assert means(read('{"subject_id": "w2", "responses": {"t": 1, "u": 0}}')) == {"w2": 0.5}
    assert means(read('[{"model": "m", "results": [{"id": 1, "correct": true}]}]')) == {"m": 1}
    by_id = {
        "7": {"winner": "A", "loser": "B", "x": "y"},
        "9": {"winner": "A", "loser": "B", "x": 1},
    }
    assert means(read(json.dumps(by_id))) == {"A": 1, "B": 0}
    match = {"team1": "A", "team2": "B", "score": {"ht": [1, 0], "ft": [1.0, "2"]}}
    assert means(read(json.dumps({"name": "League", "matches": [match]}))) == {"A": 0, "B": 1}


def test_the_index_that_pandas_saves_in_parquet_names_the_lines(read):
    frame = pd.DataFrame({"arc": [1, 1, 0], "mmlu": [1, 0, 0]}, index=list(HALVES))
    assert means(read(frame.to_parquet())) == HALVES


def test_two_measures_of_one_prediction_are_not_two_tasks(read):
    record = {"subject_id": "w", "predictions": {"t": {"em": 1, "f1": 1}, "u": {"em": 0, "f1": 1}}}
    with pytest.raises(InputError, match=r"(?s)no outcome column.*'em'.*'f1'"):
        read(json.dumps(record))
    assert means(read(json.dumps(record), outcome="em")) == {"w": 0.5}


ANSWER = '{"worker": "a", "task": "t", "correct": 1}\n'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (ANSWER * 2 + ANSWER[:20], "line 3, character .*not valid JSON"),
        (ANSWER * 2 + "5\n", "line 3: 5 is not a record"),
        (ANSWER + ANSWER.replace("1", "7"), "line 2: the outcome '7' is outside"),
        (f"[{ANSWER},{ANSWER.replace('1', 'Infinity')}]", "record 2: the outcome 'inf'"),
        (ANSWER.replace('"t"', '["t", "u"]'), "'task' holds lists"),
        ('{"subject_id": "w", "responses": {"t": 1, "t": 0}}', "the key 't' twice"),
        ("[" * 100_000, "nested too deeply"),
        ("[]", "is empty"),
        ('{"schema": {"primaryKey": []}, "data": [{"a": 1}, 5]}', "5 is not a record"),
        (b"PAR1\x15 and no more", "as a Parquet file"),
        (b"\xd0\xcf\x11\xe0 and no more", "as an Excel workbook"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_broken_file_is_named(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for line in text.split(" / "):
            sheet.append(line.split(","))
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_a_workbook_needs_the_sheet_only_if_several_hold_a_table(read):
    table = read(workbook(About="Pilot study / May", Data=TABLES["answers"]))
    assert "sheet 'Data' as answers" in table.reading
    assert "1 sheet ('About')" in table.reading
    both = workbook(Answers=TABLES["answers"], Games=TABLES["scores"])
    with pytest.raises(InputError, match=r"--sheet Answers\n.*--sheet Games"):
        read(both)
    assert means(read(both, sheet="games")) == ABC
    with pytest.raises(InputError, match="no sheet 'Other', only 'Sheet', 'Answers', 'Games'"):
        read(both, sheet="Other")


def test_an_error_in_a_workbook_is_not_a_missing_value(read):
    with pytest.raises(InputError, match="row 3: the outcome '#DIV/0!'"):
        read(workbook(Data="worker,task,correct / a,t,1 / a,u,#DIV/0!"))


def test_a_workbook_of_the_old_format(read, request):
    assert means(read(gzip.decompress((request.path.parent / "games.xls.gz").read_bytes()))) == ABC


@pytest.mark.parametrize(("form", "module"), [("workbook", "openpyxl"), ("parquet", "pyarrow")])
def test_a_missing_reader_names_its_extra(read, monkeypatch, form, module):
    content = FORMATS[form](frame_of(TABLES["answers"]))
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match="the extra 'formats'"):
        read(content)


LEVEL = {"p": 0.6, "h": 0.1, "method": "borda"}


@pytest.mark.parametrize("library", [lambda frame: frame, in_polars], ids=["pandas", "polars"])
def test_a_whole_frame_is_fitted_as_its_columns_are(library):
    answers, games = (library(frame_of(TABLES[shape])) for shape in ("answers", "numbered"))
    expected = fit(answers["worker"], answers["task"], answers["correct"], **LEVEL)
    assert fit(answers, **LEVEL) == fit(answers, 0.6, 0.1, method="borda") == expected
    expected = fit_games(games["left"], games["right"], games["winner"], **LEVEL)
    assert fit_games(games, **LEVEL) == fit(games, **LEVEL) == expected
    assert expected.rows[0] == 6


def test_the_index_of_a_frame_names_its_lines():
    cells = [[1, 1], [0, 0]]
    for index, rows in [(None, [1, 2]), (["a", "b"], ["a", "b"]), ([30, 20], [30, 20])]:
        result = fit(pd.DataFrame(cells, index=index), **LEVEL)
        assert (result.rows, set(result.columns)) == (rows, {0, 1})
    indexed = frame_of(TABLES["answers"]).set_index(["worker", "task"])
    assert fit(indexed, **LEVEL) == fit(indexed.reset_index(), **LEVEL)


def test_an_unclear_frame_is_told_its_keywords():
    frame = frame_of("id,gender,q1,q2 / w1,0,1,1 / w2,1,1,0")
    with pytest.raises(InputError, match="covariate") as caught:
        fit(frame, **LEVEL)
    reading = ast.literal_eval(str(caught.value).split("reading=")[1].splitlines()[0])
    assert set(fit(frame, reading=reading, **LEVEL).columns) == {"q1", "q2"}


def test_a_wrong_call_is_explained():
    frame = frame_of(TABLES["answers"])
    for call, message in [
        (lambda: fit_games(frame, **LEVEL), "no left column"),
        (lambda: fit(frame_of(TABLES["scores"]), games=False, **LEVEL), "games is False"),
        (lambda: fit(frame, "worker", "task", **LEVEL), "name its columns"),
        (lambda: fit(frame, reading={"player": "x"}, **LEVEL), "reading has 'player'"),
        (lambda: fit(["a"], ["t"], **LEVEL), "three sequences"),
    ]:
        with pytest.raises(InputError, match=message):
            call()
