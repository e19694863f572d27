"""Showing results: as a table in a notebook, a frame or a terminal, and as a page."""

import abc
import html
from collections.abc import Iterable, Mapping, Sequence
from importlib.resources import files
from typing import Any

from sohlob_ref._errors import require

_SHOWN_LINES = 30


class Tabular(abc.ABC):
    """A result with a caption and named columns of equal length."""

    @abc.abstractmethod
    def _caption(self) -> str: ...

    @abc.abstractmethod
    def _columns(self) -> Mapping[str, Sequence[object]]: ...

    def to_frame(self) -> Any:
        """The whole table as a pandas DataFrame."""
        return require("pandas", "frames").DataFrame(dict(self._columns()))

    def _repr_html_(self) -> str:
        columns = self._columns()
        lines = list(zip(*(values[:_SHOWN_LINES] for values in columns.values()), strict=True))
        hidden = len(next(iter(columns.values()))) - len(lines)
        more = f"<p>{hidden:,} more lines are in <code>to_frame()</code>.</p>" if hidden else ""
        body = _line("th", list(columns)) + "".join(_line("td", line) for line in lines)
        return f"<p>{html.escape(self._caption())}</p><table>{body}</table>{more}"


def _line(tag: str, cells: Sequence[object]) -> str:
    texts = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells)
    return "<tr>" + "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts) + "</tr>"


def aligned(columns: Iterable[Sequence[str]], *, on_the_left: int | None = None) -> list[str]:
    """The lines of a table of text. All its columns but one are aligned on the right."""
    padded = []
    for k, cells in enumerate(columns):
        width = max(map(len, cells))
        padded.append([x.ljust(width) if k == on_the_left else x.rjust(width) for x in cells])
    return ["  ".join(cells) for cells in zip(*padded, strict=True)]


def html_page(package: str, head: str, body: Iterable[str]) -> str:
    """A page that holds the package's style.css, and so loads nothing."""
    return "\n".join(
        [
            '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            head,
            f"<style>{files(package).joinpath('style.css').read_text('utf-8')}</style>",
            "</head>\n<body>",
            *body,
            "</body>\n</html>\n",
        ]
    )
