"""Long tables, wide matrices, gold labels and games."""

import pytest

from sohlob_ref import InputError

LONG = "worker,task,correct\n"
GAMES = "left,right,winner\n"
LABELS = "worker,task,label\n"
GOLD = "task,label\nt,cat\nu,dog\n"


@pytest.mark.parametrize(
    "header",
    ["Worker ID,TASK,Is Correct", "annotator,item,score", "model_name,question_id,outcome"],
)
def test_columns_are_found_by_their_usual_names(triples, header):
    assert triples(f"{header},remark\na,t,1,fine\n") == [("a", "t", 1)]


def test_columns_are_named_by_options(triples):
    text = "Who,task,ok,correct,what\na,x,1,0,t\n"
    assert triples(text, worker="who", task="what", outcome="OK") == [("a", "t", 1)]


@pytest.mark.parametrize(
    ("cell", "value"),
    [("TRUE", 1), ("false", 0), ("Yes", 1), ("n", 0), ("1.0", 1), ("5e-1", 0.5), ("75%", 0.75)],
)
def test_spellings_of_an_outcome(triples, cell, value):
    assert triples(f"{LONG}a,t,{cell}\n") == [("a", "t", value)]


def test_missing_values_are_counted_and_never_zero(read):
    table = read(f"{LONG}a,t,1\na,u,\nb,t,NA\nb,u,NaN\n,t,1\n")
    assert (table.outcomes.tolist(), table.missing) == ([1], 4)
    assert table.notes == ("The first missing value is on line 3.",)
    assert table.warnings == (
        "Left out 1 worker with no usable answer: 'b'.",
        "Left out 1 task with no usable answer: 'u'.",
    )


def test_sigma_admits_noise_but_not_markers(triples):
    assert triples(f"{LONG}a,t,-0.4\n", sigma=0.5) == [("a", "t", -0.4)]
    with pytest.raises(InputError, match="line 2: the outcome '-99' is outside"):
        triples(f"{LONG}a,t,-99\n", sigma=0.5)


def test_a_wide_matrix_counts_its_blanks(read):
    table = read(",0,1\nx,1,\ny,NA,0\n")
    assert (table.workers, table.tasks, table.missing) == (["x", "y"], ["0", "1"], 2)


def test_a_wide_matrix_may_have_a_column_of_remarks(read):
    table = read("id,q1,q2,notes\nx,1,0,late\ny,0,1,\n")
    assert set(table.tasks) == {"q1", "q2"}
    assert table.warnings == ("Left out 1 column of text with no outcomes: 'notes'.",)


def test_a_declared_wide_matrix_may_repeat_a_worker(triples):
    assert triples("id,score\nx,1\nx,0\n", layout="wide") == [("x", "score", 0), ("x", "score", 1)]


def test_the_names_of_a_wide_matrix_may_be_in_any_column(triples):
    assert triples("q1,who,q2\n1,x,0\n", worker="who") == [("x", "q1", 1), ("x", "q2", 0)]


@pytest.mark.parametrize(
    ("answers", "gold"),
    [
        (f"{LABELS}a,t,cat\na,u,cat\n", GOLD),
        (f"{LABELS}a,t,Cat\na,u,CAT\n", "Gold labels\ntrue_label;Task\ncat;t\ndog;u\n"),
        (f"{LABELS}a,t,1.0\na,u,TRUE\n", "task,gold\nt,1\nu,0\n"),
        (f"{LABELS}a,t,007\na,u,7\n", "task,gold\nt,007\nu,007\n"),
        (f"{LABELS}a,t,a\na,u,a\n", "task,gold\nt,a\nu,A\n"),
        (f"{LABELS}a,t,None\na,u,None\n", "task,gold\nt,None\nu,Person\n"),
        ("worker,t,u\na,cat,cat\n", GOLD),
        ("worker,task,label,gold\na,t,cat,cat\na,u,cat,dog\n", None),
    ],
)
def test_answers_are_marked_against_gold(triples, answers, gold):
    assert triples(answers, gold) == [("a", "t", 1), ("a", "u", 0)]


def test_gold_columns_are_named_by_options(triples):
    options = {"task": "image", "label": "said", "gold_column": "key"}
    for gold in ("image,key\nt,cat\n", "task,key\nt,cat\n"):
        assert triples("worker,image,said\na,t,cat\n", gold, **options) == [("a", "t", 1)]


