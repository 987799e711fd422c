"""The exact, mid-P and score intervals of two independent groups, against SciPy and R."""

from math import log

import numpy as np
import pytest
from scipy import optimize, stats

from extract.tables.cells import Groups
from extract.tables.methods import UNPAIRED_INTERVALS, scale_of
from tests.helpers import Outcome

TABLES = [(7, 13, 2, 20), (26, 24, 12, 38), (38, 4962, 2, 998), (3, 1, 1, 3)]
SMALL = "design: independent, first: 7/20, second: 2/22, effect:"


def limits(measure, method, table):
    interval = UNPAIRED_INTERVALS[measure][method]
    return tuple(map(float, interval.limits(Groups.one(*table), 0.05, scale_of(measure))))


@pytest.mark.parametrize("table", [*TABLES, (1350, 971, 1416, 905), (2990, 10, 400, 2600)])
def test_the_exact_interval_is_scipys(table):
    expected = stats.contingency.odds_ratio(np.reshape(table, (2, 2))).confidence_interval()
    assert limits("or", "exact", table) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("table", TABLES)
def test_the_mid_p_limits_leave_half_the_tables_chance_in_each_tail(table):
    a, b, c, _ = table
    lower, upper = (
        stats.nchypergeom_fisher(sum(table), a + b, a + c, odds)
        for odds in limits("or", "midp", table)
    )
    assert lower.sf(a) + lower.pmf(a) / 2 == pytest.approx(0.025)
    assert upper.cdf(a) - upper.pmf(a) / 2 == pytest.approx(0.025)


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize(
    ("measure", "name"), [("rd", "mee"), ("rr", "koopman"), ("or", "cornfield")]
)
def test_a_score_limit_is_where_the_best_fitting_risks_are_just_rejected(measure, name, table):
    a, b, c, d = table

    def chi_square(effect):
        def expected(risk):
            odds = effect * risk / (1 - risk)
            first = {"rd": risk + effect, "rr": risk * effect, "or": odds / (1 + odds)}[measure]
            return np.array([first, 1 - first, risk, 1 - risk]) * [a + b, a + b, c + d, c + d]

        bounds = {"rd": (max(0, -effect), min(1, 1 - effect)), "rr": (0, min(1, 1 / effect))}
        best = optimize.minimize_scalar(
            lambda risk: -(np.log(expected(risk)) @ table),
            bounds=bounds.get(measure, (0, 1)),
            options={"xatol": 1e-12},
        )
        return stats.chisquare(table, expected(best.x)).statistic

    for method, factor in ((name, 1), ("miettinen-nurminen", sum(table) / (sum(table) - 1))):
        lower, upper = limits(measure, method, table)
        assert lower < upper
        assert [chi_square(lower), chi_square(upper)] == pytest.approx(
            [3.841459 * factor] * 2, rel=1e-4
        )


@pytest.mark.parametrize(
    "effect",
    [
        "OR 5.17 (0.81 to 58.54)",  # R 4.2's fisher.test
        "OR 5.17 (0.81 to 58.61)",  # SciPy's odds_ratio
        "{measure: or, estimate: 5.17, ci: [0.81, 58.54], method: exact}",
        "RD 0.259 (-0.030 to 0.548)",  # R 4.2's prop.test
    ],
)
def test_what_software_prints_next_to_the_counts_fits_them(effect):
    found = Outcome(f"{SMALL} {effect}")
    assert (found["or"].yi.value, found.codes) == (pytest.approx(log(140 / 26)), set())


@pytest.mark.parametrize("method", ["koopman", "miettinen-nurminen"])
@pytest.mark.parametrize("named", ["", "score"])
def test_score_stands_for_either_form(method, named):
    lower, upper = limits("rr", method, TABLES[0])
    effect = f"{{measure: rr, ci: [{lower:.3f}, {upper:.3f}], method: '{named}'}}"
    assert Outcome(f"{SMALL} {effect}").codes == set()


def test_an_interval_that_no_method_gives_is_still_refused():
    assert "no table fits" in Outcome(f"{SMALL} OR 5.17 (0.81 to 56.54)").error
