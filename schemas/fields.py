"""The types of value in a record. Each is parsed from text and has a JSON Schema for editors."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Annotated, Any

from pydantic import GetPydanticSchema
from pydantic_core import core_schema

from extract.core.findings import listing
from extract.core.printed import Count, Printed
from schemas import numbers
from schemas.base import canonical, did_you_mean, is_not_reported
from schemas.codes import WARNINGS

MOST_CHARACTERS_IN_A_NAME = 300
FORMAT = 1
_MOST_VARIATION = 3

_NOT_EXCLUDED = (
    "no",
    "false",
    "n",
    "0",
    "none",
    "include",
    "included",
    "not excluded",
    "keep",
    "nein",
    "non",
)
_YES_OR_NO = {"yes": "true", "y": "true", "1": "true", "no": "false", "n": "false", "0": "false"}
_SCALAR = {"type": ["string", "number", "boolean", "null"]}
_TWO = {"type": "array", "items": _SCALAR, "minItems": 2, "maxItems": 2}
ONE_OR_MORE = {"anyOf": [_SCALAR, {"type": "array", "items": _SCALAR}]}
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]")


def read_by(
    reader: Callable[[Any], object], json_schema: dict[str, Any] = _SCALAR
) -> GetPydanticSchema:
    """Make a field type that is parsed by `reader` and described to editors by `json_schema`."""
    return GetPydanticSchema(
        lambda *_: core_schema.no_info_plain_validator_function(reader),
        lambda *_: dict(json_schema),
    )


def keyword(value: object, known: Collection[str], synonyms: Mapping[str, str] = {}) -> str:
    """Return the known keyword that the value spells, or raise an error that lists them all."""
    word = text(value)
    if word in known:
        return word
    for name in known:
        if canonical(name) == canonical(word):
            return name
    if synonyms.get(canonical(word)) in known:
        return synonyms[canonical(word)]
    suggestion = did_you_mean(word, known)
    choices = f"write {listing(known, 'or')}"
    raise ValueError(
        f"{word[:80]!r} is not known; {f'{suggestion} Else ' if suggestion else ''}{choices}"
    )


def one_of(known: Iterable[str], synonyms: Mapping[str, str] = {}) -> GetPydanticSchema:
    names = list(known)
    return read_by(
        partial(keyword, known=names, synonyms=synonyms), {"anyOf": [{"enum": names}, _SCALAR]}
    )


def text(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError(
            'write text here; put it in "quotes" if it holds a colon or begins with [ or {'
        )
    if _CONTROL.search(value):
        raise ValueError("the text holds a control character; type it again")
    return unicodedata.normalize("NFC", value.strip())


def name(value: object) -> str:
    words = " ".join(text(value).split())
    if not 0 < len(words) <= MOST_CHARACTERS_IN_A_NAME:
        raise ValueError(
            f"a name has 1 to {MOST_CHARACTERS_IN_A_NAME} characters, not {len(words):,}"
        )
    return words


def _size(value: object) -> int:
    if isinstance(value, list):
        first, second = _sizes(value)
        if first != second:
            raise ValueError(
                "write the one number of pairs here; two different sizes need design: independent, "
                "or design: overlapping if some people lack their pair"
            )
        value = value[0]
    if not (size := numbers.whole(value)):
        raise ValueError("must be at least 1")
    return size


def _two(value: object, example: str) -> list[object]:
    if isinstance(value, str):
        value = re.split(r";|, | vs\.? ", value.strip("[] "))
    if not isinstance(value, list) or len(value) != 2:
        raise ValueError(f"write two, first then second, as in {example}")
    return value


def _sizes(value: object) -> tuple[int, int]:
    first, second = (
        0 if is_not_reported(size) else numbers.whole(size) for size in _two(value, "[50, 48]")
    )
    return first, second


def _size_or_sizes(value: object) -> tuple[int, int]:
    is_two = isinstance(value, list) or re.search(r";|, | vs", text(value))
    return _sizes(value) if is_two else (_size(value), _size(value))


def _count(value: object) -> Count:
    """Read a count in any of its forms, `{events: 17, total: 64}` among them."""
    if not isinstance(value, dict):
        return numbers.count(value)
    given = {canonical(key): part for key, part in value.items() if not is_not_reported(part)}
    totals = [given.pop(key) for key in ("total", "n") if key in given]
    if list(given) != ["events"] or len(set(map(numbers.whole, totals))) > 1:
        raise ValueError(
            "write {events: 17, total: 64}, or 17/64; for means add type: continuous, for rates "
            "type: rate"
        )
    events = numbers.count(given["events"])
    if not totals:
        return events
    total = numbers.whole(totals[0])
    if not total or events.total not in (None, total) or (events.events or 0) > total:
        raise ValueError(f"{events} cannot be out of {total}; check both")
    return replace(
        events, total=total, text=events.text if events.total else f"{events} of {total}"
    )


def _yes_or_no(value: object) -> bool:
    return keyword(value, ("true", "false"), _YES_OR_NO) == "true"


def _groups(value: object) -> tuple[str, str]:
    first, second = map(name, _two(value, "[Treatment, Control]"))
    return first, second


def _positive(value: object) -> Printed:
    printed = numbers.measurement(value)
    if printed.number < 1e-30:
        raise ValueError(
            f"must be above 0, and {printed} is not; leave it out if it was printed so"
        )
    return printed


def _not_negative(value: object) -> Printed:
    printed = numbers.measurement(value)
    if printed.number < 0:
        raise ValueError(f"cannot be negative, and {printed} is")
    return printed


def _ordered(value: object) -> tuple[Printed, Printed]:
    lower, upper = numbers.interval(value)
    if not (lower.number < upper.number and upper.number.is_finite()):
        raise ValueError(
            f"write two different finite limits, the lower first, not {lower} and {upper}"
        )
    return lower, upper


def _tails(value: object) -> int:
    word = canonical(text(value)).removesuffix("sided").removesuffix("tailed")
    if word not in ("1", "one", "2", "two"):
        raise ValueError("write 1 for a one-sided test, or 2")
    return 1 if word in ("1", "one") else 2


def _limits(value: object) -> tuple[Printed, Printed]:
    """Read quartiles or a range, which unlike an interval's limits may be equal."""
    try:
        lower, upper = numbers.interval(value)
    except ValueError as fault:
        raise ValueError(f"{fault}. Both ends are needed, and not just the width") from None
    if not (lower.number <= upper.number and upper.number.is_finite()):
        raise ValueError(f"write the lower one first, not {lower} and {upper}")
    return lower, upper


