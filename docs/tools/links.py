"""Links between the project's own files, as GitHub resolves them."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path


def anchor(heading: str) -> str:
    """The fragment that leads to a heading."""
    return re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")


def headings(page: Path) -> list[str]:
    """The headings of a Markdown page, in order."""
    return re.findall(r"^#+ (.*)$", _prose(page), flags=re.M)


def dead_links(page: Path) -> Iterator[str]:
    """The page's links that lead to no file, heading or line."""
    for link in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", _prose(page))):
        path, _, fragment = link.partition("#")
        target = page.parent / path if path else page
        if "://" not in link and not (target.exists() and _has(target, fragment)):
            yield link


def _has(target: Path, fragment: str) -> bool:
    if not fragment:
        return True
    if line := re.fullmatch(r"L(\d+)", fragment):
        return int(line[1]) <= len(target.read_text("utf-8").splitlines())
    repeats = Counter(map(anchor, headings(target)))
    return any(
        fragment == (f"{name}-{k}" if k else name) for name in repeats for k in range(repeats[name])
    )


def _prose(page: Path) -> str:
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.M | re.S)
