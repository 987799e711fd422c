"""Judge whether a binary result's printed values show how its two sides compare."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from extract.binary.between_tables import is_undetermined
from extract.core.findings import Finding, Unusable, listing
from extract.core.printed import NO_TEST
from extract.search.constraints import formulas_of
from extract.search.fit import FittingTables, fit
from extract.search.printed import PrintedBinary
from extract.tables.cells import Pairs


def require_both_sides(printed: PrintedBinary, found: FittingTables | None = None) -> None:
    """Raise `Unusable` unless the printed values show how the two sides compare.

    A side need not be printed if other counts or a published effect imply it. A p-value, a kappa or
    the number of discordant pairs has no direction, so it serves only if, with two counts or more,
    the search settles the risk difference. Without `found`, only a single count is refused.
    """
    unprinted = [side for side in ("first", "second") if side not in printed.counts]
    if not unprinted or 0 in printed.sizes:
        return
    if _has_signed_effect(printed):
        return
    if printed.paired and _imply_the_difference(printed.counts):
        return
    if len(printed.counts) < 2 or (found and _leaves_the_difference_open(printed, found)):
        message = (
            f"these values do not show how the two sides compare: add {listing(unprinted)}, or an "
            "effect with its ci"
        )
        raise Unusable("missing", message)


def _leaves_the_difference_open(printed: PrintedBinary, found: FittingTables) -> bool:
    difference = formulas_of(printed)["rd"].of_one(found.chosen)
    return is_undetermined(difference, found.extents.get("rd"))


def _imply_the_difference(counts: Iterable[str]) -> bool:
    """Whether first minus second can be got by adding and subtracting these counts and n."""
    cells = Pairs(*np.eye(4))
    known = [getattr(cells, name) for name in ("n", *counts)]
    return bool(np.linalg.matrix_rank([*known, cells.difference]) == np.linalg.matrix_rank(known))


def without_unsigned_test(
    printed: PrintedBinary, found: FittingTables
) -> tuple[PrintedBinary, FittingTables] | None:
    """Search again without the test, if rounding hides which side had more events and that matters.

    A test has no sign. With equal percentages it leaves tables on both sides of no effect, and
    choosing among them would be a guess that looks precise.
    """
    extent = found.extents.get("rd")
    if not (extent and min(-extent.yi[0], extent.yi[1]) > 1e-12 and printed.test.values):
        return None
    if not printed.counts.keys() >= {"first", "second"} or _has_signed_effect(printed):
        return None
    if found.findings:  # The test was too slow to check, and has been left out already.
        return None
    untested = printed.with_test(NO_TEST)
    if not (wider := fit(untested)) or not _leaves_the_difference_open(printed, wider):
        return None
    field = next(iter(printed.test.values))
    message = (
        "first and second are too coarsely rounded to show which side had more events, and "
        f"{field} does not show it either, so it is checked but not used; give the counts, or the "
        "published effect"
    )
    return untested, replace(wider, findings=[Finding("direction-unknown", message, field)])


def _has_signed_effect(printed: PrintedBinary) -> bool:
    return any(e.measure != "nnt" and (e.estimate or e.ci) for e in printed.effects)
