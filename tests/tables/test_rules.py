"""Every line is accounted for, a repeat is real, advice has evidence, and releases still read."""

import bz2
import gzip
import io
import json
import lzma
import zipfile

import pytest

from sohlob_ref import InputError
from sohlob_ref.applied.tables import read_table
from sohlob_ref.applied.tables._options import as_flags
from tests.tables.shapes import ABC, CHAIN, HALVES, lines, means

NOTES = "worker,task,correct,note / a,t,1,{} / a,u,1,ok / b,t,0,ok / b,u,0,{}"


@pytest.mark.parametrize("ends", [('"not sure', 'about 12"'), ('"Hamlet" it is', "ok"), '""'])
def test_stray_quotes_are_text_between_tabs_and_stop_a_csv_file(read, ends):
    text = lines(NOTES.format(*ends))
    assert means(table := read(text.replace(",", "\t"))) == {"a": 1, "b": 0}
    assert len(table.outcomes) == 4
    with pytest.raises(InputError, match="line 2: a quotation mark"):
        read(text)


def test_a_stray_quote_may_stand_in_the_header_unless_that_is_quoted(read):
    assert read('worker\ttask\tcorrect\t"raw" text\na\tt\t1\tx\n').workers == ["a"]
    with pytest.raises(InputError, match="line 2: a quotation mark"):
        read('"worker"\t"task"\t"correct"\n"a"\t"t" x\t1\n')


def test_a_stray_quote_may_close_in_another_column(read):
    text = 'worker,task,correct,a,b,c / w,t,1,"x,y,z / w,u,0,x,y,z / v,t,0,x,y,2"'
    with pytest.raises(InputError, match="swallows the records up to line 4"):
        read(lines(text))


def test_a_stray_quote_may_swallow_lines_that_stop_before_the_note(read):
    with pytest.raises(InputError, match="swallows the records up to line 5"):
        read(lines('worker,task,correct,note / a,t,1,"hm / a,u,0 / b,t,1 / b,u,1,so"'))


@pytest.mark.parametrize("delimiter", ",\t")
@pytest.mark.parametrize("note", ['"one\ntwo"', '"Well\nyes, no, maybe, so"', '"if x:\n\t\t\ty"'])
def test_a_quoted_cell_may_hold_several_lines_of_prose(read, delimiter, note):
    assert len(read(lines(NOTES.replace(",", delimiter).format(note, "ok"))).outcomes) == 4


@pytest.mark.parametrize(
    ("text", "keywords", "cause"),
    [
        ("winner,loser / A,B / winner,loser / B,C", {}, "1 line with the header again"),
        ("winner,loser / A,B / B,BYE", {}, "1 bye"),
        ("white,black,result / A,B,1-0 / B,C,*", {}, "1 game not played or not finished"),
        ("winner,loser,status / A,B,ok / B,C,void", {}, "1 game not played or not finished"),
        ("winner,loser,count / A,B,2 / B,C,0", {}, "1 line with a count of 0"),
        ("id,q1,q2 / a,1,0 / b,0,0", {"ignore": "b"}, "1 line ('b')"),
        ("winner,loser,x / A,B,1 / B,C,2", {"where": "x=1"}, "1 line that --where does not keep"),
    ],
)
def test_what_is_left_out_has_its_true_cause(read, text, keywords, cause):
    assert read(lines(text), **keywords).reading.endswith(f"Left out: {cause}.")


def graded(column, first, second):
    rows = [f"{w},{t},{x},{int(x == first)}" for x in (first, second) for w in "ab" for t in "tu"]
    return lines(" / ".join([f"worker,task,{column},correct", *rows]))


@pytest.mark.parametrize(
    "split",
    [
        ("filter", "strict", "loose"),
        ("fach", "law", "art"),
        ("subject_id", 1, 2),
        ("subject_code", 101, 102),
        ("cot", True, False),
    ],
)
def test_a_column_that_accounts_for_every_repeat_is_named(read, split):
    text, (column, first, _) = graded(*split), split
    with pytest.raises(InputError, match=f"(?s)column '{column}'.*--where {column}={first}"):
        read(text)
    assert means(read(text, ignore=column)) == {"a": 0.5, "b": 0.5}
    assert means(read(text, where={column: first})) == {"a": 1, "b": 1}
    assert len(set(read(text, task=[column, "task"]).tasks)) == 4


