"""Reduce one study's results for an outcome, whole or in subgroups, to one row a measure."""

from __future__ import annotations

from dataclasses import replace

from extract.core.findings import Finding, listing
from extract.subgroups.combine import Subgroup, combine_subgroups
from pipeline.problems import Problem
from pipeline.stages.estimate.rows import Row
from pipeline.stages.validate.result import Result


def one_row_per_measure(rows: list[Row], problems: list[Problem]) -> list[Row]:
    """Reduce one study's rows for an outcome and timepoint to one row for each measure.

    The result for the whole study is used if there is one. Otherwise the subgroups are combined.
    """
    typed = tuple(dict.fromkeys(row.result for row in rows if not row.result.stands_for))
    # Subgroups that share an arm give way to the result that counts it once.
    replaced = {result for row in rows for result in row.result.stands_for}
    rows = [row for row in rows if row.result not in replaced]
    results = list(dict.fromkeys(row.result for row in rows))
    estimable = [row for row in rows if row.estimate.yi]
    if len(results) == 1:
        return [row._replace(subgroups=typed) for row in estimable] if replaced else estimable
    if whole := next((result for result in results if not result.heading.part), None):
        message = f"{whole.label} is given whole, so its subgroups are in no dataset"
        finding = Finding("subgroups-unused", message)
        if whole.heading.subgroup:
            message += "; if it is only one subgroup, rename it, and else leave subgroup out"
            finding = Finding("taken-as-whole", message, "subgroup")
        problems.append(whole.problem(finding))
        return [row for row in estimable if row.result is whole]
    message = (
        f"the subgroups {listing(result.heading.subgroup for result in results)} are combined; "
        "that is right only if nobody is in two of them, so else exclude some"
    )
    problems.append(results[0].problem(Finding("subgroups-combined", message, "subgroup")))
    if len({result.groups for result in results}) > 1:
        message = "these subgroups have different groups; if they share an arm, type them as arms"
        problems.append(results[0].problem(Finding("subgroups-differ", message, "subgroup")))
    combined = []
    for measure in dict.fromkeys(row.estimate.measure for row in estimable):
        # A subgroup with no events has no ratio of its own, but its counts are still added in.
        parts = [
            row
            for row in rows
            if row.estimate.measure == measure and (row.estimate.yi or row.estimate.raw)
        ]
        combined.append(_of_subgroups(parts)._replace(subgroups=typed))
        # These are about the combined row only, and not about the first subgroup's own.
        findings = combined[-1].estimate.findings
        problems += (replace(results[0].problem(finding), place=None) for finding in findings)
        for result in set(results) - {row.result for row in parts}:
            message = f"{result.label} gives no {measure}, so the study's {measure} leaves it out"
            problems.append(
                result.problem(Finding("subgroup-left-out", message, "subgroup"), measure)
            )
    return combined


def _of_subgroups(parts: list[Row]) -> Row:
    sizes = [row.n for row in parts if row.n]
    return Row(
        Result.merging([row.result for row in parts]),
        combine_subgroups([Subgroup(row.estimate, _people(row)) for row in parts]),
        sum(sizes) if len(sizes) == len(parts) else None,
        " + ".join(row.subgroup for row in parts),
        " + ".join(dict.fromkeys(row.design for row in parts)),
    )


def _people(row: Row) -> int | None:
    return row.n and row.n * (2 if row.design == "paired" else 1)
