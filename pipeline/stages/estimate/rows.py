"""Turn each reconstruction into a row for each measure."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from extract.core.bounds import Ranged
from extract.core.contrasts import ArmContrasts, Contrast
from extract.core.estimates import Estimate
from extract.core.findings import Finding, listing
from extract.core.measures import MEASURES
from pipeline.problems import Problem
from pipeline.stages.estimate.correlations import AssumedCorrelations
from pipeline.stages.estimate.finishing import finished_estimates
from pipeline.stages.estimate.scales import mixed_scales
from pipeline.stages.reconstruct.results import ReconstructedResult, problem_from
from pipeline.stages.validate.result import Result
from schemas.settings import Settings

_ORDER = {measure: place for place, measure in enumerate(MEASURES)}


class Row(NamedTuple):
    """An estimate (yi and sei for one measure) with the result that it comes from."""

    result: Result
    estimate: Estimate
    n: int | None
    subgroup: str
    design: str
    subgroups: tuple[Result, ...] = ()
    """For a row that combines a study's subgroups, all of them."""

    @property
    def yi(self) -> Ranged:
        """The effect. Use this only on a row of a dataset, because other rows may have none."""
        assert self.estimate.yi is not None
        return self.estimate.yi

    @property
    def sei(self) -> Ranged:
        assert self.estimate.sei is not None
        return self.estimate.sei

    @property
    def arms(self) -> ArmContrasts:
        """The contrasts of a dataset's row. A trial of two arms has just the one."""
        labels = self.result.groups or ("first", "second")
        return self.estimate.arms or ArmContrasts(
            (Contrast(*labels, self.yi.value, self.sei.value),), ()
        )

    @property
    def order(self) -> tuple[str, str, str, str, str, int]:
        """Sorts rows by study, comparison, outcome, timepoint, subgroup and measure."""
        heading = self.result.heading
        study = self.result.study.study
        return (
            study.casefold(),
            *heading.pooled_under,
            self.subgroup,
            _ORDER[self.estimate.measure],
        )


def estimate(
    found: Sequence[ReconstructedResult], settings: Settings
) -> tuple[list[Row], list[Problem]]:
    """Compute each result's rows, assuming or borrowing a correlation if the settings ask."""
    problems: list[Problem] = []
    estimated: dict[Result, list[Estimate]] = {}
    correlations = AssumedCorrelations(found, settings)
    for result, reconstruction in found:
        assumed, findings = correlations.for_result(result, reconstruction)
        try:
            every = finished_estimates(result.heading, reconstruction, settings, assumed)
        except Exception as fault:
            problems.append(problem_from(fault, result))
            continue
        estimated[result] = estimates = [e for e in every if e.measure in settings.measures]
        if not any(e.yi for e in estimates):
            findings.append(_in_no_dataset(result, every))
        # A result that was made from subgroups would only repeat what has been said of them.
        if not result.stands_for:
            problems += (result.problem(f, e.measure) for e in estimates for f in e.findings)
            problems += map(result.problem, findings)
    for result, finding in list(mixed_scales(list(estimated.items()), settings)):
        problems.append(result.problem(finding))
        estimated.pop(result, None)
    rows = [
        Row(result, estimate, reconstruction.n, result.heading.subgroup, result.heading.design)
        for result, reconstruction in found
        for estimate in estimated.get(result, ())
    ]
    return sorted(rows, key=lambda row: row.order), problems


def _in_no_dataset(result: Result, estimates: list[Estimate]) -> Finding:
    gives = [e.measure for e in estimates if e.yi]
    reasons = "; ".join(dict.fromkeys(flag for e in estimates for flag in e.flags))
    why = (
        f"it gives only {listing(gives)}; see measures in review.yaml"
        if gives
        else "it gives no measure" + f" ({reasons})" * bool(reasons)
    )
    return Finding("no-measure", f"{result.label} is in no dataset: {why}")
