"""The 2x2 table behind a binary estimate, and how the tables of subgroups are combined."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from extract.binary.between_tables import (
    estimate_across_tables,
    se_ignoring_the_pairing,
    with_more_discordant,
)
from extract.core.bounds import Num, root
from extract.core.estimates import Estimate, RawFigures, Status
from extract.core.side_figures import Basis, Side, SideFigures
from extract.search.pairing import correlation_of
from extract.tables.cells import Groups, Pairs, Tables
from extract.tables.effects import (
    INDEPENDENT,
    PAIRED,
    Effect,
    EffectRange,
    Spans,
    span,
    spans_of_counts,
)
from extract.tables.mantel_haenszel import MANTEL_HAENSZEL


@dataclass(frozen=True, slots=True)
class Counts(RawFigures):
    used: Tables = field(compare=False)
    possible: Callable[[], Tables] = field(compare=False)
    """Gives one box that holds every table that fits. Few estimates ever need it."""
    shortfall: int = 0
    """For pairs, how many are added to each discordant cell before the SE is taken."""

    def of_non_events(self) -> Self:
        return replace(
            self, used=self.used.of_non_events(), possible=lambda: self.possible().of_non_events()
        )


class PairedCounts(Counts):
    @classmethod
    def combined(cls, measure: str, status: Status, subgroups: Sequence[Self]) -> Estimate:
        """Sum the cells. Each pair is its own stratum, so nothing confounds the sum."""
        table = Pairs(*Pairs.summed([subgroup.used for subgroup in subgroups]).cells)
        formula = PAIRED[measure]
        if (effect := formula.of_one(table)) is None:
            return Estimate.impossible(measure, formula.why_not_estimable(table) or "")
        shortfall = sum(subgroup.shortfall for subgroup in subgroups)
        effect = with_more_discordant(formula, effect, table, shortfall)
        box = Pairs.summed([subgroup.possible() for subgroup in subgroups])
        extent = None if box.is_one_table else formula.extent(box)
        ignoring = INDEPENDENT[measure].of_one(table.unpaired()) if measure in INDEPENDENT else None
        return estimate_across_tables(
            measure,
            status,
            "summed cells",
            effect,
            extent,
            table=table.counted(),
            correlation=correlation_of(table),
            sei_unpaired=ignoring and se_ignoring_the_pairing(ignoring, effect, extent),
            sides=sides_of(measure, table, spans_of_counts(box)),
        )


class GroupCounts(Counts):
    @classmethod
    @np.errstate(all="ignore")
    def combined(cls, measure: str, status: Status, subgroups: Sequence[Self]) -> Estimate:
        """Use Mantel-Haenszel, since the subgroups may have been allocated in different ratios."""
        strata = [Groups(*subgroup.used.cells) for subgroup in subgroups]
        if why := INDEPENDENT[measure.removeprefix("peto-")].why_not_estimable(
            Groups.summed(strata)
        ):
            return Estimate.impossible(measure, why)
        formula = MANTEL_HAENSZEL[measure]
        yi, vi = formula(strata)
        if needs_correction := not (math.isfinite(yi) and 0 < vi < math.inf):
            # The strata share the 0.5 that a single table would get.
            corrected = [Groups(*(cell + 0.5 / len(strata) for cell in t.cells)) for t in strata]
            yi, vi = yi if measure == "rd" else formula(corrected)[0], formula(corrected)[1]
        effect, extent = Effect(float(yi), float(vi), needs_correction), None
        boxes = [subgroup.possible() for subgroup in subgroups]
        if not all(box.is_one_table for box in boxes):
            yi, vi = formula([Groups.summed([box]) for box in boxes])
            extent = EffectRange(_outer(yi, -math.inf), _outer(root(vi), 0))
        method = "Peto's method" if measure == "peto-or" else "Mantel-Haenszel"
        return estimate_across_tables(measure, status, method, effect, extent)


def sides_of(measure: str, used: Tables, possible: Spans) -> SideFigures:
    """Return the counts of the table used, and say if they are the only ones `possible`.

    A conditional odds ratio comes from the discordant pairs, and any other measure from each
    side's events.
    """

    def side(name: str, n: Num) -> Side:
        events = int(getattr(used, name))
        return Side(int(n), events, is_settled=possible[name] == (events, events))

    n_first, n_second = used.first + used.first_without, used.second + used.second_without
    if measure == "conditional-or":
        return SideFigures(
            side("first_only", n_first), side("second_only", n_second), Basis.DISCORDANT
        )
    return SideFigures(side("first", n_first), side("second", n_second))


def _outer(bounds: Num, least: float) -> tuple[float, float]:
    """An end of which nothing is known, as when a count may be zero, has no limit."""
    low, high = span(bounds)
    return least if math.isnan(low) else low, math.inf if math.isnan(high) else high
