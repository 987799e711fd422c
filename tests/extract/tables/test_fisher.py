"""Fisher's test sums only the counts that matter, so it is checked far into the tails."""

from decimal import Decimal

import numpy as np
import pytest
from scipy import stats

from extract.core.printed import Printed
from extract.search.likely_slips import is_far_from_fishers
from extract.tables.cells import Groups
from extract.tables.significance.unpaired import FISHER_TAILS, fisher

P_VALUES = {"two-sided": fisher, "less": FISHER_TAILS[0], "greater": FISHER_TAILS[1]}


@pytest.mark.parametrize("alternative", P_VALUES)
@pytest.mark.parametrize(
    ("n_first", "n_second", "events"),
    [(30, 30, 20), (20_000, 20_000, 16_000), (900, 60_000, 20_000), (50_000, 4000, 3000)],
)
def test_it_agrees_with_scipy_from_the_centre_to_underflow(alternative, n_first, n_second, events):
    null = stats.hypergeom(n_first + n_second, events, n_first)
    sds_out = np.array([-60, -30, -12, -3, 0, 0.5, 2, 8, 25, 60])
    counts = np.clip(np.round(null.mean() + sds_out * null.std()), *null.support())
    cells = np.array([counts, n_first - counts, events - counts, n_second - events + counts])
    expected = [
        stats.fisher_exact(table.reshape(2, 2).astype(int), alternative=alternative).pvalue
        for table in cells.T
    ]
    p_value = P_VALUES[alternative]
    one_by_one = [p_value(Groups.one(*table)) for table in cells.T]
    assert one_by_one == pytest.approx(expected, rel=1e-7, abs=1e-290)
    assert p_value(Groups(*cells)) == pytest.approx(expected, rel=1e-7, abs=1e-290)


@pytest.mark.parametrize("n", [10, 17, 40, 150])
def test_fishers_p_is_never_passed_over_as_far_from_yatess(n):
    """A paired result's p is compared with Fisher's only if it is near Yates's."""
    rng = np.random.default_rng(n)
    for first, second in rng.integers(0, n + 1, (60, 2)):
        cells = first, n - first, second, n - second
        p = stats.fisher_exact(np.reshape(cells, (2, 2))).pvalue
        for digits in (1, 2, 4):
            printed = Printed(Decimal(f"{p:.{digits}f}"))
            assert not is_far_from_fishers(printed, Groups.one(*cells))
