"""Write CSV so that the same values give the same bytes, and no text is run as a formula."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from pipeline.columns import Cell

_FORMULA_STARTS = frozenset("=+-@\t\r")
_NEEDS_QUOTES = re.compile('[,;"\r\n]')
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def is_number(text: str) -> bool:
    return text.isascii() and bool(_NUMBER.fullmatch(text))


def looks_like_formula(text: str) -> bool:
    return text[:1] in _FORMULA_STARTS and not is_number(text)


def cell_text(value: Cell) -> str:
    """Format a float to ten significant digits, and put an apostrophe before formula-like text.

    >>> cell_text(1 / 3), cell_text("=1+1"), cell_text("-5")
    ('0.3333333333', "'=1+1", '-5')
    """
    if isinstance(value, float):
        return f"{value + 0.0:.10g}"
    if isinstance(value, str):
        return f"'{value}" if looks_like_formula(value) else value
    return "" if value is None else str(value)


class _Fields(dict[Cell, str]):
    """Each cell as it is written. A value is formatted only once, because most cells repeat.

    An int and an equal float share an entry, and below 10,000,000,000 they are written alike.
    """

    def __missing__(self, value: Cell) -> str:
        text = cell_text(value)
        if isinstance(value, str) and _NEEDS_QUOTES.search(text):
            text = '"' + text.replace('"', '""') + '"'
        self[value] = text
        return text


def csv_lines(rows: Iterable[Sequence[Cell]]) -> list[str]:
    field = _Fields().__getitem__
    return [",".join(map(field, row)) + "\n" for row in rows]


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    return "".join(csv_lines([header, *rows])).encode()
