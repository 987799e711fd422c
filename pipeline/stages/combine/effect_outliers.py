"""Warn of an effect that lies far from the others of its dataset."""

from __future__ import annotations

import statistics
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from extract.core.findings import Finding
from extract.core.measures import MEASURES, back_transformed
from pipeline.problems import Problem
from pipeline.stages.combine.datasets import Dataset
from pipeline.stages.combine.typical import FEWEST_STUDIES, Values
from pipeline.stages.estimate.rows import Row
from pipeline.stages.validate.result import Result
from pipeline.wording import estimate_text

_STEADIEST_FIRST = ("or", "rr", "hr", "irr", "smd", "md", "rom", "conditional-or", "peto-or", "rd")
"""A study is judged on the first of these that it can be. The later ones vary more between sound
studies, as a risk difference does with the baseline risk."""

_FAR, _FAR_IF_A_SWAP_FITS, _FITS = 4, 3, 2
"""Distances from the median effect, in standard deviations."""

_MEDIAN_DEVIATION = 0.6745
"""The median distance of a standard normal value from zero."""

_LEAST_HETEROGENEITY = 0.25
"""True effects are taken to vary by at least this share of the median effect."""


def effect_outliers(
    datasets: Sequence[Dataset], explained: Iterable[Result], confidence: float
) -> Iterator[Problem]:
    """Warn at most once for a study's outcome, and not of results whose fault is `explained`."""
    judged = {(result.heading.pooled_under, result.study.study) for result in explained}
    for dataset in sorted(datasets, key=lambda dataset: _STEADIEST_FIRST.index(dataset.measure)):
        keys = [(dataset.pooled_under, row.result.study.study) for row in dataset.rows]
        if len(keys) < FEWEST_STUDIES or judged.issuperset(keys):
            continue
        yi, sei = np.array([(row.yi.value, row.sei.value) for row in dataset.rows]).T
        median, sd = _median_and_sds(yi, sei)
        swap_fits = abs(-yi - median) < _FITS * sd
        is_far = abs(yi - median) > np.where(swap_fits, _FAR_IF_A_SWAP_FITS, _FAR) * sd
        for place in np.flatnonzero(is_far):
            if keys[place] not in judged:
                row = dataset.rows[place]
                yield _warning(row, len(keys), median, swap_fits[place], confidence)
        judged.update(keys)


def _median_and_sds(yi: Values, sei: Values) -> tuple[float, Values]:
    """Return the median effect, and the SD that each study's distance from it should have.

    This is a random-effects model with medians in place of means, so that one outlier cannot hide
    itself or another by inflating the heterogeneity.
    """
    # numpy's own median imports its masked arrays, which takes longer than all of this stage.
    median, studies = statistics.median(yi.tolist()), len(yi)
    excess = statistics.median((((yi - median) / _MEDIAN_DEVIATION) ** 2 - sei**2).tolist())
    tau_squared = max(excess * (studies / (studies - 1)) ** 2, (_LEAST_HETEROGENEITY * median) ** 2)
    variance = sei**2 + tau_squared
    variance_of_median = np.pi / 2 / np.sum(1 / variance)
    return median, np.sqrt(variance + variance_of_median)


def _warning(row: Row, studies: int, median: float, swap_fits: bool, confidence: float) -> Problem:
    measure = row.estimate.measure
    remedy = "Check the numbers against the paper; if they are right, accept this warning"
    if swap_fits:
        remedy = (
            f"Swapping first and second would give {back_transformed(measure, -row.yi.value):.3g}, "
            "which fits; check which side is which, and which way the outcome is counted or scored"
        )
    message = (
        f"the {MEASURES[measure].label} of {row.result.label} is "
        f"{estimate_text(row.estimate, confidence)}, far from the median of "
        f"{back_transformed(measure, median):.3g} in the {studies:,} studies. {remedy}"
    )
    return row.result.problem(Finding("effect-outlier", message))
