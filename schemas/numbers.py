"""Parse numbers as people type them or paste them from PDFs, keeping the printed precision."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from typing import cast

from extract.core.printed import MOST_PEOPLE, Count, Printed, Relation

MOST_CHARACTERS = 80
MOST_DIGITS = 25
SMALLEST_EXPONENT, LARGEST_EXPONENT = -300, 15
_MOST_REMEMBERED = 4096
"""Counts and p-values recur in a review, and `decimal_commas` does not change their reading."""

_PLAIN = str.maketrans(
    dict.fromkeys("−‐‑‒–—―﹣－", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u200a\u202f\t\n", " ")
    | dict.fromkeys("·‧∙⋅", ".")
    | {"≤": "<=", "⩽": "<=", "≦": "<=", "≥": ">=", "⩾": ">=", "≧": ">=", "＜": "<", "＞": ">"}
    | {"％": "%", "“": "", "”": "", "‘": ""}
)
_SUPERSCRIPT = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_SIMPLE = re.compile(r"-?[0-9]{1,9}(\.[0-9]{1,9})?")
_NUMBER = re.compile(
    r"(?P<sign>[-+]?) ?(?P<digits>[0-9.,'’ ]*[0-9])\.?"
    r"(?:e(?P<e>[-+]?[0-9]+)| ?[x×*] ?10 ?(?:\^ ?|(?=[-+]))(?P<ten>[-+]? ?[0-9]+))?"
    r" ?(?P<percent>%?)",
    re.IGNORECASE,
)
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([,'’ ])[0-9]{3}(\1[0-9]{3})*")
_WHOLE = r"[0-9][0-9,'’ ]*"
_FRACTION = re.compile(rf"({_WHOLE})(?:/|of|out of) ?({_WHOLE})")
_SHARE_OF = re.compile(rf"([^/]*%\)?) (?:out )?of ({_WHOLE})")
_WITH_BRACKETS = re.compile(r"([^()\[\]]+)[(\[]([^()\[\]]+)[)\]]")
_P_VALUE = re.compile(r"(?:p(?:[- ]?value)?)? ?:? ?(<=|>=|=<|=>|<|>|=)? ?(.*)", re.IGNORECASE)


_commas_are_decimal = ContextVar("commas_are_decimal", default=False)


@contextmanager
def decimal_commas(are_used: bool) -> Iterator[None]:
    """Within this block, read `372,003` as a decimal, unless it is a count."""
    token = _commas_are_decimal.set(are_used)
    try:
        yield
    finally:
        _commas_are_decimal.reset(token)


def tidy(value: object, most_characters: int = MOST_CHARACTERS) -> str:
    """Return a number's text with plain signs and spaces, and without footnote marks."""
    if not isinstance(value, str):
        shape = "a list" if isinstance(value, list) else "fields"
        hint = "; for means add type: continuous, for rates type: rate" * isinstance(value, dict)
        raise ValueError(f"write one number here, not {shape}{hint}")
    if len(value) > most_characters:
        raise ValueError(f"a number has at most {most_characters} characters, not {len(value):,}")
    if not value.isascii():
        value = re.sub(
            "10 ?([⁻⁺]?[⁰¹²³⁴-⁹]+)", lambda m: "10^" + m[1].translate(_SUPERSCRIPT), value
        )
        value = value.translate(_PLAIN)
    # Asterisks and daggers are a table's footnote marks.
    return " ".join(value.split()).rstrip("*†‡§ ")


def number(value: object, *, percent: bool = False, at_most_one: bool = False) -> Printed:
    """Parse a rounded number, keeping the digits that were printed.

    `percent` allows a percentage. `at_most_one` says that a comma can only be a decimal mark.

    >>> number("0,020").number, number("2.3 × 10⁻²").number, number("8.5%", percent=True).number
    (Decimal('0.020'), Decimal('0.023'), Decimal('0.085'))
    """
    text = tidy(value)
    if _SIMPLE.fullmatch(text):
        return Printed(Decimal(text), text=text)
    match = _NUMBER.fullmatch(f"1x{text}" if text.startswith("10^") else text)
    if not match:
        raise ValueError(f"{text!r} is not a number; write one number as printed, such as 0.023")
    if match["percent"] and not percent:
        raise ValueError(f"{text!r} cannot be a percentage here; write the plain number")
    exponent = int((match["e"] or match["ten"] or "0").replace(" ", ""))
    digits = _decimal_point(match["digits"], at_most_one or bool(match["percent"] or exponent))
    if len(digits) > MOST_DIGITS:
        raise ValueError(f"a number has at most {MOST_DIGITS} digits; write it as printed")
    if (
        not SMALLEST_EXPONENT <= exponent <= LARGEST_EXPONENT
        or Decimal(digits).adjusted() + exponent > LARGEST_EXPONENT
    ):
        raise ValueError(
            f"{text!r} is outside 1e{SMALLEST_EXPONENT} to 1e{LARGEST_EXPONENT}; for a smaller p "
            f"write <1e{SMALLEST_EXPONENT}"
        )
    exponent -= 2 * len(match["percent"])
    return Printed(Decimal(f"{match['sign']}{digits}e{exponent}"), text=text.replace(" %", "%"))


