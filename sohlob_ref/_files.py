"""Writing a file so that a failure leaves the earlier one whole."""

import contextlib
import os
import shutil
import uuid
from collections.abc import Iterator
from pathlib import Path


def write_text(path: str | os.PathLike[str], text: str) -> None:
    """Write UTF-8 text beside `path`, then move it into place in one step."""
    target = Path(path)
    with writing(target):
        if target.exists() and not target.is_file():
            target.write_text(text, encoding="utf-8")  # A pipe or a device must not be replaced.
            return
        target = target.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
        try:
            with draft.open("x", encoding="utf-8", newline="") as file:
                keep_mode(target, draft)
                file.write(text)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def keep_mode(earlier: Path, draft: Path) -> None:
    """Give a draft the permissions of the file that it will replace, if there is one."""
    if earlier.exists():
        shutil.copymode(earlier, draft)


@contextlib.contextmanager
def writing(path: Path) -> Iterator[None]:
    """Make a failure name the path that the user gave, and not a temporary file."""
    try:
        yield
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, str(path)) from None
