"""A published effect alone, or beside raw figures."""

import random
from math import exp, log

import pytest
from scipy.stats import norm, t

from tests.helpers import XIE, Outcome, holds

ALONE = "design: independent, effect:"


@pytest.mark.parametrize(
    "measure", ["rd", "rr", "marginal-or", "conditional-or", "irr", "hr", "md", "smd", "rom"]
)
@pytest.mark.parametrize("route", ["ci", "se", "p", "z", "bound"])
def test_each_route_holds_the_true_se(measure, route):
    rng = random.Random(measure + route)
    for _ in range(10):
        sei, level = rng.uniform(0.02, 0.1), rng.choice([90, 95, 99])
        yi = rng.choice([-1, 1]) * sei * rng.uniform(2.1, 3)
        back = (lambda x: x) if measure in ("rd", "md", "smd") else exp
        effect, beside = {"measure": measure, "estimate": f"{back(yi):.3f}"}, {}
        if route == "ci":
            effect |= {
                "ci": [f"{back(x):.3f}" for x in norm.interval(level / 100, yi, sei)],
                "level": level,
            }
        elif route == "se":
            effect["se"] = f"{sei:.3f}"
        else:
            beside = {
                "p": {"p": f"{2 * norm.sf(abs(yi) / sei):.3f}"},
                "z": {"z": f"{yi / sei:.2f}"},
                "bound": {"p": "<0.05"},
            }[route]
        found = Outcome({"design": "paired", "effect": effect, **beside})
        (estimate,) = found.estimates.values()
        assert holds(estimate.yi, yi)
        assert holds(estimate.sei, sei)
        assert estimate.status == {"se": "reported", "bound": "bounded"}.get(route, "derived")
        assert found.codes <= {"paired-smd"}


def test_a_hazard_ratio():
    found = Outcome(f"{ALONE} {{measure: hr, estimate: 0.70, ci: [0.52, 0.94]}}")
    assert found.effect("hr") == pytest.approx((log(0.7), log(0.94 / 0.52) / 2 / norm.ppf(0.975)))


def test_a_mean_differences_interval_uses_t_when_n_is_known():
    found = Outcome(
        "design: paired, type: continuous, n: 10, effect: {measure: md, estimate: 2.0, ci: [0.5, "
        "3.5]}"
    )
    assert found.effect("md") == pytest.approx((2, 1.5 / t.ppf(0.975, 9)))


def test_an_asymmetric_interval_and_a_p_that_disagrees_are_warned_of():
    assert Outcome(f"{ALONE} {{measure: rr, estimate: 2.00, ci: [1.10, 3.20]}}").codes == {
        "asymmetric-interval"
    }
    found = Outcome(f"{ALONE} {{measure: hr, estimate: 0.70, ci: [0.52, 0.94]}}, p: 0.300")
    assert found.codes == {"interval-disagrees"}
    assert found["hr"].method.endswith("effect.ci")


def test_a_signed_nnt_gives_the_risk_difference():
    found = Outcome(f"{ALONE} {{measure: nnt, estimate: -5.0, ci: [-10.0, -3.33]}}")
    assert found.effect("rd") == pytest.approx((-0.2, 0.1 / 1.96), rel=0.005)


@pytest.mark.parametrize(
    ("result", "words"),
    [
        (
            "design: paired, effect: {measure: or, estimate: 2.0, ci: [1.1, 3.7]}",
            "which odds ratio is this?",
        ),
        (f"{ALONE} {{measure: rr, estimate: 2.0}}", "add its ci or se, or an exact p"),
        (f"{ALONE} {{measure: rr, estimate: 1.00}}, p: 0.9", "say nothing of it"),
        (f"{ALONE} {{measure: rr, estimate: 2.0}}, p: NS", "say nothing of it"),
        (f"{ALONE} {{measure: nnt, estimate: 5, ci: [3, 29]}}", "which side had more events"),
        (f"{ALONE} {{measure: rd, estimate: 8.5, ci: [3.1, 13.9]}}", "is it 8.5%?"),
        (f"{ALONE} {{measure: rd, estimate: 0.3%, ci: [-0.2, 0.8]}}", "all need %"),
        (f"{ALONE} {{measure: rr, estimate: -0.3, se: 0.1}}", "not its logarithm"),
        (f"{ALONE} {{measure: rr, estimate: 2.0, ci: [3.7, 1.1]}}", "lower limit first"),
        (f"{ALONE} {{measure: rr, estimate: 0.2, ci: [1.1, 3.7]}}", "lies outside it"),
        (
            f"{ALONE} {{measure: or, estimate: 2.00, ci: [1.08, 3.70], se: 0.63}}",
            "that of its logarithm",
        ),
        (
            f"{ALONE} [{{measure: rr, estimate: 2, se: 1}}, {{measure: rr, estimate: 3, se: 1}}]",
            "two effects",
        ),
        (f"{ALONE} {{measure: rr, ci: [1.1, 3.7], method: tango}}", "write wald, koopman,"),
    ],
)
def test_what_cannot_be_used(result, words):
    assert words in Outcome(result).error


