"""Tests for two independent groups: Pearson's chi-square, Yates's and Fisher's."""

from functools import partial

import numpy as np

from extract.bounds import Num
from extract.distributions import log_choose, normal_p
from extract.findings import TooCostly
from extract.tables import Groups, count_distinct, for_each_distinct

_MOST_WORK = 30_000_000
_WORK_A_TABLE = 1000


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
    """Two-sided: the probability of all tables no likelier than the one seen."""
    return _fisher(t, "both")


def fisher_tails(t: Groups) -> list[Num]:
    return [_fisher(t, "lower"), _fisher(t, "upper")]


def _fisher(t: Groups, tail: str) -> Num:
    terms = _reach(np.max(t.first + t.second))
    if count_distinct(t.first, t.second) * (_WORK_A_TABLE + 2 * terms) > _MOST_WORK:
        raise TooCostly("too many tables remain to compute Fisher's test for each")
    return for_each_distinct(partial(_fisher_p, tail=tail), *t.cells)


def _reach(events: float) -> int:
    """How far from its mean the count can lie before its probability underflows."""
    return int(20 * np.sqrt(events)) + 200


def _fisher_p(first: int, first_without: int, second: int, second_without: int, tail: str) -> float:
    n_first, n_second, events = first + first_without, second + second_without, first + second
    mean = events * n_first // (n_first + n_second)
    fewest = max(0, events - n_second, mean - _reach(events))
    counts = np.arange(fewest, min(events, n_first, mean + _reach(events)) + 1)
    log_weights = log_choose(n_first, counts) + log_choose(n_second, events - counts)
    if tail == "both":
        seen = log_choose(n_first, first) + log_choose(n_second, second)
        counted = log_weights <= seen + 1e-7
    else:
        counted = counts <= first if tail == "lower" else counts >= first
    weights = np.exp(log_weights - log_weights.max())
    return float(weights[counted].sum() / weights.sum())
