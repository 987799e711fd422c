"""Validate the settings and the records, turning their plain values into typed results."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

from pydantic import ValidationError

from extract.core.findings import Finding
from pipeline.problems import Problem
from pipeline.stages.read.document import Document, Place, leaves, place_of
from pipeline.stages.read.folder import Inputs
from pipeline.stages.validate.duplicates import distinct_results, distinct_studies
from pipeline.stages.validate.result import Result
from schemas import fields, numbers, synonyms
from schemas.base import (
    FieldError,
    Model,
    UnknownKey,
    canonical,
    did_you_mean,
    field_names,
    is_not_reported,
)
from schemas.outcome_type import implied_type
from schemas.result import DESIGNS, Heading, PrintedResult
from schemas.settings import Settings
from schemas.study import RESULT_MODELS, Study

M = TypeVar("M", bound=Model)

_OF_AN_ARM = ("baseline", "final", "change")
_NOT_AN_ARM = (
    "it is for the arms of design: independent. For one group measured twice, give the final "
    "values as first and the baseline as second"
)
_NO_PAIRED_SIDES = (
    "each side's events say nothing of the pairing in this type of outcome. Give the paper's "
    "effect with its ci or, if the sides are different people, write design: independent"
)
_OF_THE_FIGURES = ("prefer", "higheris", "unit", "cluster")
"""These fields of a heading are left unchecked in an excluded result, as its figures are."""


@dataclass
class Validated:
    """The settings and results that passed validation, and the problems of those that did not."""

    settings: Settings
    results: list[Result]
    problems: list[Problem]
    settings_are_valid: bool


def validate(inputs: Inputs) -> Validated:
    problems: list[Problem] = []
    settings: Settings | None = Settings() if inputs.settings_are_readable else None
    if inputs.settings and inputs.settings.value != "":
        settings = _Checker(inputs.settings, problems).model(Settings, inputs.settings.value, ())
    studies = [
        results for document in inputs.studies if (results := results_of(document, problems))
    ]
    results = [result for study in distinct_studies(studies, problems) for result in study]
    results = distinct_results(results, problems)
    if settings and settings.outcomes:
        results = _allowed(results, settings.outcomes, problems)
    return Validated(settings or Settings(), results, problems, settings is not None)


def results_of(document: Document, problems: list[Problem]) -> list[Result]:
    """Return the valid results of one record, and add its errors to `problems`."""
    if not isinstance(document.value, dict):
        message = "a record needs the fields study and results, each at the start of a line"
        problems.append(Problem(document.file, 1, "invalid", message))
        return []
    given = {canonical(key): value for key, value in document.value.items()}
    checker = _Checker(document, problems, _text(given.get("study")))
    study = checker.model(Study, document.value, ())
    listed = given.get("results")
    results = []
    for place, raw in enumerate(listed if isinstance(listed, list) else []):
        heading, printed = checker.result(raw, ("results", place))
        if study and heading and (printed or heading.exclude):
            results.append(Result(document, place, study, heading, printed))
    return results


def _text(value: object) -> str:
    return (
        " ".join(value.split())[: fields.MOST_CHARACTERS_IN_A_NAME]
        if isinstance(value, str)
        else ""
    )


@dataclass
class _Checker:
    """Validates the parts of one file, turning each error into a problem at its line."""

    document: Document
    problems: list[Problem]
    study: str = ""
    outcome: str = ""

    def result(self, raw: Any, place: Place) -> tuple[Heading | None, PrintedResult | None]:
        if not isinstance(raw, dict):
            self.add_problem(
                place, "invalid", "a result is a set of fields: begin it with '- outcome:'"
            )
            return None, None
        of_heading, about, rest = field_names(Heading), {}, {}
        for key, value in raw.items():
            if (name := canonical(key)) in of_heading:
                about[name] = value
            else:
                rest[key] = value
        self.outcome = _text(about.get("outcome"))
        if _is_excluded(about):
            kept = {key: value for key, value in about.items() if key not in _OF_THE_FIGURES}
            kept["comparison"] = _text(about.get("comparison"))
            return self.model(Heading, {"design": DESIGNS[0], **kept}, place), None
        if is_not_reported(about.get("type", "")):
            about["type"] = implied_type(rest)
        heading = self.model(Heading, about, place, other_keys=rest)
        model = (
            RESULT_MODELS[heading.design, heading.type] if heading else _model_despite_faults(about)
        )
        texts = dict(leaves(rest))
        has_decimal_commas = any(map(numbers.has_decimal_comma, texts.values()))
        is_clear = not has_decimal_commas or self.points_are_clear(texts, place)
        with numbers.decimal_commas(has_decimal_commas and not _has_thousands_commas(texts)):
            printed = self.model(model, rest, place) if model else None
        return heading, printed if is_clear else None

    def points_are_clear(self, texts: dict[Place, str], place: Place) -> bool:
        """Among decimal commas `1.250` may be a thousand and more. Add a problem for each such."""
        ambiguous = {
            at: message for at, text in texts.items() if (message := numbers.thousands_point(text))
        }
        for steps, message in ambiguous.items():
            self.add_problem(place + steps, "invalid", message)
        return not ambiguous

    def model(
        self, model: type[M], raw: Any, place: Place, other_keys: Iterable[str] = ()
    ) -> M | None:
        try:
            return model.model_validate(raw)
        except ValidationError as invalid:
            for error in invalid.errors(include_url=False):
                steps, cause = error["loc"], error.get("ctx", {}).get("error")
                if isinstance(cause, FieldError):
                    steps += place_of(cause.field)
                field = ".".join(str(step)[:80] for step in steps if isinstance(step, str))
                if isinstance(error["input"], UnknownKey):
                    remedy = error["input"].remedy
                    if len(steps) == 1 and issubclass(model, PrintedResult):
                        remedy = _remedy_in_result(field, model) or remedy
                    elif canonical(str(steps[-1])) in _OF_AN_ARM:
                        remedy = _NOT_AN_ARM
                    self.add_problem(
                        place + steps, "unknown-key", f"{field} is not a field here; {remedy}"
                    )
                elif error["type"] == "missing":
                    self.add_problem(place + steps, "missing", _missing(field, other_keys))
                else:
                    message = str(cause or error["msg"])
                    self.add_problem(
                        place + steps, "invalid", f"{field}: {message}" if field else message
                    )
            return None

    def add_problem(self, place: Place, code: str, message: str) -> None:
        line = self.document.line_of(*place)
        self.problems.append(
            Problem(self.document.file, line, code, message, self.study, self.outcome)
        )


def _is_excluded(about: dict[str, Any]) -> bool:
    try:
        return "exclude" in about and bool(fields.reason_to_exclude(about["exclude"]))
    except ValueError:
        return True


def _model_despite_faults(about: dict[str, Any]) -> type[PrintedResult] | None:
    """Choose the model for a result with an invalid heading, so that its values are checked too."""
    design, kind = (canonical(_text(about.get(key))) for key in ("design", "type"))
    return RESULT_MODELS.get((synonyms.DESIGNS.get(design, design), synonyms.TYPES.get(kind, kind)))


def _has_thousands_commas(texts: dict[Place, str]) -> bool:
    """Whether a size such as `1,250` shows that commas mark thousands too."""
    return any("n" in steps and re.search(r"\d,\d{3}", text) for steps, text in texts.items())


def _remedy_in_result(key: str, model: type[PrintedResult]) -> str | None:
    if canonical(key) in field_names(Study):
        return "it belongs to the study, so write it at the start of a line"
    if canonical(key) in ("first", "second") and model.PAIRED:
        return _NO_PAIRED_SIDES
    for (design, kind), other in RESULT_MODELS.items():
        if canonical(key) in field_names(other):
            return f"it is for other results, such as design: {design} with type: {kind}"
    return did_you_mean(key, [*model.model_fields, *Heading.model_fields])


def _missing(field: str, others: Iterable[str]) -> str:
    choices = " (paired, independent or overlapping)" if field == "design" else ""
    misspelt = next((key for key in others if did_you_mean(key, [field])), None)
    where = f"; did you mean {field} where you wrote {misspelt}?" if misspelt else "; add it"
    return f"{field}{choices} is missing{where}"


def _allowed(
    results: list[Result], outcomes: Collection[str], problems: list[Problem]
) -> list[Result]:
    allowed = []
    for result in results:
        if (outcome := result.heading.outcome) in outcomes or not result.printed:
            allowed.append(result)
            continue
        remedy = did_you_mean(outcome, outcomes) or "add it there, or exclude the result"
        message = f"{outcome} is not among the outcomes in review.yaml; {remedy}"
        problems.append(result.problem(Finding("unknown-outcome", message, "outcome")))
    return allowed
