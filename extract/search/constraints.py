"""Turn each printed statistic into a constraint that a table must meet.

A paper seldom says how a number was computed, so a constraint has several readings, such as one for
each variant of McNemar's test. A table meets a constraint if it passes every check of at least one
reading.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial
from operator import attrgetter
from typing import Any

import numpy as np

from extract.core.bounds import Mask, Num, any_of, root, within
from extract.core.distinct import Answers
from extract.core.distributions import critical_z, normal_p
from extract.core.measures import MEASURES, back_transformed, readings
from extract.core.printed import MOST_PEOPLE, Printed, PrintedEffect, PrintedTest
from extract.search import mcnemar_lookup
from extract.search.printed import PrintedBinary
from extract.tables import methods
from extract.tables.cells import Groups, Tables
from extract.tables.effects import INDEPENDENT, PAIRED, TableEffect
from extract.tables.intervals import independent, nnt
from extract.tables.intervals.limits import Formula, Solved, widened

Check = Callable[[Any], Mask]
Readings = list[tuple[str, list[Check]]]

_FEW = 3000
"""With no more tables than this, sparing some of them a quick check costs more than it saves."""
_EXACT = {"mcnemar-exact", "mcnemar-midp"}
"""The common tests whose p-values are slow to compute in a large study."""
_FEWEST_SIFTED = 300
"""In a shorter list, finding the repeated tables takes longer than checking them again."""
_MOST_SLOW_TABLES, _MOST_SLOW_TERMS = 3000, 2_000_000


@dataclass(frozen=True)
class Constraint:
    """The condition that the printed value in `field` puts on a table."""

    field: str
    readings: Readings
    """Each reading is the name of the method that it assumes (or ""), and its checks."""
    costly: bool = False
    """Whether it is too slow for the search, and so is applied last, to listed tables only."""
    discordant_cells: Callable[[range], Mask] | None = None
    """If they can be looked up, this marks the discordant cells that fit."""
    is_solved: bool = False
    """Whether it is slower still, because a limit is solved for one table at a time."""
    shared: Collection[Check] = ()
    """The checks that several readings begin with, each of which is made only once."""

    @property
    def is_of_an_interval(self) -> bool:
        return self.field.endswith(".ci")

    @np.errstate(all="ignore")
    def fits(self, t: Tables) -> Mask:
        fits = np.zeros(len(t), dtype=bool)
        passes_shared: dict[Check, Mask] = {}
        for name, checks in self.readings:
            is_quick = len(checks) == 1 and not self.costly and name not in _EXACT
            if is_quick and len(fits) <= _FEW:
                fits |= checks[0](t)
                continue
            in_question = ~fits
            if checks and checks[0] in self.shared:
                if checks[0] not in passes_shared:
                    passes_shared[checks[0]] = checks[0](t)
                in_question, checks = in_question & passes_shared[checks[0]], checks[1:]
            # Later checks are slower, so each sees only the tables that are still in question.
            places = np.flatnonzero(in_question)
            for check in checks:
                if len(places):
                    places = places[check(t if len(places) == len(fits) else t[places])]
            fits[places] = True
        return fits

    def names_that_fit(self, t: Tables) -> list[str]:
        """The methods under which a table, given as a list of one, fits."""
        alone = ((name, replace(self, readings=[(name, checks)])) for name, checks in self.readings)
        return list(
            dict.fromkeys(name for name, constraint in alone if name and constraint.fits(t).any())
        )


def possible(constraints: Sequence[Constraint], boxes: Tables) -> Num:
    """Return the indices of the tables that fit, or of the boxes that may hold such a table."""
    places = np.arange(len(boxes))
    for constraint in constraints:
        places = places[constraint.fits(boxes if len(places) == len(boxes) else boxes[places])]
    return places


def fitting(constraints: Sequence[Constraint], tables: Tables) -> Tables:
    """Return the tables that meet every constraint."""
    for constraint in constraints:
        tables = tables[constraint.fits(tables)]
    return tables


def constraints_of(printed: PrintedBinary) -> list[Constraint]:
    """Return the constraints from the printed statistics, the quickest to check first.

    Printed counts need none, because they already limit the `Space` that is searched.
    """
    constraints = [
        Constraint(name, [("", [partial(_has, name=name, printed=number)])])
        for name, number in printed.association.items()
    ]
    effects = [effect for effect in printed.effects if measures_of(printed, effect)]
    for effect in effects:
        checks = [("", _value_checks(printed, effect, m)) for m in measures_of(printed, effect)]
        if effect.estimate or effect.se:
            constraints.append(Constraint(effect.field, checks))
    if printed.test.values:
        constraints.append(
            _wald_constraint(printed) if printed.test.name == "wald" else _test_constraint(printed)
        )
    return constraints + [_interval_constraint(printed, effect) for effect in effects if effect.ci]


def formulas_of(printed: PrintedBinary) -> dict[str, TableEffect]:
    return PAIRED if printed.paired else INDEPENDENT


def measures_of(printed: PrintedBinary, effect: PrintedEffect) -> list[str]:
    """Return the table's measures that a printed effect may be. A hazard ratio matches none."""
    return [m for m in readings(effect.measure, printed.paired) if m in formulas_of(printed)]