@pytest.mark.parametrize(
    "split",
    [("trial", "first", "last"), ("x", 7, 42), ("x", "run_1", "run_2"), ("response", "A", "B"),
     ("x", "2024-01-06", "2024-01-07T10:00"), ("note", "ok", "late"),
     ("x", "Jan 1 2024", "Feb 2 2024"), ("x", "block1", "block2"),
     ("log", "out/seed1.json", "out/seed2.json")],
)  # fmt: skip
def test_trials_times_and_remarks_are_no_reason_to_stop(read, split):
    assert len(read(graded(*split)).outcomes) == 8


def test_names_that_leave_a_repeat_do_not_account_for_them(read):
    assert len(read(graded("site", "north", "south") + "a,t,north,0\n").outcomes) == 9


@pytest.mark.parametrize(
    "text",
    [graded("subject", "law", "art") + "a,t,law,0\n", graded("num_fewshot", 0, 5)],
    ids=["one true repeat too", "numbers"],
)
def test_a_column_that_may_account_for_the_repeats_gets_a_warning(read, text):
    assert "tells such repeats apart. If only" in read(text).warnings[0]


def test_a_column_with_blanks_is_not_proposed_as_part_of_an_id(read):
    with pytest.raises(InputError, match="--where filter=loose") as caught:
        read(graded("filter", "", "loose"))
    assert "--task" not in str(caught.value)


def test_a_column_of_names_is_found_behind_many_of_numbers(read):
    header, *rows = graded("site", "north", "south").splitlines()
    text = ["".join(f"x{k}," for k in range(40)) + header, *("7," * 40 + row for row in rows)]
    with pytest.raises(InputError, match="column 'site'"):
        read("\n".join(text))


def test_each_column_that_divides_the_repeats_must_be_settled(read):
    header, *rows = graded("filter", "strict", "loose").splitlines()
    text = "\n".join([f"{header},subject", *(f"{row},{x}" for row in rows for x in ("law", "art"))])
    with pytest.raises(InputError, match="--where subject=law --where filter=strict"):
        read(text)
    with pytest.raises(InputError, match="column 'filter'"):
        read(text, ignore="subject")
    assert len(read(text, ignore=["subject", "filter"]).outcomes) == 16


def test_ignoring_the_column_settles_it_though_another_goes_with_it(read):
    text = graded("subject", "law", "art").replace("subject", "code,subject")
    text = text.replace("law", "x,law").replace("art", "z,art")
    with pytest.raises(InputError, match="column 'subject'"):
        read(text)
    assert len(read(text, ignore="subject").outcomes) == 8


def test_the_lines_of_a_matrix_may_repeat_for_a_filter_too(read):
    text = lines("model,filter,q1,q2 / a,strict,0,0 / a,loose,1,1 / b,strict,0,1 / b,loose,1,1")
    with pytest.raises(InputError, match=r"(?s)--where filter=strict.*--ignore filter"):
        read(text)
    assert means(read(text, ignore="filter")) == {"a": 0.5, "b": 0.75}


def test_a_line_of_a_log_without_its_mirror_gets_a_warning(read):
    table = read(lines(f"date,team,opponent,venue,result / {LOG} / 4,A,Z,Home,W"))
    assert "1 line with no mirror" in table.warnings[0]


def test_a_filter_is_found_beside_a_seed(read):
    header, *rows = graded("filter", "strict", "loose").splitlines()
    text = [f"{header},seed", *(f"{row},{seed}" for row in rows for seed in (1, 2))]
    with pytest.raises(InputError, match="column 'filter'"):
        read("\n".join(text))


LOG = "1,A,B,Home,W / 1,B,A,Away,L / 2,B,C,Home,D / 2,C,B,Away,D / 3,C,A,Home,L / 3,A,C,Away,W"


