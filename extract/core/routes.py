"""Derive a number, usually a standard error, by each route that the printed values offer.

A route is one way from printed values to a number: an SE may come from a confidence interval, from
a t statistic or from a p-value. All routes to the same number must agree within rounding.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from extract.core.bounds import Ranged, propagate, root
from extract.core.distributions import critical_t
from extract.core.findings import Finding, Unusable
from extract.core.printed import Printed, PrintedTest

LARGE_SAMPLE = Ranged.exactly(math.inf)
"""The degrees of freedom at which t is z."""
_COARSE = 0.1
"""Rounding matters if it leaves a half-width a range of this share of itself."""
_IF_A_SLIP = "; if it is the paper's own slip, leave the doubtful value out"


class Route(NamedTuple):
    """A number with its range, and the field of the record that it comes from."""

    field: str
    number: Ranged
    derived: bool = False
    """Whether it rests on an interval, a statistic or a p-value."""
    is_bound: bool = False
    """Whether it only limits the number. Then its value is the limit."""
    deviate: Ranged | None = None
    """The absolute value of t or z, for an SE that comes from a test."""
    df: Ranged = LARGE_SAMPLE
    at_df: Callable[[Ranged], Ranged] | None = None
    """For a number that rests on a quantile of t: what it would be on other degrees of freedom."""

    def mapped(self, change: Callable[[Ranged], Ranged]) -> Route:
        """Return the route to some function of this number, such as from an SE to an SD."""
        at_df = self.at_df
        return self._replace(
            number=change(self.number), at_df=at_df and (lambda df: change(at_df(df)))
        )

    def __str__(self) -> str:
        value, low, high = self.number
        if self.is_bound:
            return f"at least {value:.4g}" if math.isinf(high) else f"at most {value:.4g}"
        return f"{value:.4g} ({low:.4g} to {high:.4g} within rounding)"


def settled(what: str, routes: Sequence[Route], hint: str = "") -> Route:
    """Return the most precise route, with its range cut to what all the routes allow.

    Raise `Unusable` if two routes disagree by more than rounding explains. `what` names the number
    in that message, and `hint` ends it with a likely cause and its remedy.
    """
    if conflict := _first_conflict(routes):
        one, other = conflict
        raise Unusable(
            "routes-disagree",
            f"{what} is {one} by {one.field}, but {other} by {other.field}. Check both against "
            f"the paper{hint or _IF_A_SLIP}",
            other.field,
        )
    # Rounding the widths lets the earlier, more direct route win a tie.
    best = min(routes, key=lambda route: (route.is_bound, float(f"{route.number.width:.6g}")))
    agreeing = _on_common_df(routes)
    value = agreeing[routes.index(best)].number.value
    low, high = max(r.number.low for r in agreeing), min(r.number.high for r in agreeing)
    return best._replace(number=Ranged.around(value, low, high))


def _first_conflict(routes: Sequence[Route]) -> tuple[Route, Route] | None:
    return next(((a, b) for a, b in combinations(routes, 2) if not a.number.meets(b.number)), None)


def _on_common_df(routes: Sequence[Route]) -> Sequence[Route]:
    """Read the routes on other degrees of freedom, if together they rule out the usual ones.

    A paper's interval and p-value come from one analysis. Each alone may fit anything from t to z,
    while the two together fit only a normal test, or a mixed model's larger df.
    """
    is_open = [bool(r.at_df) and r.df.low < r.df.high == math.inf for r in routes]
    if len(routes) < 2 or not any(is_open):
        return routes

    def at(df: Ranged) -> list[Route]:
        return [
            r._replace(number=r.at_df(df)) if r.at_df and open_df else r
            for r, open_df in zip(routes, is_open, strict=True)
        ]

    usual = routes[is_open.index(True)].df
    if not _first_conflict(at(Ranged.exactly(usual.value))):
        return routes
    rungs = [*(usual.low * 1.25**step for step in range(30)), math.inf]
    stretches = (Ranged(high, low, high) for low, high in pairwise(rungs))
    fitting = [df for df in stretches if not _first_conflict(at(df))]
    if not fitting:
        return routes
    value = fitting[len(fitting) // 2].value if _first_conflict(at(LARGE_SAMPLE)) else math.inf
    return at(Ranged.around(value, fitting[0].low, fitting[-1].high))


def t_deviate(p: Ranged, df: Ranged) -> Ranged:
    """The t that gives a two-sided p-value."""
    return Ranged(
        critical_t(p.value, df.value),
        critical_t(min(p.high, 1), df.high),
        critical_t(p.low, df.low),
    )


def or_large_sample(df: Ranged) -> Ranged:
    """Extend the range of `df` to infinity, for a paper that may have used either t or z."""
    return df._replace(high=math.inf)


def ses_from_interval(
    field: str, limits: tuple[Ranged, Ranged], estimate: Ranged | None, level: float, df: Ranged
) -> list[Route]:
    """Compute the SE as half the width of a confidence interval, divided by t.

    If one limit is printed far more coarsely than the other, as in "1 to 2.4", the distance from
    the estimate to the finer limit says more. It is then a second route.
    """
    half_widths = [propagate(lambda lower, upper: abs(upper - lower) / 2, *limits)]
    is_coarse = half_widths[0].width >= _COARSE * half_widths[0].value
    if is_coarse and estimate and estimate.meets(midpoint(*limits)):
        reaches = (propagate(lambda a, b: abs(a - b), limit, estimate) for limit in limits)
        half_widths += [reach for reach in reaches if reach.width < half_widths[0].width / 2]

    def route(half_width: Ranged) -> Route:
        def at_df(df: Ranged) -> Ranged:
            return propagate(np.divide, half_width, t_deviate(Ranged.exactly(1 - level), df))

        return Route(field, at_df(df), derived=True, df=df, at_df=at_df)

    return [route(half_width) for half_width in half_widths if half_width.value < math.inf]


def midpoint(lower: Ranged, upper: Ranged) -> Ranged:
    return propagate(lambda a, b: (a + b) / 2, lower, upper)


def ses_from_test(estimate: Ranged, test: PrintedTest, df: Ranged) -> list[Route]:
    """Compute the SE as |estimate| / t, once for each printed statistic and p-value.

    An estimate of no effect, a statistic of 0 and a p of 0.99 or more give no route, because they
    say nothing of the SE.
    """

    def over(deviate: Ranged) -> Ranged:
        return propagate(lambda y, t: abs(y) / t, estimate, deviate)

    routes = [
        Route(field, over(deviate), derived=True, deviate=deviate)
        for field, deviate in _statistics(test).items()
    ]
    if test.p:
        p, is_bound = two_sided(test.p, test.sides)
        if p.value < 0.99:
            t = t_deviate(p, df)
            routes.append(
                Route("p", over(t), True, is_bound, t, df, lambda df: over(t_deviate(p, df)))
            )
    if abs(estimate.value) <= 1e-12 * estimate.width:
        return []
    return [route for route in routes if route.deviate and 0 < route.deviate.value < math.inf]


def size_of_statistic(test: PrintedTest, df: Ranged) -> Ranged | None:
    """Return the absolute t or z that a test printed or implies. A bound on p gives none."""
    routes = [Route(field, size) for field, size in _statistics(test).items()]
    if test.p:
        p, is_bound = two_sided(test.p, test.sides)
        t = t_deviate(p, df)
        routes.append(Route("p", t, is_bound=is_bound))
    size = settled("the test's statistic", routes) if routes else None
    return None if size is None or size.is_bound else size.number


def _statistics(test: PrintedTest) -> dict[str, Ranged]:
    """Return the size of each printed statistic, as a t or z."""
    sizes = {
        field: propagate(root if field in ("chi2", "f") else abs, statistic.ranged)
        for field, statistic in test.values.items()
        if field != "p"
    }
    return sizes | ({"effect": test.implied_t} if test.implied_t else {})


def two_sided(p: Printed, sides: int) -> tuple[Ranged, bool]:
    """Return the two-sided p-value, and whether it is only a bound, as `0.000` is."""
    value, low, high = p.high if p.number == 0 else p.value, max(p.low, 0), min(p.high, 1)
    if sides == 1:
        folded = sorted(2 * min(end, 1 - end) for end in (low, high))
        value, low, high = (
            2 * min(value, 1 - value),
            folded[0],
            1 if low < 0.5 < high else folded[1],
        )
        if p.relation.startswith(">"):
            # A one-sided p is also large for a difference of any size in the other direction.
            value = 1
    return Ranged(value, low, high), p.is_bound or p.number == 0


def coarse_rounding_warning(measure: str, yi: Ranged, se: Route) -> tuple[Finding, ...]:
    """Warn if rounding leaves the estimate a range of over two SEs, or the SE over twofold.

    An SE that comes from a test shares the estimate's rounding error, so there one SE is enough.
    """
    wide_ranges = []
    if yi.width > (1 if se.deviate else 2) * se.number.value:
        wide_ranges.append(f"the estimate anywhere from {yi.low:.3g} to {yi.high:.3g}")
    if not se.is_bound and se.number.high > 2 * se.number.low:
        wide_ranges.append(f"its SE anywhere from {se.number.low:.3g} to {se.number.high:.3g}")
    if not wide_ranges:
        return ()
    message = (
        f"for {measure}, rounding leaves {' and '.join(wide_ranges)}; type every digit printed"
    )
    return (
        Finding("coarse-rounding", f"{message}, trailing zeros too, or ask the authors for more"),
    )
