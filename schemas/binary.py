"""Binary results, paired and independent."""

from __future__ import annotations

import re
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from extract.core.printed import Count
from extract.tables.methods import PAIRED_TESTS, UNPAIRED_TESTS
from schemas import fields, synonyms
from schemas.arms import WithArms
from schemas.base import FieldError, Model, canonical
from schemas.result import SURVIVAL_TESTS, PrintedResult

PAIRED_TEST_NAMES = ("mcnemar", *PAIRED_TESTS, "wald", *UNPAIRED_TESTS, *SURVIVAL_TESTS)
INDEPENDENT_TEST_NAMES = (*UNPAIRED_TESTS, "wald", *SURVIVAL_TESTS)

_MARGIN = "Events: 42, 42/60 or 70.0%."
_PROPORTION = re.compile(r"0?[.,]0*[1-9]\d*")
_ONE_AS_A_COUNT, _ONE_AS_A_PROPORTION = re.compile("1(000)?"), re.compile("1[.,]0+")


class Cells(Model):
    """The four cells of a paired 2x2 table, named by which sides had the event."""

    both: fields.Counted | None = Field(None, description="Pairs with the event on both sides.")
    first_only: fields.Counted | None = Field(None, description="The event on the first side only.")
    second_only: fields.Counted | None = Field(
        None, description="The event on the second side only."
    )
    neither: fields.Counted | None = Field(None, description="The event on neither side.")


class Margins(PrintedResult):
    """The fields that paired and independent binary results share: each side's events."""

    first: fields.Counted | None = Field(None, description=_MARGIN)
    second: fields.Counted | None = Field(None, description=_MARGIN)
    chi2: fields.NotNegative | None = Field(
        None, title="Chi-square", description="The test's chi-square statistic."
    )

    @classmethod
    def spelled_out(cls, values: dict[str, Any]) -> dict[str, Any]:
        """A chi-square is often printed with its one degree of freedom, which adds nothing."""
        for key in [key for key in values if canonical(key) == "df"]:
            if values.pop(key).value != "1":
                raise FieldError(key, "a test of two proportions has 1; leave any other test out")
        return super().spelled_out(values)

    @model_validator(mode="after")
    def _refuse_ambiguous_one(self) -> Self:
        """Refuse a 1 that could mean either one person or 100%.

        Depending on the cell's format, a spreadsheet shows 100% as `1`, or one person as `1.00`.
        """
        texts = {side: count.text for side, count in self.margins().items()}
        in_proportions = any(map(_PROPORTION.fullmatch, texts.values()))
        for side, text in texts.items():
            if (_ONE_AS_A_COUNT if in_proportions else _ONE_AS_A_PROPORTION).fullmatch(text):
                message = f"is {text} a count or a proportion? Write events/total, or 100%"
                raise FieldError(side, message)
        return self

    def margins(self) -> dict[str, Count]:
        return {
            side: count for side, count in (("first", self.first), ("second", self.second)) if count
        }


class PairedBinary(Margins):
    """A binary outcome observed twice in the same people, or in matched pairs."""

    n: fields.Size | None = Field(
        None, title="Pairs", description="The number of people, or pairs."
    )
    table: Cells | None = Field(None, description="Any cells of the paired table.")
    discordant: fields.Counted | None = Field(None, description="Pairs whose sides differ.")
    agreement: fields.Counted | None = Field(None, description="Pairs whose sides agree.")
    kappa: fields.Coefficient | None = Field(None, description="Cohen's kappa.")
    correlation: fields.Coefficient | None = Field(
        None, description="The phi coefficient within pairs."
    )
    test: Annotated[str, fields.one_of(PAIRED_TEST_NAMES, synonyms.TESTS)] | None = Field(
        None, description="mcnemar, if it names no variant."
    )


class IndependentBinary(Margins, WithArms):
    """A binary outcome in two independent groups."""

    PAIRED = False

    arms: dict[fields.Name, fields.Counted] | None = Field(
        None, description="Name each arm, then give its figures."
    )
    n: fields.Sizes | None = Field(None, title="People", description="The size of each group.")
    test: Annotated[str, fields.one_of(INDEPENDENT_TEST_NAMES, synonyms.TESTS)] | None = Field(
        None, description="The test behind the p-value, if the paper names it."
    )
