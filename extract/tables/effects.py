"""Effects and their large-sample variances, for a table of pairs or of independent groups.

Each formula returns the effect `yi` and its sampling variance `vi`. The effect is first relative to
second, and a ratio is given as its natural logarithm. `extract.tables.cells` defines the counts.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from extract.core.bounds import Bounds, Mask, Num, ends, hull, intersection, root
from extract.tables.cells import Groups, Pairs, Tables

Spans = dict[str, tuple[float, float]]
"""The least and the greatest value of some counts, by their names in `Pairs` or `Groups`."""

_CHUNK = 15_000


def paired_rd(t: Pairs) -> tuple[Num, Num]:
    """Return the paired risk difference and its variance (Hirji and Fagerland 2011, Table 3)."""
    return t.difference / t.n, (t.discordant - t.difference**2 / t.n) / t.n**2


def paired_rr(t: Pairs) -> tuple[Num, Num]:
    """Return the paired log risk ratio and its variance (Hirji and Fagerland 2011, Table 3)."""
    return np.log(t.first / t.second), t.discordant / (t.first * t.second)


def conditional_or(t: Pairs) -> tuple[Num, Num]:
    """Return the log conditional OR and its variance (Hirji and Fagerland 2011, Table 3)."""
    return np.log(t.first_only / t.second_only), 1 / t.first_only + 1 / t.second_only


def marginal_or(t: Pairs) -> tuple[Num, Num]:
    """Return the log of the ratio of the two sides' odds, and its variance.

    The variance is Becker and Balagtas's (metafor's MPOR), written over one denominator.
    """
    rising, falling = t.first * t.second_without, t.second * t.first_without
    return np.log(rising / falling), t.n * (t.n * t.discordant - t.difference**2) / (
        rising * falling
    )


def independent_rd(t: Groups) -> tuple[Num, Num]:
    """Return the risk difference of independent groups, and its variance.

    The variance is the sum of two terms, which Bland and Butland misprint as a difference.
    """
    return (
        t.first / t.n_first - t.second / t.n_second,
        t.first * t.first_without / t.n_first**3 + t.second * t.second_without / t.n_second**3,
    )


def independent_rr(t: Groups) -> tuple[Num, Num]:
    return (
        np.log(t.first / t.n_first * t.n_second / t.second),
        t.first_without / (t.first * t.n_first) + t.second_without / (t.second * t.n_second),
    )


def independent_or(t: Groups) -> tuple[Num, Num]:
    return (
        np.log(t.first * t.second_without / (t.second * t.first_without)),
        1 / t.first + 1 / t.first_without + 1 / t.second + 1 / t.second_without,
    )


class Effect(NamedTuple):
    """One table's effect `yi` and its sampling variance `vi`."""

    yi: float
    vi: float
    corrected: bool
    """Whether 0.5 was added to each cell."""
    discordant: int | None = None
    """If `vi` is that of a more discordant table, how many discordant pairs that has."""


class EffectRange(NamedTuple):
    """The range of an effect over some tables."""

    yi: tuple[float, float]
    sei: tuple[float, float]


@dataclass(frozen=True)
class TableEffect:
    """A measure's formula with its continuity correction.

    0.5 is added to each cell only if the effect or its variance would otherwise be undefined, or
    the variance zero. A risk difference is never undefined, so only its variance is corrected.
    """

    formula: Callable[[Any], tuple[Num, Num]]
    divides_by: tuple[str, ...] = ()
    """The counts that make the formula fail if they are zero."""
    not_estimable_without: tuple[tuple[str, str, str], ...] = ()
    """Each entry names two counts that leave no information if both are zero, then the flag."""
    is_ratio: bool = True
    ratio_minus_one: Callable[[Any], Num] | None = None
    """A paired ratio less 1, written with the difference between the sides."""

    def uncorrected(self, t: Tables) -> tuple[Num, Num]:
        """Return `formula(t)`, with the tightest bounds on the effect that there are for boxes.

        The two sides of a ratio rise and fall together within a box, so their difference says more.
        """
        yi, vi = self.formula(t)
        if self.ratio_minus_one and t.are_boxes:
            yi = intersection(yi, np.log(1 + self.ratio_minus_one(t)))
        return yi, vi

    def _corrected(self, t: Tables) -> tuple[Num, Num]:
        yi, vi = self.formula(t.plus_half())
        return yi if self.is_ratio else self.formula(t)[0], vi

    def why_not_estimable(self, t: Tables) -> str | None:
        for one, other, flag in self.not_estimable_without:
            if getattr(t, one) == getattr(t, other) == 0:
                return flag
        return None

    def of_one(self, t: Tables) -> Effect | None:
        """The effect of one table, or None if it holds no information on this measure.

        >>> PAIRED["conditional-or"].of_one(Pairs.one(0, 12, 2, 5)).corrected
        False
        """
        # No formula fails without an empty cell, and turning numpy's warnings off is slow.
        yi, vi = self.formula(t) if all(t.cells) else self._without_warnings(t)
        if math.isfinite(yi) and 0 < vi < math.inf:
            return Effect(float(yi), float(vi), corrected=False)
        if self.why_not_estimable(t):
            return None
        yi, vi = self._corrected(t)
        return Effect(float(yi), float(vi), corrected=True)

    @np.errstate(all="ignore")
    def _without_warnings(self, t: Tables) -> tuple[Num, Num]:
        return self.formula(t)

    @np.errstate(all="ignore")
    def of_many(self, t: Tables) -> tuple[Num, Num]:
        """Return `(yi, vi)` for each listed table, or bounds on them for each box.

        Both are NaN for a listed table that holds no information on this measure.
        """
        yi, vi = self.formula(t)
        failed = ~(_finite(yi) & _finite(vi) & (ends(vi)[0] > 0))
        if not failed.any():
            return yi, vi
        corrected = self._corrected(t)
        if t.are_boxes:
            plain = self.formula(t.with_positive(self.divides_by))
            either = map(hull, plain, corrected)
            yi, vi = (_where(failed, *choices) for choices in zip(either, (yi, vi), strict=True))
            return yi, vi
        uninformative = np.zeros_like(failed)
        for one, other, _ in self.not_estimable_without:
            uninformative |= getattr(t, one) + getattr(t, other) == 0
        return (
            np.where(uninformative, np.nan, np.where(failed, corrected[0], yi)),
            np.where(uninformative, np.nan, np.where(failed, corrected[1], vi)),
        )

    def extent(self, t: Tables) -> EffectRange:
        """Return the range of the effect and of its SE over these tables."""
        # Arrays that stay in the processor's cache are several times faster.
        chunks = [t] if len(t) <= _CHUNK else [t[i : i + _CHUNK] for i in range(0, len(t), _CHUNK)]
        yi, vi = zip(*([span(x) for x in self.of_many(chunk)] for chunk in chunks), strict=True)
        least, most = _overall(vi)
        return EffectRange(_overall(yi), (float(root(least)), float(root(most))))


