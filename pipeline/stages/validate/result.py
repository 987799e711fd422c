"""One valid result, which knows where each of its values was typed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from extract.core.findings import Finding
from pipeline.problems import Problem
from pipeline.stages.read.document import Document, place_of
from schemas.arms import WithArms
from schemas.base import canonical, field_names
from schemas.result import Heading, PrintedResult
from schemas.study import Study


@dataclass(frozen=True, eq=False, slots=True)
class Result:
    """One comparison in a record, with its study, its heading and its printed values."""

    document: Document
    place: int
    study: Study
    heading: Heading
    printed: PrintedResult | None
    """None if the result is excluded, in which case its values are not validated."""
    stands_for: tuple[Result, ...] = ()
    """If it was not typed, the subgroups that it was made from."""

    @classmethod
    def merging(cls, subgroups: Sequence[Result]) -> Result:
        """Make the result for some subgroups together, blanking the moderators that differ."""
        each = [result.study.moderators | result.heading.moderators for result in subgroups]
        merged = {
            "subgroup": " + ".join(result.heading.subgroup for result in subgroups),
            "source": "; ".join(dict.fromkeys(filter(None, (r.heading.source for r in subgroups)))),
            "groups": subgroups[0].groups,
            "moderators": {
                name: value if all(other.get(name) == value for other in each) else ""
                for name, value in each[0].items()
            },
        }
        heading = subgroups[0].heading.model_copy(update=merged)
        return replace(subgroups[0], heading=heading, stands_for=tuple(subgroups))

    @property
    def groups(self) -> tuple[str, str] | None:
        if not self.heading.groups and isinstance(self.printed, WithArms) and self.printed.arms:
            treated, control = self.printed.sides_of_arms()
            return " + ".join(treated), " + ".join(control)
        return self.heading.groups or self.study.groups

    @property
    def label(self) -> str:
        return ", ".join(filter(None, (*self.heading.pooled_under, self.heading.subgroup)))

    @property
    def as_typed(self) -> dict[str, Any]:
        results = next(v for key, v in self.document.value.items() if canonical(key) == "results")
        return dict(results[self.place])

    def line_of(self, field: str = "") -> int:
        steps = place_of(field)
        top = field.partition(".")[0]
        if top in field_names(Study) and not getattr(self.heading, top, None):
            return self.document.line_of(*steps)
        return self.document.line_of("results", self.place, *steps)

    def problem(self, finding: Finding, measure: str = "") -> Problem:
        """Give a finding its file and line, and mark it as accepted if the record accepts it."""
        line = self.line_of(finding.field)
        problem = Problem(
            self.document.file,
            line,
            finding.code,
            finding.message,
            self.study.study,
            self.heading.outcome,
            place=self.place,
            measure=measure,
        )
        return problem.accepting(self.heading.accept).accepting(self.study.accept)
