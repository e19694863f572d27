"""--where, compound ids, --tasks, --blank and --out-of, as flags and as keywords."""

import io
import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from sohlob_ref import FitResult, InputError, fit
from sohlob_ref.applied.tables import layouts
from sohlob_ref.applied.tables._options import as_flags
from sohlob_ref.cli import main
from tests.tables.shapes import HALVES, lines, means

pytestmark = pytest.mark.filterwarnings("ignore::sohlob_ref.fitting.FitWarning")

SPLITS = "worker,task,correct,split,shots / w1,t,1,a,0 / w1,t,0,a,5 / w3,t,0,b,0 / w3,u,1,c,0"
CASES = [
    (SPLITS, {"where": ["split=a", "split=b", "shots=0"]}, {"w1": 1, "w3": 0}),
    ("id,ok,q1,q2 / w1,True,1,1 / w1,False,0,0", {"where": ["ok=true"]}, {"w1": 1}),
    ("model,shots,task,correct / m,0,t,1 / m,5,t,0", {"worker": ["model", "shots"]},
     {"m / 0": 1, "m / 5": 0}),
    ("class,no,q1,q2 / a,1,1,1 / b,1,1,0", {"worker": ["class", "no"]}, {"a / 1": 1, "b / 1": 0.5}),
    ("id,sex,raw.1,raw.2,t.1 / w1,0,1,1,9 / w2,1,1,0,8 / w3,1,0,0,7", {"tasks": ["raw.*"]}, HALVES),
    ("id,a [Score],a time,b [Score] / w1,1,0,1 / w2,1,0,0 / w3,0,1,0", {"tasks": ["*[Score]"]},
     HALVES),
    ("part,no,w1,w2,w3 / a,1,1,1,0 / b,1,1,0,0", {"task": ["part", "no"]}, HALVES),
    ("id,q1,q2,note / w1,1,1, / w2,1,, / w3,NA,0,", {"blank": "wrong"}, HALVES),
    ("id,q1,q2 / KEY,A,B / w1,A,B / w2,A, / w3,,", {"blank": "wrong"}, HALVES),
    ("worker,task,label,gold / w2,t,a,a / w2,u,,b / w2,v,,", {"blank": "wrong"}, {"w2": 0.5}),
    ("id,q1,q2,total / w1,2,4,6 / w2,1,2,3 / w3,0,0,0", {"out_of": "max"}, HALVES),
    ("id,age,essay,final / w1,20,100,100 / w2,31,40,60 / w3,20,0,0", {"out_of": 100}, HALVES),
    ("worker,task,score / w1,t,8 / w2,t,4 / w1,u,2 / w2,u,1 / w3,u,0", {"out_of": "max"}, HALVES),
    ("worker,task,k,n / w1,t,9,9 / w2,t,2,4 / w3,t,0,1 / w3,u,0,0", {"outcome": "k", "out_of": "n"},
     HALVES),
]  # fmt: skip


@pytest.mark.parametrize(("text", "keywords", "expected"), CASES)
def test_a_flag_a_keyword_and_a_frame_agree(read, tmp_path, capsys, text, keywords, expected):
    assert means(read(lines(text), **keywords)) == pytest.approx(expected)
    flags = ["--threshold", "0.6", "--tolerance", "0.1", "--method", "borda", "--json"]
    assert main(["fit", str(tmp_path / "table.csv"), *flags, *shlex.split(as_flags(keywords))]) == 0
    frame = pd.read_csv(io.StringIO(lines(text)))
    for result in (
        FitResult.from_json(json.loads(capsys.readouterr().out)),
        fit(frame, 0.6, 0.1, method="borda", reading=keywords),
    ):
        rows = result.level_sets[0].rows
        assert dict(zip(rows.labels, rows.means, strict=True)) == pytest.approx(expected)


def test_a_line_that_is_all_blank_is_named_if_it_scores_0(read):
    table = read(lines("id,q1,q2 / w1,1, / Source: records,,"), blank="wrong")
    assert table.warnings == ("Lines with no answer at all score 0, such as 'Source: records'.",)


def test_two_compound_ids_never_fall_together(read):
    table = read("worker,a,b,correct\nw,x / y,z,1\nw,x,y / z,0\nw,x,,0\n", task=["a", "b"])
    assert (len(set(table.tasks)), table.missing) == (2, 1)


def test_a_gold_file_goes_by_a_compound_task(read):
    answers, gold = "worker,s,no,label\nw,a,1,x\nw,b,1,x\n", "s,no,gold\na,1,x\nb,1,y\n"
    assert read(answers, gold, task=["s", "no"]).outcomes.tolist() == [1, 0]


@pytest.mark.parametrize(
    ("text", "keywords", "message"),
    [
        (SPLITS, {"where": "split"}, "COLUMN=VALUE"),
        (SPLITS, {"where": "spilt=a"}, "no column 'spilt'"),
        (SPLITS, {"where": "split=z"}, "--where keeps no line; 'split' holds 'a', 'b', 'c'"),
        (SPLITS, {"task": ["task", "part"]}, "no column 'part'"),
        (SPLITS, {"outcome": ["correct", "shots"]}, "one column"),
        (SPLITS, {"blank": "right"}, "'wrong' or 'missing'"),
        (SPLITS, {"out_of": 0}, "positive number"),
        (SPLITS, {"out_of": "points"}, "not 'points'"),
        (SPLITS, {"outcome": "shots", "out_of": 4}, r"line 3: '5' points are outside \[0, 4\]"),
        ("worker,task,score / w,t,75%", {"out_of": 100}, "a share already"),
        ("worker,task,score / w,t,75", {}, "--out-of"),
        ("id,q1,q2 / w,1,0", {"tasks": "raw*"}, "matches none of 'q1', 'q2'"),
        ("winner,loser / A,B", {"winner": "winner", "blank": "wrong"}, "different kinds"),
    ],
)
def test_a_wrong_flag_is_explained(read, text, keywords, message):
    with pytest.raises(InputError, match=message):
        read(lines(text), **keywords)


NEW_LAYOUT = """
import numpy as np
from sohlob_ref.applied.tables._table import TableBuilder
from sohlob_ref.applied.tables.layouts._layout import *

class Solved(Layout):
    names, forms, precedence = ["solved"], [Form((), "")], 9

    def propose(self, sheet):
        if sheet.names == ["solver", "solved it"]:
            yield Interpretation(self, {"worker": 0, "task": 1}, Evidence.NAMES)

    def read(self, sheet, interpretation):
        table = TableBuilder(sheet, "answers", interpretation.columns)
        rows = np.arange(len(table.body.lines))
        table.add(rows, table.cells("worker"), table.cells("task"), np.ones(len(rows)))
        return table
"""


def test_a_new_layout_is_one_file(tmp_path):
    package = tmp_path / "sohlob_ref"
    shutil.copytree(
        Path(layouts.__file__).parents[3], package, ignore=shutil.ignore_patterns("*.pyc")
    )
    (package / "applied/tables/layouts/solved.py").write_text(NEW_LAYOUT)
    (tmp_path / "a.csv").write_text("solver,solved it\nAda,t\n")
    script = "from sohlob_ref.tables import *; print(read_table('a.csv', layout='solved').workers)"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path) == b"['Ada']\n"
