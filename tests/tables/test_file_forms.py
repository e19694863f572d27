"""However a table was saved, it reads as the clean file does, or the error says why not."""

import gzip
import unicodedata

import pytest

from sohlob_ref import InputError
from sohlob_ref.applied.tables import read_table

TABLES = {
    "long": (
        "worker,task,correct\nZoë,007,1\nZoë,NA,0.5\nJosé Núñez,007,0\n7,7,0.25\n",
        [("7", "7", 0.25), ("José Núñez", "007", 0), ("Zoë", "007", 1), ("Zoë", "NA", 0.5)],
    ),
    "wide": (
        "worker,007,NA,q3\nZoë,1,0.5,\nJosé Núñez,0,,0.25\n",
        [
            ("José Núñez", "007", 0),
            ("José Núñez", "q3", 0.25),
            ("Zoë", "007", 1),
            ("Zoë", "NA", 0.5),
        ],
    ),
    "games": (
        "left,right,winner\nCuraçao,NA,left\nNA,007,tie\n007,Curaçao,Curaçao\n",
        [("007", "Curaçao", 0), ("Curaçao", "NA", 1), ("NA", "007", 0.5)],
    ),
}


def each_line(change):
    return lambda text: "".join(change(line.split(",")) + "\n" for line in text.splitlines())


FORMS = {
    "clean": lambda text: text,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "cp1252": lambda text: text.encode("cp1252"),
    "separate accents": lambda text: unicodedata.normalize("NFD", text),
    "gzip": lambda text: gzip.compress(text.encode()),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "tabs": each_line("\t".join),
    "bars": each_line("|".join),
    "colons": each_line(":".join),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "quoted decimal commas": each_line(lambda c: ",".join(f'"{x}"'.replace(".", ",") for x in c)),
    "sep line": lambda text: "sep=;\n" + text.replace(",", ";"),
    "spaces": each_line(" , ".join),
    "trailing delimiter": each_line(lambda cells: ",".join(cells) + ","),
    "reversed columns": each_line(lambda cells: ",".join(cells[::-1])),
    "empty rows": lambda text: text.replace("\n", "\n\n,,\n  \n"),
    "title": lambda text: "Pilot study\nExported,2024-05-01\n\n" + text,
    "padded title": lambda text: "Pilot study,,,\n" + text,
    "title with commas": lambda text: "Pilot, May, 2024\n" + text.replace(",", ";"),
    "code fence": lambda text: f"```csv\n{text}```\n",
    "header repeated": lambda text: text + text.splitlines()[0],
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("layout", TABLES)
def test_every_form_reads_as_the_clean_file(triples, layout, form):
    text, expected = TABLES[layout]
    assert triples(FORMS[form](text)) == expected


def test_single_quotes_are_sniffed(triples):
    assert triples("'worker','task','correct'\n'Li, Na','t','1'\n") == [("Li, Na", "t", 1)]


def test_an_apostrophe_is_not_a_quote(triples):
    text = "worker;task;correct\n'a';t;1\nO'Neil;t;0\n"
    assert triples(text) == [("'a'", "t", 1), ("O'Neil", "t", 0)]


def test_a_guessed_code_page_is_reported(read):
    (note,) = read("worker,task,correct\nAl,t,1\nZoë,t,1\n".encode("cp1252")).notes
    assert "line 3" in note
    assert "cp1252" in note


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Иван Петров", "Мария Сидорова", "Алексей Смирнов", "Ольга Кузнецова"]),
        ("cp932", ["田中さくら", "やまもと ひろし", "スズキ イチロウ", "わたなべ ゆうこ"]),
    ],
)
def test_other_code_pages_are_detected(read, encoding, names):
    text = "worker,task,correct\n" + "".join(f"{name},t,1\n" for name in names)
    assert read(text.encode(encoding)).workers == names


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("name", ["Александра Константиновна Ь", "山田花子" * 5, "Zoë"])
@pytest.mark.parametrize("header", ["worker,task,correct", "Участник\tЗадача\tИтог"])
def test_wide_encodings_need_no_mark_in_any_script(triples, encoding, name, header):
    delimiter = "," if "," in header else "\t"
    text = header + "\n" + f"{name},{name},1\n".replace(",", delimiter) * 50
    columns = dict(zip(("worker", "task", "outcome"), header.split(delimiter), strict=True))
    assert set(triples(text.encode(encoding), **columns)) == {(name, name, 1)}


def test_zero_bytes_that_pad_a_cell_are_not_utf16(triples):
    assert triples(b"worker,task,correct\nab\0,t\0,1\n") == [("ab", "t", 1)]


def test_japanese_is_never_read_as_korean(read):
    names = ["田中太郎", "山田花子", "佐藤健", "鈴木一郎", "高橋美咲"]
    data = ("worker,task,correct\n" + "".join(f"{name},t,1\n" for name in names)).encode("cp932")
    try:
        assert read(data).workers == names
    except InputError:
        assert read(data, encoding="cp932").workers == names


def test_an_ambiguous_code_page_needs_the_option(read):
    data = "worker,task,correct\n张伟,t,1\n王芳,t,0\n".encode("gbk")
    with pytest.raises(InputError, match=r"line 2: .*ambiguous.*--encoding"):
        read(data)
    assert read(data, encoding="gbk").workers == ["张伟", "王芳"]


HEADER = b"worker,task,correct\n"


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (b"", {}, "is empty"),
        (b"\n \n", {}, "is empty"),
        (HEADER, {}, "below the header on line 1 is empty"),
        (HEADER + "Zoë,t,1\n".encode() + b"Zo\xeb,u,1\n", {}, "line 3: .*mixes encodings"),
        (HEADER + b"Zo\xeb,u,1\n", {"encoding": "utf-8"}, "line 2: .*not valid utf-8"),
        (HEADER, {"encoding": "klingon"}, "'klingon' is unknown"),
        (HEADER, {"encoding": "hex"}, "'hex' is unknown"),
        (HEADER, {"delimiter": "::"}, "one character"),
        (HEADER, {"layout": "tall"}, "layout must be"),
        (HEADER + b'a,t,1\n"b,t,1\nc,t,1\n', {}, "line 3: a quotation mark"),
        (HEADER + b'"two\nlines",t,1\nb,t\n', {}, "line 4: the header has 3 columns and this"),
        (HEADER + b"a,t,0,5\n", {}, "line 2: .*must be in quotes"),
        (b"PK\x03\x04....", {}, "workbook"),
        (b"%PDF-1.7", {}, "is a PDF"),
        (b"\n" * 200_000 + HEADER, {}, "too many blank lines"),
        (gzip.compress(HEADER, mtime=0)[:-9], {}, "cannot read"),
        (bytes(range(256)) * 4, {}, "table.csv"),
        (bytes(100), {}, "table.csv"),
    ],
)
def test_a_broken_file_is_named(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


def test_a_file_that_is_not_there(tmp_path):
    with pytest.raises(InputError, match=r"cannot read .*absent\.csv"):
        read_table(tmp_path / "absent.csv")


def test_long_text_in_another_column_is_no_obstacle(triples):
    assert triples(f"worker,task,essay,correct\na,t,{'x' * 200_000},1\n") == [("a", "t", 1)]


def test_progress_follows_the_lines(read):
    calls = []
    read(HEADER + b"a,t,1\n" * 2500, progress=lambda *call: calls.append(call))
    assert calls == [("reading lines", 1000, 2501), ("reading lines", 2000, 2501)]
