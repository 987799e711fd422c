"""Continuous results: paired, independent, or two totals with an overlap."""

from __future__ import annotations

import math
from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from extract.bounds import Ranged, propagate
from extract.correlations import is_known
from extract.estimates import (
    Estimate,
    Explanation,
    Rebuilt,
    Status,
    clamped,
)
from extract.findings import NEAR, Finding, Unusable
from extract.mean_routes import MeansReport, Summary, independent_df, scaled
from extract.routes import LARGE_SAMPLE, Route, coarse, ses_from_test, settled

_UNCORRELATED = Ranged.exactly(0.0)
_ANY_CORRELATION = Ranged(0.0, -1.0, 1.0)
_NEEDS_SDS = "needs first.sd and second.sd"
_SAYS_NOTHING = "equal means, p = 1 and a lower bound on p say nothing of it"


def rebuild_means(report: MeansReport) -> Means:
    kind = CorrelatedMeans if report.samples.overlap else IndependentMeans
    try:
        return kind(report)
    except Unusable as as_printed:
        try:
            return kind(report.loosened(), is_near=True)
        except Unusable:
            raise as_printed from None


class Precision(NamedTuple):
    """What is taken of the difference's precision."""

    se: Route
    correlation: Ranged | None
    status: Status
    findings: tuple[Finding, ...] = ()


class Means(Rebuilt):
    def __init__(self, report: MeansReport, is_near: bool = False) -> None:
        self.report, self.samples, self.is_near = report, report.samples, is_near
        self.n = self.samples.n_first + self.samples.n_second - self.samples.overlap
        self._remarks = [NEAR] if is_near else []
        self.findings = self._remarks
        self._steps: list[tuple[str, str]] = []
        means = [self._mean(report.first), self._mean(report.second)]
        sds = [
            self._sd(report.first, self.samples.n_first),
            self._sd(report.second, self.samples.n_second),
        ]
        self.means = (means[0], means[1]) if means[0] and means[1] else None
        self.sds = (sds[0].number, sds[1].number) if sds[0] and sds[1] else None
        self.sds_derived = any(sd and sd.derived for sd in sds)
        self.difference = self._difference()
        self._settle_se()

    @abstractmethod
    def _settle_se(self) -> None: ...

    @abstractmethod
    def _precision(self, assumed: float | None) -> Precision: ...

    def _standardised(self) -> Ranged | None:
        """The difference over the pooled SD."""
        if not self.sds:
            return None
        return propagate(np.divide, self.difference, propagate(self.samples.pooled_sd, *self.sds))

    def _settled(self, what: str, routes: list[Route], hint: str = "") -> Route:
        self._steps += [(route.field, f"{what}: {route}") for route in routes]
        return settled(what, routes, hint)

    def _mean(self, side: Summary) -> Ranged | None:
        routes = side.mean_routes()
        return settled(f"the {side.field} mean", routes).number if routes else None

    def _sd(self, side: Summary, n: int) -> Route | None:
        routes = side.se_routes(n, Ranged.exactly(n - 1))
        routes = [route._replace(number=scaled(route.number, math.sqrt(n))) for route in routes]
        return self._settled(f"the {side.field} SD", routes) if routes else None

    def _difference(self) -> Ranged:
        routes = [route for summary in self.report.differences for route in summary.mean_routes()]
        if self.means:
            routes.append(Route("first.mean - second.mean", propagate(np.subtract, *self.means)))
        if not routes:
            message = (
                "the difference is unknown: give first.mean and second.mean, or difference.mean"
            )
            raise Unusable("missing", message)
        return self._settled("the difference", routes, " (it is first minus second)").number

    def _rank_test_routes(self) -> list[Route]:
        """A rank test says little of means, so it is the last resort and checks nothing."""
        if self.report.test.name != "wilcoxon":
            return []
        routes = ses_from_test(self.difference, self.report.test, LARGE_SAMPLE)
        if routes:
            message = (
                "the SE comes from a rank test, read as if it were a z test of the means. That is "
                "rough, and the row's ranges do not allow for it; prefer the SDs if there are any"
            )
            self._remarks.append(Finding("approximate-se", message, routes[0].field))
        return routes

    def estimates(self, assumed: float | None = None) -> list[Estimate]:
        se, correlation, status, findings = self._precision(assumed)
        method = f"means; SE from {se.field}"
        common = Estimate(
            "md",
            Status.NEAR if self.is_near and status is not Status.IMPUTED else status,
            method,
            flags=tuple(finding.code for finding in findings),
            findings=findings,
            correlation=correlation.value if correlation and self.samples.overlap else None,
        )
        md = common._replace(
            yi=self.difference,
            sei=se.number,
            findings=findings + coarse("md", self.difference, se),
            sd_difference=se.number.value * math.sqrt(self.samples.overlap)
            if self.report.paired
            else None,
        )
        estimates = [md, self._smd(common, correlation), self._rom(common, correlation)]
        if self.samples.overlap and self.sds:
            ignoring = [self.samples.se_of_difference(self.sds[0].value, self.sds[1].value, 0.0)]
            for other in (self._smd(common, _UNCORRELATED), self._rom(common, _UNCORRELATED)):
                ignoring.append(other.sei and other.sei.value)
            estimates = [
                e._replace(sei_unpaired=se) for e, se in zip(estimates, ignoring, strict=True)
            ]
        return [
            Estimate.impossible(e.measure, "no-variance") if e.sei and not e.sei.value > 0 else e
            for e in estimates
        ]

    def _smd(self, common: Estimate, correlation: Ranged | None) -> Estimate:
        standardised = self._standardised()
        if not standardised or not correlation:
            return Estimate.impossible("smd", _NEEDS_SDS)
        yi = propagate(self.samples.smd, standardised, correlation)
        sei = propagate(self.samples.se_of_smd, yi, correlation)
        return common._replace(measure="smd", yi=yi, sei=sei)

    def _rom(self, common: Estimate, correlation: Ranged | None) -> Estimate:
        if not self.means:
            return Estimate.impossible("rom", "needs first.mean and second.mean")
        if min(mean.low for mean in self.means) <= 0:
            return Estimate.impossible("rom", "needs means above zero")
        if not self.sds or not correlation:
            return Estimate.impossible("rom", _NEEDS_SDS)
        yi = propagate(lambda first, second: np.log(first / second), *self.means)
        sei = propagate(self.samples.se_of_log_ratio, *self.means, *self.sds, correlation)
        return common._replace(measure="rom", yi=yi, sei=sei)

    def explanation(self) -> Explanation:
        return Explanation(self._steps)

    def _status(self, se: Route) -> Status:
        return Status.BOUNDED if se.is_bound else Status.DERIVED if se.derived else Status.REPORTED


