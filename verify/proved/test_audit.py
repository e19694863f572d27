"""The build refuses a proof that assumes something, and the suite knows when there was no build."""

import os
import shutil
import subprocess
import sys

import pytest

from verify.proved.program import COQ, why_unchecked

HONEST = "Require Import Reals.\nTheorem honest : (0 < 1)%R.\nProof. exact Rlt_0_1. Qed.\n"
CHOICE = """Require Import ClassicalEpsilon.
Module Inner.
  Local Remark chosen : nat. Proof. exact (epsilon (inhabits 0) (fun _ => True)). Qed.
End Inner.
"""


@pytest.mark.coq
@pytest.mark.parametrize(
    ("planted", "message"),
    [
        ("", "Audit passed: 1 theorems"),
        ("Lemma planted : False. Admitted.", "a forbidden command"),
        ("Axiom planted : False.", "a forbidden command"),
        ("Hypothesis planted : False.", "local-declaration"),
        ('Require Extraction. Extract\nConstant negb => "Fun.id".', "a forbidden command"),
        ("Require Import ExtrOcamlZInt.", "other extraction directives"),
        ("Unset Guard\nChecking. Fixpoint loop (n : nat) : False := loop n.", "a forbidden"),
        (CHOICE, "constructive_indefinite_description"),
    ],
    ids=["nothing", "admitted", "axiom", "hypothesis", "extraction", "import", "guard", "choice"],
)
def test_the_audit_finds_what_is_planted(tmp_path, planted, message):
    for name in ("Makefile", "_CoqProject", "audit.sh"):
        shutil.copy(COQ / name, tmp_path)
    (tmp_path / "Planted.v").write_text(f"{HONEST}{planted}\n")
    made = subprocess.run(
        ["make", "audit"], cwd=tmp_path, capture_output=True, text=True, timeout=300
    )
    assert message in made.stdout + made.stderr
    assert (made.returncode != 0) == bool(planted)


def test_a_program_older_than_a_proof_vouches_for_nothing(tmp_path):
    (tmp_path / "Theorems.v").touch()
    (tmp_path / "sohlob-proved").touch()
    assert why_unchecked(tmp_path) is None
    os.utime(tmp_path / "sohlob-proved", (0, 0))
    assert why_unchecked(tmp_path) == "spec/coq/Theorems.v is newer than sohlob-proved"


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        ([], pytest.ExitCode.OK, "The Coq proofs were NOT checked"),
        (["--proofs"], pytest.ExitCode.USAGE_ERROR, "sohlob-proved has not been built"),
    ],
)
def test_a_run_without_the_program_says_so(tmp_path, options, status, message):
    shutil.copytree(COQ.parents[1] / "verify" / "proved", tmp_path / "verify" / "proved")
    (tmp_path / "test_it.py").write_text(
        "import pytest\ndef test_python(): pass\n@pytest.mark.coq\ndef test_coq(): assert False\n"
    )
    command = [sys.executable, "-m", "pytest", "-p", "verify.proved.plugin", "test_it.py", *options]
    clean = os.environ | {"PYTEST_ADDOPTS": "", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    finished = subprocess.run(command, cwd=tmp_path, env=clean, capture_output=True, text=True)
    assert finished.returncode == status
    assert message in finished.stdout + finished.stderr
