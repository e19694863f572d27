"""A file at one of the reader's limits costs about what a plain list of answers does."""

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from verify.benchmarks.process_cost import cost_of

COLUMNS, LINES, RECORDS = 900_000, 10_000_000, 2_800_000
READ = "from sohlob_ref.tables import read_table; read_table(sys.argv[1])"
ANSWER = "w{0},t{1},1\n"


def seconds_to_read(path, header, lines):
    with path.open("w") as file:
        file.write(header)
        file.writelines(lines)
    return cost_of(path.name, "", READ, path)[0]


def each_pair(line, count):
    return (line.format(*divmod(k, 3200)) for k in range(count))


def test_many_columns_cost_about_what_as_many_lines_do(tmp_path):
    header = "id," + ",".join(f"q{k}" for k in range(COLUMNS)) + "\n"
    wide = seconds_to_read(tmp_path / "wide.csv", header, (f"{w}{',1' * COLUMNS}\n" for w in "ab"))
    answers = (f"{w},q{k},1\n" for w in "ab" for k in range(COLUMNS))
    assert wide <= 3 * seconds_to_read(tmp_path / "long.csv", "worker,task,correct\n", answers)


@pytest.fixture(scope="module")
def longest_list(tmp_path_factory):
    path = tmp_path_factory.mktemp("limits") / "answers.csv"
    return seconds_to_read(path, "worker,task,correct\n", each_pair(ANSWER, LINES))


@pytest.mark.parametrize(
    ("name", "header", "line", "count"),
    [
        ("games.csv", "left,right,winner\n", "p{0},p{1},left\n", LINES),
        ("tall.csv", "id,q1,q2\n", "w{0}_{1},1,0\n", LINES // 2),
        ("answers.jsonl", "", '{{"worker": "w{0}", "task": "t{1}", "correct": 1}}\n', RECORDS),
    ],
    ids=["games", "tall", "json"],
)
def test_text_at_its_limit(tmp_path, longest_list, name, header, line, count):
    assert seconds_to_read(tmp_path / name, header, each_pair(line, count)) <= 3 * longest_list


def test_parquet_at_its_limit(tmp_path, longest_list):
    workers, tasks = zip(*(divmod(k, 3200) for k in range(LINES)), strict=True)
    table = pa.table({"worker": workers, "task": tasks, "correct": [1] * LINES})
    pq.write_table(table, path := tmp_path / "answers.parquet")
    assert cost_of(path.name, "", READ, path)[0] <= 3 * longest_list
