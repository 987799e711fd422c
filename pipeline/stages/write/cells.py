"""The values that go in each row of the output tables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import attrgetter
from typing import Literal

from extract.core.distributions import critical_z, normal_p
from extract.core.estimates import Estimate
from pipeline.columns import Cell
from pipeline.problems import Problem
from pipeline.stages.estimate.rows import Row
from schemas.base import canonical


def effect_cells(
    rows: Iterable[Row], moderators: dict[str, str], confidence: float, with_comparison: bool
) -> Iterator[list[Cell]]:
    """Yield each row's cells in the order of `EFFECTS`, then any comparison and its moderators."""
    z = critical_z(1 - confidence)
    for result, of_result in groupby(rows, attrgetter("result")):
        heading = result.heading
        names = result.study.study, heading.outcome, heading.timepoint
        contrast = " vs ".join(result.groups or ("first", "second"))
        given = {
            canonical(k): v
            for k, v in (*result.study.moderators.items(), *heading.moderators.items())
        }
        last = [
            *(heading.source, result.document.file),
            *[heading.comparison] * with_comparison,
            *[given.get(name, "") for name in moderators],
        ]
        for row in of_result:
            what = row.subgroup, row.design, row.estimate.measure, contrast, row.n
            yield [*names, *what, *_estimate_cells(row.estimate, z), *last]


def _estimate_cells(estimate: Estimate, z: float) -> list[Cell]:
    """Return the cells from `yi` to `flags`."""
    effect: tuple[Cell, ...] = (None,) * 5
    ranges: tuple[Cell, ...] = (None,) * 4
    if estimate.yi and estimate.sei:
        (yi, yi_min, yi_max), (sei, sei_min, sei_max) = estimate.yi, estimate.sei
        effect = yi, sei, sei**2, yi - z * sei, yi + z * sei
        ranges = yi_min, yi_max, sei_min, sei_max
    return [
        *effect,
        str(estimate.status),
        *ranges,
        estimate.tables,
        *(estimate.table or (None,) * 4),
        estimate.correlation,
        estimate.sd_difference,
        estimate.method,
        "; ".join(estimate.flags),
    ]


def overlap_cells(rows: Iterable[Row]) -> list[list[Cell]]:
    def effect(part: Estimate | None) -> tuple[Cell, Cell]:
        return (part.yi.value, part.sei.value) if part and part.yi and part.sei else (None, None)

    def test(z: float | None) -> tuple[Cell, Cell]:
        return (None, None) if z is None else (z, float(normal_p(z)))

    return [
        [
            *(row.result.study.study, row.result.heading.outcome, row.estimate.measure),
            *(
                *effect(parts.paired),
                *effect(parts.unpaired),
                *test(parts.z_agree),
                *test(parts.z_null),
            ),
            *(parts.p_mantel_haenszel, row.result.heading.timepoint, row.subgroup),
            row.result.heading.comparison,
        ]
        for row in rows
        if (parts := row.estimate.parts)
    ]


def arm_cells(rows: Iterable[Row], part: Literal["contrasts", "covariances"]) -> list[list[Cell]]:
    return [
        [
            row.result.study.study,
            row.result.heading.outcome,
            row.result.heading.timepoint,
            row.estimate.measure,
            *cells,
            row.result.heading.comparison,
        ]
        for row in rows
        for cells in getattr(row.arms, part)
    ]


def problem_cells(problems: Iterable[Problem]) -> list[list[Cell]]:
    return [
        [p.file, p.line or None, p.study, p.outcome, p.severity, p.code, p.message]
        for p in problems
    ]
