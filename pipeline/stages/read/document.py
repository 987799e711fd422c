"""Parse a YAML file into text, lists and dicts, remembering the line of each value.

The values are built directly from the parser's events. As a result, a number keeps its trailing
zeros, `no` stays text, a YAML tag cannot run code, and a file that is too deep or too large is
refused before it fills the memory.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import yaml

from pipeline.problems import Problem, ReviewError, failure
from pipeline.stages.read import yaml_errors
from schemas.base import canonical

MOST_BYTES = 1_000_000
MOST_VALUES = 100_000
"""The most values in one file. A YAML alias counts again each time that it is used."""

Place = tuple[str | int, ...]

_NUMBER_SIGN = re.compile(r" #\d")
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_PLAIN_TAGS = (
    None,
    "!",
    *(f"tag:yaml.org,2002:{t}" for t in ("str", "int", "float", "map", "seq")),
)


@dataclass(frozen=True, slots=True)
class Document:
    """The contents of one YAML file, not yet validated, with the line of each value."""

    file: str
    value: Any
    lines: dict[Place, int]
    """The line of each value, keyed by the canonical keys and list positions that lead to it."""

    def line_of(self, *place: str | int) -> int:
        """Return the line of a value or, if it is absent, of the nearest field that holds it."""
        known: Place = ()
        for step in place:
            further = (*known, canonical(step) if isinstance(step, str) else step)
            # Skip a step that is absent, because a single effect may be typed without a list.
            known = further if further in self.lines else known
        return self.lines.get(known, 1)


def place_of(field: str) -> Place:
    """Split a dotted field such as `effect.2.ci`, which counts from 1, into keys and indexes."""
    return tuple(int(step) - 1 if step.isdigit() else step for step in field.split(".") if step)


def leaves(value: Any, place: Place = ()) -> Iterator[tuple[Place, str]]:
    """Yield each text nested in a value, with the keys and list positions that lead to it."""
    for step, inner in value.items() if isinstance(value, dict) else enumerate(value):
        if isinstance(inner, str):
            yield (*place, step), inner
        else:
            yield from leaves(inner, (*place, step))


def parse(text: str, file: str) -> Document:
    builder = _Builder(text, file)
    try:
        value = builder.document()
    except yaml.YAMLError as error:
        line, message = yaml_errors.explain(error, text)
        builder.problems.append(Problem(file, line, "yaml", message))
    if builder.problems:
        raise ReviewError(builder.problems)
    return Document(file, value, builder.lines)


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


class _Builder:
    """Builds a document from the YAML parser's events, collecting problems on the way."""

    def __init__(self, text: str, file: str) -> None:
        self.file, self.text = file, text
        self.events: Iterator[Any] = yaml.parse(text, Loader=_LOADER)
        self.lines: dict[Place, int] = {}
        self.problems: list[Problem] = []
        self.anchors: dict[str | None, tuple[Any, int]] = {}
        self.values = 0

    def document(self) -> Any:
        found: Any = ""
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                top = next(self.events)
                self.lines.setdefault((), _line(top))
                value = self.node(top, ())
                if value != "" and found != "":
                    self.fault(
                        event, "a file holds one record; move what follows --- to a new file"
                    )
                found = found or value
        return found

    def fault(self, event: Any, message: str, code: str = "yaml") -> None:
        self.problems.append(Problem(self.file, _line(event), code, message))

    def node(self, event: Any, place: Place) -> Any:
        """Return the value that begins with this event. The line of `place` is already noted."""
        before = self.values
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                self.fault(event, "a value that begins with * must be in quotes")
            value, size = self.anchors.get(event.anchor, ("", 1))
            self.count(size, event)
            return value
        self.count(1, event)
        if event.tag not in _PLAIN_TAGS:
            self.fault(event, "YAML tags are not read; put a value that begins with ! in quotes")
        if isinstance(event, yaml.ScalarEvent):
            value = event.value
            if event.style in (">", "|") and not value.strip():
                self.fault(event, yaml_errors.UNQUOTED_BOUND)
            elif not event.style and self.is_cut_by_number_sign(event):
                self.fault(event, yaml_errors.NUMBER_SIGN)
        elif len(place) >= yaml_errors.MOST_NESTING:
            raise failure(self.file, _line(event), "limit", yaml_errors.TOO_DEEP)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self.sequence(event, place)
        else:
            value = self.mapping(event, place)
        if event.anchor:
            self.anchors[event.anchor] = value, self.values - before
        return value

    def count(self, values: int, event: Any) -> None:
        self.values += values
        if self.values > MOST_VALUES:
            message = f"the file holds more than {MOST_VALUES:,} values, aliases included; split it"
            raise failure(self.file, _line(event), "limit", message)

    def sequence(self, start: Any, place: Place) -> list[Any]:
        items: list[Any] = []
        split_number = False
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            split_number |= bool(start.flow_style and self.follows_digit_and_comma(event))
            self.lines.setdefault(inner := (*place, len(items)), _line(event))
            items.append(self.node(event, inner))
        # A list of numbers always has two items, so [50,48] is clear, but [9,472] may be 9472.
        if split_number and (
            len(items) > 2 or re.fullmatch(r"\d\d?,\d{3}", ",".join(map(str, items)))
        ):
            self.fault(start, yaml_errors.DECIMAL_COMMA)
        return items

    def mapping(self, start: Any, place: Place) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        while not isinstance(key := next(self.events), yaml.MappingEndEvent):
            if not isinstance(key, yaml.ScalarEvent):
                message = "a key must be a plain word; put text that holds {} or [] in quotes"
                raise failure(self.file, _line(key), "yaml", message)
            inner, event = (*place, canonical(key.value)), next(self.events)
            if inner in self.lines:
                message = f"{key.value[:80]} is already given on line {self.lines[inner]}; keep one"
                self.fault(key, f"{message}, or begin a new result with '- '", "repeated-key")
                inner = (*inner, len(self.problems))
            self.lines[inner] = _line(key)
            value = self.node(event, inner)
            if start.flow_style and value == "":
                self.check_lone_key(key, event)
            if key.value == "<<" and isinstance(value, dict):
                merged = value
            else:
                entries[key.value] = value
        if not merged:
            return entries
        inherited = {k: v for k, v in merged.items() if (*place, canonical(k)) not in self.lines}
        return inherited | entries

    def is_cut_by_number_sign(self, event: Any) -> bool:
        return bool(_NUMBER_SIGN.match(self.text, event.end_mark.index))

    def follows_digit_and_comma(self, event: Any) -> bool:
        at = event.start_mark.index
        around = self.text[max(at - 2, 0) : at + 1]
        return len(around) == 3 and around[1] == "," and (around[0] + around[2]).isdigit()

    def check_lone_key(self, key: Any, value: Any) -> None:
        if self.follows_digit_and_comma(key):
            self.fault(key, yaml_errors.DECIMAL_COMMA)
        elif ":" not in self.text[key.end_mark.index : value.end_mark.index]:
            message = (
                f"{key.value[:80]!r} has no value; put a space after each colon, and text that "
                "holds a comma in quotes"
            )
            self.fault(key, message)
