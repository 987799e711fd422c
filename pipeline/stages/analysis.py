"""Run the stages from read to combine, which turn a review's folder into datasets."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from pipeline.problems import Problem, errors_in
from pipeline.stages.combine.across_studies import across_studies
from pipeline.stages.combine.datasets import Dataset, combine
from pipeline.stages.combine.flags import with_warnings_flagged
from pipeline.stages.combine.moderators import moderator_columns
from pipeline.stages.combine.suspect_numbers import suspect_numbers
from pipeline.stages.estimate.rows import Row, estimate
from pipeline.stages.read.folder import Inputs, Review, read
from pipeline.stages.reconstruct.results import ReconstructedResult, reconstruct
from pipeline.stages.validate.records import validate
from pipeline.stages.validate.result import Result
from schemas.settings import Settings

Progress = Callable[[Sequence[Result]], Iterable[Result]]


@dataclass(frozen=True)
class Analysis:
    """Everything that the stages produced for one review, ready to be written."""

    review: Review
    settings: Settings
    hashes: dict[str, str]
    results: list[Result]
    """Every valid result, including those that are excluded."""
    reconstructions: list[ReconstructedResult]
    rows: list[Row]
    datasets: list[Dataset]
    moderators: dict[str, str]
    """The name of each moderator's column, keyed by the moderator's canonical name."""
    problems: list[Problem]
    is_sound: bool
    """False if the settings are invalid or no record was found, so that nothing may be written."""

    @cached_property
    def has_arms(self) -> bool:
        return any(result.printed and result.printed.has_arms for result in self.results)

    @cached_property
    def has_comparisons(self) -> bool:
        return any(result.heading.comparison for result, _ in self.reconstructions)

    @property
    def errors(self) -> list[Problem]:
        return errors_in(self.problems)

    def may_be_written(self, keep_going: bool) -> bool:
        return not self.errors or (keep_going and self.is_sound)


def analyse(path: Path, progress: Progress = iter) -> Analysis:
    """Analyse the review or record at `path`, collecting its problems. No file is written."""
    review = Review.at(path)
    return analyse_inputs(review, read(review), progress)


def analyse_inputs(review: Review, inputs: Inputs, progress: Progress = iter) -> Analysis:
    """Analyse records that have already been read."""
    valid = validate(inputs)
    settings = valid.settings
    reconstructions, of_results = reconstruct(progress(valid.results))
    rows, of_rows = estimate(reconstructions, settings)
    datasets, of_datasets = combine(rows)
    rows = [row for row in rows if not row.result.stands_for]
    used = [result for result, _ in reconstructions if not result.stands_for]
    moderators, of_columns = moderator_columns(used)
    of_review = across_studies(used, outcomes_are_listed=bool(settings.outcomes))
    problems = (
        inputs.problems
        + valid.problems
        + of_results
        + of_rows
        + of_datasets
        + of_columns
        + of_review
        + suspect_numbers(rows, datasets, settings)
    )
    rows, datasets = with_warnings_flagged(rows, datasets, problems)
    return Analysis(
        review,
        settings,
        inputs.hashes,
        valid.results,
        reconstructions,
        rows,
        datasets,
        moderators,
        sorted({problem.accepting(settings.accept) for problem in problems}),
        valid.settings_are_valid and all(problem.code != "no-studies" for problem in problems),
    )