@pytest.mark.parametrize(
    ("text", "size"),
    [
        (f"date,team,opponent,venue,result / {LOG}", 3),
        (f"date,team,opponent,venue,result / {LOG} / 4,A,Z,Home,W", 4),
        (f"date,team,opponent,venue,result / {LOG.replace('Home', 'Wembley', 1)}", 3),
        (f"game_id,team1,team2,venue,result / {LOG}", 3),
        ("date,team,opponent,result / 1,A,B,W / 8,B,A,L", 2),
        ("team,opponent,venue,result / A,B,Home,W / B,A,Home,L", 2),
        ("team,opponent,gf,ga / A,B,2,0 / B,A,0,1", 2),
        ("date,white,black,result / 1,A,B,1-0 / 1,B,A,0-1", 2),
        ("player,opponent,wins,losses / A,B,3,1 / B,A,1,3", 4),
        ("team,opponent,result / A,B,W / A,C,L / A,D,W / A,E,L", 4),
        ("date,team,opponent,result / 1,A,B,W / 1,B,@A,L / 2,A,at B,L / 2,B,vs. A,W", 2),
        ("game,team,opp,result / 1,A,B,W / 2,A,C,W / 1,B,A,L / 2,B,C,D / 1,C,A,L / 2,C,B,D", 3),
    ],
)
def test_a_game_counts_once_and_a_return_game_counts_too(read, text, size):
    assert len(read(lines(text)).outcomes) == size


def test_a_log_with_two_spellings_stops(read):
    rows = [row.split(",") for row in LOG.split(" / ")]
    log = " / ".join(f"{d},{a},{b} FC,{y},{b}" for d, a, b, _, y in rows)
    with pytest.raises(InputError, match="share no name"):
        read(lines(f"date,team,opponent,result,short / {log}"))
    assert means(read(lines(f"date,team,opponent,result,short / {log}"), right="short")) == ABC


def test_a_log_with_one_team_spelt_in_two_ways_stops(read):
    with pytest.raises(InputError, match="'C' against 'C Utd'"):
        read(
            lines(
                "date,team,opponent,venue,result / "
                + LOG.replace("B,C", "B,C Utd").replace("A,C", "A,C Utd")
            )
        )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Item 1,Item 2,Item 3,gender,major / A,B,C,0,0 / A,B,D,1,0 / B,C,D,0,1", "need a key"),
        ("id,law,art,logic,sex,major / a,A,B,C,0,0 / b,A,B,D,1,0 / c,B,C,D,0,1", "need a key"),
        ("id,sex,variable,value / a,0,i,1 / b,1,i,0 / a,0,j,1 / b,1,j,1", "The columns are"),
        ("worker,task,seconds,flagged / a,t,0.3,0 / a,u,0.7,1", "'seconds': '0.3', '0.7'"),
        ("player1,player2,rank1,rank2 / A,B,1,3 / B,C,3,9", "no winner column"),
        ("match,player,rank / g,A,1 / g,B,2 / g,C,2 / h,A,1 / h,B,2", "matches of several players"),
        ("game,player,points / g,A,9 / g,B,5 / h,A,1 / h,B,7", "matches of several players"),
        ("player1,player2,player3,score1,score2,score3 / A,B,C,1,2,3", "several players"),
        ("voter,first,second,third / v,A,B,C / w,B,C,A", "ranked lists"),
        ("judge,tea,milk,wine / v,1,2,3 / w,3,1,2", "ranked lists"),
        ("a,b,time,x / A,B,15:00,u / B,A,09:30,v", "The columns are"),
        ("w2,q,1 / w2,r,0 / w1,q,1 / w3,r,0 / w3,q,1 / w1,r,1", "--no-header"),
        ("judge,vote / v,A>B>C / w,B>C>A", "ranked lists"),
        ('[Event "x"] / [White "A"]', "PGN file.*white, black and result"),
        (json.dumps([{"id": 1, "annotations": [{}], "total": 1, "a": 0, "b": 1}]), "annotation ex"),
        (json.dumps({"images": [{"id": 1}], "annotations": [{"id": 1}]}), "annotation export"),
    ],
)
def test_no_flags_are_proposed_without_evidence(read, text, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(lines(text))
    assert "add:" not in str(caught.value)


def zipped(data):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("table.csv", data)
    return file.getvalue()


@pytest.mark.parametrize("pack", [bz2.compress, lzma.compress, zipped])
def test_a_compressed_file_is_called_so(read, pack):
    with pytest.raises(InputError, match="compressed"):
        read(pack(b"winner,loser\nA,B\n"))


def test_gzip_is_recognised_one_byte_at_a_time(monkeypatch):
    class Slow(io.RawIOBase):
        data = io.BytesIO(gzip.compress(b"winner,loser\nA,B\n"))
        readable = lambda self: True  # noqa: E731
        readinto = lambda self, buffer: self.data.readinto(memoryview(buffer)[:1])  # noqa: E731

    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BufferedReader(Slow())))
    assert read_table("-").workers == ["A"]