def test_beside_raw_figures_an_effect_checks_them_or_adds_a_measure():
    rates = (
        "design: independent, type: rate, first: {events: 18, time: 250}, second: {events: 8, "
        "time: 236}"
    )
    assert not Outcome(f"{rates}, effect: {{measure: irr, estimate: 2.12}}").codes
    assert Outcome(f"{rates}, effect: {{measure: irr, estimate: 0.47}}").codes == {
        "effect-disagrees"
    }
    both = Outcome(
        "design: independent, first: 26/50, second: 12/50, effect: {measure: hr, estimate: 2.5, "
        "se: 0.3}"
    )
    assert list(both.estimates) == ["rd", "rr", "or", "hr"]


def test_the_named_test_decides_how_p_is_read():
    means = (
        "design: independent, type: continuous, n: [5, 50], effect: {measure: md, estimate: 1.500}"
    )
    assert holds(Outcome(f"{means}, p: 0.020, test: welch")["md"].sei, 1.5 / t.ppf(0.99, 4.1))
    assert "add n" in Outcome(f"{means.replace('n: [5, 50], ', '')}, p: 0.020, test: t").error
    ratio = "effect: {measure: rr, estimate: 1.40}, p: 0.025"
    assert "ignores the pairing" in Outcome(f"design: paired, {ratio}, test: chi-square").error
    assert Outcome(f"design: independent, {ratio}, test: fisher").codes == {"approximate-se"}


def test_an_smd_with_t_allows_for_the_error_of_its_sd():
    found = Outcome(
        "design: independent, type: continuous, n: [10, 10], effect: {measure: smd, estimate: "
        "1.50}, t: 3.50"
    )
    assert found["smd"].sei.value == pytest.approx(((1.5 / 3.5) ** 2 + 1.5**2 / 40) ** 0.5)


def test_a_whole_nnt_may_have_been_rounded_up():
    assert holds(Outcome(f"{ALONE} {{measure: nnt, estimate: +4}}, p: 0.001")["rd"].yi, 0.32)


@pytest.mark.parametrize(
    "effect",
    ["marginal-or, estimate: 0.50, ci: [0.40, 0.625]", "nnt, estimate: -10, ci: [-20, -7]"],
)
def test_an_effect_under_another_name_does_not_displace_the_counts(effect):
    counts = (
        "design: overlapping, paired: {n: 220, first: 88, second: 62, discordant: 70}, unpaired: "
        "{first: 17/44, second: 12/41}"
    )
    found = Outcome(f"{counts}, effect: {{measure: {effect}}}")
    assert found.codes - {"mixed-odds-ratios"} == {"effect-disagrees"}
    for measure, estimate in Outcome(counts).estimates.items():
        assert (found[measure].yi, found[measure].sei) == (estimate.yi, estimate.sei)


@pytest.mark.parametrize(
    ("result", "words"),
    [
        (
            "first: 26/50, second: 12/50, effect: [{measure: hr, estimate: 2, se: 1}, {measure: "
            "hr, estimate: 3, se: 1}]",
            "two effects",
        ),
        ("effect: {measure: rd, estimate: 0.8, se: 2.5}", "percentage points"),
        ("effect: {measure: rd, estimate: 0.8, ci: [0.2, 1.4]}", "percentage points"),
        ("n: [50, 50], first: 26/50, second: NR", "add second"),
    ],
)
def test_nothing_is_guessed(result, words):
    assert words in Outcome(f"design: independent, {result}").error


def test_an_effect_serves_where_the_means_give_no_se():
    means = "design: paired, type: continuous, n: 20, first: {mean: 6.0}, second: {mean: 5.0}"
    found = Outcome(f"{means}, effect: {{measure: rom, estimate: 1.20, se: 0.05}}")
    assert found.effect("rom") == pytest.approx((log(1.2), 0.05))


