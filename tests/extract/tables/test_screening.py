"""The quick bounds on slow p-values must hold the precise values, or true tables would be lost."""

import numpy as np
import pytest
from scipy.stats import binom

from extract.core.bounds import Bounds, within
from extract.core.distributions import around_binomial_tail, fair_coin_by_normal
from extract.search.spaces import PairedSpace
from extract.tables.cells import Pairs
from extract.tables.methods import PAIRED_INTERVALS, PAIRED_TESTS, scale_of
from extract.tables.screening import p_within
from tests import oracle


def assert_holds(bounds, values):
    assert not np.any(
        (values < bounds.low * (1 - 1e-9)) | (values > bounds.high * (1 + 1e-9) + 1e-300)
    )


def discordant_cells(n, most):
    """Every pair of discordant cells up to `most`, in tables of `n` pairs."""
    b, c = np.indices((most + 1, most + 1), dtype=float).reshape(2, -1)
    return Pairs(0 * b, b, c, n - b - c)


@pytest.mark.parametrize("trials", [1, 2, 7, 60, 601, 50_000, 10**8])
@pytest.mark.parametrize("chance", [1e-6, 0.03, 0.5, 0.51, 0.9])
def test_the_normal_bounds_hold_scipys_binomial_tails(trials, chance):
    near_mean = trials * chance + np.linspace(-9, 9, 400) * np.sqrt(trials * chance)
    successes = np.unique(np.clip(np.round([0, 1, *near_mean, trials - 1, trials]), 0, trials))
    bounds = around_binomial_tail(2 * successes - trials, float(trials), chance)
    for beyond in (0, 1):
        assert_holds(bounds, binom.sf(successes + beyond - 1, trials, chance))


def test_the_normal_bounds_are_tight_enough_to_be_of_use():
    bounds = around_binomial_tail(np.array([600.0]), 100_000.0, 0.5)
    assert bounds.high / bounds.low < 1.05


def test_the_normal_bounds_of_a_box_hold_the_tail_of_each_table_in_it():
    rng = np.random.default_rng(2013)
    for _ in range(200):
        chance, trials = rng.uniform(0.05, 0.95), rng.integers(5, 3000) + np.arange(6.0)[:, None]
        successes = np.clip(rng.binomial(int(trials[0, 0]), chance) + np.arange(-3, 3), 0, trials)
        lead = 2 * successes - trials
        box = Bounds(lead.min(), lead.max()), Bounds(trials.min(), trials.max())
        assert_holds(around_binomial_tail(*box, chance), binom.sf(successes - 1, trials, chance))


@pytest.mark.parametrize("name", ["mcnemar-exact", "mcnemar-midp"])
def test_mcnemars_bounds_hold_each_p_value(name):
    tables, test = discordant_cells(2000, 30), PAIRED_TESTS[name]
    tables = Pairs.joined([tables, Pairs(*(cell + 400 for cell in tables.cells))])
    for p_value in (test.p, *test.tails):
        for screen in (p_value, p_value.precise):
            assert_holds(screen.rough(tables).least, p_value(tables))


@pytest.mark.parametrize("name", ["mcnemar-exact", "mcnemar-midp"])
def test_screening_keeps_the_same_boxes(name):
    rng, space = np.random.default_rng(1947), PairedSpace(50_000, {"n": (50_000, 50_000)})
    corner = rng.integers([[-200], [0], [20_000]], [[200], [4000], [20_001]], (3, 3000))
    _, boxes = space.enclose(np.array([corner, corner + rng.integers(0, 30, (3, 3000))], float))
    for p_value in (PAIRED_TESTS[name].p, *PAIRED_TESTS[name].tails):
        for low, high in ((0, 0.001), (0.0445, 0.0455), (0.05, 1), (0.955, 0.965)):
            expected = within(p_value(boxes), low, high)
            assert (p_within(p_value, boxes, low=low, high=high) == expected).all()


@pytest.mark.parametrize("gamma", [0, 0.0001])
def test_the_unconditional_bounds_hold_the_brute_forces_p_values(gamma):
    tables = discordant_cells(18, 9)
    test = PAIRED_TESTS["mcnemar-unconditional" + "-berger-boos" * bool(gamma)]
    cells = zip(np.intp(tables.first_only), np.intp(tables.second_only), strict=True)
    expected = [oracle.unconditional_p(b, c, 18, gamma) if b != c else 1 for b, c in cells]
    assert_holds(test.p.rough(tables).least, np.array(expected))


@pytest.mark.parametrize("name", ["mcnemar-unconditional", "mcnemar-unconditional-berger-boos"])
def test_screening_changes_no_answer(name):
    tables, test = discordant_cells(300, 24), PAIRED_TESTS[name]
    for p_value in (test.p, *test.tails):
        precise = p_value(tables)
        for low, high in ((0, 0.001), (0.0445, 0.0455), (0.05, 1), (0.305, 0.315)):
            expected = (precise >= low) & (precise <= high)
            assert (p_within(p_value, tables, low=low, high=high) == expected).all()


@pytest.mark.parametrize("trials", [1, 2, 3, 10, 101, 5000])
def test_no_binomial_count_is_likelier_than_blakers_screen_assumes(trials):
    chance = np.linspace(0.0005, 0.9995, 1000)
    likeliest = binom.pmf(np.floor((trials + 1) * chance), trials, chance)
    assert (likeliest <= 1 / (2 * np.sqrt(trials * chance * (1 - chance)))).all()


@pytest.mark.parametrize(
    ("measure", "method", "tables", "ranges"),
    [
        ("conditional-or", "blaker", discordant_cells(80, 25), [(0, 0.05), (0.45, 0.55), (2, 2.5)]),
        (
            "conditional-or",
            "blaker",
            Pairs(*(cell + 9000 for cell in discordant_cells(80, 25).cells)),
            [(0.9705, 0.9715), (0.9695, 0.9705)],
        ),
        ("rd", "sidik", discordant_cells(12, 4), [(-0.35, -0.25), (-0.55, -0.45)]),
        ("rd", "sidik-berger-boos", discordant_cells(12, 4), [(-0.35, -0.25)]),
    ],
)
def test_a_limit_is_found_in_a_range_just_when_solving_puts_it_there(
    measure, method, tables, ranges
):
    interval, scale = PAIRED_INTERVALS[measure][method], scale_of(measure)
    with np.errstate(all="ignore"):
        limits = interval.limit.lower(tables, 0.05, scale)
        for low, high in ranges:
            expected = (limits >= low) & (limits <= high)
            assert expected.any()
            assert (interval.lower_within(tables, 0.05, scale, low, high) == expected).all()


def test_the_normal_approximation_to_a_fair_coin_is_as_close_as_mcnemars_screen_assumes():
    for tosses in (*range(1, 700), 5001, 100_000, 10**7, 10**8):
        heads = np.unique(np.round(tosses / 2 - np.linspace(0, 6, 300) * np.sqrt(tosses)).clip(-1))
        error = fair_coin_by_normal(heads, tosses) - binom.cdf(heads, tosses, 0.5)
        assert abs(error).max() <= 0.034 / tosses