class CorrelatedMeans(Means):
    """Some or all people are on both sides (Hirji and Fagerland 2011)."""

    def _settle_se(self) -> None:
        report = self.report
        routes = report.se_routes(self.difference, Ranged.exactly(self.samples.n_first - 1))
        if report.correlation and self.sds:
            se = propagate(self.samples.se_of_difference, *self.sds, report.correlation.ranged)
            routes.insert(0, Route("correlation", se, self.sds_derived))
        if not self.sds:
            routes = routes or self._rank_test_routes()
        self._se = self._settled("the SE", routes) if routes else None
        self._correlation = self._implied_correlation()
        if not self.sds and (self._se is None or math.isinf(self._se.number.high)):
            raise Unusable(
                "missing",
                "nothing here gives the SE of the difference. Any one of these is enough: "
                "difference.sd, difference.se, difference.ci, t, an exact p, or first.sd with "
                f"second.sd ({_SAYS_NOTHING})",
            )
        self.pairing_open = bool(self.sds) and (self._se is None or self._se.is_bound)
        known = self._correlation
        if known and not self.pairing_open and is_known(known.low, known.high):
            self.correlation = known.value

    def _implied_correlation(self) -> Ranged | None:
        if not self.sds:
            return None
        if self._se is None:
            return _ANY_CORRELATION
        value, low, high = propagate(self.samples.correlation, *self.sds, self._se.number)
        if low > 1 or high < -1:
            raise Unusable(
                "impossible-correlation",
                f"{self._se.field} and the two SDs imply a correlation of {value:.3g}, beyond ±1. "
                "Check them against the paper: an SE is often labelled SD, and the test may not "
                "have been paired",
                self._se.field,
            )
        if printed := self.report.correlation:
            low, high = max(low, printed.low), min(high, printed.high)
        return Ranged.around(*np.clip([value, low, high], -1, 1))

    def _precision(self, assumed: float | None) -> Precision:
        se, known = self._se, self._correlation
        if not (self.pairing_open and self.sds and known):
            assert se is not None
            return Precision(se, known, self._status(se))
        # Use no correlation, or the assumed one, as far as a bound on p allows.
        used = wanted = assumed or 0.0
        if se:
            used = (
                min(wanted, known.value) if math.isinf(se.number.high) else max(wanted, known.value)
            )
        correlation = Ranged.around(used, known.low, known.high)
        value, low, high = propagate(self.samples.se_of_difference, *self.sds, correlation)
        if se:
            low, high = max(low, se.number.low), min(high, se.number.high)
        basis = "the SDs, pairing unknown" if assumed is None else "the SDs, assumed correlation"
        route = Route(
            se.field if se and used != wanted else basis,
            Ranged.around(value, low, high),
            is_bound=True,
        )
        if assumed is None:
            return Precision(route, correlation, Status.BOUNDED)
        findings = (clamped(assumed, used),) if used != wanted else ()
        return Precision(route, correlation, Status.IMPUTED, findings)

    def question(self) -> str | None:
        if self._se and not self._se.is_bound:
            return None
        return "the SD of the differences within pairs, or their correlation"


