"""McNemar's asymptotic and conditional tests (Fagerland, Lydersen and Laake 2017, 8.5.2 to 8.5.4).

With no discordant pairs there is nothing to test, and each function gives p = 1.
"""

from collections.abc import Callable

import numpy as np

from extract.core.bounds import Bounds, Num, ends
from extract.core.distributions import (
    around_binomial_tail,
    fair_coin_at_most,
    fair_coin_by_normal,
    is_tabulated,
    normal_p,
)
from extract.tables.cells import Pairs
from extract.tables.screening import Rough, Screened

Coin = Callable[[Num, Num], Num]
"""Gives the probability of at most so many heads in so many tosses of a fair coin."""

_NORMAL_ERROR = 0.4
"""Divided by the number of tosses, this safely exceeds the normal approximation's error in p."""


def asymptotic_z(t: Pairs) -> Num:
    return abs(t.difference) / np.sqrt(np.maximum(t.discordant, 1))


def corrected_z(t: Pairs) -> Num:
    return np.maximum(abs(t.difference) - 1, 0) / np.sqrt(np.maximum(t.discordant, 1))


def overcorrected_z(t: Pairs) -> Num:
    """As `corrected_z`, but equal discordant cells are corrected too, as statsmodels does."""
    return abs(abs(t.difference) - np.minimum(t.discordant, 1)) / np.sqrt(
        np.maximum(t.discordant, 1)
    )


def asymptotic(t: Pairs) -> Num:
    """Return the two-sided p-value of McNemar's test without a continuity correction.

    >>> print(f"{asymptotic(Pairs.one(1, 1, 7, 12)):.4f}")
    0.0339
    """
    return normal_p(asymptotic_z(t))


def corrected(t: Pairs) -> Num:
    return normal_p(corrected_z(t))


def exact(t: Pairs, at_most: Coin = fair_coin_at_most) -> Num:
    return np.minimum(2 * _tail(t, _up_to_observed, at_most), 1)


def midp(t: Pairs, at_most: Coin = fair_coin_at_most) -> Num:
    return _tail(t, _two_sided_midp, at_most)


def _exact_observed_way(t: Pairs, at_most: Coin = fair_coin_at_most) -> Num:
    return _tail(t, _up_to_observed, at_most)


def _exact_opposite_way(t: Pairs, at_most: Coin = fair_coin_at_most) -> Num:
    return 1 - _tail(t, _below_observed, at_most)


def _midp_observed_way(t: Pairs, at_most: Coin = fair_coin_at_most) -> Num:
    return _tail(t, _mid_tail, at_most)


def _midp_opposite_way(t: Pairs, at_most: Coin = fair_coin_at_most) -> Num:
    return 1 - _tail(t, _mid_tail, at_most)


def _screened(p_value: Callable[..., Num], rough: Callable[[Pairs], Rough | None]) -> Screened:
    """Screen by the normal approximation, and then by `rough`, which is closer for a tiny p."""

    def by_normal(t: Pairs) -> Rough | None:
        if is_tabulated(t.discordant):
            return None
        fewest_tosses = 2 * ends(np.minimum(t.first_only, t.second_only))[0]
        error = _NORMAL_ERROR / np.maximum(fewest_tosses, 1)
        least, greatest = ends(p_value(t, fair_coin_by_normal))
        return Rough(
            Bounds(least - error, least + error), Bounds(greatest - error, greatest + error)
        )

    for_what_remains = Screened(p_value, rough)
    return Screened(for_what_remains, by_normal)


def _rough_tail(t: Pairs) -> Rough | None:
    """Return quick bounds that hold both the exact and the mid-P tail, where those are slow."""
    if is_tabulated(t.discordant):
        return None
    if not t.are_boxes:
        return Rough.everywhere(around_binomial_tail(abs(t.difference), t.discordant, 0.5))
    least, greatest = (
        around_binomial_tail(gap, 2 * fewer + gap, 0.5) for fewer, gap in _corners(t)
    )
    may_be_tied = abs(t.difference).low == 0
    return Rough(least, Bounds(*(np.where(may_be_tied, 1.0, end) for end in ends(greatest))))


def _rough_opposite_tail(t: Pairs) -> Rough | None:
    tail = _rough_tail(t)
    return tail and Rough(1 - tail.greatest, 1 - tail.least)


def _rough_both_tails(t: Pairs) -> Rough | None:
    tail = _rough_tail(t)
    return tail and Rough(*(Bounds(*np.minimum(ends(2 * bounds), 1)) for bounds in tail))


EXACT, MIDP = _screened(exact, _rough_both_tails), _screened(midp, _rough_both_tails)
EXACT_TAILS = (
    _screened(_exact_observed_way, _rough_tail),
    _screened(_exact_opposite_way, _rough_opposite_tail),
)
"""The one-sided p-values, in the observed direction and in the opposite one."""
MIDP_TAILS = (
    _screened(_midp_observed_way, _rough_tail),
    _screened(_midp_opposite_way, _rough_opposite_tail),
)


def _up_to_observed(fewer: Num, gap: Num, at_most: Coin) -> Num:
    return at_most(fewer, 2 * fewer + gap)


def _below_observed(fewer: Num, gap: Num, at_most: Coin) -> Num:
    return at_most(fewer - 1, 2 * fewer + gap)


def _mid_tail(fewer: Num, gap: Num, at_most: Coin) -> Num:
    return (_up_to_observed(fewer, gap, at_most) + _below_observed(fewer, gap, at_most)) / 2


def _two_sided_midp(fewer: Num, gap: Num, at_most: Coin) -> Num:
    up_to, below = _up_to_observed(fewer, gap, at_most), _below_observed(fewer, gap, at_most)
    half_the_tie = np.where((gap == 0) & (fewer > 0), (up_to - below) / 2, 0)
    return up_to + below - half_the_tie


def _tail(t: Pairs, tail: Callable[[Num, Num, Coin], Num], at_most: Coin) -> Num:
    """Evaluate `tail` at the smaller discordant cell and the gap between the two cells."""
    if not t.are_boxes:
        return tail(np.minimum(t.first_only, t.second_only), abs(t.difference), at_most)
    least, greatest = (tail(fewer, gap, at_most) for fewer, gap in _corners(t))
    return Bounds(least, np.where(abs(t.difference).low == 0, 1.0, greatest))


def _corners(t: Pairs) -> list[tuple[Num, Num]]:
    """Return the smaller cell and the gap at which each box's tail is least, and then greatest.

    A tail grows with the smaller cell and shrinks with the gap, once the cells differ at all.
    """
    fewer, gap = np.minimum(t.first_only, t.second_only), abs(t.difference)
    return [(fewer.low, np.maximum(gap.high, 1)), (fewer.high, gap.low)]
