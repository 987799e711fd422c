"""Find the tables that fit a result's printed values, and choose one of them.

The chosen table has margins nearest the middle of their ranges. Among paired tables with such
margins, it has the most discordant pairs without a negative correlation, so that vague printed
values get about the weight of ignoring the pairing.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from extract.core.bounds import Num, ends
from extract.core.findings import Finding, TooCostly, Unusable
from extract.search import boxes
from extract.search.constraints import Constraint, constraints_of, fitting, formulas_of
from extract.search.printed import PrintedBinary
from extract.search.spaces import Space
from extract.tables.cells import Pairs, Tables
from extract.tables.effects import EffectRange, Spans, extents, spans_of_counts

_SIDES = ("first", "second")
MOST_KEPT = 2000
"""Of a longer list of tables only the range of each count is kept, to save memory."""


@dataclass(frozen=True)
class FittingTables:
    """The tables that fit the printed values, and the one chosen to give the estimates."""

    count: int | None
    """The number of tables, or None if they are too many to list."""
    kept: Num
    """Their cells as integers if they are few, or else the range of each count (one box)."""
    chosen: Tables
    spans: Spans
    """The range of each margin and discordant cell."""
    extents: dict[str, EffectRange]
    """Each measure's range. Empty when only one table fits."""
    space: Space
    constraints: Sequence[Constraint]
    findings: Sequence[Finding]
    most_discordant: float = 0
    """The most discordant pairs in any of several tables with no clearly negative correlation."""

    @property
    def tables(self) -> Tables:
        """The kept tables, built on each use so that their cached sums do not stay in memory."""
        is_packed = isinstance(self.kept, np.ndarray)
        tables: Tables = self.space.TABLES(*self.kept.astype(float)) if is_packed else self.kept
        return tables

    def box(self) -> Tables:
        """Return one box around all the tables."""
        return self.space.hull(self.tables)

    def closest_to(self, second_only: float) -> Pairs:
        """Return the table that fits, has the chosen margins and is nearest in `second_only`."""
        first, second = self.chosen.first, self.chosen.second

        def cost(t: Any) -> Num:
            # The nudge settles a tie toward more discordant pairs.
            return abs(t.second_only - (second_only + 1e-6))

        if (tables := self.tables).are_boxes:
            line = _line(self.space.narrowed(first=first, second=second), self.constraints, cost)
        else:
            line = tables[(tables.first == first) & (tables.second == second)]
        return Pairs(*(line[int(cost(line).argmin())] if line else self.chosen).cells)


class Candidates(NamedTuple):
    """The outcome of a search, before any table is chosen."""

    tables: Tables | None
    """Every table that fits, or None if they are too many to list."""
    space: Space
    constraints: list[Constraint]
    """The constraints that were applied. Any that was too slow has a finding instead."""
    findings: list[Finding]


def candidates(printed: PrintedBinary, effort: float = 1) -> Candidates:
    """List the tables that fit, applying the slow constraints last and only where feasible."""
    space, constraints = printed.space(), constraints_of(printed)
    used = [constraint for constraint in constraints if not constraint.costly]
    tables, findings = boxes.list_all(space, used, effort), []
    for constraint in constraints:
        if constraint.costly and (tables is None or len(tables)):
            try:
                if tables is None:
                    raise TooCostly("too many tables remain to compute it for each")
                tables = fitting([constraint], tables)
                used.append(constraint)
            except TooCostly as reason:
                message = f"{constraint.field} was neither checked nor used: {reason}"
                findings.append(Finding("evidence-unused", message, constraint.field))
    return Candidates(tables, space, used, findings)


def any_fits(printed: PrintedBinary, effort: float = 1) -> bool | None:
    """Return whether some table fits, or None if that is too slow to find out."""
    space, constraints = printed.space(), constraints_of(printed)
    quick = [constraint for constraint in constraints if not constraint.costly]
    found = boxes.any_fits(space, quick, effort)
    if not found or len(quick) == len(constraints):
        return found
    if space.volume > boxes.MOST_LISTED or (tables := boxes.list_all(space, quick)) is None:
        return None
    all_were_tried = True
    for constraint in constraints:
        if constraint.costly:
            # Explaining a conflict takes dozens of searches, so each tries only a sample.
            stride = 1 + len(tables) // _sample_size(constraint, printed.sizes[0])
            try:
                tables = fitting([constraint], tables[::stride])
            except TooCostly:
                return None
            all_were_tried &= stride == 1
        if not len(tables):
            return False if all_were_tried else None
    return True


def _sample_size(constraint: Constraint, n: int) -> int:
    """Return about how many tables a slow constraint can be applied to in a quarter of a second."""
    return 3 + 1500 // n if constraint.is_solved else 25_000


