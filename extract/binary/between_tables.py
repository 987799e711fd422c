"""Widen an estimate's variance when the tables that fit the printed values disagree about it."""

import math
from typing import Any

from extract.core.bounds import Ranged
from extract.core.estimates import Estimate, Status, flagged
from extract.core.findings import Finding
from extract.tables.cells import Pairs
from extract.tables.effects import Effect, EffectRange, TableEffect


def estimate_across_tables(
    measure: str,
    status: Status,
    method: str,
    effect: Effect,
    extent: EffectRange | None,
    **details: Any,
) -> Estimate:
    """Turn the chosen table's effect into an estimate, widening its variance if need be.

    `extent` is the range of the effect and of its SE over all the tables that fit. `details` are
    any further fields of the estimate.
    """
    added_variance = between_table_variance(effect, extent)
    se = math.sqrt(effect.vi + added_variance)
    if extent:
        yi, sei = Ranged.around(effect.yi, *extent.yi), Ranged.around(se, *extent.sei)
    else:
        yi, sei = Ranged.exactly(effect.yi), Ranged.exactly(se)
    flags = ("zero-corrected",) * effect.corrected
    if effect.discordant:
        flags = (*flags, "more-discordant")
        method = f"{method}; SE as for {effect.discordant} discordant pairs"
    estimate = Estimate(measure, status, method, yi, sei, flags, **details)
    if not added_variance:
        return estimate
    message = (
        f"the tables that fit disagree about {measure} by more than its standard error, so its "
        "variance is widened; `fourfold explain` says which further number would settle it"
    )
    return flagged(estimate, Finding("undetermined", message))


def with_more_discordant(
    formula: TableEffect, effect: Effect, table: Pairs, shortfall: int
) -> Effect:
    """Take the variance from a more discordant table with the same margins, if that is larger."""
    other = formula.of_one(table.more_discordant(shortfall))
    if other is None or other.vi <= effect.vi:
        return effect
    return effect._replace(vi=other.vi, discordant=int(table.discordant) + 2 * shortfall)


def is_undetermined(effect: Effect | None, extent: EffectRange | None) -> bool:
    """Return whether the effect's range over the tables that fit exceeds the chosen table's SE."""
    return bool(effect and extent and extent.yi[1] - extent.yi[0] > math.sqrt(effect.vi))


def between_table_variance(effect: Effect, extent: EffectRange | None) -> float:
    """Return the variance to add to an undetermined effect, or 0 for any other.

    It is range² / 12, the variance of a uniform distribution over the effect's range.
    """
    if extent is None or not is_undetermined(effect, extent):
        return 0.0
    return (extent.yi[1] - extent.yi[0]) ** 2 / 12


def se_ignoring_the_pairing(unpaired: Effect, paired: Effect, extent: EffectRange | None) -> float:
    """Return the unpaired SE, widened just as the paired one is, so that the two compare."""
    return math.sqrt(unpaired.vi + between_table_variance(paired, extent))


def with_largest_se(estimate: Estimate, extent: EffectRange) -> Estimate:
    """Give a conditional odds ratio the largest SE that fits, plus the variance between tables.

    Vague papers with the same true correlation all err in the same direction, so their errors do
    not average out in a pool. Only so little weight keeps the pooled interval honest.
    """
    assert estimate.sei is not None
    se = math.sqrt(extent.sei[1] ** 2 + (extent.yi[1] - extent.yi[0]) ** 2 / 12)
    return estimate._replace(
        sei=Ranged(se, estimate.sei.low, se), method=f"{estimate.method}; largest SE"
    )
