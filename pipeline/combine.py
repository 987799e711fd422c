"""The combine stage: datasets with one row a study, so that nobody is counted twice."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from extract.combination import inverse_variance
from extract.findings import Finding, listing
from extract.measures import MEASURES
from pipeline.estimate import Row
from pipeline.names import distinct_stems
from pipeline.problems import Problem


@dataclass(frozen=True)
class Dataset:
    outcome: str
    timepoint: str
    measure: str
    name: str
    """Its file's name, less the ending."""
    rows: list[Row]

    @property
    def title(self) -> str:
        outcome = ", ".join(filter(None, (self.outcome, self.timepoint)))
        return f"{outcome}: {MEASURES[self.measure].label}"


def combine(rows: Sequence[Row]) -> tuple[list[Dataset], list[Problem]]:
    grouped: dict[tuple[str, str, str], dict[str, list[Row]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for row in rows:
        heading = row.result.heading
        grouped[heading.outcome, heading.timepoint, row.estimate.measure][
            row.result.study.study
        ].append(row)
    stems = distinct_stems(key[:2] for key in grouped)
    datasets: list[Dataset] = []
    problems: list[Problem] = []
    for key in sorted(grouped, key=lambda key: (*key[:2], list(MEASURES).index(key[2]))):
        merged = [_one_row(study, problems) for study in grouped[key].values()]
        if usable := [row for row in merged if row.estimate.yi]:
            datasets.append(Dataset(*key, f"{stems[key[:2]]}.{key[2]}", usable))
    for row in rows:
        if not row.estimate.yi:
            message = (
                f"{row.result.label} gives no {row.estimate.measure} "
                f"({', '.join(row.estimate.flags)})"
            )
            problems.append(
                row.result.problem(
                    Finding("not-estimable", f"{message}, so it is not in that dataset")
                )
            )
    return datasets, list(dict.fromkeys(problems))


def _one_row(rows: list[Row], problems: list[Problem]) -> Row:
    """A study's whole if it is given, or else its subgroups combined."""
    if len(rows) == 1:
        return rows[0]
    first = rows[0]
    if not first.subgroup:
        message = f"{first.result.label} is given whole, so its subgroups are in no dataset"
        problems.append(first.result.problem(Finding("subgroups-unused", message)))
        return first
    names = [row.subgroup for row in rows]
    message = (
        f"the subgroups {listing(names)} are combined by inverse variance; that is right only if "
        "nobody is in two of them, so otherwise exclude some"
    )
    problems.append(first.result.problem(Finding("subgroups-combined", message, "subgroup")))
    used = [row for row in rows if row.estimate.yi] or rows
    sizes = [row.n for row in used if row.n]
    return Row(
        first.result,
        inverse_variance([row.estimate for row in used], "subgroups by inverse variance"),
        sum(sizes) if len(sizes) == len(used) else None,
        " + ".join(row.subgroup for row in used),
        " + ".join(dict.fromkeys(row.design for row in used)),
    )
