"""From a path to its bytes and their encoding.

The limits are applied as the bytes arrive, so that no file can exhaust memory.
"""

import codecs
import contextlib
import gzip
import io
import json
import re
import sys
import unicodedata
import zlib
from collections import Counter, deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

from sohlob_ref._errors import InputError
from sohlob_ref.applied.data import MAX_OBSERVATIONS
from sohlob_ref.applied.tables._grid import check_limit

MAX_BYTES = 2**30
MAX_LINES = MAX_OBSERVATIONS + 100  # A title and a header may stand above the observations.
MAX_LINE_BYTES = 2**25
MAX_BLANK_BYTES = 2**26
MAX_CELLS = 150_000_000
MAX_JSON_BYTES = 2**28
MAX_JSON_PARTS = 20_000_000

_CHUNK = 2**20
_PADDING = rb"[\s\0\xef\xbb\xbf\xfe\xff]*"  # With a byte-order mark, or half a UTF-16 character.
_FORMATS = {
    rb"\x1f\x8b": "gzip",
    rb"PK\x03\x04": "xlsx",
    rb"\xd0\xcf\x11\xe0": "xls",
    rb"PAR1\x15": "parquet",
    rb"((```|//|#).*\n)?" + _PADDING + rb'(\{[\s\0]*["}]|\[[\s\0]*[\[\]{])': "json",
}
_NOT_READ = {
    rb"BZh[1-9](1AY&SY|\x17rE8P)|\xfd7zXZ\0|\(\xb5/\xfd|7z\xbc\xaf|Rar!\x1a|\x04\x22M\x18": (
        "compressed, and not with gzip; unpack it first"
    ),
    rb"(?s).{257}ustar[ \0]": "a tar archive; unpack it first",
    rb"%PDF-": "a PDF; save or export the table as CSV",
    rb"SQLite format 3\0": "a database; export the table as CSV",
    rb"ARROW1\0|\$FL[23]@|<stata_dta>|RD[AX][23]\n|X\n\0\0|\x80[\x04\x05]\x95": (
        "a data file of Arrow, SPSS, Stata, R or Python; export the table as CSV"
    ),
    _PADDING + rb'([%;].*\s+)*\[\w+ ".*"\]': (
        "a PGN file of chess games; make a table with a line for each game, and the columns "
        "white, black and result"
    ),
    rb"# FILE NAME: .*\.[st]o[ci]\s": "a file of ranked lists; make a table of winner and loser",
}

_MARKED = {"utf-8-sig": "utf-8", "utf-16": "utf-16", "utf-32": "utf-32"}
_WIDE_ENCODINGS = ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]
_CODE_PAGES = [
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "mac_roman"),
    *("cp932", "gb18030", "cp949", "big5"),
]
_WESTERN_PUNCTUATION = "’‘“”–—€°·\xa0"


def load(path: str | Path) -> tuple[str, str, bytes]:
    """The name, format and unpacked bytes of a file, or of standard input for "-"."""
    name = "standard input" if str(path) == "-" else str(path)
    try:
        if str(path) != "-":
            check_limit(name, Path(path).stat().st_size, MAX_BYTES, "bytes")
            with Path(path).open("rb") as file:
                format, data = _measured(name, file.read)
        elif sys.stdin is None:
            raise InputError("standard input is closed")
        else:
            format, data = _measured(name, sys.stdin.buffer.read)
        if format == "gzip":
            format, data = _measured(name, gzip.open(io.BytesIO(data)).read)  # noqa: SIM115
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"cannot read {name}: {getattr(error, 'strerror', 0) or error}") from None
    if format == "gzip":
        raise InputError(f"{name} is compressed twice; unpack it first")
    return name, format, data


def _measured(name: str, read: Callable[[int], bytes]) -> tuple[str, bytes]:
    """Count the bytes that decide how much time and memory a file will take."""
    chunk = read(_CHUNK)  # Unlike a peek, this waits for a slow pipe.
    for signature, kind in _NOT_READ.items():
        if re.match(signature, chunk[:2000]):
            raise InputError(f"{name} is {kind}")
    format = next((kind for start, kind in _FORMATS.items() if re.match(start, chunk)), "text")
    marks = {"text": "\n\r,;\t|", "json": "\n\r,:[{"}.get(format, "")
    data, counts = io.BytesIO(), Counter[str]()
    line = blank = 0
    while chunk:
        data.write(chunk)
        check_limit(name, data.tell(), MAX_BYTES, "bytes")
        if marks:
            counts.update({mark: chunk.count(ord(mark)) for mark in marks if ord(mark) in chunk})
            line = 0 if b"\n" in chunk or b"\r" in chunk else line + len(chunk)
            blank += 0 if chunk.strip(b" \t\r\n,;|") else len(chunk)
        check_limit(name, max(counts["\n"], counts["\r"]), MAX_LINES, "lines")
        check_limit(name, blank, MAX_BLANK_BYTES, "bytes of blank lines")
        if format == "json":
            parts = sum(counts[mark] for mark in ",:[{")
            check_limit(name, parts, MAX_JSON_PARTS, "keys and values of JSON")
        check_limit(name, max(counts.values(), default=0), MAX_CELLS, "cells")
        longest = MAX_JSON_BYTES if format == "json" else MAX_LINE_BYTES
        check_limit(name, line, longest, "bytes in one line")
        chunk = read(_CHUNK)
    return format, data.getvalue()


@dataclass(frozen=True)
class Text:
    """A file's bytes, known to be valid in this encoding."""

    name: str
    data: bytes
    encoding: str
    notes: tuple[str, ...] = ()

    @cached_property
    def line_count(self) -> int:
        """About how many lines there are, without decoding."""
        return self.data.count(b"\n") or self.data.count(b"\r")

    def lines(self) -> io.TextIOWrapper:
        """Decode from the start, a line at a time, whatever the line ends are."""
        encoding = "utf-8-sig" if self.encoding == "utf-8" else self.encoding
        return io.TextIOWrapper(io.BytesIO(self.data), encoding=encoding)


