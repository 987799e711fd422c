"""Look up the discordant cells that give a printed McNemar p-value, instead of trying each table.

McNemar's statistics depend only on the smaller discordant cell and the gap between the two cells.
For each gap, a statistic is computed once for every smaller cell and then sorted, and that list
serves all the results of a review.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import cache

import numpy as np

from extract.core.distributions import TABULATED_TOSSES
from extract.tables.cells import Pairs
from extract.tables.methods import Statistic, StatisticRange

MOST_PAIRS = TABULATED_TOSSES


def second_only_counts(ranges: Sequence[StatisticRange], difference: int) -> list[int]:
    """Return, in order, each `second_only` that puts some statistic within its range.

    `difference` is `first_only` minus `second_only`.
    """
    smaller_cells: set[int] = set()
    for statistic, low, high in ranges:
        values, cells = _in_order(statistic, abs(difference))
        smaller_cells.update(cells[bisect_left(values, low) : bisect_right(values, high)])
    lead = max(-difference, 0)
    return [cell + lead for cell in sorted(smaller_cells)]


@cache
def _in_order(statistic: Statistic, gap: int) -> tuple[Sequence[float], Sequence[int]]:
    """Return a statistic's values from the least upward, and the smaller cell that gives each."""
    smaller = np.arange((MOST_PAIRS - gap) // 2 + 1.0)
    values = statistic(Pairs(0, smaller + gap, smaller, 0))
    order = values.argsort(kind="stable")
    return values[order].data, order.data