@pytest.mark.parametrize("codec", ["undefined", "idna", "punycode", "rot13", "zlib", "a\0"])
def test_a_codec_that_is_no_encoding_is_refused(read, codec):
    with pytest.raises(InputError, match="not for text"):
        read("winner,loser\nA,B\n", encoding=codec)


def test_half_an_emoji_can_be_written_again(read):
    assert read('{"winner": "A \\ud83d", "loser": "B"}').workers == ["A \ufffd"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("model,math,gender,law / w1,1,1,1 / w2,.4,.5,.6 / w3,0,0,0", HALVES),
        ("model,age,law / w1,1,1 / w2,1,0 / w3,0,0", HALVES),
        ("model,median,max / w1,1,1 / w2,1,0 / w3,0,0", HALVES),
        ("id,intro,q1,q2,final / w1,1,1,1,1 / w2,1,1,0,0 / w3,0,0,0,0", HALVES),
        ("task,Max,Ann / q1,1,0 / median,1,0 / q3,1,0", {"Max": 1, "Ann": 0}),
        ("id,q1,q2 / w1,1,1 / gold,1,0 / w3,0,0", {"w1": 1, "gold": 0.5, "w3": 0}),
        ("model,image,accuracy / w1,1,1 / w2,1,0 / w3,0,0", HALVES),
        ("id,a,b,path / w1,1,1,x>y>z / w2,1,0,x>y>z / w3,0,0,x>z>y", HALVES),
        ("judge,A,B / A,1,1 / B,1,0", {"A": 1, "B": 0.5}),
        ("id,city,major,a,b / w1,x,p,1,1 / w2,x,q,1,0 / w3,z,p,0,0", HALVES),
        ("winner,loser,weight,day / A,B,70.5,1 / B,C,71,2 / A,C,70.5,3", CHAIN),
        ("winner,loser,x / A,B,2024-01-21 / B,A,2024-01-14", {"A": 0.5, "B": 0.5}),
        ("winner,loser,draw / A,B,main / B,C,qualifying / A,C,main", CHAIN),
        ("winner,loser,margin,how / A,B,2,x / B,C,0,penalties / A,C,1,x", CHAIN),
        ("home,away,HG,AG,winner / A,B,1,0,A / B,C,1,0,B / C,A,0,0,", CHAIN),
        ("left,right,winner,score1,score2 / A,B,A,68,72 / B,C,B,70,71", CHAIN),
        ("id,a,b / w1,1,1 / w2,1,0 / w3,0,0 / Median,1,1", HALVES | {"Median": 1}),
        ("worker,task,correct,n,x / w1,t,1,5,a / w1,t,1,6,a / w3,t,0,2,b", {"w1": 1, "w3": 0}),
    ],
)
def test_what_the_first_release_read_rightly_is_read(read, text, expected):
    assert means(read(lines(text))) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "expected", "flag"),
    [
        ("id,a,b / Ada,1,1 / Bo,0,0 / Gold,1,0", {"Ada": 1, "Bo": 0, "Gold": 0.5}, "--key Gold"),
        ("id,a,b / Key,.2,.4 / Bo,.5,.7", {"Key": 0.3, "Bo": 0.6}, "--key Key"),
        ("id,a,b / Ada,.1,.3 / Bo,.3,.5 / Median,.9,.9", {"Ada": 0.2, "Bo": 0.4, "Median": 0.9},
         "--ignore Median"),
        ("id,a,b,median / w1,.1,.3,.8 / w2,.5,.7,.3", {"w1": 0.4, "w2": 0.5}, "--ignore median"),
        ("winner,loser,votes / A,B,1.5 / B,A,2.5", {"A": 0.5, "B": 0.5}, "--count votes"),
    ],
)  # fmt: skip
def test_a_name_that_the_values_do_not_bear_out_is_only_a_warning(read, text, expected, flag):
    assert means(table := read(lines(text))) == pytest.approx(expected)
    assert flag in table.warnings[0]