@np.errstate(all="ignore")
def extents(effects: dict[str, TableEffect], t: Tables) -> dict[str, EffectRange]:
    """Return the range of each measure and of its SE over these tables."""
    found = {}
    if not t.are_boxes and len(t) <= _CHUNK:
        # Most measures need no correction in any of the tables, so try them all in one step.
        values = np.array([effect.formula(t) for effect in effects.values()])
        lows, highs = values.min(axis=2).tolist(), values.max(axis=2).tolist()
        for name, (yi_low, vi_low), (yi_high, vi_high) in zip(effects, lows, highs, strict=True):
            if vi_low > 0 and math.isfinite(yi_low + yi_high + vi_high):
                found[name] = EffectRange(
                    (yi_low, yi_high), (math.sqrt(vi_low), math.sqrt(vi_high))
                )
    return {name: found.get(name) or effect.extent(t) for name, effect in effects.items()}


def span(x: Num) -> tuple[float, float]:
    """The least and the greatest of values or of bounds, passing over NaN."""
    low, high = ends(x)
    return float(np.fmin.reduce(low, axis=None)), float(np.fmax.reduce(high, axis=None))


def spans_of_counts(t: Tables) -> Spans:
    """Return the least and the greatest of each count that an effect is computed from."""
    discordant = ("first_only", "second_only") if isinstance(t, Pairs) else ()
    return {name: span(getattr(t, name)) for name in ("first", "second", *discordant)}


def _overall(spans: tuple[tuple[float, float], ...]) -> tuple[float, float]:
    return spans[0] if len(spans) == 1 else span(np.array(spans))


def _finite(x: Num) -> Mask:
    return np.isfinite(x.low) & np.isfinite(x.high) if isinstance(x, Bounds) else np.isfinite(x)


def _where(mask: Mask, one: Bounds, other: Bounds) -> Bounds:
    return Bounds(np.where(mask, one.low, other.low), np.where(mask, one.high, other.high))


_NO_EVENTS = ("first", "second", "no-events")
_ALL_EVENTS = ("first_without", "second_without", "only-events")
_NO_PEOPLE = (("first", "first_without", "no-people"), ("second", "second_without", "no-people"))
_NO_DISCORDANT = ("first_only", "second_only", "no-discordant-pairs")

PAIRED = {
    "rd": TableEffect(paired_rd, ("discordant",), is_ratio=False),
    "rr": TableEffect(
        paired_rr,
        ("first", "second", "discordant"),
        (_NO_EVENTS,),
        ratio_minus_one=lambda t: t.difference / t.second,
    ),
    "or": TableEffect(
        marginal_or,
        (*Groups.CELLS, "discordant"),
        (_NO_EVENTS, _ALL_EVENTS),
        ratio_minus_one=lambda t: t.n * t.difference / (t.second * t.first_without),
    ),
    "conditional-or": TableEffect(
        conditional_or,
        _NO_DISCORDANT[:2],
        (_NO_DISCORDANT,),
        ratio_minus_one=lambda t: t.difference / t.second_only,
    ),
}
INDEPENDENT = {
    "rd": TableEffect(independent_rd, (), _NO_PEOPLE, is_ratio=False),
    "rr": TableEffect(independent_rr, ("first", "second"), (_NO_EVENTS,)),
    "or": TableEffect(independent_or, Groups.CELLS, (_NO_EVENTS, _ALL_EVENTS)),
}