@pytest.mark.parametrize("effect", ["smd -0.60 (-1.12 to -0.08)", "rom 0.86 (0.75 to 0.98)"])
@pytest.mark.parametrize(
    "raw",
    [
        "design: independent, n: [30, 30], first: {mean: 14.0}, second: {mean: 12.0}",
        "design: independent, n: [30, 30], difference: {mean: 2.0}",
        "design: paired, n: 30, difference: {mean: 2.0, sd: 4.0}",
    ],
)
def test_an_effect_whose_sign_contradicts_the_means_is_refused(raw, effect):
    assert "higher on the second side" in Outcome(f"{raw}, effect: {effect}").error


def test_a_hazard_ratio_against_the_counts_is_only_warned_of():
    found = Outcome("design: independent, first: 30/99, second: 12/99, effect: HR 0.40 (0.20-0.80)")
    assert (found.codes, found["hr"].flags) == ({"effect-disagrees"}, ("effect-disagrees",))


@pytest.mark.parametrize("test", ["", ", test: cox", ", test: log-rank"])
def test_the_p_beside_a_hazard_ratio_is_its_own(test):
    counts = "design: independent, first: 11/84, second: 1/161"
    found = Outcome(f"{counts}, effect: HR 19.6 (2.31 to 167), p: 0.006{test}")
    assert found.effect("hr") == pytest.approx((2.976, 1.092), abs=0.001)
    assert (found["rr"].status, found.codes) == ("reported", set())


def test_a_p_beside_a_hazard_ratio_may_still_be_the_tables():
    found = Outcome(f"{XIE}, p: 0.023, effect: HR 1.90 (1.40 to 2.58)")
    assert (found["rr"].tables, found.codes) == (2, set())


@pytest.mark.parametrize("test", ["", ", test: mcnemar"])
def test_mcnemars_p_need_not_be_that_of_a_wald_interval(test):
    # Of the table 1, 1, 7, 12: Wald's interval, and the exact test.
    effect = "design: paired, effect: {measure: rd, estimate: -0.286, ci: [-0.520, -0.052]}"
    assert Outcome(f"{effect}, p: 0.070{test}").codes == set()
    assert Outcome(f"{effect}, p: 0.70{test}").codes == {"interval-disagrees"}


@pytest.mark.parametrize("effect", ["OR 0.85 (0.20 to 1.50)", "HR 0.35 (0.00 to 0.70), p: 0.05"])
def test_a_ratio_that_looks_like_a_log_is_warned_of(effect):
    assert "looks-like-a-log" in Outcome(f"design: independent, effect: {effect}").codes


@pytest.mark.parametrize("measure", ["or", "rr", "hr", "irr", "rom"])
def test_a_log_is_read_as_one(measure):
    found = Outcome(f"{ALONE} {{measure: log-{measure}, estimate: -0.35, ci: [-0.70, 0.00]}}")
    assert found.effect(measure) == pytest.approx((-0.35, 0.35 / 1.959964))
    assert found[measure].yi[1:] == pytest.approx((-0.355, -0.345))


def test_a_log_narrows_the_tables_as_its_ratio_would():
    found = Outcome(f"{XIE}, effect: {{measure: log-rr, estimate: 0.336, se: 0.149}}")
    assert found.tables == {(22, 20, 8, 10)}


@pytest.mark.parametrize("design", ["paired", "independent"])
def test_measures_of_rates_never_pool_with_risks(design):
    rate = f"design: {design}, type: rate, effect:"
    found = Outcome(f"{rate} RR 0.70 (0.52 to 0.94)")
    assert (list(found.estimates), found.codes) == (["irr"], {"rate-measure"})
    assert "not a difference of risks" in Outcome(f"{rate} RD 0.04 (0.01 to 0.07)").error


def test_a_rate_difference_beside_the_rates_is_left_out():
    rates = "first: {events: 18, time: 250}, second: {events: 8, time: 236}"
    found = Outcome(f"design: independent, {rates}, effect: RD 0.04 (0.00 to 0.08)")
    assert (list(found.estimates), found.codes) == (["irr"], {"rate-measure"})


def test_a_ratio_whose_rounding_spans_an_se_is_warned_of_if_the_se_comes_from_its_p():
    # 0.8 is a log ratio anywhere in a range of 0.125, and p = 0.005 gives an SE of 0.079.
    ratio = "design: independent, effect: {measure: rr, estimate: %s}, p: 0.005"
    assert "coarse-rounding" in Outcome(ratio % "0.8").codes
    assert "coarse-rounding" not in Outcome(ratio % "0.80").codes