def measurement(value: object) -> Printed:
    """Read a number in the outcome's own unit, which may be percent: `76.2%` is 76.2."""
    return in_percentage_points(number(value, percent=True))


def in_percentage_points(printed: Printed) -> Printed:
    if not printed.text.endswith("%"):
        return printed
    return Printed(printed.number.scaleb(2), text=printed.text.removesuffix("%"))


def _decimal_point(digits: str, is_small: bool) -> str:
    """Return the digits without thousands marks, and with a point as the decimal mark."""
    if re.fullmatch(r"[0-9]*[.,]?[0-9]+", digits):
        if _GROUPED.fullmatch(digits) and not (is_small or _commas_are_decimal.get()):
            raise ValueError(
                f"{digits!r} is ambiguous: the comma may mark decimals or thousands; write "
                f"{digits.replace(',', '.')} or {digits.replace(',', '')}"
            )
        return digits.replace(",", ".")
    if _GROUPED.fullmatch(digits):
        return re.sub("[^0-9]", "", digits)
    if match := re.fullmatch(r"(.+)([.,])([0-9]+)", digits):
        units = match[1].replace(".", " ") if match[2] == "," else match[1]
        if _GROUPED.fullmatch(units) and match[2] not in match[1]:
            return f"{re.sub('[^0-9]', '', units)}.{match[3]}"
    raise ValueError(f"{digits!r} is not a number; write one number as printed, such as 1234.5")


def has_decimal_comma(text: str) -> bool:
    """Return whether the text holds a comma that cannot be a thousands mark."""
    return "," in text and bool(re.search(r"(?<![\d.])(0?,\d+|\d+,(\d\d?|\d{4,}))(?![\d.])", text))


def thousands_point(text: str) -> str | None:
    """Return an error message if the text holds a number like `1.250`, and otherwise None.

    Where decimals are written with commas, such a number may mean 1250.
    """
    found = re.search(r"(?<![\d.,])[1-9]\d{0,2}\.\d{3}(?![\d.,]|\s*%)", text)
    return found and (
        f"{found[0]} is ambiguous where decimals may have commas: write "
        f"{found[0].replace('.', '')} "
        "if its point marks thousands, or else write every decimal with a point"
    )


def whole(value: object) -> int:
    """Parse a count of people or events, such as `9472`, `9,472` or `9 472`."""
    text = tidy(value)
    if not (text.isascii() and text.isdigit()):
        text = re.sub(r"^[nN] ?= ?|[.,]00?$", "", text)
        if _GROUPED.fullmatch(text):
            text = re.sub("[^0-9]", "", text)
        if not re.fullmatch("[0-9]+", text):
            hint = f"; if the point marks thousands, write {text.replace('.', '')}"
            grouped = _GROUPED.fullmatch(text.replace(".", " "))
            raise ValueError(f"{text!r} must be a whole number, 0 or more{hint if grouped else ''}")
    if int(text) > MOST_PEOPLE:
        raise ValueError(
            f"{text} is above the limit of {MOST_PEOPLE:,}; give the published effect alone"
        )
    return int(text)


def count(value: object) -> Count:
    """Parse a number of events, printed as a count, a proportion or both.

    The forms are `42`, `70.0%`, `0.70`, `42/60`, `42 (70.0%)`, `42/60 (70.0%)` and `70.0% (42/60)`.
    """
    return _count(tidy(value))


@lru_cache(maxsize=_MOST_REMEMBERED)
def _count(text: str) -> Count:
    if match := _SHARE_OF.fullmatch(text):
        return replace(count(match[1]), total=whole(match[2]) or None, text=text)
    if match := _WITH_BRACKETS.fullmatch(text):
        part, share = match[1].strip(), match[2].strip()
        if part.endswith("%"):
            part, share = share, part
        counted = count(part)
        if counted.events is not None:
            return replace(counted, share=_share(share.removesuffix("%") + "%"), text=text)
    elif match := _FRACTION.fullmatch(text):
        events, total = whole(match[1]), whole(match[2])
        if not total or events > total:
            raise ValueError(f"{text!r} must be events/total, with a total that is not the smaller")
        return Count(events, total, text=f"{events}/{total}")
    elif (text.isascii() and text.isdigit()) or _GROUPED.fullmatch(text):
        return Count(whole(text), text=str(whole(text)))
    elif _NUMBER.fullmatch(text):
        printed = _share(text)
        return Count(share=printed, text=printed.text)
    raise ValueError(f"{text!r} is not understood; write 42, 70.0%, 0.70, 42/60 or 42 (70.0%)")


