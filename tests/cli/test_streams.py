"""Standard streams that are full or closed. Output is buffered, as it is in a user's shell."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")

FIT = ("fit", "-", "--threshold", "0.6", "--tolerance", "0.1", "--method", "borda", "--quiet")
TABLE = "worker,task,correct\na,t,1\n"


def sohlob(*words, **streams):
    command = [sys.executable, "-m", "sohlob_ref", *words]
    environment = os.environ | {"PYTHONUNBUFFERED": ""}
    run = subprocess.run(command, env=environment, stderr=subprocess.PIPE, text=True, **streams)
    return run.returncode, run.stderr


@pytest.mark.parametrize("words", [FIT, ("--version",)])
def test_a_full_disk_is_an_error(words):
    with open("/dev/full", "w") as full:
        status, err = sohlob(*words, input=TABLE, stdout=full)
    assert status == 2
    assert err == "sohlob: error: [Errno 28] No space left on device: 'standard output'\n"


def test_a_closed_pipe_ends_the_run_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    assert sohlob(*FIT, input=TABLE, stdout=writer) == (141, "")
    os.close(writer)


@pytest.mark.parametrize(("descriptor", "name"), [(0, "input"), (1, "output")])
def test_a_closed_stream_is_named(descriptor, name):
    status, err = sohlob(*FIT, preexec_fn=lambda: os.close(descriptor))
    assert (status, err) == (2, f"sohlob: error: standard {name} is closed\n")
