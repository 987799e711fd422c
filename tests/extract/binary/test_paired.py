"""Paired binary results: zeros, tables in doubt, and printed tests and effects."""

from math import log, sqrt

import pytest
from scipy import stats

from tests import oracle
from tests.helpers import XIE, Outcome


def cells(*table):
    return (
        "design: paired, table: {{both: {}, first_only: {}, second_only: {}, neither: {}}}".format(
            *table
        )
    )


def test_half_is_added_only_where_a_measure_needs_it():
    assert Outcome(cells(0, 12, 2, 5)).effect("conditional-or")[0] == pytest.approx(log(6))
    found = Outcome(cells(24, 0, 9, 0))
    assert [m for m, e in found.estimates.items() if "zero-corrected" in e.flags] == [
        "or",
        "conditional-or",
    ]
    assert found.effect("conditional-or") == pytest.approx(
        (log(0.5 / 9.5), sqrt(1 / 0.5 + 1 / 9.5))
    )


def test_no_events_is_not_estimable():
    for found in (
        Outcome(cells(0, 0, 0, 20)),
        Outcome("design: independent, first: 0/20, second: 0/20"),
    ):
        assert (found["rr"].status, found["rr"].yi, found["rr"].flags) == (
            "not-estimable",
            None,
            ("no-events",),
        )
        assert found["rd"].flags == ("zero-corrected",)


def test_each_measure_is_reported_if_all_that_it_needs_is():
    found = Outcome("design: paired, n: 60, table: {first_only: 20, second_only: 8}")
    assert [e.status for e in found.estimates.values()] == [
        "reported",
        "bounded",
        "bounded",
        "reported",
    ]
    alone = Outcome("design: paired, table: {first_only: 25, second_only: 2}, p: <0.001")
    assert alone.effect("conditional-or") == pytest.approx((log(12.5), sqrt(1 / 25 + 1 / 2)))
    assert alone["rr"].flags == ("needs n",)


@pytest.mark.parametrize("margins", ["first: 42/60, second: 30", "first: 42 (70.0%), second: 50%"])
def test_n_may_be_implied(margins):
    assert Outcome(f"design: paired, {margins}, discordant: 28").tables == {(22, 20, 8, 10)}


def test_an_estimate_in_doubt_gets_a_wider_variance():
    found = Outcome("design: paired, n: 20000, first: 31%, second: 29%, discordant: 3000")
    rd = found["rd"]
    assert rd.table == (4500, 1700, 1300, 12500)
    assert rd.yi == pytest.approx((0.02, 0.01, 0.03))
    assert rd.sei.value**2 == pytest.approx(oracle.effect("rd", *rd.table)[1] ** 2 + 0.02**2 / 12)
    assert rd.sei.high == rd.sei.value
    assert "undetermined" in found.codes


def test_a_conditional_odds_ratio_in_doubt_comes_from_a_less_discordant_table():
    found = Outcome("design: paired, n: 200, first: 100, second: 80")
    assert found["or"].table == (40, 60, 40, 60)
    assert (found["conditional-or"].table, found["conditional-or"].flags) == (
        (53, 47, 27, 73),
        ("undetermined",),
    )
    yis, seis = zip(
        *(oracle.effect("conditional-or", a, 100 - a, 80 - a, 20 + a) for a in range(81)),
        strict=True,
    )
    assert found["conditional-or"].sei.value ** 2 == pytest.approx(
        max(seis) ** 2 + (max(yis) - min(yis)) ** 2 / 12
    )


@pytest.mark.parametrize("p", ["1", "0.752"])
def test_equal_discordant_cells_take_rs_or_statsmodels_corrected_p(p):
    assert (5, 5, 5, 5) in Outcome(
        f"design: paired, n: 20, first: 10, second: 10, p: {p}, test: mcnemar-corrected"
    ).tables


def test_an_nnt_through_infinity_and_an_infinite_limit():
    through = (
        "n: 43, first: 20, second: 19, effect: {measure: nnt, ci: [-8.83, 6.26], method: wald}"
    )
    assert Outcome(f"design: paired, {through}").tables == {(15, 5, 4, 19)}
    infinite = "n: 6, first: 5, effect: {measure: conditional-or, ci: [0.413, inf]}, second: 2"
    assert Outcome(f"design: paired, {infinite}").tables == {(2, 3, 0, 1)}


def test_a_test_too_slow_for_its_size_is_said_to_be_unused():
    found = Outcome(
        "design: paired, n: 3000, first: 900, second: 840, p: 0.03, test: mcnemar-unconditional"
    )
    assert "evidence-unused" in found.codes
    assert found["rd"].tables == 841


def test_an_unpaired_test_checks_the_margins_only():
    assert Outcome(f"{XIE}, p: 0.025, test: chi-square").tables == Outcome(XIE).tables
    assert "not 0.010" in Outcome(f"{XIE}, p: 0.010, test: fisher").error


def test_a_p_that_an_unpaired_test_gives_is_warned_of():
    p = stats.fisher_exact([[42, 18], [30, 30]]).pvalue
    assert "pairing-maybe-ignored" in Outcome(f"{XIE}, p: {p:.2f}").codes
    assert not Outcome(f"{XIE}, p: 0.023").codes


@pytest.mark.parametrize("alternative", ["less", "greater"])
def test_so_is_a_one_sided_p_of_fishers_in_either_direction(alternative):
    p = stats.fisher_exact([[11, 9], [5, 15]], alternative=alternative).pvalue
    outcome = Outcome(f"design: paired, n: 20, first: 11, second: 5, p: {p:.3f}, sides: 1")
    assert "pairing-maybe-ignored" in outcome.codes


def test_so_is_a_p_that_only_fishers_test_gives():
    """Here Yates's p rounds to 0.03 and Pearson's to 0.01."""
    p = stats.fisher_exact([[94, 6], [83, 17]]).pvalue
    outcome = Outcome(f"design: paired, n: 100, first: 94, second: 83, p: {p:.2f}")
    assert "pairing-maybe-ignored" in outcome.codes