def tests_of(printed: PrintedBinary) -> dict[str, methods.Test]:
    """Return the tests that the paper may have used, each as a function of the result's table.

    An unpaired test of paired data is applied to the table's margins.
    """
    name = printed.test.name
    if not printed.paired:
        return {name: methods.UNPAIRED_TESTS[name]} if name else methods.UNPAIRED_TESTS
    if name in methods.UNPAIRED_TESTS:
        return {name: _on_margins(methods.UNPAIRED_TESTS[name])}
    names = [name] if name in methods.PAIRED_TESTS else methods.COMMON_MCNEMAR
    return {variant: methods.PAIRED_TESTS[variant] for variant in names}


def intervals_of(
    printed: PrintedBinary, measure: str, method: str | None
) -> dict[str, methods.Interval]:
    """Return the named interval method or, if the paper names none, all that are quick enough."""
    known = (methods.PAIRED_INTERVALS if printed.paired else methods.UNPAIRED_INTERVALS)[measure]
    if method:
        return {name: i for name, i in known.items() if method in (name, i.family)}
    return {name: i for name, i in known.items() if not i.costly or _are_few_groups(printed)}


def _are_few_groups(printed: PrintedBinary) -> bool:
    """Whether so few tables of independent groups are left that slow methods can be tried."""
    if printed.paired:
        return False
    space = printed.space()
    events = sum(space.limits[side][1] for side in ("first", "second"))
    return space.volume <= _MOST_SLOW_TABLES and space.volume * events <= _MOST_SLOW_TERMS


def wald_z(formula: TableEffect, t: Tables) -> Num:
    yi, vi = formula.of_many(t)
    return abs(yi) / root(vi)


def wald_test(formula: TableEffect) -> methods.Test:
    z = partial(wald_z, formula)
    return methods.Test("Wald", lambda t: normal_p(z(t)), (z,))


def _on_margins(test: methods.Test) -> methods.Test:
    """Adapt an unpaired test to a paired table by treating its margins as independent groups."""

    def of_pairs(statistic: Callable[[Any], Any]) -> Callable[[Any], Any]:
        return lambda t: statistic(t.unpaired())

    z, tails = tuple(map(of_pairs, test.z)), tuple(map(of_pairs, test.tails))
    return replace(test, p=of_pairs(test.p), z=z, tails=tails)


def _has(t: Tables, name: str, printed: Printed) -> Mask:
    return printed.admits(getattr(t, name))


def _test_checks(test: methods.Test, printed: PrintedTest) -> list[Check]:
    checks: list[Check] = []
    if (chi2 := printed.chi2) is not None:
        checks.append(lambda t: any_of(chi2.admits(z(t) ** 2) for z in test.z))
    if (deviate := printed.z) is not None:
        checks.append(lambda t: any_of(deviate.admits_size_of(z(t)) for z in test.z))
    if printed.p is not None:
        checks.append(partial(test.prints, p=printed.p, sides=printed.sides))
    return checks


def _by_discordant_cells(check: Check) -> Check:
    """Run a slow check only once for each pair of discordant cells, on which alone it depends."""
    answers = Answers()

    def once_each(t: Any) -> Mask:
        if t.are_boxes or len(t) < _FEWEST_SIFTED:
            return check(t)
        keys = t.first_only.astype(np.int64) * (MOST_PEOPLE + 1) + t.second_only.astype(np.int64)
        return answers.to(keys, lambda places: check(t[places]))

    return once_each


def _test_constraint(printed: PrintedBinary) -> Constraint:
    tests, (field, *others) = tests_of(printed), printed.test.values
    checks = {name: _test_checks(test, printed.test) for name, test in tests.items()}
    p, look_up = printed.test.p, None
    if printed.sizes[0] > mcnemar_lookup.MOST_PAIRS:
        for name in checks.keys() & _EXACT:
            checks[name] = list(map(_by_discordant_cells, checks[name]))
    elif p and not others and tests.keys() <= set(methods.COMMON_MCNEMAR):
        ranges = [r for test in tests.values() for r in test.ranges_for(p, printed.test.sides)]
        look_up = partial(mcnemar_lookup.discordant_cells, ranges)
    costly = p is not None and any(test.costly for test in tests.values())
    return Constraint(field, list(checks.items()), costly, look_up)


