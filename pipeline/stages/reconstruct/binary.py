"""Choose how to reconstruct a binary result, and work out its sample size."""

from __future__ import annotations

import numpy as np

from extract.binary.discordant import DiscordantOnly
from extract.binary.reconstruction import BinaryReconstruction
from extract.binary.without_margins import TablesBehindInterval
from extract.core.bounds import propagate
from extract.core.estimates import Reconstruction
from extract.core.findings import Finding, Unusable
from extract.core.measures import PRINTED_AS
from extract.core.printed import MOST_PEOPLE, Count, PrintedEffect
from extract.published.cross_check import check_direction
from extract.search.printed import PrintedBinary, count_field
from extract.tables.effects import PAIRED
from pipeline.stages.reconstruct.published import from_published_alone, noting, with_published
from schemas.binary import Cells, IndependentBinary, Margins, PairedBinary

_OF_THE_TABLE = tuple(printed for printed, measure in PRINTED_AS.items() if measure in PAIRED)
"""The published measures that a 2x2 table determines, and that therefore narrow the search."""


def paired(result: PairedBinary) -> Reconstruction:
    """Search for the paired table, if the paper printed anything of it."""
    others = {
        **(vars(result.table) if result.table else {}),
        "discordant": result.discordant,
        "agreement": result.agreement,
    }
    counts = result.margins() | {name: count for name, count in others.items() if count}
    coefficients = {"kappa": result.kappa, "correlation": result.correlation}
    association = {name: value for name, value in coefficients.items() if value}
    effects = _table_effects(result)
    by_mcnemar = result.chi2 or (result.p and (result.test or "").startswith("mcnemar"))
    if not (counts or (result.n and (association or (by_mcnemar and effects)))):
        return _from_effect_alone(result, "n, first and second", (result.n,) if result.n else ())
    n = _size(result.n, counts) or _sum_of_cells(counts)
    size = n or _events(counts, "first_only", "second_only")
    only_conditional = all(e.measure in ("or", "conditional-or") for e in effects)
    if not size or (n is None and (len(counts) > 2 or association or not only_conditional)):
        raise Unusable("missing", "add n, the number of pairs")
    reconstruct = BinaryReconstruction if n else DiscordantOnly
    return with_published(
        result,
        lambda test: reconstruct(PrintedBinary((size,), counts, association, test, effects)),
        already_used=_OF_THE_TABLE,
    )


def independent(result: IndependentBinary) -> Reconstruction:
    """Search for the two groups' counts, if the paper printed anything of them."""
    if not result.margins():
        return _from_effect_alone(result, "first and second, as in 26/50", result.n or ())
    first, second = result.first, result.second
    if (
        first
        and second
        and result.effect
        and not result.n
        and not (first.implied_total() or second.implied_total())
    ):
        return _from_effect_beside_percentages(result, first, second)
    printed = printed_groups(result)
    if 0 in printed.sizes or len(printed.facts()) < 2:
        side = "second" if result.first else "first"
        raise Unusable("missing", f"add {side}, as in 12/50")
    return with_published(
        result,
        lambda test: BinaryReconstruction(printed.with_test(test)),
        already_used=_OF_THE_TABLE,
    )


def printed_groups(result: IndependentBinary) -> PrintedBinary:
    """Gather what was printed of two independent groups. A side that is not given has size 0."""
    counts, sizes = result.margins(), []
    for side, given in zip(("first", "second"), result.n or (0, 0), strict=True):
        size = _size(given or None, {side: counts[side]} if side in counts else {})
        if size is None and side in counts:
            message = "the group's size is unknown: write events/total, as in 26/50, or add n"
            raise Unusable("missing", message, side)
        sizes.append(size or 0)
    return PrintedBinary(tuple(sizes), counts, {}, result.printed_test(), _table_effects(result))


def _from_effect_alone(result: Margins, otherwise: str, sizes: tuple[int, ...]) -> Reconstruction:
    published = from_published_alone(result, otherwise, sizes)
    effects = _table_effects(result)
    if len(result.effect) == len(effects) == 1:
        return TablesBehindInterval(published, effects[0], sizes)
    return published


def _from_effect_beside_percentages(
    result: IndependentBinary, first: Count, second: Count
) -> Reconstruction:
    """Percentages of unknown totals give no SE, but they still show the effect's direction."""
    published = from_published_alone(result, "n")
    if first.share and second.share:
        difference = propagate(np.subtract, first.share.ranged, second.share.ranged)
        effects = result.printed_effects(adjusted=False) + result.printed_effects(adjusted=True)
        for effect, estimate in zip(effects, published.estimates(), strict=True):
            noting(published, *check_direction(effect, estimate, "rd", difference))
    message = "first and second have no totals, so only the published effect is used"
    return noting(published, Finding("counts-unused", message, "first"))


def _table_effects(result: Margins) -> tuple[PrintedEffect, ...]:
    return tuple(
        effect
        for effect in result.printed_effects(adjusted=False)
        if effect.measure in _OF_THE_TABLE
    )


def _size(n: int | None, counts: dict[str, Count]) -> int | None:
    """Return the n that was given, or else the one that the counts imply."""
    for name, count in counts.items():
        if n and count.total and count.total != n:
            raise Unusable(
                "invalid",
                f"{count} is out of {count.total}, but the rest is out of {n}; check both. If some "
                "people lack their pair, use design: overlapping",
                count_field(name),
            )
        n = n or count.total
    return n or next(filter(None, (count.implied_total() for count in counts.values())), None)


def _events(counts: dict[str, Count], *names: str) -> int | None:
    """Return the sum of the named counts, or None unless all were printed as whole numbers."""
    events = [counts[name].events for name in names if name in counts]
    known = [number for number in events if number is not None]
    return sum(known) if len(known) == len(names) else None


def _sum_of_cells(counts: dict[str, Count]) -> int | None:
    n = _events(counts, *Cells.model_fields) or _events(counts, "discordant", "agreement")
    if n and n > MOST_PEOPLE:
        raise Unusable("limit", f"{n:,} pairs is above the limit of {MOST_PEOPLE:,}", "table")
    return n or None
