"""Binary results, paired or independent: effects from the tables that fit."""

from __future__ import annotations

import math
from dataclasses import replace

from extract.doubt import doubt_of, from_effect, is_undetermined
from extract.effects import INDEPENDENT
from extract.estimates import Estimate, Explanation, Rebuilt, Status, clamped, flagged
from extract.findings import NEAR, Finding
from extract.methods import UNPAIRED_TESTS
from extract.search import narrowing
from extract.search.clues import formulas_of, measures_of
from extract.search.conflict import diagnose
from extract.search.fit import fit
from extract.search.report import BinaryReport
from extract.search.slips import pairing_ignored
from extract.tables import Pairs, Tables


class Binary(Rebuilt):
    def __init__(self, report: BinaryReport) -> None:
        found = fit(report)
        self.is_near = found is None
        self.report = report.loosened() if self.is_near else report
        if (found := found or fit(self.report)) is None:
            raise diagnose(report)
        self.fit = found
        self.n = sum(report.sizes)
        self.findings = [*found.findings, *pairing_ignored(report, found)]
        if self.is_near:
            self.findings.append(_near(report))
        if isinstance(found.chosen, Pairs):
            tells = _tells_of_pairing(report) and not found.findings
            self.pairing_open = found.count != 1 and not tells
            self.correlation = None if self.pairing_open else _correlation(found.chosen)

    def estimates(self, assumed: float | None = None) -> list[Estimate]:
        table = self.table_for(assumed)
        imputed = self.pairing_open and assumed is not None
        estimates = [self._estimate(m, table, imputed) for m in formulas_of(self.report)]
        if imputed and assumed is not None and isinstance(table, Pairs):
            reached = _correlation(table)
            if reached is not None and self._is_out_of_reach(assumed, table):
                finding = clamped(assumed, reached)
                return [flagged(e, finding) for e in estimates]
        return estimates

    def table_for(self, assumed: float | None) -> Tables:
        if assumed is None or not self.pairing_open:
            return self.fit.chosen
        return self.fit.closest_to(self._second_only_at(assumed))

    def _second_only_at(self, correlation: float) -> float:
        t = self.fit.chosen
        assert isinstance(t, Pairs)
        return float((t.second * t.first_without - correlation * t.spread) / t.n)

    def _is_out_of_reach(self, assumed: float, table: Pairs) -> bool:
        wanted = self._second_only_at(assumed)
        fewest, most = max(0, -table.difference), min(table.second, table.first_without)
        return bool(
            abs(table.second_only - wanted) > 0.5 + 1e-6
            or not fewest - 1e-6 <= wanted <= most + 1e-6
        )

    def _estimate(self, measure: str, table: Tables, imputed: bool) -> Estimate:
        formula, extent = formulas_of(self.report)[measure], self.fit.extents.get(measure)
        effect, method = formula.of_one(table), self._method(imputed)
        if measure == "conditional-or" and not imputed and is_undetermined(effect, extent):
            table = self._middle_table()
            effect, method = formula.of_one(table), f"{method}; middle table"
        if effect is None:
            impossible = Estimate.impossible(measure, formula.why_silent(table) or "")
            cells = table.counted() if isinstance(table, Pairs) else None
            return replace(impossible, tables=self.fit.count if cells else None, table=cells)
        estimate = from_effect(measure, self.status(measure, imputed), method, effect, extent)
        if not isinstance(table, Pairs):
            return estimate
        ignoring = INDEPENDENT[measure].of_one(table.unpaired()) if measure in INDEPENDENT else None
        return replace(
            estimate,
            tables=self.fit.count,
            table=table.counted(),
            correlation=_correlation(table),
            sei_unpaired=ignoring and math.sqrt(ignoring.vi + doubt_of(effect, extent)),
        )

    def _middle_table(self) -> Pairs:
        """Halfway from the chosen table to the least discordant one with the same margins.

        The chosen table is the cautious one for the marginal measures. For the conditional odds
        ratio it is the opposite: the estimate nearest 1, with the smallest SE.
        """
        assert isinstance(self.fit.chosen, Pairs)
        fewest = self.fit.closest_to(0).second_only
        return self.fit.closest_to((fewest + self.fit.chosen.second_only) / 2)

    def status(self, measure: str, imputed: bool = False) -> Status:
        if imputed:
            return Status.IMPUTED
        if self.is_near:
            return Status.NEAR
        exact = {name for name, count in self.report.counts.items() if count.events is not None}
        if self.report.paired:
            by_discordant = (
                measure in ("rd", "conditional-or") and {"first_only", "second_only"} <= exact
            )
            reported = by_discordant or len(exact.intersection(Pairs.CELLS)) >= 3
        else:
            reported = len(exact) == sum(size > 0 for size in self.report.sizes)
        if reported:
            return Status.REPORTED
        return Status.UNIQUE if self.fit.count == 1 else Status.BOUNDED

    def _method(self, imputed: bool) -> str:
        method = f"table from {', '.join(self.report.facts())}"
        if self.report.test.values and self.report.test.name:
            method += f" ({self.report.test.name})"
        return f"{method}; assumed correlation" if imputed else method

    def explanation(self) -> Explanation:
        explanation = narrowing.explain(self.report, self.fit)
        if self.is_near:
            explanation.remarks.insert(
                0, "No table fits as printed, so each rounded number was allowed one unit more."
            )
        return explanation

    def question(self) -> str | None:
        return narrowing.question(self.fit)


def _correlation(table: Pairs) -> float | None:
    spread = table.spread
    return float(table.association / spread) if spread else None


def _near(report: BinaryReport) -> Finding:
    for name, count in report.counts.items():
        low, high = count.limits(report.total_of(name))
        if low > high:
            message = f"no count out of {report.total_of(name)} prints as {count}; {NEAR.message}"
            return Finding(NEAR.code, message, name)
    return NEAR


def _tells_of_pairing(report: BinaryReport) -> bool:
    """Whether anything printed is a value, not a bound, that moves with the pairing."""
    test = report.test
    statistics = [value for value in (test.chi2, test.z) if value and value.number]
    paired_test = test.name not in UNPAIRED_TESTS and (test.has_sharp_p or bool(statistics))
    effects = any(
        effect.ci or effect.se or "conditional-or" in measures
        for effect in report.effects
        if (measures := measures_of(report, effect))
    )
    return (
        paired_test
        or effects
        or bool(report.association or set(report.counts) - {"first", "second"})
    )