def _variation(value: object, usually_in_percent: bool) -> Printed:
    """Read a coefficient of variation as a proportion, asking if it might be meant otherwise."""
    printed = numbers.number(value, percent=True)
    if printed.number < 0:
        raise ValueError("cannot be negative")
    if printed.text.endswith("%"):
        return printed
    if (printed.number > _MOST_VARIATION) != usually_in_percent:
        raise ValueError(
            f"is {printed} in percent? Write {printed}% if so, or else {printed.number * 100}%"
        )
    return numbers.number(f"{printed.number}%", percent=True) if usually_in_percent else printed


def _year(value: object) -> str:
    if not re.fullmatch("[0-9]{4}[a-z]?", year := text(value).removesuffix(".0")):
        raise ValueError(f"write four digits, such as 2008, not {year[:80]!r}")
    return year


def _format(value: object) -> int:
    if numbers.whole(value) != FORMAT:
        raise ValueError(f"this Fourfold reads format {FORMAT}, not {value}; install a newer one")
    return FORMAT


def reason_to_exclude(value: object) -> str | None:
    """Return the reason for excluding a result, or None if the value says to keep it."""
    word = text(value).lower()
    if word in ("yes", "true", "y", "1", "x"):
        raise ValueError("write the reason for excluding this result")
    return None if word in _NOT_EXCLUDED or is_not_reported(word) else text(value)


