"""Numbers as a paper printed them: each stands for every value that would print the same."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cache
from typing import Literal

from extract.core.bounds import Mask, Num, Ranged, within

Relation = Literal["=", "<", "<=", ">", ">="]

MOST_PEOPLE = 100_000_000
"""The largest count that a record may hold."""

_HALF, _OF_A_UNIT, _OF_THE_NUMBER = Decimal("0.5"), Decimal("1e-9"), Decimal("1e-12")


@cache
def _unit(exponent: int) -> Decimal:
    return Decimal((0, (1,), exponent))


@dataclass(frozen=True, slots=True)
class Printed:
    """A rounded number, such as `0.020`, or a bound, such as `< 0.05`.

    `low` and `high` enclose every true value that would be printed this way.

    >>> p = Printed(Decimal("0.020"))
    >>> p.admits(0.0195), p.admits(0.0206)
    (True, False)
    """

    number: Decimal
    """The number with its trailing zeros, so its exponent is the place of the last digit."""
    relation: Relation = "="
    text: str = field(default="", compare=False)
    slack: Decimal = _HALF
    """How far the truth may lie from the number, in units of the last digit."""
    is_log: bool = False
    """Whether it is a ratio printed as its log. `value`, `low` and `high` are then the ratio's."""
    low: float = field(init=False, compare=False)
    high: float = field(init=False, compare=False)

    def __post_init__(self) -> None:
        number = self.number
        if not number.is_finite():
            low = high = float(number)
        elif self.relation == "=":
            # A tie may have been rounded either way, so a tiny margin keeps both ends inside.
            reach = self.unit * (self.slack + _OF_A_UNIT) + abs(number) * _OF_THE_NUMBER
            low, high = float(number - reach), float(number + reach)
        else:
            outward = abs(float(number)) * (1e-12 if "=" in self.relation else -1e-12)
            low = float(number) - outward if ">" in self.relation else -math.inf
            high = float(number) + outward if "<" in self.relation else math.inf
        if self.is_log:
            low, high = math.exp(low), math.exp(high)
        object.__setattr__(self, "low", low)
        object.__setattr__(self, "high", high)

    def __str__(self) -> str:
        return self.text or f"{self.relation.strip('=') and self.relation}{self.number}"

    @property
    def unit(self) -> Decimal:
        """One unit in the last printed digit: 0.001 for `0.020`."""
        return _unit(self.number.as_tuple().exponent)

    @property
    def value(self) -> float:
        return math.exp(self.number) if self.is_log else float(self.number)

    @property
    def is_bound(self) -> bool:
        return self.relation != "="

    @property
    def ranged(self) -> Ranged:
        return Ranged(self.value, self.low, self.high)

    def admits(self, x: Num) -> Mask:
        """Return whether a true value of `x` could have been printed as this number."""
        return within(x, self.low, self.high)

    def admits_size_of(self, x: Num) -> Mask:
        """As `admits`, for a statistic whose sign depends on the software."""
        low, high = (-self.high, -self.low) if self.number < 0 else (self.low, self.high)
        return within(abs(x), low, high)

    def loosened(self) -> Printed:
        """Allow one more unit in the last digit, as after truncation or rounding twice."""
        return replace(self, slack=_HALF + 1)

    def show(self, x: float) -> str:
        """Format another value to this number's precision."""
        x = math.log(x) if self.is_log and x > 0 else x
        if self.is_bound or not self.number.is_finite() or 0 < abs(x) < self.unit / 2:
            return f"{x:.2g}" if abs(x) < 10 else f"{x:.1f}"
        if self.text.endswith("%"):
            return f"{100 * x:.{max(0, -self.unit.adjusted() - 2)}f}%"
        if self.unit < Decimal("1e-7") and abs(x) < 1e-3:
            return f"{x:.{len(self.number.as_tuple().digits)}g}"
        return f"{x:.{max(0, -self.unit.adjusted())}f}"


@dataclass(frozen=True, slots=True)
class Count:
    """A number of events as printed: `42`, `70.0%`, `0.70`, `42/60` or `42 (70.0%)`."""

    events: int | None = None
    total: int | None = None
    share: Printed | None = None
    text: str = field(default="", compare=False)
    between: tuple[int, int] | None = None
    """For a sum of several counts, the fewest and the most that it can be."""

    def __str__(self) -> str:
        return self.text

    def limits(self, n: int) -> tuple[int, int]:
        """Return the fewest and the most events out of `n` that would be printed this way.

        If no count would, the first number exceeds the second.
        """
        low, high = self.between or (0, n)
        if self.share is not None:
            reach = self.share.unit * self.share.slack
            low = max(low, math.ceil((self.share.number - reach) * n))
            high = min(high, math.floor((self.share.number + reach) * n))
        if self.events is not None:
            low, high = max(low, self.events), min(high, self.events)
        return low, high

    def implied_total(self) -> int | None:
        """Return the total if it was printed, or if only one fits the count and its percentage."""
        if self.total is not None or not self.events or not self.share or self.share.low <= 0:
            return self.total
        fewest = max(self.events, math.ceil(self.events / self.share.high))
        return fewest if fewest == math.floor(self.events / self.share.low) else None

    def loosened(self) -> Count:
        return replace(self, share=self.share.loosened()) if self.share else self


@dataclass(frozen=True, slots=True)
class PrintedEffect:
    """An effect as the paper printed it.

    A ratio's `estimate` and `ci` are on the ratio scale, but its `se` is that of the logarithm.
    """

    measure: str
    field: str = "effect"
    """Where the record holds it."""
    estimate: Printed | None = None
    ci: tuple[Printed, Printed] | None = None
    se: Printed | None = None
    level: float = 0.95
    method: str | None = None
    adjusted: bool = False
    """Whether it comes from a model, so that the raw figures need not give it."""
    factor: float = 1.0
    """For Cohen's d, Hedges's factor, by which all its numbers are to be multiplied."""

    def loosened(self) -> PrintedEffect:
        return replace(
            self,
            estimate=self.estimate and self.estimate.loosened(),
            ci=self.ci and (self.ci[0].loosened(), self.ci[1].loosened()),
            se=self.se and self.se.loosened(),
        )


@dataclass(frozen=True, slots=True)
class PrintedTest:
    """A test of no difference as the paper printed it. `sides` is 1 for a one-sided p-value."""

    name: str | None = None
    sides: int = 2
    p: Printed | None = None
    chi2: Printed | None = None
    z: Printed | None = None
    t: Printed | None = None
    df: float | None = None
    """The degrees of freedom of t, if printed."""
    f: Printed | None = None
    implied_t: Ranged | None = None
    """The size of the paired t that a printed dz implies."""
    values: dict[str, Printed] = field(init=False, compare=False, repr=False)
    """Those of `p`, `chi2`, `z`, `t` and `f` that were printed."""

    def __post_init__(self) -> None:
        named = ("p", self.p), ("chi2", self.chi2), ("z", self.z), ("t", self.t), ("f", self.f)
        object.__setattr__(self, "values", {name: x for name, x in named if x is not None})

    @property
    def has_sharp_p(self) -> bool:
        """Whether p is printed as a value between 0 and 1, and not as a bound, `0.000` or `1`."""
        return self.p is not None and not self.p.is_bound and 0 < self.p.number < 1

    def with_values(self, values: dict[str, Printed]) -> PrintedTest:
        return PrintedTest(self.name, self.sides, df=self.df, implied_t=self.implied_t, **values)

    def loosened(self) -> PrintedTest:
        return self.with_values({name: x.loosened() for name, x in self.values.items()})


NO_TEST = PrintedTest()
