"""Read a file's bytes and decode them as text, whichever common encoding they are in."""

from __future__ import annotations

import codecs
import re
import stat
from pathlib import Path

from pipeline.problems import Problem, failure

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_INVISIBLE = str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u202f\u2028\u2029\x85", " ")
    | dict.fromkeys("\u00ad\u200b\u2060\ufeff", "")
)


def read_bytes(path: Path, name: str, most_bytes: int) -> bytes:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise failure(
                name, 0, "unreadable", "this is not an ordinary file; remove or rename it"
            )
        if status.st_size > most_bytes:
            message = f"the file is larger than the limit of {most_bytes:,} bytes; split it"
            raise failure(name, 0, "limit", message)
        with path.open("rb", buffering=0) as file:
            return file.readall()
    except OSError as error:
        message = (
            f"cannot open the file ({error.strerror}); check that it is there and that you may "
            "read it"
        )
        raise failure(name, 0, "unreadable", message) from None


def decode(content: bytes, name: str) -> tuple[str, list[Problem]]:
    """Return the file's text, cleaned by `visible`, and a note if its encoding was guessed."""
    encoding, notes = _marked_encoding(content), []
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        text = _as_windows_1252(content, name, line, is_marked=bool(encoding))
        message = (
            "the file is not UTF-8, so it was read as Windows-1252; check its accented letters"
        )
        notes.append(Problem(name, line, "encoding", message))
    return visible(text).removesuffix("\x1a"), notes


def visible(text: str) -> str:
    """Remove invisible characters, make unusual spaces plain, and end every line with LF."""
    plain = text if text.isascii() else text.translate(_INVISIBLE)
    return plain.replace("\r\n", "\n").replace("\r", "\n")


def _marked_encoding(content: bytes) -> str | None:
    if content.isascii() and b"\0" not in content:
        return None
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # UTF-16 without a byte-order mark is recognised by the zero byte in each ASCII letter.
    if re.match(rb"([^\0]\0){2}", content):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(\0[^\0]){2}", content) else None


def _as_windows_1252(content: bytes, name: str, line: int, is_marked: bool) -> str:
    # Refuse a file that is partly UTF-8: its names would be garbled and would match no others.
    is_mixed = re.search(rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\x89][\x80-\xbf]", content)
    try:
        if not is_marked and not is_mixed:
            return content.decode("cp1252")
    except UnicodeDecodeError:
        pass
    raise failure(
        name,
        line,
        "unreadable",
        "the text's encoding is damaged or unknown; save the file as UTF-8",
    )