def _share(text: str) -> Printed:
    share = number(text, percent=True, at_most_one=True)
    if share.number > 1 and not text.endswith("%"):
        raise ValueError(
            f"is {text} a count or a percentage? Write {text}% for a percentage, or a whole number "
            "with no decimals or thousands point for a count"
        )
    if not 0 <= share.number <= 1:
        raise ValueError(f"{text!r} must lie from 0% to 100%")
    return share


def p_value(value: object) -> Printed:
    """Parse a p-value, such as `0.023`, `P = .023`, `<0.001`, `≤0.05` or `NS`."""
    return _p_value(tidy(value))


@lru_cache(maxsize=_MOST_REMEMBERED)
def _p_value(typed: str) -> Printed:
    match = _P_VALUE.fullmatch(typed)
    assert match is not None
    relation, text = {"=<": "<=", "=>": ">=", None: "="}.get(match[1], match[1]), match[2]
    if re.fullmatch(r"n\.? ?s\.?|no[nt][- ]?significant", text, re.IGNORECASE):
        return Printed(Decimal("0.05"), ">", "NS")
    p = number(text, at_most_one=True)
    if not 0 <= p.number <= 1:
        raise ValueError(f"a p-value lies from 0 to 1, and {text} does not")
    if p.number == 0 and (p.unit >= 1 or relation in (">", ">=")):
        raise ValueError(
            "a p-value is never 0; write every zero printed (0.000), or a bound (<0.001)"
        )
    if p.number == 0 or relation == "=":
        return _to_one_decimal(p)
    return Printed(p.number, cast(Relation, relation), relation + p.text)


def coefficient(value: object) -> Printed:
    """Parse a correlation or a kappa, which must lie from -1 to 1."""
    printed = number(value, percent=True, at_most_one=True)
    if abs(printed.number) > 1:
        raise ValueError(f"must lie from -1 to 1, and {printed} does not")
    return _to_one_decimal(printed)


def degrees_of_freedom(value: object) -> float:
    """Read `46`, or an F test's `1, 46`. Welch's may have decimals."""
    parts = value if isinstance(value, list) else re.split("[;,] ", tidy(value).strip("()[]"))
    if len(parts) > 1 and (len(parts) > 2 or tidy(parts[0]) != "1"):
        raise ValueError(
            "only an F with 1 degree of freedom in its numerator compares two groups; give the "
            "groups' own figures, or a test of just these two"
        )
    if (df := number(parts[-1]).value) < 1:
        raise ValueError("must be at least 1")
    return df


def _to_one_decimal(printed: Printed) -> Printed:
    """Read `1` as `1.0` and `0` as `0.0`, because nobody rounds a p or correlation of 0.6 to 1."""
    return (
        replace(printed, number=printed.number.quantize(Decimal("0.1")))
        if printed.unit >= 1
        else printed
    )


def level(value: object) -> float:
    """Parse a confidence level, such as `95%`, `95` or `0.95`."""
    share = number(value, percent=True).number
    share = share / 100 if share > 1 else share
    if not Decimal("0.5") <= share < 1:
        raise ValueError(
            f"a confidence level lies from 50% to below 100%, such as 95%, not {value}"
        )
    return float(share)


def interval(
    value: object, read: Callable[[object], Printed] = measurement
) -> tuple[Printed, Printed]:
    """Parse an interval's limits, such as `[1.1, 3.7]`, `1.1 to 3.7` or `1.1–3.7`."""
    limits = value if isinstance(value, list) else _split_interval(tidy(value))
    if len(limits) != 2:
        raise ValueError("an interval has two limits: write [1.1, 3.7] or 1.1 to 3.7")
    lower, upper = map(tidy, limits)
    if upper.endswith("%") and not lower.endswith("%"):
        lower += "%"
    return _limit(lower, read), _limit(upper, read)


def _limit(text: str, read: Callable[[object], Printed]) -> Printed:
    if re.fullmatch(r"\+?(∞|inf|infinity)", text, re.IGNORECASE):
        return Printed(Decimal("Infinity"), text="+infinity")
    return read(text)


def _split_interval(text: str) -> list[str]:
    text = text.strip("()[] ")
    if re.fullmatch(r"\S+ -[0-9.,]+%?", text) and not re.search("[,;] ", text):
        raise ValueError(f"in {text!r} the dash may be a minus sign; write 'to' between the limits")
    comma = ", " if ", " in text or "." not in text else ","
    for separator in (" ?to ?", " ?; ?", comma, r"(?<=[0-9%])(?<![x×*]10)(?<![x×*] 10) ?- ?"):
        if len(limits := re.split(separator, text, maxsplit=1, flags=re.IGNORECASE)) == 2:
            return limits
    return [text]
