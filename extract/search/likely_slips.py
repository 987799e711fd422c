"""Look for the usual mistakes of authors and extractors. Corrections are only ever suggested."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from extract.core.findings import Finding, TooCostly, listing
from extract.core.printed import Printed, PrintedEffect, PrintedTest
from extract.search.constraints import constraints_of
from extract.search.fit import FittingTables, any_fits, candidates
from extract.search.printed import PrintedBinary
from extract.tables.cells import Groups, Pairs
from extract.tables.methods import COMMON_MCNEMAR, UNPAIRED_TESTS

Slips = Iterator[tuple[str, PrintedBinary]]

_MOST_NAMED = 4
_MOST_PAIRS_LOST, _MOST_PAIRS_LOST_IF_SLOW = 25, 3
_LARGEST_SEARCH_REPEATED = 500_000
_EFFORT = 0.03
"""A suggestion needs one table that fits, which is far quicker to meet than to rule out."""
_SWAPS = {"first": "second", "second": "first"}


def that_resolve(printed: PrintedBinary, conflicts: list[list[str]]) -> list[str]:
    """Return the corrections that let a table fit, each worded to follow "It would fit"."""
    slips = [*_of_direction(printed), *_of_the_effects(printed)]
    if all(printed.test.values.keys() & fields for fields in conflicts):
        slips[:0] = _of_the_test(printed)
    resolving = [words for words, mended in slips if any_fits(mended, _EFFORT)]
    resolving += _cross_product(printed)
    adjusted = [words for words in resolving[_MOST_NAMED:] if "adjusted" in words]
    return resolving[:_MOST_NAMED] + adjusted + _fewer_pairs(printed)


def _of_the_test(printed: PrintedBinary) -> Slips:
    test = printed.test
    if not test.values:
        return
    named = test.name not in (None, "mcnemar")
    others = [*COMMON_MCNEMAR, "wald"] if printed.paired else [*UNPAIRED_TESTS, "wald"]
    for name in others if named else ["wald"]:
        if name != test.name:
            yield f"with test: {name}", replace(printed, test=replace(test, name=name))
    if test.p:
        words = (
            "if p is one-sided (sides: 1)" if test.sides == 2 else "if p is two-sided (sides: 2)"
        )
        yield words, replace(printed, test=replace(test, sides=3 - test.sides))
    for name in UNPAIRED_TESTS if printed.paired else ():
        if name != test.name and not (test.p and test.p.is_bound and len(test.values) == 1):
            words = f"if the authors ignored the pairing (test: {name})"
            yield words, replace(printed, test=replace(test, name=name))


def _of_direction(printed: PrintedBinary) -> Slips:
    if printed.effects or {"first_only", "second_only"} & set(printed.counts):
        counts = {_SWAPS.get(name, name): count for name, count in printed.counts.items()}
        words = "with first and second swapped"
        if printed.effects:
            words += ", that is, if the printed effect is inverted (second relative to first)"
        yield words, replace(printed, counts=counts, sizes=printed.sizes[::-1])


def _of_the_effects(printed: PrintedBinary) -> Slips:
    def instead(old: PrintedEffect, new: PrintedEffect) -> PrintedBinary:
        return replace(printed, effects=tuple(new if e is old else e for e in printed.effects))

    for effect in printed.effects:
        ratios = ("conditional-or", "marginal-or", "rr") if printed.paired else ("or", "rr")
        for measure in ratios if effect.measure in (*ratios, "or") else ():
            if measure != effect.measure:
                other = replace(effect, measure=measure, method=None)
                yield f"with measure: {measure}", instead(effect, other)
        if effect.ci and effect.method:
            yield (
                "with the interval's method left out",
                instead(effect, replace(effect, method=None)),
            )
        for level in (0.90, 0.95, 0.99) if effect.ci else ():
            if level != effect.level:
                yield f"with level: {level:.0%}", instead(effect, replace(effect, level=level))
        if effect.ci or effect.se:
            words = (
                "without the effect's ci and se, if they ignore the design or use another method"
            )
            yield words, instead(effect, replace(effect, ci=None, se=None))
    if printed.effects:
        # The p beside an adjusted effect is the model's too.
        words = "with adjusted: true in the effect, if that comes from a model"
        yield words, replace(printed, effects=(), test=PrintedTest())


@np.errstate(all="ignore")
def _cross_product(printed: PrintedBinary) -> list[str]:
    """Check whether a printed odds ratio is the paired table's cross-product, ad / bc."""
    for effect in printed.effects:
        if printed.paired and effect.measure.endswith("or") and effect.estimate:
            rest = replace(printed, effects=tuple(e for e in printed.effects if e is not effect))
            t = candidates(rest).tables
            if isinstance(t, Pairs):
                cross_products = t.both * t.neither / (t.first_only * t.second_only)
                if effect.estimate.admits(cross_products).any():
                    return [
                        "if the odds ratio is the table's cross-product, which measures agreement "
                        "and is no effect (then leave it out)"
                    ]
    return []


def _fewer_pairs(printed: PrintedBinary) -> list[str]:
    """Check whether a table would fit if slightly fewer pairs were analysed than the printed n."""
    (n, *others), most_lost = printed.sizes, min(_MOST_PAIRS_LOST, printed.sizes[0] // 4)
    if printed.space().volume > _LARGEST_SEARCH_REPEATED:
        return []
    if any(constraint.costly for constraint in constraints_of(printed)):
        most_lost = min(most_lost, _MOST_PAIRS_LOST_IF_SLOW)
    for fewer in range(n - 1, n - 1 - most_lost, -1) if not others else ():
        if (fits := any_fits(replace(printed, sizes=(fewer,)), _EFFORT)) is None:
            break
        if fits:
            return [f"with n: {fewer}, if fewer pairs were analysed than the paper's n"]
    return []


def is_far_from_fishers(p: Printed, margins: Groups) -> bool:
    """Return whether a two-sided `p` is clearly not Fisher's, without running that slow test.

    With equal groups and no small cell, Fisher's p is within 5% of Yates's, plus 0.002.
    """
    yates = UNPAIRED_TESTS["yates"].p(margins)
    is_apart = p.high < 0.95 * yates - 0.002 or p.low > 1.05 * yates + 0.002
    return bool(is_apart and min(margins.cells) >= 5)


def pairing_ignored(printed: PrintedBinary, fit: FittingTables) -> list[Finding]:
    """Warn if a paired result's p-value is just what an unpaired test gives on its margins."""
    test = printed.test
    if not (printed.paired and test.name in (None, "mcnemar") and test.p and test.has_sharp_p):
        return []
    assert isinstance(fit.chosen, Pairs)
    margins, matching = fit.chosen.unpaired(), []
    for name, unpaired in UNPAIRED_TESTS.items():
        if unpaired.costly and test.sides == 2 and is_far_from_fishers(test.p, margins):
            continue
        with suppress(TooCostly):
            if unpaired.prints(margins, test.p, test.sides):
                matching.append(name)
    if not matching or set(Pairs.CELLS) & set(printed.counts):
        return []
    message = (
        f"p = {test.p} is also what an unpaired test ({listing(matching, 'or')}) gives on these "
        "margins. If the authors ignored the pairing, the reconstructed table means nothing: "
        f"write test: {matching[0]}."
    )
    if test.name:
        return [Finding("p-matches-unpaired", message, "p")]
    return [
        Finding(
            "pairing-maybe-ignored", f"{message} If they name McNemar's, write test: mcnemar", "p"
        )
    ]
