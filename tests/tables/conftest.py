import pytest

from sohlob_ref.applied.tables import read_table


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as a file, with an optional gold file given the same way."""

    def save(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def read(content, gold=None, **options):
        gold_path = None if gold is None else save("gold.csv", gold)
        return read_table(save("table.csv", content), gold=gold_path, **options)

    return read


@pytest.fixture
def triples(read):
    """The same, as a sorted list of (worker, task, outcome)."""

    def triples(*arguments, **options):
        table = read(*arguments, **options)
        return sorted(zip(table.workers, table.tasks, table.outcomes.tolist(), strict=True))

    return triples
