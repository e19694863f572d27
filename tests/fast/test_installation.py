"""What happens without numba, and where nothing can be cached."""

import os
import subprocess
import sys

import pytest

from sohlob_ref import Constants, Level, MissingExtraError, fast

KERNEL = """
from sohlob_ref.fast._compile import compiled

@compiled
def twice(x):
    return 2 * x

print(twice(21), sum(twice.stats.cache_hits.values()))
"""


def python(*arguments, **variables):
    environment = {name: value for name, value in os.environ.items() if "NUMBA" not in name}
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(command, env=environment | variables, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()


@pytest.mark.parametrize("engine", [fast.sohlob, fast.median_sohlob])
def test_without_numba_the_extra_is_named(engine, monkeypatch):
    monkeypatch.setitem(sys.modules, "numba", None)
    with pytest.raises(MissingExtraError, match=r"^numba is not installed.*extra 'fast'.*$"):
        engine([[[1], [0]]] * 3, [Level(0.5, 0.5)], Constants(0.1, 0, 1))


def test_the_package_and_its_tree_import_without_numba():
    script = "import sys, sohlob_ref.fast._tree_on_sums; print('numba' in sys.modules)"
    assert python("-c", script) == "False"


def test_the_first_call_of_the_candidate_uses_every_kernel():
    script = """
from sohlob_ref import fast
from sohlob_ref.fast import _adding, _edges, _packed
fast.candidate([[[0]]], [(0.5, 0.5)], 1, 1, 1)
found = [each for module in (_adding, _edges, _packed) for each in vars(module).values()]
kernels = [each for each in found if getattr(getattr(each, "stats", 0), "cache_path", None)]
print(len(kernels) > 9, [each.__name__ for each in kernels if not each.signatures])
"""
    assert python("-c", script) == "True []"


def test_a_second_process_finds_the_compiled_code(tmp_path):
    (tmp_path / "kernel.py").write_text(KERNEL)
    assert [python(tmp_path / "kernel.py") for _ in range(2)] == ["42 0", "42 1"]


def test_a_full_disk_does_not_end_a_run(tmp_path):
    # A limit on the size of files makes every write fail, as a full disk does.
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))\nprint(twice"
    (tmp_path / "kernel.py").write_text(KERNEL.replace("print(twice", full))
    assert [python(tmp_path / "kernel.py") for _ in range(2)] == ["42 0", "42 0"]


def test_a_cache_that_cannot_be_read_is_left_alone(tmp_path):
    (tmp_path / "kernel.py").write_text(KERNEL)
    python(tmp_path / "kernel.py")
    (index,) = tmp_path.glob("__pycache__/*.nbi")
    index.unlink()
    index.mkdir()
    assert python(tmp_path / "kernel.py") == "42 0"


def test_code_is_compiled_where_no_cache_can_be_written(tmp_path):
    (tmp_path / "kernel.py").write_text(KERNEL)
    blocked = tmp_path / "__pycache__"
    blocked.touch()  # A file in the way stops even root, which permissions do not.
    home = {"HOME": str(blocked), "XDG_CACHE_HOME": str(blocked)}
    assert python(tmp_path / "kernel.py", **home) == "42 0"
