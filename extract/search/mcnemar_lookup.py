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

from extract.core.bounds import Mask, Num
from extract.core.distributions import TABULATED_TOSSES
from extract.tables.cells import Pairs
from extract.tables.methods import Statistic, StatisticRange

MOST_PAIRS = TABULATED_TOSSES


def discordant_cells(ranges: Sequence[StatisticRange], differences: range) -> Mask:
    """Mark the discordant cells that put some statistic within its range.

    There is a row for each difference, which is `first_only` minus `second_only`, and a column for
    each `second_only` from 0 upward.
    """
    fits = np.zeros((len(differences), MOST_PAIRS + 1), dtype=bool)
    for row, difference in enumerate(differences):
        # If the difference is negative, `second_only` exceeds the smaller cell by the gap.
        by_smaller_cell = fits[row, max(-difference, 0) :]
        for statistic, low, high in ranges:
            values, cells = _in_order(statistic, abs(difference))
            start, stop = bisect_left(values, low), bisect_right(values, high)
            if start < stop:
                by_smaller_cell[cells[start:stop]] = True
    return fits


@cache
def _in_order(statistic: Statistic, gap: int) -> tuple[Sequence[float], Num]:
    """Return a statistic's values from the least upward, and the smaller cell that gives each."""
    smaller = np.arange((MOST_PAIRS - gap) // 2 + 1.0)
    values = statistic(Pairs(0, smaller + gap, smaller, 0))
    order = values.argsort(kind="stable")
    return values[order].data, order  # `bisect` reads the buffer faster than the array.
