"""Hazard ratios by Tierney's routes."""

import pytest

from tests.helpers import Outcome, assert_agrees, cases

SURVIVAL = "design: independent, type: time-to-event"


@cases("logrank")
def test_each_route_agrees(given, expected):
    result = {key: given[key] for key in ("p", "chi2", "events", "n", "o_minus_e") if key in given}
    result["variance"] = given.get("v", "")
    if "hr" in given:
        result["effect"] = {"measure": "hr", "estimate": given["hr"], "ci": given.get("ci", "")}
    if "lower_hazard" in given:
        result["higher"] = {"first": "second", "second": "first"}[given["lower_hazard"]]
    for place, events in enumerate(given.get("observed", ())):
        side = {"events": events, "expected": given.get("expected", ["", ""])[place]}
        result[("first", "second")[place]] = side
    found = Outcome({"design": "independent", "type": "time-to-event", **result})
    assert_agrees(found, expected, "hr")
    is_published = given["route"] in ("hr_ci", "hr_p")
    assert found["hr"].status == ("derived" if is_published else "approximated")
    is_coarse = given["route"] == "hr_p" and given["hr"] == round(given["hr"], 1)
    assert found.codes - {"equal-arms-assumed"} == ({"coarse-rounding"} if is_coarse else set())


@pytest.mark.parametrize(
    "printed",
    [
        "n: [114, 116], events: 156, hr: 1.56",
        "first: 90/114, second: 66 of 116, effect: HR 1.56, type: survival",
        "n: [114, 116], events: [90, 66], hr: 1.56, p: <0.05",
    ],
)
def test_the_events_may_be_given_in_all_or_by_side(printed):
    assert Outcome(f"design: parallel, {printed}").effect("hr") == pytest.approx(
        (0.444685821, 0.160134208)
    )


def test_an_interval_comes_first_and_the_rest_checks_it():
    printed = f"{SURVIVAL}, hr: 0.88 (0.67 to 1.15), n: [166, 165], p: 0.352"
    assert Outcome(f"{printed}, events: 208").effect("hr") == pytest.approx(
        (-0.127833372, 0.137818734)
    )
    assert Outcome(f"{printed}, o_minus_e: -30.0, variance: 52.0").codes == {"effect-disagrees"}


def test_an_adjusted_ratio_serves_alone_or_on_request():
    adjusted = f"{SURVIVAL}, effect: aHR 0.80 (0.60 to 1.07), n: [166, 165], events: 208"
    assert Outcome(adjusted)["hr"].adjusted
    both = f"{adjusted}, o_minus_e: -6.7, variance: 52.0"
    assert (Outcome(both).codes, Outcome(both, prefer="adjusted")["hr"].adjusted) == (
        {"adjusted-unused"},
        True,
    )


def test_a_large_ratio_from_the_log_rank_test_is_warned_of():
    found = Outcome(f"{SURVIVAL}, n: [100, 50], events: 60, chi2: 20.0, higher: second")
    assert found["hr"].flags == ("log-rank", "rough-approximation")


@pytest.mark.parametrize(
    ("printed", "words"),
    [
        ("n: [687, 345], events: 700, p: 0.007", "add higher: first or higher: second"),
        ("n: [687, 345], events: 700, p: <0.01, higher: first", "Any one of these is enough"),
        ("events: 700, p: 0.007, higher: first", "Any one of these is enough"),
        ("hr: 1.00, p: 0.98", "Any one of these is enough"),
        ("hr: 0.64 (0.45 to 0.91), higher: first", "which side has the higher hazard"),
        ("n: [100, 100], events: 700, hr: 0.8", "events: 700 events cannot be among 200"),
        (
            "n: [687, 345], events: 700, p: 0.007, chi2: 3.0, higher: first",
            "the test's statistic is",
        ),
        ("o_minus_e: 31.7", "give both"),
        ("effect: RR 0.64 (0.45 to 0.91)", "write hr if"),
    ],
)
def test_what_cannot_be_used(printed, words):
    assert words in Outcome(f"{SURVIVAL}, {printed}").error


@pytest.mark.parametrize(
    ("printed", "is_warned"),
    [
        ("p: 0.0002, higher: first", True),
        ("p: 0.0002, higher: second", False),
        ("hr: 1.90", True),
        ("effect: HR 1.90 (95% CI 1.35 to 2.68)", True),
        ("hr: 0.53", False),
    ],
)
def test_a_hazard_ratio_against_the_events_is_warned_of(printed, is_warned):
    events = "design: independent, type: time-to-event, first: 50/200, second: 90/200"
    assert ("effect-disagrees" in Outcome(f"{events}, {printed}").codes) == is_warned