def _named_values(value: object, example: str) -> dict[str, str]:
    if not isinstance(value, dict):
        raise ValueError(f"write names with their values, as in {example}")
    return {name(key): text(entry) for key, entry in value.items()}


def _moderators(value: object) -> dict[str, str]:
    moderators = _named_values(value, "{country: China}")
    return {
        key: "" if entry.lower() in ("nr", "not reported") else entry
        for key, entry in moderators.items()
    }


def _accepted(value: object) -> dict[str, str]:
    reasons = _named_values(value, "{near: the paper truncates its percentages}")
    if not all(reasons.values()):
        raise ValueError("give a reason for each warning that is accepted")
    return {keyword(code, WARNINGS): reason for code, reason in reasons.items()}


def each(reader: Callable[[object], str]) -> GetPydanticSchema:
    """Make a field type that takes either a list or a single item."""
    return read_by(
        lambda value: tuple(map(reader, value if isinstance(value, list) else [value])), ONE_OR_MORE
    )


_number_or_percent = partial(numbers.number, percent=True)
_MAPPING = {"type": ["object", "null"], "additionalProperties": _SCALAR}

Text = Annotated[str, read_by(text)]
Name = Annotated[str, read_by(name)]
Year = Annotated[str, read_by(_year)]
Format = Annotated[int, read_by(_format)]
Exclusion = Annotated[str | None, read_by(reason_to_exclude)]
Labels = Annotated[tuple[str, str], read_by(_groups, {"anyOf": [_TWO, _SCALAR]})]
Moderators = Annotated[dict[str, str], read_by(_moderators, _MAPPING)]
Accepted = Annotated[dict[str, str], read_by(_accepted, _MAPPING)]

Whole = Annotated[int, read_by(numbers.whole)]
Size = Annotated[int, read_by(_size, ONE_OR_MORE)]
Sizes = Annotated[tuple[int, int], read_by(_sizes, {"anyOf": [_TWO, _SCALAR]})]
SizeOrSizes = Annotated[tuple[int, int], read_by(_size_or_sizes, ONE_OR_MORE)]
Counted = Annotated[Count, read_by(_count, {"anyOf": [_SCALAR, _MAPPING]})]
Measurement = Annotated[Printed, read_by(numbers.measurement)]
DegreesOfFreedom = Annotated[float, read_by(numbers.degrees_of_freedom, ONE_OR_MORE)]
YesOrNo = Annotated[bool, read_by(_yes_or_no)]
Direction = Annotated[str, one_of(("better", "worse"), {"good": "better", "bad": "worse"})]
Side = Annotated[str, one_of(("first", "second"))]
Preference = Annotated[str, one_of(("adjusted", "raw"))]
Number = Annotated[Printed, read_by(numbers.number)]
Positive = Annotated[Printed, read_by(_positive)]
NotNegative = Annotated[Printed, read_by(_not_negative)]
NumberOrPercent = Annotated[Printed, read_by(_number_or_percent)]
PValue = Annotated[Printed, read_by(numbers.p_value)]
Coefficient = Annotated[Printed, read_by(numbers.coefficient)]
Level = Annotated[float, read_by(numbers.level)]
Tails = Annotated[int, read_by(_tails)]
Interval = Annotated[tuple[Printed, Printed], read_by(_ordered, ONE_OR_MORE)]
Limits = Annotated[tuple[Printed, Printed], read_by(_limits, ONE_OR_MORE)]
VariationInPercent = Annotated[Printed, read_by(partial(_variation, usually_in_percent=True))]
Variation = Annotated[Printed, read_by(partial(_variation, usually_in_percent=False))]
EffectInterval = Annotated[
    tuple[Printed, Printed],
    read_by(partial(numbers.interval, read=_number_or_percent), ONE_OR_MORE),
]