def decode(name: str, data: bytes, codec: str | None) -> Text:
    """Settle the encoding of a file's bytes."""
    # `json` reads byte-order marks. Where there is none, it only guesses.
    marked = _MARKED.get(json.detect_encoding(data))
    known = marked or codec or _unmarked_wide_encoding(data, name)
    bad_line = _first_invalid_line(data, known or "utf-8")
    if bad_line is None:
        return Text(name, data, known or "utf-8")
    if known:
        raise InputError(f"{name}, line {bad_line}: this line is not valid {known}")
    return _in_code_page(name, data, f"{name}, line {bad_line}")


def codec_name(encoding: str) -> str:
    """Python also has codecs that always raise, that give no text, or that only spell domains."""
    with contextlib.suppress(LookupError, ValueError):
        "a".encode(encoding)
        if (name := codecs.lookup(encoding).name) not in ("idna", "punycode"):
            return name
    raise InputError(f"the encoding {encoding!r} is unknown, or not for text; try utf-8 or cp1252")


def _unmarked_wide_encoding(data: bytes, name: str) -> str | None:
    """Recognise UTF-16 or UTF-32 with no byte-order mark, in any script.

    The delimiters and line ends come with zero bytes, which only the right encoding makes sense of.
    """
    start = data[: 2**16]
    if 0 not in start or re.match(rb"[ -~\t]{8,}[\r\n][^\0]", start):  # A narrow header.
        return None
    for encoding in _WIDE_ENCODINGS:
        text = start.decode(encoding, errors="replace")
        marks = [(text.count(mark), start.count(ord(mark))) for mark in "\n\r,;\t|:"]
        decoded, raw = map(sum, zip(*marks, strict=True))
        if 4 * decoded > raw and 4 * text.count("\0") < len(text):
            return encoding
    if start.count(0) * 4 > len(start):
        raise InputError(f"{name} is not text; save or export the table as CSV")
    return None


def _first_invalid_line(data: bytes, encoding: str) -> int | None:
    """Check the bytes piece by piece, so that the whole text is never in memory."""
    with contextlib.suppress(UnicodeError):
        pieces = (data[start : start + _CHUNK] for start in range(0, len(data), _CHUNK))
        deque(codecs.iterdecode(pieces, encoding), maxlen=0)
        return None
    with contextlib.suppress(UnicodeError):  # UTF-16 was asked for, and has no byte-order mark.
        lines = io.TextIOWrapper(io.BytesIO(data), encoding=encoding, errors="replace")
        return next((n for n, line in enumerate(lines, start=1) if "\ufffd" in line), 1)
    return 1


def _in_code_page(name: str, data: bytes, where: str) -> Text:
    """Find the code page of a file that is not UTF-8, and say what was assumed."""
    each = io.TextIOWrapper(io.BytesIO(data), encoding="latin-1")
    unusual = dict.fromkeys(islice((line for line in each if not line.isascii()), 200_000))
    sample = "".join(islice(unusual, 5000)).encode("latin-1").strip(b"\n")
    sample = sample if len(sample) < _CHUNK else sample[: sample.find(b"\n", _CHUNK)]
    words = re.findall(rb"[\x80-\xff]+", sample)  # These are rarely valid UTF-8 by accident.
    if 4 * sum("\ufffd" not in word.decode(errors="replace") for word in words) >= len(words):
        raise InputError(
            f"{where}: this line is not valid UTF-8 and other text in the file is, so the file "
            "mixes encodings; retype the line, or name one encoding with --encoding"
        )
    pages = [page for page in _likely_code_pages(sample) if _first_invalid_line(data, page) is None]
    shown = {page: sample.split(b"\n")[0].decode(page, "replace")[:60] for page in pages[:3]}
    if len(pages) != 1:
        raise InputError(
            f"{where}: this is not UTF-8, and the encoding is ambiguous; save the file as UTF-8, "
            "or name its encoding with --encoding"
            + "".join(f"\n  if it is {x!r}, add: --encoding {page}" for page, x in shown.items())
        )
    note = f"{where}: not UTF-8, so read as {pages[0]}: {shown[pages[0]]!r}."
    return Text(name, data, pages[0], notes=(f"{note} If that looks wrong, give --encoding.",))


def _likely_code_pages(sample: bytes) -> list[str]:
    """The code pages that read this sample best. More than one means that it is ambiguous."""
    # A few accented names are too little for statistics, and are by far the commonest case.
    if _looks_western(sample.decode("cp1252", errors="replace")):
        return ["cp1252"]
    from charset_normalizer import from_bytes

    matches = list(from_bytes(sample, cp_isolation=_CODE_PAGES))
    return [
        match.encoding
        for match in matches
        if match.chaos <= matches[0].chaos + 0.05 and match.coherence >= matches[0].coherence - 0.1
    ]


def _looks_western(text: str) -> bool:
    """Whether all that is not ASCII is a letter or two of a Latin word, or common punctuation."""
    for run in re.finditer(r"[^\x00-\x7f]+", text):
        letters = run.group().strip(_WESTERN_PUNCTUATION)
        before, after = text[run.start() - 1 : run.start()], text[run.end() : run.end() + 1]
        if not letters:
            continue
        is_latin = all("LATIN" in unicodedata.name(letter, "") for letter in letters)
        in_word = len(letters) == 1 or before.isalpha() or after.isalpha()
        stray_capital = before.islower() and letters[0].isupper()
        if len(letters) > 3 or not is_latin or not in_word or stray_capital:
            return False
    return True
