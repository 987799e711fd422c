"""Explain why no table fits: which printed values conflict, and what would have fitted."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

import numpy as np

from extract.core.bounds import Num
from extract.core.distinct import distinct
from extract.core.findings import TooCostly, Unusable, listing
from extract.core.measures import back_transformed
from extract.core.printed import Printed, PrintedEffect
from extract.search import constraints, likely_slips
from extract.search.fit import any_fits, candidates
from extract.search.narrowing import fact
from extract.search.printed import PrintedBinary
from extract.tables.cells import Pairs, Tables
from extract.tables.methods import UNPAIRED_TESTS, scale_of

_MOST_SUBSETS = 60
_EFFORT = 0.25
"""A paired interval is slow to check, so fewer tables are tried if they are only to be quoted."""
_MOST_FOR_AN_INTERVAL, _MOST_FOR_A_SLOW_INTERVAL, _MOST_FOR_AN_UNCONDITIONAL_INTERVAL = 3000, 100, 8
_MOST_FOR_AN_UNCONDITIONAL_TEST = 500
"""With more tables than these, the error does not say what the suspect would have to be."""


class NoTableFits(Unusable):
    """No 2x2 table is consistent with all the printed values."""

    def __init__(self, printed: PrintedBinary, message: str, field: str) -> None:
        super().__init__("no-table-fits", message, field)
        self.printed = printed


def diagnose(printed: PrintedBinary) -> NoTableFits:
    """Build the error that names the conflicting values and suggests corrections.

    The most derived value of the smallest conflict (a p-value before a count, say) is set aside as
    the suspect. This is repeated until the remaining values fit a table.
    """
    # A number that is only off by one in its last digit must not take the blame from another.
    as_typed, printed = printed, printed.loosened()
    facts, rest = printed.facts(), list(printed.facts())
    in_conflict = _conflict_test(printed)
    conflicts: list[list[str]] = []
    while True:
        conflicts.append(_smallest_conflict(rest, in_conflict))
        rest = [field for field in rest if field != conflicts[-1][-1]]
        if not in_conflict(rest):
            is_slow = printed.paired and any(field.endswith(".ci") for field in rest)
            tables = candidates(printed.keeping(rest), _EFFORT if is_slow else 1).tables
            if tables is None or len(tables):
                break
    sentences: list[str] = []
    for fields in conflicts:
        instead = _what_would_fit(printed, fields[-1], rest, tables)
        # Values that are quoted from both margins must not seem to come from one.
        margins = ["first", "second"] if (instead or "").startswith("these margins") else []
        named = [field for field in facts if field in fields or field in margins]
        given = [f"n = {listing(map(str, printed.sizes))}", *(fact(f, facts[f]) for f in named)]
        opening = "Nor does any fit" if sentences else "no table fits"
        sentences.append(f"{opening} {listing(given)}" + (f": {instead}" if instead else ""))
    counts = as_typed.counts | {name: printed.counts[name] for name in as_typed.impossible_counts()}
    if resolving := likely_slips.that_resolve(replace(as_typed, counts=counts), conflicts):
        sentences.append(f"It would fit {'; or '.join(resolving)}")
    sentences.append(
        "Check these against the paper; if it is the paper's own slip, leave the doubtful value "
        "out and say so in notes"
    )
    return NoTableFits(as_typed, ". ".join(sentences), conflicts[0][-1])


def _conflict_test(printed: PrintedBinary) -> Callable[[list[str]], bool]:
    """Return a function that says whether no table fits the values in some fields.

    It remembers its answers, and knows that values which fit still do without some of them.
    """
    answers: dict[frozenset[str], bool | None] = {}

    def in_conflict(fields: list[str]) -> bool:
        asked = frozenset(fields)
        if any(fits and asked <= earlier for earlier, fits in answers.items()):
            return False
        if asked not in answers:
            answers[asked] = any_fits(printed.keeping(fields))
        return answers[asked] is False  # None means that the search could not tell.

    return in_conflict


def _smallest_conflict(fields: list[str], conflict: Callable[[list[str]], bool]) -> list[str]:
    """Return the fewest of these fields whose values no table fits, the most derived last."""
    # If the rest fit without some value, it is in every conflict. That leaves few sets to try.
    needed = [field for field in fields if not conflict([f for f in fields if f != field])]
    optional = [field for field in fields if field not in needed]
    subsets = (extra for size in range(len(optional) + 1) for extra in combinations(optional, size))
    for _, extra in zip(range(_MOST_SUBSETS), subsets, strict=False):
        if (needed or extra) and conflict(kept := [f for f in fields if f in needed or f in extra]):
            return kept
    for field in reversed(optional):
        if conflict(fewer := [f for f in fields if f != field]):
            fields = fewer
    return fields


def _what_would_fit(
    printed: PrintedBinary, suspect: str, rest: list[str], tables: Tables | None
) -> str | None:
    """Say what the suspect value would be on the tables that fit the other printed values."""
    name = suspect.removeprefix("table.")
    count = printed.counts.get(name)
    if count and (limits := count.limits(printed.total_of(name)))[0] > limits[1]:
        return _nearest_counts(printed, name)
    if not tables:
        return None
    subject = "these margins give" if rest == ["first", "second"] else "the others give"
    if count:
        low, high = (int(end(getattr(tables, name))) for end in (np.min, np.max))
        return f"{subject} {name} = {low}" + (f" to {high}" if high > low else "")
    with suppress(TooCostly), np.errstate(all="ignore"):
        for label, number, values in _values(printed, suspect, tables):
            if nearest := _nearest(number, np.concatenate([np.ravel(v) for v in values])):
                return f"{subject} {label} = {nearest}, not {number}"
    return None


def _nearest_counts(printed: PrintedBinary, name: str) -> str:
    count, n = printed.counts[name], printed.total_of(name)
    if count.share is None or count.share.value > 1 or (count.events or 0) > n:
        return f"{name} cannot exceed {n}"
    below = int(count.share.value * n)
    nearest = [below, min(below + 1, n)] if count.events is None else [count.events]
    return listing(f"{events}/{n} is {count.share.show(events / n)}" for events in nearest)


def _values(
    printed: PrintedBinary, suspect: str, t: Tables
) -> Iterator[tuple[str, Printed, list[Num]]]:
    """The suspect's printed numbers, each with the values that it takes on these tables."""
    if suspect in printed.association:
        yield suspect, printed.association[suspect], [getattr(t, suspect)]
    elif suspect in printed.test.values:
        yield suspect, printed.test.values[suspect], _test_values(printed, suspect, t)
    for effect in printed.effects:
        if suspect.rpartition(".")[0] == effect.field:
            yield from _effect_values(printed, effect, suspect.rpartition(".")[2], t)