def test_what_gold_cannot_mark_is_reported(read):
    table = read(f"{LABELS}a,t,cow\na,u,\nb,u,dog\na,v,cat\nb,v,cat\n", GOLD + "v,\n")
    assert (table.outcomes.tolist(), table.missing) == ([0, 1], 1)
    assert table.warnings == (
        "Left out 2 answers to 1 task with no gold label: 'v'.",
        "Marked wrong 1 answer whose label is the gold label of no task: 'cow'.",
    )


@pytest.mark.parametrize(
    "text",
    [
        f"{GAMES}a,b,left\na,c,RIGHT\nb,c,tie\n",
        f"{GAMES}a,b,a\na,c,C\nb,c,draw\n",
        "model_a,model_b,winner\na,b,model_a\na,c,model_b\nb,c,tie (bothbad)\n",
        "home_team,away_team,winner\na,b,home\na,c,away\nb,c,draw\n",
        "white,black,result\na,b,1-0\na,c,0-1\nb,c,1/2-1/2\n",
        "left,right,result\na,b,1\na,c,0\nb,c,0.5\n",
        "worker,task,left,right,winner\nw,t,a,b,left\nw,t,a,c,right\nw,t,b,c,tie\n",
    ],
)
def test_spellings_of_a_winner(read, triples, text):
    assert read(text).games
    assert triples(text) == [("a", "b", 1), ("a", "c", 0), ("b", "c", 0.5)]


def test_crowd_kit_comparisons(triples):
    assert triples("worker,left,right,label\nw,a,b,b\n") == [("a", "b", 0)]


def test_winner_and_loser_columns(triples):
    assert triples("loser,winner\nb,a\n") == [("a", "b", 1)]


def test_numbered_players_are_names(triples):
    assert triples(f"{GAMES}0,1,1\n1,2,1\n") == [("0", "1", 0), ("1", "2", 1)]


