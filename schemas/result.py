"""The two halves of every result: the values that were printed, and what they are about."""

from __future__ import annotations

import re
from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, Field, model_validator

from extract.core.findings import listing
from extract.core.measures import readings
from extract.core.printed import PrintedEffect, PrintedTest
from extract.tables.methods import PAIRED_INTERVALS, UNPAIRED_INTERVALS, method_names
from schemas import fields, phrases, synonyms
from schemas.base import FieldError, Model, merged
from schemas.cluster import Cluster
from schemas.effect import Effect

DESIGNS = ("paired", "independent", "overlapping")
TYPES = ("binary", "continuous", "rate", "time-to-event")
SURVIVAL_TESTS = ("log-rank", "cox")
_REASONS = {"type": ["object", "null"], "additionalProperties": {"type": "string"}}
_EVERYONE = re.compile(
    r"all|total|overall|(all|total|overall|whole|entire|full) "
    r"(study|sample|cohort|population|patients|participants|subjects|people)",
    re.IGNORECASE,
)


class PrintedResult(Model):
    """The values that a paper printed for one result, or for one part of a result."""

    PAIRED: ClassVar[bool] = True

    effect: Annotated[
        list[Effect], BeforeValidator(lambda e: e if isinstance(e, list) else [e])
    ] = Field(default_factory=list, description="As the paper publishes it.")
    p: fields.PValue | None = Field(
        None, title="p-value", description="As printed: 0.020, <0.001 or NS."
    )
    sides: fields.Tails = Field(2, description="1 if the p-value is one-sided.")
    z: fields.Number | None = Field(None, description="The test's z statistic.")

    @classmethod
    def spelled_out(cls, values: dict[str, Any]) -> dict[str, Any]:
        """Move a p-value out of a phrase such as `HR 0.64 (0.45 to 0.91); P = .01`."""
        if isinstance(values.get("effect"), str):
            try:
                effect = phrases.effect_fields(values["effect"])
            except ValueError as fault:
                raise FieldError("effect", str(fault)) from None
            test = {"p": effect.pop("p")} if "p" in effect else {}
            return merged(values | {"effect": effect}, test)
        return values

    @property
    def has_arms(self) -> bool:
        return bool(vars(self).get("arms"))

    def sizes(self) -> tuple[int, int] | None:
        """Return the numbers of people on the two sides, wherever the record gives them."""
        given: dict[str, Any] = vars(self)
        n = given.get("n")
        return _group_sizes(
            (n, n) if isinstance(n, int) else n, given.get("first"), given.get("second")
        )

    @model_validator(mode="after")
    def _sizes_agree(self) -> Self:
        self.sizes()
        return self

    @model_validator(mode="after")
    def _methods_exist(self) -> Self:
        known = PAIRED_INTERVALS if self.PAIRED else UNPAIRED_INTERVALS
        for printed in self.printed_effects():
            names = [
                n
                for m in readings(printed.measure, self.PAIRED)
                for n in method_names(known.get(m, {})) or ["wald"]
            ]
            if printed.method and printed.method not in names:
                choices = listing(dict.fromkeys(names), "or")
                message = f"for {printed.measure} in this design write {choices}, or leave it out"
                raise FieldError(f"{printed.field}.method", message)
            if printed.measure == "conditional-or" and not self.PAIRED:
                message = "independent groups have no conditional odds ratio; write or"
                raise FieldError(f"{printed.field}.measure", message)
        return self

    def printed_effects(self, adjusted: bool | None = None) -> tuple[PrintedEffect, ...]:
        """Return all the published effects, or only those that are adjusted or are not."""
        if not self.effect:
            return ()
        return tuple(
            effect.printed(f"effect.{place}" if len(self.effect) > 1 else "effect")
            for place, effect in enumerate(self.effect, start=1)
            if adjusted in (None, effect.adjusted)
        )

    def printed_test(self) -> PrintedTest:
        given: dict[str, Any] = vars(self)
        return PrintedTest(
            given.get("test"),
            self.sides,
            self.p,
            given.get("chi2"),
            self.z,
            given.get("t"),
            given.get("df"),
            given.get("f"),
        )


def _group_sizes(n: tuple[int, int] | None, first: Any, second: Any) -> tuple[int, int] | None:
    """Return the sides' sizes, each from the result's `n` or from the side's own. 0 is unknown."""
    own = [getattr(side, "size", getattr(side, "n", None)) for side in (first, second)]
    if n is None and not any(own):
        return None
    n = n or (0, 0)
    for side, given, size in zip(("first", "second"), n, own, strict=True):
        if given and size and given != size:
            raise FieldError(
                f"{side}.n", f"this is {size}, but the result's n is {given}; check both"
            )
    return n[0] or own[0] or 0, n[1] or own[1] or 0


def _reasons(value: object) -> dict[str, str]:
    if not isinstance(value, dict) or not all(isinstance(v, str) and v for v in value.values()):
        raise ValueError("give each field with its reason, as in {second.sd: read from Figure 2}")
    return {fields.name(field): fields.text(reason) for field, reason in value.items()}


class Heading(Model):
    """The fields that say what a result is about, such as its outcome, timepoint and design."""

    NAMES = ("outcome",)

    outcome: fields.Name = Field(description="Use one name in all the studies.")
    timepoint: fields.Name = Field("", description="If any, such as 6 months.")
    comparison: fields.Name = Field(
        "", description="Results are pooled only within one comparison."
    )
    subgroup: fields.Name = Field("", description="Subgroups of a study must share no people.")
    design: Annotated[str, fields.one_of(DESIGNS, synonyms.DESIGNS)]
    type: Annotated[str, fields.one_of(TYPES, synonyms.TYPES)] = "binary"
    source: fields.Text = Field("", description="Where it is, such as Table 5.")
    groups: fields.Labels | None = Field(None, description="What first and second are.")
    moderators: fields.Moderators = Field(
        default_factory=dict, description="Each becomes a column."
    )
    prefer: fields.Preference | None = Field(None, description="Given both: adjusted or raw.")
    cluster: Cluster | None = Field(None, description="For a trial that randomised clusters.")
    higher_is: fields.Direction | None = Field(
        None, description="On this result's scale: better or worse."
    )
    unit: fields.Name = Field("", description="Such as mg/dL.")
    notes: fields.Text = Field("", description="Anything else about this result.")
    exclude: fields.Exclusion = Field(None, description="The reason for leaving this result out.")
    accept: fields.Accepted = Field(
        default_factory=dict, description="Warning codes, each with a reason."
    )
    not_printed: Annotated[dict[str, str], fields.read_by(_reasons, _REASONS)] = Field(
        default_factory=dict,
        description="Fields that the paper does not print, each with where it came from.",
    )

    @classmethod
    def spelled_out(cls, values: dict[str, Any]) -> dict[str, Any]:
        if "cluster" in str(values.get("design")).casefold():
            message = "write independent or paired, and add cluster: {icc: ..., size: ...}"
            raise FieldError("design", message)
        return values

    @property
    def pooled_under(self) -> tuple[str, str, str]:
        """What results must share to be in one dataset."""
        return self.comparison, self.outcome, self.timepoint

    @property
    def rescaling(self) -> tuple[object, ...]:
        """The fields that say what is to be done to the finished effect."""
        return self.cluster, self.higher_is, self.unit

    @property
    def part(self) -> str:
        """The subgroup's name, or "" if that name means the whole study, as "Overall" does."""
        return "" if _EVERYONE.fullmatch(self.subgroup) else self.subgroup