def test_the_values_may_bear_a_name_out(read):
    assert means(read(lines("id,a,b / Key,.2,.4 / Bo,.2,.7"))) == {"Bo": 0.5}
    assert means(read(lines("id,a,b,c,median / w,0,.2,1,.2"))) == pytest.approx({"w": 0.4})
    with pytest.raises(InputError, match="'Median' looks like a summary"):
        read(lines("id,a,b / Ada,.1,.3 / Bo,.3,.5 / Median,.2,.4"))
    answers = [f"{name}{',1,0' * 4}" for name in ("Ada", "Bo", "Gold")]
    with pytest.raises(InputError, match="'Gold' may be the key"):
        read("\n".join(["id,a,b,c,d,e,f,g,h", *answers]))


@pytest.mark.parametrize(
    ("text", "usual", "keywords", "other"),
    [
        ("id,a,b / Key,1,0 / Bo,0,0", {"Bo": 0.5}, {"key": "none"}, {"Key": 0.5, "Bo": 0}),
        ("task,Key,Bo,Cy / a,1,0,1 / b,0,0,1", {"Bo": 0.5, "Cy": 0.5}, {"key": "none"},
         {"Key": 0.5, "Bo": 0, "Cy": 1}),
        ("id,a,b,overall / w,.1,.3,.8", {"w": 0.2}, {"layout": "wide"}, {"w": 0.4}),
        ("winner,loser,weight / A,B,3 / B,A,1", {"A": 0.75, "B": 0.25}, {"ignore": "weight"},
         {"A": 0.5, "B": 0.5}),
    ],
)  # fmt: skip
def test_of_two_right_readings_the_warning_names_the_other(read, text, usual, keywords, other):
    assert means(table := read(lines(text))) == pytest.approx(usual)
    assert as_flags(keywords) in table.warnings[0]
    assert means(read(lines(text), **keywords)) == pytest.approx(other)


@pytest.mark.parametrize(
    ("name", "cells"), [("draw", "0 1"), ("outcome", "1 0.5"), ("score", "2-0 1-1")]
)
def test_a_column_that_marks_draws_is_not_taken_for_a_count(read, name, cells):
    won, drawn = cells.split()
    table = read(lines(f"winner,loser,{name} / A,B,{won} / B,A,{drawn}"))
    assert (means(table), table.warnings) == ({"A": 0.75, "B": 0.25}, ())


@pytest.mark.parametrize(
    ("text", "keywords", "size"),
    [
        ("Unnamed: 0,winner,loser,weight / 0,A,B,1 / 1,B,A,9", {}, 10),
        ("winner,loser,weight / A,B,1 / B,A,NA", {}, 1),
        ("winner,loser,weight,rank / A,B,.1,3 / B,A,.9,7", {"ignore": "weight"}, 2),
        ("home,away,FTHG,FTAG,FTR,HTR / A,B,2,0,H,A / B,C,1,1", {}, 2),
    ],
)
def test_what_the_second_release_read_rightly_is_read(read, text, keywords, size):
    assert len(read(lines(text), **keywords).outcomes) == size


def test_half_points_show_a_draw_that_the_winner_hides(read):
    with pytest.raises(InputError, match="may mark draws"):
        read(lines("winner,loser,winner_score,loser_score / A,B,1,0 / B,C,½,½"))
    games = "white,black,winner,white_score,black_score / A,B,A,1,0 / B,C,,½,½ / C,A,A,0,1"
    assert means(read(lines(games))) == ABC


def test_a_single_repeat_in_a_large_table_is_only_a_warning(read):
    text = "worker,task,correct,site\n" + "".join(f"a,t{k},1,north\n" for k in range(50))
    assert "column 'site'" in read(text + "a,t0,0,south\n").warnings[0]


def test_mirrored_games_with_no_sign_of_a_log_get_a_warning(read):
    table = read("left,right,winner\n" + "A,B,left\nB,A,right\n" * 10)
    assert len(table.outcomes) == 20
    assert "may be listed from both sides" in table.warnings[0]
