"""Tell the type of outcome from a result's fields, for a result that does not name it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from schemas import synonyms
from schemas.base import canonical

_OF_MEANS = {
    "mean",
    "sd",
    "median",
    "geometricmean",
    "difference",
    "spread",
    "f",
    "higher",
    "t",
    "baseline",
    "final",
    "change",
}
_OF_SURVIVAL = {"ominuse", "expected", "hr"}
_OF_TABLES = {"first", "second", "table", "discordant", "agreement", "kappa", "chi2", "overlap"}
_MEAN_WITH_SPREAD = re.compile(
    r"±|\+/-|\b(sd|se|sem|ci|iqr|median|mean)\b|^\W?\d+[.,]\d+ ?[(\[]", re.IGNORECASE
)
_NEEDS_MEANS = re.compile(r"(?i)cohen|hedges|\b(dz|d_z|d|g)\b")
_TESTS_OF_MEANS = ("t", "pairedt", "welch", "z", "wilcoxon")


def implied_type(values: dict[str, Any]) -> str:
    """Return the type that some field belongs to, and otherwise `binary`.

    >>> implied_type({"first": {"events": "18", "time": "250"}}), implied_type({"first": "22 ± 5"})
    ('rate', 'continuous')
    """
    own = {canonical(key): value for key, value in values.items()}
    given = list(_every_field(values))
    names = {name for name, _ in given}
    if {"events", "time"} <= names:
        return "rate"
    if names & _OF_SURVIVAL or "events" in own:
        return "time-to-event"
    sides = [text for name, text in given if name in ("first", "second") and isinstance(text, str)]
    if names & _OF_MEANS or any(map(_MEAN_WITH_SPREAD.search, sides)):
        return "continuous"
    if names & _OF_TABLES:
        return "binary"
    tests = {canonical(text) for name, text in given if name == "test" and isinstance(text, str)}
    by_t = "df" in names or any(
        canonical(synonyms.TESTS.get(t, t)) in _TESTS_OF_MEANS for t in tests
    )
    return "continuous" if by_t or _NEEDS_MEANS.search(str(own.get("effect", ""))) else "binary"


def _every_field(values: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """Yield each field, at any depth, except those of published effects."""
    for key, value in values.items():
        name = canonical(key)
        if name == "arms" and isinstance(value, dict):
            for arm in value.values():
                yield from _every_field({"first": arm})
        elif name != "effect":
            yield name, value
            if isinstance(value, dict):
                yield from _every_field(value)