def fit(printed: PrintedBinary) -> FittingTables | None:
    """Find the tables that fit the printed values and choose one. Return None if none fits."""
    tables, space, constraints, findings = candidates(printed)
    count = None if tables is None else len(tables)
    if tables is None:
        tables = boxes.cover(space, constraints)
    if not (count or len(tables)):
        return None
    spans = spans_of_counts(tables)
    if count == 1:
        return FittingTables(1, _packed(tables), tables[0], spans, {}, space, constraints, findings)
    centre = _centre(printed, spans)
    if not count:
        central = _most_central(space, constraints, centre)
    elif all(spans[side][0] == spans[side][1] for side in _SIDES):
        central = tables
    else:
        distances = _distance_from(centre)(tables)
        central = tables[distances == distances.min()]
    if not (choices := len(central)):
        return None
    chosen = central[int(_choice_cost(central).argmin()) if printed.paired and choices > 1 else 0]
    kept = _packed(tables) if count and count <= MOST_KEPT else space.hull(tables)
    ranges = extents(formulas_of(printed), tables)
    most = _most_discordant(tables, chosen) if printed.paired else 0
    return FittingTables(count, kept, chosen, spans, ranges, space, constraints, findings, most)


def _most_discordant(t: Any, chosen: Any) -> float:
    # By chance alone, the correlation of uncorrelated pairs may lie two SEs, 2 / √n, below zero.
    least_association = -2 * chosen.spread / math.sqrt(chosen.n)
    is_plausible = ends(t.association)[1] >= least_association
    return float(ends(t.discordant)[1].max(initial=0, where=is_plausible))


def _packed(tables: Tables) -> Num:
    return np.array(tables.cells, dtype=np.int32)


def _centre(printed: PrintedBinary, spans: Spans) -> tuple[float, float]:
    """Return the middle of each margin's range. A printed percentage breaks a tie."""
    middles = []
    for name in _SIDES:
        middle = sum(spans[name]) / 2
        if (count := printed.counts.get(name)) and count.share:
            gap = round(count.share.value * printed.total_of(name) - middle, 6)
            middle += math.copysign(1 / 64, gap) if gap else 0
        middles.append(middle)
    return middles[0], middles[1]


def _distance_from(centre: tuple[float, float]) -> Callable[[Any], Num]:
    first, second = centre

    def distance(t: Any) -> Num:
        plain = (t.first - first) ** 2 + (t.second - second) ** 2
        if not (t.are_boxes and isinstance(t, Pairs)):
            return plain
        # A box of pairs bounds the difference between its margins more tightly than either margin.
        return np.maximum(plain, (t.difference - (first - second)) ** 2 / 2)

    return distance


@np.errstate(all="ignore")
def _choice_cost(t: Any) -> Num:
    """Score paired tables so that the one to choose has the lowest cost.

    That is the most discordant table whose correlation is not negative or, if all are negative, the
    one whose correlation is nearest zero.
    """
    return np.where(t.association < 0, -t.correlation, -1 - t.discordant)


def _choice_cost_at_margins(first: float, second: float, n: float) -> Callable[[Any], Num]:
    """Return a cost like `_choice_cost` for fixed margins, in a form that works on boxes too."""
    last = int(second) * int(n - first) // int(n)
    return lambda t: (
        abs(t.second_only - last) + n * np.minimum(np.maximum(t.second_only - last, 0), 1)
    )


def _most_central(
    space: Space, constraints: Sequence[Constraint], centre: tuple[float, float]
) -> Tables:
    """Choose among tables too many to list: find the most central margins, then search those."""
    least_possible = sum((middle - round(middle)) ** 2 for middle in centre)
    witness = boxes.best(space, constraints, _distance_from(centre), least_possible)
    if witness is None:
        raise Unusable(
            "search-limit",
            "the printed values are too precise, and the margins too vague, to search at this "
            "size; give first and second as counts, or leave out the most precise statistic",
        )
    if not len(witness) or not isinstance(witness, Pairs):
        return witness
    first, second, n = witness.first[0], witness.second[0], witness.n[0]
    line = space.narrowed(first=first, second=second)
    return _line(line, constraints, _choice_cost_at_margins(first, second, n)) or witness


def _line(
    line: Space, constraints: Sequence[Constraint], cost: Callable[[Any], Num]
) -> Tables | None:
    """Return tables that fit and have the fixed margins of `line`, including that of least cost."""
    is_listable = line.volume <= 100_000 or any(constraint.costly for constraint in constraints)
    listed = boxes.list_all(line, constraints) if is_listable else None
    return boxes.best(line, constraints, cost) if listed is None else listed
