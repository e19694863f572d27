import shutil
import subprocess
from pathlib import Path

import pytest

from sohlob_ref.conformance import _entry_points, _examination
from sohlob_ref.conformance.cases import stored
from sohlob_ref.conformance.ladder import rungs_for


@pytest.fixture(scope="session")
def compiled(tmp_path_factory):
    """The path of correct/compiled.c as a program."""
    if not shutil.which("gcc"):
        pytest.skip("needs gcc")
    source, program = (
        Path(__file__).parent / "correct/compiled.c",
        tmp_path_factory.mktemp("c") / "c",
    )
    subprocess.run(["gcc", "-O1", "-o", program, source, "-lm"], check=True)
    return str(program)


@pytest.fixture
def only_rungs(monkeypatch):
    """A function that cuts a run down to three vectors and the rungs that it names."""

    def keep(*names):
        rungs = [rung for rung in rungs_for("sohlob") if rung.name in names]
        vectors = stored("sohlob")[:3]
        monkeypatch.setattr(_entry_points, "rungs_for", lambda _: rungs)
        monkeypatch.setattr(_examination, "stored", lambda _: vectors)
        monkeypatch.setattr(_examination, "_stored_measures", lambda _: [])

    return keep