def _wald_constraint(printed: PrintedBinary) -> Constraint:
    """Read a Wald test as that of a printed effect, or of any measure if no effect is printed."""
    formulas = formulas_of(printed)
    tested = [
        (measure, _value_checks(printed, effect, measure))
        for effect in printed.effects
        for measure in measures_of(printed, effect)
    ] or [(measure, []) for measure in formulas]
    return Constraint(
        next(iter(printed.test.values)),
        [
            (f"wald test of {m}", checks + _test_checks(wald_test(formulas[m]), printed.test))
            for m, checks in tested
        ],
    )


def _value_checks(printed: PrintedBinary, effect: PrintedEffect, measure: str) -> list[Check]:
    """Return the checks that a table gives the effect's printed estimate and SE."""
    formula = formulas_of(printed)[measure]

    def either_way(admits: Callable[[Num, Num], Mask]) -> Check:
        """With an empty cell, a paper may print the bare formula or the one with 0.5 added."""

        def check(t: Tables) -> Mask:
            fits = admits(*formula.uncorrected(t))
            if (in_question := ~fits & t.has_empty_cell).any():
                fits[in_question] = admits(*formula.of_many(t[in_question]))
            return fits

        return check

    checks: list[Check] = []
    if (estimate := effect.estimate) is not None:
        if effect.measure == "nnt":
            sizes = nnt.difference_sizes(estimate)
            checks.append(lambda t: within(abs(formula.formula(t)[0]), *sizes))
        elif measure == "or" and _are_few_groups(printed):
            checks.append(partial(_is_an_odds_ratio_of, estimate))
        else:
            checks.append(either_way(lambda yi, _: estimate.admits(back_transformed(measure, yi))))
    if (se := effect.se) is not None:
        checks.append(either_way(lambda _, vi: se.admits(root(vi))))
    return checks


def _is_an_odds_ratio_of(estimate: Printed, t: Groups) -> Mask:
    """Next to an exact or mid-P interval, software prints a conditional estimate instead."""
    formula = INDEPENDENT["or"]
    fits = any_of(estimate.admits(np.exp(yi)) for yi, _ in (formula.formula(t), formula.of_many(t)))
    if fits.all():
        return fits
    low, high = np.clip(
        widened(estimate.low, estimate.high, independent.R_ROOT_TOLERANCE), 1e-30, 1e30
    )
    fits |= (independent.expected_excess(t, low) <= 0) & (independent.expected_excess(t, high) >= 0)
    return fits | (independent.midp(t, low) <= 0.5) & (independent.midp(t, high) >= 0.5)


def _interval_constraint(printed: PrintedBinary, effect: PrintedEffect) -> Constraint:
    assert effect.ci is not None
    lower, upper = effect.ci
    ranges = [((lower.low, lower.high), (upper.low, upper.high))]
    if effect.measure == "nnt":
        ranges = nnt.difference_limits(effect.ci)
    alpha, found, used, shared = 1 - effect.level, [], [], []
    for measure in measures_of(printed, effect):
        scale, values = methods.scale_of(measure), _value_checks(printed, effect, measure)
        shared += values[:1]
        for name, interval in intervals_of(printed, measure, effect.method).items():
            used.append(interval)
            for (low, high), (upper_low, upper_high) in ranges:
                limits: list[Check] = [
                    partial(interval.lower_within, alpha=alpha, scale=scale, low=low, high=high),
                    partial(
                        interval.upper_within,
                        alpha=alpha,
                        scale=scale,
                        low=upper_low,
                        high=upper_high,
                    ),
                ]
                if measure == "conditional-or" and not isinstance(interval.limit, Formula):
                    limits = list(map(_by_discordant_cells, limits))
                found.append((f"{name} interval of {measure}", values + limits))
            if name == "wald" and MEASURES[measure].is_ratio:
                corrected = partial(_corrected_wald_fits, printed, measure, effect)
                found.append(
                    (
                        f"wald interval of {measure}",
                        [*values, attrgetter("has_empty_cell"), corrected],
                    )
                )
    costly = [interval.limit for interval in used if interval.costly]
    is_solved = any(isinstance(limit, Solved) for limit in costly)
    return Constraint(f"{effect.field}.ci", found, bool(costly), is_solved=is_solved, shared=shared)


def _corrected_wald_fits(
    printed: PrintedBinary, measure: str, effect: PrintedEffect, t: Tables
) -> Mask:
    """Check Wald's interval with 0.5 added to each cell where needed, as software does."""
    assert effect.ci is not None
    yi, vi = formulas_of(printed)[measure].of_many(t)
    reach = critical_z(1 - effect.level) * root(vi)
    return effect.ci[0].admits(np.exp(yi - reach)) & effect.ci[1].admits(np.exp(yi + reach))
