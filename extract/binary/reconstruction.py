"""Reconstruct the 2x2 table of a paired or independent binary result, and compute its effects."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Any

from extract.binary.between_tables import (
    estimate_across_tables,
    is_undetermined,
    se_ignoring_the_pairing,
    with_largest_se,
    with_more_discordant,
)
from extract.binary.counts import Counts, GroupCounts, PairedCounts, sides_of
from extract.binary.evidence import require_both_sides, without_unsigned_test
from extract.core.correlations import KnownCorrelation, check_implied
from extract.core.estimates import Estimate, Explanation, Reconstruction, Status, clamped, flagged
from extract.core.findings import Finding
from extract.core.near import near_readings
from extract.search import narrowing, pairing
from extract.search.conflict import diagnose
from extract.search.constraints import formulas_of
from extract.search.fit import FittingTables, fit
from extract.search.likely_slips import pairing_ignored
from extract.search.printed import PrintedBinary
from extract.tables.cells import Pairs, Tables
from extract.tables.effects import INDEPENDENT, Effect

_UNTRUSTED = ("pairing-maybe-ignored", "implausible-correlation")
"""A result with one of these warnings lends its correlation to no other."""


class _TableUsed:
    """One of the tables that fit, with all that its measures have in common."""

    def __init__(self, table: Tables, fit: FittingTables, method: str, shortfall: int = 0) -> None:
        self.table, self.method = table, method
        self.margins = sides_of("rd", table, fit.spans)
        """The sides of every measure but the conditional odds ratio."""
        self.counts: Counts = GroupCounts(table, fit.box)
        self.of_pairs: dict[str, Any] = {}
        self._unpaired = None
        if isinstance(table, Pairs):
            self.counts, self._unpaired = PairedCounts(table, fit.box, shortfall), table.unpaired()
            self.of_pairs = {
                "tables": fit.count,
                "table": table.counted(),
                "correlation": pairing.correlation_of(table),
            }

    def ignoring_the_pairing(self, measure: str) -> Effect | None:
        if self._unpaired is None or measure not in INDEPENDENT:
            return None
        return INDEPENDENT[measure].of_one(self._unpaired)


class BinaryReconstruction(Reconstruction):
    """The tables that fit one result's printed values, and the estimates from the chosen table.

    If no table fits, the near readings are tried, and the status is `near`.
    If still none fits, the error names the printed values that conflict.
    """

    def __init__(self, printed: PrintedBinary) -> None:
        require_both_sides(printed)  # What can be refused at once is spared a long search.
        self.printed, found, near = _first_reading_that_fits(printed)
        require_both_sides(printed, found)
        if untested := without_unsigned_test(self.printed, found):
            self.printed, found = untested
            printed = self.printed
        self.fit, self.is_near = found, bool(near)
        self.n = sum(printed.sizes)
        self._printed_exactly = {name for name, c in printed.counts.items() if c.events is not None}
        self.findings = [*found.findings, *pairing_ignored(printed, found), *filter(None, [near])]
        if printed.paired:
            self.pairing_open = pairing.is_open(self.printed, found)
            if self.pairing_open:
                self.fit = replace(found, chosen=pairing.without_unearned_correlation(found))
            self.findings += _check_correlation(
                self.printed, self.for_variance(self.fit.chosen, None)
            )

    @cached_property
    def correlation(self) -> KnownCorrelation | None:  # type: ignore[override]
        """This is worked out on request, because few reviews borrow a correlation."""
        is_untrusted = any(finding.code in _UNTRUSTED for finding in self.findings)
        if not self.printed.paired or self.pairing_open or is_untrusted:
            return None
        return pairing.known_correlation(self.fit)

    def estimates(self, assumed: float | None = None) -> list[Estimate]:
        table, imputed = self.table_for(assumed), self.pairing_open and assumed is not None
        used = _TableUsed(table, self.fit, self._method(imputed), self._shortfall(table, assumed))
        estimates = [self._estimate(m, used, imputed) for m in formulas_of(self.printed)]
        if imputed and assumed is not None:
            return [self._with_any_clamping(estimate, table, assumed) for estimate in estimates]
        return estimates

    def _with_any_clamping(self, estimate: Estimate, table: Tables, assumed: float) -> Estimate:
        if "more-discordant" in estimate.flags:
            table = self.for_variance(table, assumed)
        finding = _clamping(assumed, Pairs(*table.cells))
        return flagged(estimate, finding) if finding else estimate

    def table_for(self, assumed: float | None) -> Tables:
        """Return the table to use. An assumed correlation selects it if the pairing is open."""
        if assumed is None or not self.pairing_open:
            return self.fit.chosen
        return self.fit.closest_to(pairing.second_only_at(assumed, Pairs(*self.fit.chosen.cells)))

    def for_variance(self, table: Tables, assumed: float | None) -> Pairs:
        """Given the paired table that is used, return the one that gives its SE."""
        assert isinstance(table, Pairs)
        shortfall = self._shortfall(table, assumed)
        return table.more_discordant(shortfall) if shortfall else table

    def _shortfall(self, table: Tables, assumed: float | None) -> int:
        if not isinstance(table, Pairs):
            return 0
        return pairing.shortfall(table, self.fit, assumed if self.pairing_open else None)

    def _estimate(self, measure: str, used: _TableUsed, imputed: bool) -> Estimate:
        formula, extent = formulas_of(self.printed)[measure], self.fit.extents.get(measure)
        effect, sides = formula.of_one(used.table), used.margins
        is_vague = False
        if measure == "conditional-or":
            is_vague = bool(not imputed and extent and extent.sei[0] < extent.sei[1])
            if is_vague and is_undetermined(effect, extent):
                method = f"{used.method}; less discordant table"
                used = _TableUsed(self._less_discordant_table(), self.fit, method)
                effect = formula.of_one(used.table)
            sides = sides_of(measure, used.table, self.fit.spans)
        details = {"sides": sides, **used.of_pairs}
        if effect is None:
            estimate = Estimate.impossible(measure, formula.why_not_estimable(used.table) or "")
            return estimate._replace(raw=used.counts, **details)
        if (shortfall := used.counts.shortfall) and isinstance(used.table, Pairs):
            effect = with_more_discordant(formula, effect, used.table, shortfall)
        if not is_vague:
            details["raw"] = used.counts
        if ignoring := used.ignoring_the_pairing(measure):
            details["sei_unpaired"] = se_ignoring_the_pairing(ignoring, effect, extent)
        status = self.status(measure, imputed)
        estimate = estimate_across_tables(measure, status, used.method, effect, extent, **details)
        return with_largest_se(estimate, extent) if extent and is_vague else estimate

    def _less_discordant_table(self) -> Pairs:
        """Return the table to use for a conditional odds ratio that is undetermined.

        It has the chosen table's margins, and lies a third of the way from it to the least
        discordant table that fits. The chosen table is the cautious one for the marginal measures,
        but gives the conditional odds ratio nearest 1 with the smallest SE. Halfway would
        overshoot, because the ratio climbs ever faster toward the least discordant table.
        """
        assert isinstance(self.fit.chosen, Pairs)
        fewest = self.fit.closest_to(0).second_only
        return self.fit.closest_to((fewest + 2 * self.fit.chosen.second_only) / 3)

    def status(self, measure: str, imputed: bool = False) -> Status:
        if imputed:
            return Status.IMPUTED
        if self.is_near:
            return Status.NEAR
        exact = self._printed_exactly
        if self.printed.paired:
            by_discordant = (
                measure in ("rd", "conditional-or") and {"first_only", "second_only"} <= exact
            )
            reported = by_discordant or len(exact.intersection(Pairs.CELLS)) >= 3
        else:
            reported = len(exact) == sum(size > 0 for size in self.printed.sizes)
        if reported:
            return Status.REPORTED
        return Status.UNIQUE if self.fit.count == 1 else Status.BOUNDED

    def _method(self, imputed: bool) -> str:
        method = f"table from {', '.join(self.printed.by_field())}"
        if self.printed.test.values and self.printed.test.name:
            method += f" ({self.printed.test.name})"
        return f"{method}; assumed correlation" if imputed else method

    def explanation(self) -> Explanation:
        explanation = narrowing.explain(self.printed, self.fit)
        explanation.remarks[:0] = [
            f"No table fits as printed: {f.message}." for f in self.findings if f.code == "near"
        ]
        return explanation

    def question(self) -> str | None:
        return narrowing.question(self.fit)


def _clamping(assumed: float, table: Pairs) -> Finding | None:
    """Warn if the table could not reach the assumed correlation.

    Counts are whole numbers, so a table within half a pair of the target is taken to reach it.
    """
    wanted, reached = pairing.second_only_at(assumed, table), pairing.correlation_of(table)
    fewest, most = max(0, -table.difference), min(table.second, table.first_without)
    is_possible = fewest - 1e-6 <= wanted <= most + 1e-6
    if reached is None or (is_possible and abs(table.second_only - wanted) <= 0.5 + 1e-6):
        return None
    return clamped(assumed, reached)


def _first_reading_that_fits(
    printed: PrintedBinary,
) -> tuple[PrintedBinary, FittingTables, Finding | None]:
    if found := fit(printed):
        return printed, found, None
    for reading, warning in near_readings(printed):
        if found := fit(reading):
            for name in printed.impossible_counts()[:1]:
                count = f"no count out of {printed.total_of(name)} prints as {printed.counts[name]}"
                warning = Finding(warning.code, f"{count}; {warning.message}", name)
            return reading, found, warning
    raise diagnose(printed)


def _check_correlation(printed: PrintedBinary, table: Pairs) -> list[Finding]:
    """Check a correlation that only a test or an interval implies."""
    statistics = list(printed.statistics())
    if not statistics or printed.association or printed.counts.keys() - {"first", "second"}:
        return []
    return check_implied(pairing.correlation_of(table) or 0, statistics[-1], printed.test)
