"""Tests for two independent groups: Pearson's chi-square, Yates's and Fisher's."""

from collections.abc import Callable
from functools import partial

import numpy as np

from extract.core.bounds import Num
from extract.core.distributions import log_choose, log_factorials, normal_p
from extract.core.findings import TooCostly
from extract.tables.cells import Groups

_MOST_WORK = 30_000_000
_WORK_A_TOTAL = 1000
_SMALL_GROUP = 1500
"""All groups up to this size share one table of factorials."""


def _z(t: Groups, correction: float) -> Num:
    n = t.n_first + t.n_second
    gap = abs(t.first * t.n_second - t.second * t.n_first)
    margins = (t.first + t.second) * (t.first_without + t.second_without) * t.n_first * t.n_second
    return np.maximum(gap - correction * n, 0) * np.sqrt(n / np.maximum(margins, 1))


def pearson_z(t: Groups) -> Num:
    return _z(t, correction=0)


def yates_z(t: Groups) -> Num:
    """
    >>> print(f"{yates_z(Groups.one(26, 24, 12, 38)) ** 2:.4f}")
    7.1732
    """
    return _z(t, correction=0.5)


def pearson(t: Groups) -> Num:
    return normal_p(pearson_z(t))


def yates(t: Groups) -> Num:
    return normal_p(yates_z(t))


def fisher(t: Groups) -> Num:
    """Return Fisher's two-sided p: the probability of all tables no likelier than the one seen."""
    return _fisher(t, "both")


def _fisher(t: Groups, tail: str) -> Num:
    """Compute Fisher's p-values, working out one distribution for each total number of events."""
    first, events = np.atleast_1d(t.first, t.first + t.second)
    order = np.argsort(events, kind="stable")
    totals, starts = np.unique(events[order], return_index=True)
    if len(totals) * (_WORK_A_TOTAL + 2 * _reach(totals[-1])) > _MOST_WORK:
        raise TooCostly("too many tables remain to compute Fisher's test for each")
    sizes, p_values = (int(np.max(t.n_first)), int(np.max(t.n_second))), np.empty(len(first))
    # With many totals it is quicker to tabulate the ways of choosing each side's events.
    is_tabulated = len(totals) * _reach(totals[-1]) > sum(sizes)
    ways = [_log_ways(n, is_tabulated) for n in sizes]
    for total, places in zip(totals, np.split(order, starts[1:]), strict=True):
        p_values[places] = _p_values(first[places], int(total), sizes, ways, tail)
    return p_values.reshape(np.shape(t.first))[()]


FISHER_TAILS = partial(_fisher, tail="lower"), partial(_fisher, tail="upper")


def _reach(events: float) -> int:
    """How far from its mean the count can lie before its probability underflows."""
    return int(20 * np.sqrt(events)) + 200


def _log_ways(n: int, is_tabulated: bool) -> Callable[[Num], Num]:
    if n <= _SMALL_GROUP:
        logs = log_factorials(_SMALL_GROUP)[: n + 1]
        table = logs[n] - logs - logs[::-1]
    elif is_tabulated:
        table = log_choose(n, np.arange(n + 1))
    else:
        return partial(log_choose, n)
    return lambda count: table[np.intp(count)]


def _p_values(
    first: Num, events: int, sizes: tuple[int, int], ways: list[Callable[[Num], Num]], tail: str
) -> Num:
    n_first, n_second = sizes
    mean = events * n_first // (n_first + n_second)
    # Counts far beyond all those seen add nothing, and one that is out of reach needs no sum.
    distances = abs(first - mean)
    if tail == "both" and distances.min() > _reach(events):
        return 0.0
    farthest = int(distances.max(initial=0, where=distances <= _reach(events)))
    reach = min(_reach(events), 2 * farthest + _reach(events) // 4)
    counts = np.arange(
        max(0, events - n_second, mean - reach), min(events, n_first, mean + reach) + 1
    )

    def log_weight(count: Num) -> Num:
        return ways[0](count) + ways[1](events - count)

    log_weights = log_weight(counts)
    # The p-value sums the probabilities of all counts that rank no higher than the one seen.
    ranks, seen = {
        "both": (log_weights, log_weight(first) + 1e-7),
        "lower": (counts, first),
        "upper": (-counts, -first),
    }[tail]
    order = np.argsort(ranks, kind="stable")
    sums = np.append(0, np.exp(log_weights[order] - log_weights.max()).cumsum())
    return sums[np.searchsorted(ranks[order], seen, side="right")] / sums[-1]
