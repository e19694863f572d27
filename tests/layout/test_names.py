"""No two files of the package have the same name."""

from collections import Counter
from pathlib import Path

import sohlob_ref


def test_each_file_has_a_name_of_its_own():
    names = Counter(path.name for path in Path(sohlob_ref.__file__).parent.rglob("_[!_]*.py"))
    assert [name for name, count in names.items() if count > 1] == []
    assert len(names) > 100
