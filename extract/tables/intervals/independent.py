"""One-sided p-values to invert for the exact, mid-P and score intervals of two independent groups.

Each function takes tables of `Groups` and the true effect to test, and rises with that effect.
None of them can be applied to boxes of tables.
"""

from collections.abc import Callable

import numpy as np

from extract.core.bounds import Num
from extract.core.distributions import log_choose, normal_above
from extract.core.findings import TooCostly
from extract.tables.cells import Groups, fitted_cell
from extract.tables.intervals.limits import first_true

_MOST_TERMS = 4_000_000
_MOST_SCORED = 100_000
R_ROOT_TOLERANCE = 2**-13
"""R finds a conditional odds ratio, or its reciprocal if that is smaller, only to within this."""


def _given_the_margins(t: Groups, odds_ratio: Num) -> tuple[Num, Num]:
    """Return each count that the first side could have, less its own, and the chance of each.

    With both margins fixed, that count has Fisher's noncentral hypergeometric distribution.
    """
    first, events, n_first, n_second, odds_ratio = (
        np.asarray(x)[..., None]
        for x in (t.first, t.first + t.second, t.n_first, t.n_second, odds_ratio)
    )
    fewest, most = np.maximum(events - n_second, 0), np.minimum(events, n_first)
    if np.size(first) * np.max(most - fewest) > _MOST_TERMS:
        raise TooCostly("too many tables remain to compute the conditional interval for each")
    # The count's SD is at most √N / 4, and counts beyond 10 SDs have no weight worth adding. The
    # 20 allows for skew with rare events. If the centre is NaN, fmax and fmin keep the full range.
    reach = np.ceil(2.5 * np.sqrt(n_first + n_second)) + 20
    centre = np.floor(fitted_cell(n_first, events, n_first + n_second, odds_ratio))
    fewest, most = np.fmax(fewest, centre - reach), np.fmin(most, centre + reach)
    counts = fewest + np.arange(np.max(most - fewest) + 1)
    is_possible, counts = counts <= most, np.minimum(counts, most)
    logs = (
        _log_ways(n_first, counts)
        + _log_ways(n_second, events - counts)
        + counts * np.log(odds_ratio)
    )
    weights = np.exp(logs - logs.max(axis=-1, keepdims=True)) * is_possible
    return counts - first, weights / weights.sum(axis=-1, keepdims=True)


def _log_ways(people: Num, events: Num) -> Num:
    """Return `log_choose` for one group's size, working out each number of events only once."""
    fewest = events.min()
    return log_choose(people.max(), np.arange(fewest, events.max() + 1))[np.intp(events - fewest)]


def exact(t: Groups, odds_ratio: Num) -> Num:
    """Return the chance of at least the first side's events, which gives Fisher's interval."""
    beyond, chances = _given_the_margins(t, odds_ratio)
    return (chances * (beyond >= 0)).sum(axis=-1)


def midp(t: Groups, odds_ratio: Num) -> Num:
    """Count only half the chance of the table seen. Where this is 0.5 is the mid-P estimate."""
    beyond, chances = _given_the_margins(t, odds_ratio)
    return (chances * (np.sign(beyond) + 1) / 2).sum(axis=-1)


def expected_excess(t: Groups, odds_ratio: Num) -> Num:
    """Return the first side's expected events less its own. It is 0 at Fisher's estimate."""
    beyond, chances = _given_the_margins(t, odds_ratio)
    return (chances * beyond).sum(axis=-1)


def score(t: Groups, value: Num, measure: str, miettinen_nurminen: bool) -> Num:
    """Test by Pearson's chi-square against the likeliest risks that have this true effect.

    This is Mee's interval for `rd`, Koopman's for `rr` and Cornfield's for `or`. Miettinen and
    Nurminen multiply the variance by N / (N - 1).
    """
    if np.size(t.first) > _MOST_SCORED:
        raise TooCostly("too many tables remain to compute the score interval for each")
    first, second = _likeliest_risks(t, value, measure)
    excess = t.first - t.n_first * first
    shortfall = t.n_second * second - t.second
    chi2 = excess**2 / np.maximum(t.n_first * first * (1 - first), 1e-300)
    chi2 += shortfall**2 / np.maximum(t.n_second * second * (1 - second), 1e-300)
    if miettinen_nurminen:
        chi2 *= 1 - 1 / (t.n_first + t.n_second)
    return normal_above(np.sign(excess + shortfall) * np.sqrt(chi2))


# For each measure: the first risk given the second, and how fast it rises with the second.
_FIRST_RISK: dict[str, Callable[[Num, Num], tuple[Num, Num]]] = {
    "rd": lambda risk, rd: (risk + rd, 1),
    "rr": lambda risk, rr: (risk * rr, rr),
    "or": lambda risk, odds: (
        odds * risk / (1 - risk + odds * risk),
        odds / (1 - risk + odds * risk) ** 2,
    ),
}


def _likeliest_risks(t: Groups, value: Num, measure: str) -> tuple[Num, Num]:
    """Maximise the likelihood by bisection for the second risk at which it stops rising."""

    def is_falling(second: Num) -> Num:
        first, slope = _FIRST_RISK[measure](second, value)
        of_first = (t.first - t.n_first * first) / (first * (1 - first))
        return slope * of_first + (t.second - t.n_second * second) / (second * (1 - second)) <= 0

    least = np.maximum(-value, 0) if measure == "rd" else 0.0
    most = np.minimum(1 - value if measure == "rd" else 1 / value if measure == "rr" else 1.0, 1)
    second = first_true(is_falling, least, most, steps=40)
    return _FIRST_RISK[measure](second, value)[0], second
