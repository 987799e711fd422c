"""Put the code of every warning about a row into its `flags`, where an analyst will see it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from pipeline.problems import Problem
from pipeline.stages.combine.datasets import Dataset
from pipeline.stages.estimate.rows import Row
from schemas.codes import WARNINGS


def with_warnings_flagged(
    rows: Sequence[Row], datasets: Sequence[Dataset], problems: Sequence[Problem]
) -> tuple[list[Row], list[Dataset]]:
    """An accepted warning is flagged too. A row with no effect keeps only its reason for that."""
    warnings: dict[tuple[str, int | None], list[Problem]] = defaultdict(list)
    for problem in problems:
        if problem.code in WARNINGS:
            warnings[problem.file, problem.place].append(problem)

    def flagged(row: Row) -> Row:
        codes = [
            warning.code
            for result in row.subgroups or (row.result,)
            for warning in warnings.get((result.document.file, result.place), ())
            if warning.measure in ("", row.estimate.measure)
        ]
        if not (codes and row.estimate.yi):
            return row
        flags = tuple(dict.fromkeys([*row.estimate.flags, *sorted(codes)]))
        return row._replace(estimate=row.estimate._replace(flags=flags))

    # A row of effects.csv that is also a row of a dataset stays one object, to be written once.
    done = {id(row): flagged(row) for row in rows}
    return list(done.values()), [
        replace(dataset, rows=[done.get(id(row)) or flagged(row) for row in dataset.rows])
        for dataset in datasets
    ]
