"""Looking up the discordant cells, against testing each pair of them with SciPy."""

from decimal import Decimal

import pytest
from scipy import stats

from extract.core.printed import Printed
from extract.search.mcnemar_lookup import MOST_PAIRS, discordant_cells
from extract.tables.methods import PAIRED_TESTS


def second_only_counts(ranges, difference):
    (row,) = discordant_cells(ranges, range(difference, difference + 1))
    return row.nonzero()[0].tolist()


def exact_p(b, c):
    return min(1, 2 * stats.binom.cdf(min(b, c), b + c, 0.5))


def asymptotic_p(b, c):
    return stats.chi2.sf((b - c) ** 2 / (b + c), 1) if b + c else 1


@pytest.mark.parametrize("difference", [-590, -37, -1, 0, 2, 12, 45])
@pytest.mark.parametrize(
    "p", [Printed(Decimal("0.07")), Printed(Decimal("0.05"), "<"), Printed(Decimal("1.0"))]
)
@pytest.mark.parametrize(
    ("name", "p_value"), [("mcnemar-exact", exact_p), ("mcnemar-asymptotic", asymptotic_p)]
)
def test_every_pair_of_cells_that_gives_the_p_value_is_found(name, p_value, p, difference):
    possible = [
        c for c in range(MOST_PAIRS + 1) if c + difference >= 0 and 2 * c + difference <= MOST_PAIRS
    ]
    expected = [c for c in possible if p.low <= p_value(c + difference, c) <= p.high]
    assert second_only_counts(PAIRED_TESTS[name].ranges_for(p, 2), difference) == expected


def test_a_one_sided_p_value_may_be_of_either_direction():
    ranges = PAIRED_TESTS["mcnemar-asymptotic"].ranges_for(Printed(Decimal("0.97")), 1)
    expected = [c for c in range(295) if 0.965 <= 1 - asymptotic_p(c + 12, c) / 2 <= 0.975]
    assert expected
    assert second_only_counts(ranges, 12) == expected