def test_a_missing_winner_is_counted_unless_it_names_a_player(read):
    table = read(f"{GAMES}a,b,\na,b,NA\na,NA,NA\n")
    assert (table.outcomes.tolist(), table.missing) == ([0], 2)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (f"{LONG}a,t,1\nb,t,-99999\n", {}, r"line 3: the outcome '-99999' is outside \[0, 1\]"),
        (f"{LONG}a,t,−99999\n", {}, "line 2: .*outside"),
        (f"{LONG}a,t,2\n", {}, "line 2: .*outside"),
        (f"{LONG}a,t,maybe\n", {}, "line 2: the outcome 'maybe' is not"),
        (f"{LONG}a,t,inf\n", {}, "line 2: the outcome 'inf' is not"),
        (f"{LONG}a,t,1\nTotal,,1\n", {}, "line 3: 'Total' looks like a summary"),
        (f"{LONG}a,t,\n", {}, "empty, apart from 1 entry"),
        ("worker,correct\na,1\n", {}, "line 1: .*no task column"),
        ("task,correct,time\nt,1,0.5\n", {}, "line 1: .*no worker column"),
        ("what,a,b\nt,1,0\nt,0,0\n", {"task": "what"}, "line 1: .*no worker column"),
        ("worker,task,task,correct\na,t,u,1\n", {}, "could each be the task"),
        (f"{LONG}a,t,1\n", {"worker": "judge"}, "no column 'judge'"),
        (f"{LONG}a,t,1\n", {"worker": "task", "task": "task"}, "two roles"),
        (f"{LONG}a,t,1\n", {"task": "task", "left": "worker"}, "different kinds of table"),
        ("who,what,ok\na,q1,1\nb,q1,0\n", {}, "(?s)line 1: .*--worker, --task and --outcome"),
        ("who,what,ok\na,0,1\na,1,0\n", {}, "line 3: 'a' is on line 2 too"),
        ("a,1,0.5\nb,0,1\n", {}, "line 1: this line looks like outcomes"),
        ("id,q,q\na,1,0\n", {}, "2 columns are named 'q'"),
        ("id,q1,,q3,q4\na,1,0,1,1\n", {}, "line 1: column 3 holds '0' but has no name"),
        ("id,q1,q2\na,1,x\nb,0,1\n", {}, "line 2: in column 'q2' .*'x'"),
        ("id,q1,q2,q3\na,1,-9,1\n", {}, "line 2: in column 'q2' .*outside"),
        ("id,q1,q2\na,1,0\nAverage,1,0\n", {}, "line 3: 'Average' looks like a summary"),
        (f"{LABELS}a,t,1\n", {}, "labels and not outcomes; .*--gold"),
        (f"{LABELS}a,t,-99999\n", {"gold": GOLD}, "line 2: the label '-99999' marks"),
        (f"{LABELS}a,t,cat\n", {"gold": GOLD + "v,-999\n"}, "gold.csv, line 4: .*marks"),
        (f"{LABELS}a,t,cat\n", {"gold": GOLD + "t,dog\n"}, "gold.csv, line 4: .*two gold"),
        (f"{LABELS}a,x,cat\n", {"gold": GOLD}, "empty.*no gold label: 'x'"),
        (f"{LABELS}a,t,cat\n", {"gold": "a,b\nt,cat\n"}, "gold.csv, line 1: a gold file needs"),
        (f"{GAMES}a,b,left\na,b,c\n", {}, "line 3: the winner 'c' is not left, right, tie, 'a'"),
        ("id,t,u\na,1,0\n", {"gold": "task,gold\nt,\n"}, "no gold labels"),
        ("id,t,u\na,1,0\n", {"layout": "wide", "gold_column": "u"}, "no layout fits"),
        ("match,player,rank\n", {}, "line 1"),
        (f"{GAMES}a,b,1\n", {}, "line 2: the winner '1' is not"),
        (f"{GAMES}a,b,-99999\n", {}, "line 2: the winner '-99999' is not"),
        (f"{GAMES}a,Left,left\n", {}, "line 2: .*both a player's name and a word"),
        ("left,right,result\n0,1,1\n", {}, "line 2: .*both a score and a player's name"),
    ],
)
def test_an_ambiguous_table_is_refused_with_line_and_cause(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


BY_WORKER = "worker,q1,q2,q3\nAnn,1,1,\nBob,0,0,1\n"


@pytest.mark.parametrize(
    ("corner", "options"),
    [("task", {}), ("Question ID", {}), ("puzzle", {"layout": "wide", "task": "puzzle"})],
)
def test_a_wide_matrix_may_have_its_tasks_down_the_side(read, triples, corner, options):
    text = f"{corner},Ann,Bob,remark\nq1,1,0,easy\nq2,1,0,\nq3,,1,hard\n"
    assert triples(text, **options) == triples(BY_WORKER)
    table = read(text, **options)
    assert f"as a wide matrix (tasks in {corner!r}, 2 workers across)" in table.reading
    assert table.warnings == ("Left out 1 column of text with no outcomes: 'remark'.",)


def test_a_transposed_matrix_of_labels_is_marked_by_line(triples):
    text, gold = "task,Ann,Bob\nq1,a,b\nq2,b,a\nq3,,c\n", "task,gold\nq1,a\nq2,b\nq3,c\n"
    assert triples(text, gold=gold) == triples(BY_WORKER)


def test_a_chosen_worker_column_overrules_a_corner_named_task(triples):
    assert triples(BY_WORKER.replace("worker", "task"), worker="task") == triples(BY_WORKER)


def test_a_chosen_task_column_must_be_in_the_matrix(read):
    with pytest.raises(InputError, match="no column 'puzzle'"):
        read(BY_WORKER, layout="wide", task="puzzle")


@pytest.mark.parametrize(
    ("other", "note"),
    [("score", "from the column 'correct', and not 'score'"), ("answer", "--gold-column")],
)
def test_a_column_that_is_passed_over_gets_a_note(read, other, note):
    text = f"worker,task,{other},correct\na,t,0,1\n"
    assert note in read(text).notes[0]
    assert read(text, outcome="correct").notes == ()
    assert read(text.replace(other, "seconds")).notes == ()


def test_a_long_table_without_a_header_loses_no_line_silently(read):
    text = "Ann,q0,1\nAnn,q1,0\nAnn,q2,1\nBob,q0,1\n"
    with pytest.raises(InputError, match="start the file with a header"):
        read(text)
    table = read(text, worker="Ann", task="q0", outcome="1")
    assert table.warnings == ("Line 1 is the header, but may be an answer.",)
