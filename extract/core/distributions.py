"""Tail probabilities and quantiles of the normal, t and binomial distributions.

Importing scipy.special takes as long as reconstructing hundreds of tables, so it is imported only
when first needed. A review of small binary studies never needs it. scipy.stats is slower still and
is not used.
"""

import math
from collections.abc import Callable
from functools import cache, lru_cache
from importlib import import_module
from statistics import NormalDist
from typing import Any

import numpy as np

from extract.core.bounds import Bounds, Num, ends, hull, root
from extract.core.distinct import distinct

TABULATED_TOSSES = 600
_MOST_WITHOUT_SCIPY = 2000
_FEWEST_SIFTED = 200
"""In a shorter list, finding the repeated counts takes longer than computing them again."""


@cache
def special() -> Any:
    return import_module("scipy.special")


def _each(x: Num, plain: Callable[[float], float], scipy_name: str) -> Num:
    """Apply a function to each element, using SciPy's version only for large or 2-D arrays."""
    if not isinstance(x, np.ndarray) or x.ndim == 0:
        return np.float64(plain(x))
    if x.size > _MOST_WITHOUT_SCIPY or x.ndim > 1:
        return getattr(special(), scipy_name)(x)
    return np.fromiter(map(plain, x.tolist()), float, x.size)


@lru_cache(maxsize=4096)
def critical_z(alpha: float) -> float:
    """The z with `alpha` in the two tails together."""
    return -NormalDist().inv_cdf(alpha / 2)


def critical_t(alpha: float, df: float) -> float:
    """The t with `alpha` in the two tails together. Infinite `df` gives z."""
    if alpha <= 0:
        return math.inf
    return abs(critical_z(alpha) if math.isinf(df) else float(special().stdtrit(df, alpha / 2)))


def normal_above(z: Num) -> Num:
    """Return the probability that a standard normal variable exceeds `z`."""
    if isinstance(z, Bounds):
        return Bounds(normal_above(z.high), normal_above(z.low))
    return _each(z * math.sqrt(0.5), math.erfc, "erfc") / 2


def normal_p(z: Num) -> Num:
    """The two-sided p-value."""
    return 2 * normal_above(abs(z))


def log_gamma(x: Num) -> Num:
    """Return the logarithm of the gamma function, for `x` above zero."""
    return _each(x, math.lgamma, "gammaln")


def at_least(successes: Num, failures: Num, chance: Num) -> Num:
    """The binomial probability of so many successes or more, in `successes + failures` trials."""
    if isinstance(successes, Bounds):
        return Bounds(
            at_least(successes.high, failures.low, chance),
            at_least(successes.low, failures.high, chance),
        )
    a, b = np.maximum(successes, 1), np.maximum(failures, 0) + 1
    if np.size(a) > _FEWEST_SIFTED and a.ndim == 1 and a.shape == b.shape and not np.ndim(chance):
        firsts, places = distinct(a, b)  # Neighbouring boxes share many of their corners.
        tail = special().betainc(a[firsts], b[firsts], chance)[places]
    else:
        tail = special().betainc(a, b, chance)
    return np.where(successes <= 0, 1.0, np.where(failures < 0, 0.0, tail))


@np.errstate(all="ignore")
def around_binomial_tail(lead: Num, trials: Num, chance: float) -> Bounds:
    """Return quick bounds on a binomial tail, which hold both its exact and its mid-P form.

    The tail is the probability that successes outnumber failures by `lead` or more. It lies between
    the normal tails of the signed root of the deviance at the two neighbouring counts (Zubkov and
    Serov, Theory of Probability and Its Applications 2013;57(3)). That root is the usual z
    statistic, with its variance taken somewhere from `chance` to the proportion seen.
    """
    least, most = ends(lead)
    # The successes exceed half the trials by half the lead. Their neighbours are one either side.
    successes_over_half = Bounds(least / 2 - 1, most / 2 + 1)
    proportion_over_half = hull(successes_over_half / trials, chance - 0.5)
    variance = (0.25 - proportion_over_half**2) * trials
    z = (successes_over_half - trials * (chance - 0.5)) / root(variance)
    tail: Bounds = normal_above(z)
    return tail


def is_tabulated(tosses: Num) -> bool:
    """Return whether `fair_coin_at_most` has only to look up its answers for so many tosses."""
    return bool(np.maximum.reduce(ends(tosses)[1], axis=None, initial=0) <= TABULATED_TOSSES)


def fair_coin_at_most(heads: Num, tosses: Num) -> Num:
    """Return the binomial probability of at most `heads` in `tosses` of a fair coin.

    `heads` may range from -1 up to half the tosses.
    """
    if not is_tabulated(tosses):
        return at_least(tosses - heads, heads, 0.5)
    return fair_coin_table(TABULATED_TOSSES)[np.intp(tosses), np.intp(heads) + 1]


def fair_coin_by_normal(heads: Num, tosses: Num) -> Num:
    """Approximate `fair_coin_at_most` by the normal distribution, with a continuity correction.

    The error is at most 0.034 / tosses, and tends to 0.027 / tosses as they grow.
    """
    return normal_above((tosses - 2 * heads - 1) / np.sqrt(np.maximum(tosses, 1)))


@lru_cache(maxsize=2)
def fair_coin_table(most_tosses: int) -> Num:
    """Return the chance of at most so many heads, with a row for 0 to `most_tosses` tosses.

    The columns are for -1 heads, 0 heads and so on, up to half of `most_tosses`.
    """
    table = np.ones((most_tosses + 1, most_tosses // 2 + 2))
    table[:, 0] = 0
    for tosses in range(most_tosses):
        table[tosses + 1, 1:] = (table[tosses, 1:] + table[tosses, :-1]) / 2
    return table


@lru_cache(maxsize=16)
def log_factorials(n: int) -> Num:
    """Return the logarithms of 0! to n!."""
    return log_gamma(np.arange(n + 1.0) + 1)


def log_choose(n: Num, k: Num) -> Num:
    return log_gamma(n + 1) - log_gamma(k + 1) - log_gamma(n - k + 1)


def binomial(successes: Num, trials: Num, chance: Num) -> Num:
    return np.exp(
        log_choose(trials, successes)
        + special().xlogy(successes, chance)
        + special().xlog1py(trials - successes, -chance)
    )


def clopper_pearson_lower(successes: Num, failures: Num, alpha: float) -> Num:
    """The exact lower limit for a binomial chance (Fagerland et al. 2017, section 8.9.4)."""
    limit = special().betaincinv(np.maximum(successes, 1), failures + 1, alpha / 2)
    return np.where(successes > 0, limit, 0.0)


def wilson_drop(successes: Num, failures: Num, z: Num) -> Num:
    """Return how far Wilson's lower limit lies below the observed proportion.

    This is equation 8.11 of Fagerland et al. (2017), rearranged.
    """
    trials = np.maximum(successes + failures, 1)
    reach = z * np.sqrt(z**2 + 4 * successes * failures / trials)
    return (reach + z**2 * (successes - failures) / trials) / (2 * (trials + z**2))


def wilson_lower(successes: Num, failures: Num, z: Num) -> Num:
    """Return Wilson's lower limit for a proportion (Fagerland et al. 2017, equation 8.11).

    It is written in a form that gives exactly 0 when there are no successes.
    """
    trials = np.maximum(successes + failures, 1)
    reach = z * np.sqrt(z**2 + 4 * successes * failures / trials)
    return 2 * successes**2 / (trials * (2 * successes + z**2 + reach))