class IndependentMeans(Means):
    def _settle_se(self) -> None:
        n_first, n_second, _ = self.samples
        self._student_factor = math.sqrt(1 / n_first + 1 / n_second)
        df = independent_df(self.samples, self.report.test.name, self.sds)
        routes = self.report.se_routes(self.difference, df)
        if self.sds:
            self._se = self._se_from_sds(self.sds, routes)
            return
        routes = routes or self._rank_test_routes()
        if not routes or math.isinf((se := self._settled("the SE", routes)).number.high):
            raise Unusable(
                "missing",
                "nothing here gives the SE of the difference. Any one of these is enough: an sd, "
                "se or ci for each group, difference.se, difference.ci, t or an exact p "
                f"({_SAYS_NOTHING})",
            )
        self._se = se

    def _se_from_sds(self, sds: tuple[Ranged, Ranged], routes: list[Route]) -> Route:
        """The SE with each group's own SD. Student's test pools them, so it can only check it."""
        own = propagate(self.samples.se_of_difference, *sds, _UNCORRELATED)
        pooled = scaled(propagate(self.samples.pooled_sd, *sds), self._student_factor)
        by_sds = Route("the SDs", own, self.sds_derived)
        name = self.report.test.name
        if name in ("welch", "z") or self.samples.n_first == self.samples.n_second:
            return self._settled("the SE", [by_sds, *routes], " (an SE is often labelled SD)")
        self._steps.append((by_sds.field, f"the SE: {by_sds}"))
        for route in routes:
            self._steps.append((route.field, f"a check on the SE: {route}"))
            is_students = name == "t" and route.field in ("t", "p")
            if is_students or not route.number.meets(own):
                settled(
                    "the SE", [by_sds._replace(number=pooled), route], " (was the test Welch's?)"
                )
        return by_sds

    def _standardised(self) -> Ranged | None:
        if self.sds or self._se.is_bound:
            return super()._standardised()
        t = propagate(np.divide, self.difference, self._se.number)
        if deviate := self._se.deviate:
            # The statistic is known far better than the rounded means that its SE was got from.
            t = Ranged.around(t.value, *sorted(math.copysign(end, t.value) for end in deviate[1:]))
        factor = Ranged.exactly(self._student_factor)
        if self.report.test.name != "t":
            # An unpooled SE leaves open how the variance is split between the groups.
            sizes = self.samples[:2]
            extremes = sorted(math.sqrt((sum(sizes) - 2) / (n * (n - 1))) for n in sizes)
            factor = Ranged.around(factor.value, *extremes)
        return propagate(np.multiply, t, factor)

    def _precision(self, assumed: float | None) -> Precision:
        return Precision(self._se, _UNCORRELATED, self._status(self._se))

    def question(self) -> str | None:
        return "the SD in each group" if self._se.is_bound else None
