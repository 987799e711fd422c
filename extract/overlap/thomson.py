"""Thomson's comparison of two occasions' totals, allowing for the people who are in both.

The effect is that of two independent groups, and its variance is corrected for the covariance of
the two proportions. The source is Thomson (1995), as given by Bland and Butland.
"""

from __future__ import annotations

import math

import numpy as np

from extract.binary.between_tables import estimate_across_tables
from extract.binary.counts import sides_of
from extract.core.bounds import Bounds, Num, ends, root
from extract.core.estimates import Estimate, Status
from extract.core.findings import Finding, Unusable
from extract.tables.cells import Groups, Pairs, Tables
from extract.tables.effects import INDEPENDENT, EffectRange, independent_rd, span, spans_of_counts

_MOST_VARIANCE_RATIO = 1.5


def totals_of(pairs: Pairs, unpaired: Tables) -> Groups:
    """Add the paired and unpaired people together to give each occasion's counts."""
    paired = pairs.unpaired()
    return Groups(*(a + b for a, b in zip(paired.cells, unpaired.cells, strict=True)))


def covariance_of(totals: Groups, both: Num, overlap: Num) -> Num:
    """Return the covariance of the two occasions' proportions.

    `overlap` people were seen on both occasions, and `both` of them had the event each time.
    """
    by_chance = overlap * totals.first / totals.n_first * totals.second / totals.n_second
    return (both - by_chance) / (totals.n_first * totals.n_second)


def steadier_covariance(totals: Groups, pairs: Pairs) -> tuple[float, list[Finding]]:
    """Return Thomson's covariance, or that of the non-events if it gives a much larger variance.

    Thomson's formula compares the pairs' `both` cell with what everyone's proportions predict. For
    a common event, a small difference between the two can cancel nearly all the variance.
    """
    published = covariance_of(totals, pairs.both, pairs.n)
    non_events = Groups(totals.first_without, totals.first, totals.second_without, totals.second)
    mirrored = covariance_of(non_events, pairs.neither, pairs.n)
    independent = independent_rd(totals)[1]
    if independent - 2 * mirrored <= _MOST_VARIANCE_RATIO * (independent - 2 * published):
        return published, []
    message = (
        "Thomson's variance is much smaller for these events than for the non-events, so the "
        "larger is used; consider the paired part alone"
    )
    return mirrored, [Finding("thomson-unstable", message)]


def _slopes(measure: str, t: Groups) -> Num:
    """Return the delta method's factor: the product of the derivatives for the two proportions."""
    if measure == "rd":
        return 1.0
    slopes = t.n_first / t.first * t.n_second / t.second
    return (
        slopes
        if measure == "rr"
        else slopes * t.n_first / t.first_without * t.n_second / t.second_without
    )


@np.errstate(all="ignore")
def thomson(
    measure: str,
    status: Status,
    method: str,
    used: tuple[Groups, float],
    possible: tuple[Groups, Num],
) -> Estimate:
    """Compute Thomson's estimate of one measure.

    `used` holds the totals and covariance that give the estimate. `possible` holds all those that
    the printed values allow, which give its range.
    """
    formula, (totals, covariance) = INDEPENDENT[measure], used
    effect = formula.of_one(totals)
    if effect is None:
        return Estimate.impossible(measure, formula.why_not_estimable(totals) or "")
    vi = effect.vi - 2 * covariance * _slopes(
        measure, totals.plus_half() if effect.corrected else totals
    )
    if not vi > 1e-9 * effect.vi:
        raise Unusable(
            "no-variance",
            f"Thomson's variance of {measure} is not positive for these figures; check them, or "
            "give the paired part alone",
        )
    totals, covariance = possible
    yi, independent = formula.of_many(totals)
    if any(np.min(ends(cell)[0]) == 0 for cell in totals.cells):
        totals = Groups(
            *(Bounds(np.maximum(ends(c)[0], 0.5), ends(c)[1] + 0.5) for c in totals.cells)
        )
    extent = EffectRange(
        span(yi), span(root(independent - 2 * covariance * _slopes(measure, totals)))
    )
    return estimate_across_tables(
        measure,
        status,
        method,
        effect._replace(vi=float(vi)),
        extent,
        sei_unpaired=math.sqrt(effect.vi),
        sides=sides_of(measure, used[0], spans_of_counts(possible[0])),
    )