def _test_values(printed: PrintedBinary, suspect: str, t: Tables) -> list[Num]:
    if printed.test.name == "wald":
        formulas = constraints.formulas_of(printed)
        tested = [m for effect in printed.effects for m in constraints.measures_of(printed, effect)]
        tests = [constraints.wald_test(formulas[measure]) for measure in tested or formulas]
    else:
        tests = list(constraints.tests_of(printed).values())
        if isinstance(t, Pairs) and printed.test.name not in UNPAIRED_TESTS:
            t = t[distinct(t.first_only, t.second_only)[0]]  # McNemar's test sees only these.
            if len(t) > _MOST_FOR_AN_UNCONDITIONAL_TEST and any(test.costly for test in tests):
                raise TooCostly("too many tables remain to compute the test for each")
    if suspect == "p":
        return [p for test in tests for p in test.printable(t, printed.test.sides)]
    return [z(t) ** (2 if suspect == "chi2" else 1) for test in tests for z in test.z]


def _effect_values(
    printed: PrintedBinary, effect: PrintedEffect, part: str, t: Tables
) -> Iterator[tuple[str, Printed, list[Num]]]:
    measures = constraints.measures_of(printed, effect)
    found = {measure: constraints.formulas_of(printed)[measure].of_many(t) for measure in measures}
    if part == "estimate" and effect.estimate:
        values = [back_transformed(measure, yi) for measure, (yi, _) in found.items()]
        if effect.measure == "nnt":
            values = [1 / abs(values[0])]
        yield effect.measure, effect.estimate, values
    elif part == "se" and effect.se:
        yield "se", effect.se, [np.sqrt(vi) for _, vi in found.values()]
    elif effect.ci and effect.measure != "nnt":
        intervals = [
            (interval, scale_of(measure))
            for measure in measures
            for interval in constraints.intervals_of(printed, measure, effect.method).values()
        ]
        most = _MOST_FOR_AN_INTERVAL
        if any(interval.costly for interval, _ in intervals):
            most = (
                _MOST_FOR_AN_UNCONDITIONAL_INTERVAL if printed.paired else _MOST_FOR_A_SLOW_INTERVAL
            )
        if len(t) > most:
            raise TooCostly("too many tables remain to compute the interval for each")
        limits = [interval.limits(t, 1 - effect.level, scale) for interval, scale in intervals]
        for end, label in enumerate(("lower limit", "upper limit")):
            yield label, effect.ci[end], [pair[end] for pair in limits]


def _nearest(printed: Printed, values: Num) -> str | None:
    """Describe the values just below and above the printed one, unless one matches it."""
    values = values[np.isfinite(values)]
    if not len(values) or printed.admits(values).any():
        return None
    below, above = values[values < printed.value], values[values >= printed.value]
    if len(below) and len(above):
        return f"{printed.show(below.max())} or {printed.show(above.min())}"
    nearest = printed.show(below.max() if len(below) else above.min())
    return (
        nearest
        if values.min() == values.max()
        else f"{nearest} or {'less' if len(below) else 'more'}"
    )
