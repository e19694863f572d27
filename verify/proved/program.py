"""The program that `make -C spec/coq` builds once every proof has passed the audit."""

import json
import subprocess
from pathlib import Path
from typing import Any

COQ = Path(__file__).resolve().parents[2] / "spec" / "coq"
PROGRAM = COQ / "sohlob-proved"

_SOURCES = ("**/*.v", "Program/*.ml*", "_CoqProject", "Makefile", "audit.sh")


def why_unchecked(folder: Path = COQ) -> str | None:
    """Why the program does not vouch for the proofs as they stand, or None if it does."""
    program = folder / PROGRAM.name
    if not program.exists():
        return "spec/coq/sohlob-proved has not been built"
    for source in (path for pattern in _SOURCES for path in sorted(folder.glob(pattern))):
        name = source.relative_to(folder)
        if name.parts[0] != "_build" and source.stat().st_mtime > program.stat().st_mtime:
            return f"spec/coq/{name.as_posix()} is newer than sohlob-proved"
    return None


def run(text: str) -> subprocess.CompletedProcess[str]:
    """Give the program some text on standard input."""
    return subprocess.run([PROGRAM], input=text, capture_output=True, encoding="utf-8", timeout=300)


def ask(request: dict[str, Any]) -> Any:
    """The program's answer to a valid request."""
    finished = run(json.dumps(request))
    assert finished.returncode == 0, finished.stderr
    return json.loads(finished.stdout)
