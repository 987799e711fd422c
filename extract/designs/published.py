"""A published effect, with an interval, a standard error or a p-value."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from extract.bounds import Ranged, propagate
from extract.estimates import Estimate, Explanation, Rebuilt, Status
from extract.findings import Finding, Unusable
from extract.measures import MEASURES, PRINTED_AS
from extract.printed import Printed, PrintedEffect, PrintedTest
from extract.routes import (
    LARGE_SAMPLE,
    Route,
    coarse,
    or_large_sample,
    se_from_interval,
    ses_from_test,
    settled,
)


class Published(Rebuilt):
    def __init__(
        self,
        effects: Sequence[PrintedEffect],
        test: PrintedTest,
        *,
        paired: bool,
        n: int | None = None,
        df: Ranged = LARGE_SAMPLE,
    ) -> None:
        self.n = n
        self._steps: list[tuple[str, str]] = []
        self._estimates = []
        for effect in effects:
            estimate, routes = from_published(effect, test, paired=paired, df=df)
            self._estimates.append(estimate)
            self._steps += [(route.field, f"SE of {estimate.measure} {route}") for route in routes]
        measures = [estimate.measure for estimate in self._estimates]
        for effect, measure in zip(effects, measures, strict=True):
            if measures.count(measure) > 1:
                message = f"two effects both give {measure}; keep the one that the review is to use"
                raise Unusable("duplicate-effect", message, effect.field)

    def estimates(self, assumed: float | None = None) -> list[Estimate]:
        return self._estimates

    def explanation(self) -> Explanation:
        return Explanation(self._steps)

    def question(self) -> str | None:
        bounded = any(estimate.status is Status.BOUNDED for estimate in self._estimates)
        return "the effect's standard error or confidence interval" if bounded else None


def from_published(
    effect: PrintedEffect, test: PrintedTest, *, paired: bool, df: Ranged = LARGE_SAMPLE
) -> tuple[Estimate, list[Route]]:
    """The estimate, and the routes to its SE. `df` applies to a mean difference only."""
    _refuse_ambiguous(effect, paired)
    measure = PRINTED_AS[effect.measure]
    df = or_large_sample(df) if measure == "md" else LARGE_SAMPLE
    routes = [Route(f"{effect.field}.se", effect.se.ranged)] if effect.se else []
    centre, findings = None, []
    if limits := _limits(effect):
        routes.append(se_from_interval(f"{effect.field}.ci", *limits, effect.level, df))
        centre = propagate(lambda lower, upper: (lower + upper) / 2, *limits)
    yi = on_analysis_scale(effect, effect.estimate) if effect.estimate else centre
    if yi is None or not math.isfinite(yi.width):
        message = f"{effect.measure} needs an estimate that is not infinite, nor 0 if it is a ratio"
        raise Unusable("missing", message, effect.field)
    if centre and not yi.meets(centre):
        findings.append(_asymmetric(effect))
    by_test = ses_from_test(yi, test, LARGE_SAMPLE if test.name in ("z", "wald") else df)
    if routes:
        hint = " (the se of a ratio is that of its logarithm)" if MEASURES[measure].is_ratio else ""
        direct = settled("the SE", routes, hint)
        findings += [_disagrees(direct, r) for r in by_test if not r.number.meets(direct.number)]
        by_test = [route for route in by_test if route.number.meets(direct.number)]
    routes += by_test
    se = settled("the SE", routes) if routes else None
    if se is None or math.isinf(se.number.high):
        raise Unusable(
            "missing",
            f"nothing here gives the SE of {effect.measure}: add its ci or se, or an exact p "
            "(p = 1, a lower bound on p and an estimate of no effect say nothing of it)",
            effect.field,
        )
    if paired and measure == "smd":
        findings.append(_paired_smd(effect))
    status = Status.BOUNDED if se.is_bound else Status.DERIVED if se.derived else Status.REPORTED
    method = f"published effect; SE from {se.field}"
    findings += coarse(measure, yi, se)
    return Estimate(measure, status, method, yi, se.number, findings=tuple(findings)), routes


def on_analysis_scale(effect: PrintedEffect, printed: Printed) -> Ranged:
    if effect.measure == "nnt":
        return propagate(lambda nnt: 1 / nnt, printed.ranged)
    is_ratio = MEASURES[PRINTED_AS[effect.measure]].is_ratio
    return propagate(np.log, printed.ranged) if is_ratio else printed.ranged


def _limits(effect: PrintedEffect) -> tuple[Ranged, Ranged] | None:
    if effect.ci is None:
        return None
    lower, upper = (on_analysis_scale(effect, limit) for limit in effect.ci)
    return (lower, upper) if 0 < abs(upper.value - lower.value) < math.inf else None


def _refuse_ambiguous(effect: PrintedEffect, paired: bool) -> None:
    if paired and effect.measure == "or":
        raise Unusable(
            "which-odds-ratio",
            "which odds ratio is this? Write measure: conditional-or if it is first_only / "
            "second_only or comes from conditional logistic regression, or measure: marginal-or if "
            "it compares the two sides' odds. They differ, and are never pooled",
            f"{effect.field}.measure",
        )
    numbers = [number for number in (effect.estimate, *(effect.ci or ())) if number]
    if effect.measure == "nnt" and (effect.se or not all(n.text[:1] in "+-" for n in numbers)):
        raise Unusable(
            "missing",
            "an NNT alone does not say which side had more events. Put + before the estimate and "
            "each limit that means more on the first side and - before the others, and give no se; "
            "or add first and second",
            effect.field,
        )


def _asymmetric(effect: PrintedEffect) -> Finding:
    return Finding(
        "asymmetric-interval",
        f"the interval of {effect.measure} is not symmetric about its estimate on the analysis "
        "scale, even allowing for rounding, so the SE from its width is approximate; check for a "
        "typing slip, or give the counts",
        f"{effect.field}.ci",
    )


def _disagrees(direct: Route, by_test: Route) -> Finding:
    return Finding(
        "interval-disagrees",
        f"the SE is {direct} by {direct.field}, which is used, but {by_test} by {by_test.field}; "
        "check both against the paper",
        by_test.field,
    )


def _paired_smd(effect: PrintedEffect) -> Finding:
    return Finding(
        "paired-smd",
        "a published paired smd pools with others only if it divides by the SD between people, "
        "not by the SD of the differences; check which, or give each side's mean and sd",
        effect.field,
    )


class WithPublished(Rebuilt):
    """Raw figures beside published effects, which check them or give a measure that they cannot."""

    def __init__(self, raw: Rebuilt, effects: Sequence[PrintedEffect], *, paired: bool) -> None:
        self._raw, self.n = raw, raw.n
        self.pairing_open, self.correlation = raw.pairing_open, raw.correlation
        self._extra: dict[str, Estimate] = {}
        own = {estimate.measure: estimate for estimate in raw.estimates() if estimate.yi}
        findings = list(raw.findings)
        for effect in effects:
            if effect.measure in own:
                findings += _check(effect, own[effect.measure])
            else:
                estimate, _ = from_published(effect, PrintedTest(), paired=paired)
                self._extra[estimate.measure] = estimate
        self.findings = findings

    def estimates(self, assumed: float | None = None) -> list[Estimate]:
        return list(({e.measure: e for e in self._raw.estimates(assumed)} | self._extra).values())

    def explanation(self) -> Explanation:
        return self._raw.explanation()

    def question(self) -> str | None:
        return self._raw.question()


def _check(effect: PrintedEffect, own: Estimate) -> list[Finding]:
    """A warning, not an error: papers define these measures and their intervals in several ways."""
    assert own.yi is not None
    assert own.sei is not None
    printed = [("se", effect.se.ranged, own.sei)] if effect.se else []
    if effect.estimate:
        printed.append(("estimate", on_analysis_scale(effect, effect.estimate), own.yi))
    if limits := _limits(effect):
        se = se_from_interval("ci", *limits, effect.level, LARGE_SAMPLE)
        printed.append(("ci", se.number, own.sei))
    return [
        Finding(
            "effect-disagrees",
            f"the {part} of the printed {effect.measure} is not what the raw figures give, and "
            "those are used; check both, and the direction. To use an adjusted effect, give it "
            "alone",
            f"{effect.field}.{part}",
        )
        for part, theirs, ours in printed
        if not theirs.meets(ours)
    ]
