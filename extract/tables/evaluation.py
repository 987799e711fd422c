"""How well a test or an interval performs, by complete enumeration.

After Fagerland, Lydersen and Laake (2017), sections 8.5.7, 8.6.7, 8.8.7 and 8.9.6. `first` and
`second` are the true proportions, and `theta` is the table's true cross-product ratio: 1 for no
association within pairs.
"""

from __future__ import annotations

import math
from typing import NamedTuple, TypeVar

import numpy as np

from extract.core.bounds import Num
from extract.core.distributions import binomial, log_gamma, special
from extract.core.findings import TooCostly
from extract.core.measures import MEASURES
from extract.tables.cells import Pairs, fitted_cell
from extract.tables.effects import PAIRED
from extract.tables.methods import PAIRED_INTERVALS, PAIRED_TESTS, scale_of

MOST_PAIRS = 200
_MOST_PAIRS_FOR_SIDIK = 20

Method = TypeVar("Method")


class IntervalPerformance(NamedTuple):
    """How a confidence interval method performs over all possible tables."""

    coverage: float
    """The probability of covering the truth. An undefined interval counts as covering it."""
    width: float
    """The expected width, of the logarithms for a ratio, among the intervals of finite width."""
    location: float
    """The share of misses that lie farther from no effect than the truth: MNCP/NCP."""
    unbounded: float
    """The probability of an interval that is undefined or has no finite width."""


def rejection_probability(
    test: str, *, n: int, first: float, second: float, theta: float, alpha: float = 0.05
) -> float:
    """Return a test's exact type I error rate if the proportions are equal, or else its power.

    >>> size = rejection_probability("mcnemar-exact", n=20, first=0.5, second=0.5, theta=2)
    >>> size < 0.02
    True
    """
    method = _named("test", test, PAIRED_TESTS)
    _check_share("alpha", alpha)
    tables, chances = _every_table(n, _cell_chances(first, second, theta))
    # A McNemar test sees only the discordant cells, so one table serves for each pair of them.
    distinct = tables[tables.both == 0]
    rejects = np.zeros((n + 1, n + 1), dtype=bool)
    rejects[np.intp(distinct.first_only), np.intp(distinct.second_only)] = (
        method.p(distinct) <= alpha
    )
    return float(chances[rejects[np.intp(tables.first_only), np.intp(tables.second_only)]].sum())


@np.errstate(all="ignore")
def interval_performance(
    measure: str,
    method: str,
    *,
    n: int,
    first: float,
    second: float,
    theta: float,
    level: float = 0.95,
) -> IntervalPerformance:
    """Compute an interval method's exact coverage, expected width and location for `n` pairs.

    For `conditional-or`, `n` is the number of discordant pairs, on which the source conditions.

    >>> found = interval_performance("rd", "bonett-price", n=25, first=0.5, second=0.3, theta=2)
    >>> found.coverage > 0.95
    True
    """
    interval = _named("method", method, _named("measure", measure, PAIRED_INTERVALS))
    _check_share("level", level)
    truth = _cell_chances(first, second, theta)
    tables, chances = _every_table(n, truth)
    if measure == "conditional-or":
        tables = tables[tables.discordant == n]
        chances = binomial(tables.first_only, n, truth.first_only / truth.discordant)
    if interval.costly:
        lower, upper = _one_at_a_time(measure, method, tables, n, 1 - level)
    else:
        lower, upper = interval.limits(tables, 1 - level, scale_of(measure))
    if MEASURES[measure].is_ratio:
        lower, upper = np.log(lower), np.log(upper)
    target = PAIRED[measure].formula(truth)[0]
    target = 0.0 if abs(target) < 1e-12 else target
    above, below = lower > target + 1e-12, upper < target - 1e-12
    missed = chances[above | below].sum()
    mesial = chances[(above & (target >= 0)) | (below & (target <= 0))].sum()
    finite = np.isfinite(upper - lower)
    width = (chances * (upper - lower))[finite].sum() / chances[finite].sum()
    return IntervalPerformance(
        *map(float, (1 - missed, width, mesial / missed, chances[~finite].sum()))
    )


def _one_at_a_time(measure: str, method: str, tables: Pairs, n: int, alpha: float) -> Num:
    if n > _MOST_PAIRS_FOR_SIDIK:
        raise ValueError(f"n must be at most {_MOST_PAIRS_FOR_SIDIK} for {method}, not {n}")
    interval, limits = PAIRED_INTERVALS[measure][method], np.empty((2, n + 1, n + 1))
    try:
        for place in np.flatnonzero(tables.both == 0):
            t = tables[place]
            limits[:, int(t.first_only), int(t.second_only)] = interval.limits(
                t, alpha, scale_of(measure)
            )
    except TooCostly as reason:
        raise ValueError(str(reason)) from None
    return limits[:, np.intp(tables.first_only), np.intp(tables.second_only)]


def _cell_chances(first: float, second: float, theta: float) -> Pairs:
    """Return the four cell probabilities that have these margins and this cross-product ratio."""
    _check_share("first", first)
    _check_share("second", second)
    if not 0 < theta < math.inf:
        raise ValueError(f"theta must be positive, not {theta}")
    both = float(fitted_cell(first, second, 1, theta))
    return Pairs.one(both, first - both, second - both, 1 - first - second + both)


def _every_table(n: int, truth: Pairs) -> tuple[Pairs, Num]:
    """Return every table of `n` pairs, and the multinomial probability of each."""
    if not 1 <= n <= MOST_PAIRS:
        raise ValueError(f"n must be from 1 to {MOST_PAIRS}, not {n}")
    counts = np.arange(n + 1)
    cells = np.nonzero(counts[:, None, None] + counts[:, None] + counts <= n)
    tables = Pairs(*(np.asarray(cell, dtype=float) for cell in (*cells, n - sum(cells))))
    log_chances = log_gamma(n + 1) + sum(
        special().xlogy(count, chance) - log_gamma(count + 1)
        for count, chance in zip(tables.cells, truth.cells, strict=True)
    )
    return tables, np.exp(log_chances)


def _named(what: str, name: str, known: dict[str, Method]) -> Method:
    if name not in known:
        raise ValueError(f"{what} must be one of {', '.join(known)}, not {name!r}")
    return known[name]


def _check_share(name: str, share: float) -> None:
    if not 0 < share < 1:
        raise ValueError(f"{name} must lie strictly between 0 and 1, not {share}")
