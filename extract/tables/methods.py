"""The list of every test and confidence interval method, by name.

The reconstruction, the record's schema, the calculator and the reference page all read it, so a new
method is one function and one line here.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from extract.core.bounds import Mask, Num, any_of, root
from extract.core.distributions import critical_t, critical_z, normal_p
from extract.core.measures import MEASURES
from extract.core.printed import Printed
from extract.tables import effects
from extract.tables.cells import Tables
from extract.tables.intervals import difference, independent, odds_ratio, ratio, sidik
from extract.tables.intervals.limits import DIFFERENCE, RATIO, Formula, InvertedTest, Scale, Solved
from extract.tables.nuisance import BERGER_BOOS_GAMMA
from extract.tables.screening import p_within
from extract.tables.significance import mcnemar, unconditional, unpaired

Statistic = Callable[[Any], Num]
StatisticRange = tuple[Statistic, float, float]

# The numbers of pairs for which Fagerland, Lydersen and Laake (2017, Table 8.15) recommend a method.
NEVER, ALWAYS = (math.inf, math.inf), (0, math.inf)
UP_TO_MEDIUM, FROM_MEDIUM, LARGE = (0, 200), (50, math.inf), (201, math.inf)


@dataclass(frozen=True)
class Test:
    """A test of no difference.

    `recommended` is the range of numbers of pairs for which it is recommended. A `costly` test is
    too slow to run on every table in a search.
    """

    label: str
    p: Statistic
    """The function that gives the two-sided p-value."""
    z: tuple[Statistic, ...]
    """The statistics that software may print with this test's p-value."""
    recommended: tuple[float, float] = NEVER
    tails: tuple[Statistic, ...] = ()
    """An exact test's one-sided p-values. Other tests refer `z` to the normal distribution."""
    costly: bool = False

    @cached_property
    def one_sided(self) -> tuple[Statistic, ...]:
        """The one-sided p-values, for each direction that a paper may have tested."""
        return self.tails or (lambda t: self.p(t) / 2, lambda t: 1 - self.p(t) / 2)

    def printable(self, t: Tables, sides: int) -> list[Num]:
        """Every p-value that a paper may have printed for these tables."""
        if sides == 1:
            return [tail(t) for tail in self.one_sided]
        return [self.p(t)] if self.tails else [normal_p(z(t)) for z in self.z]

    def ranges_for(self, p: Printed, sides: int) -> list[StatisticRange]:
        """Return statistics with ranges. A table gives this p-value if any lies in its range."""
        if sides == 1:
            return [(tail, p.low, p.high) for tail in self.one_sided]
        if self.tails:
            return [(self.p, p.low, p.high)]
        # Two quantiles are quicker than a p-value for each table.
        least, most = critical_t(min(p.high, 1), math.inf), critical_t(p.low, math.inf)
        return [(z, least, most) for z in self.z]

    def prints(self, t: Tables, p: Printed, sides: int) -> Mask:
        """Return whether this test of each table could have given the printed p-value."""
        ranges = self.ranges_for(p, sides)
        return any_of(p_within(statistic, t, low=low, high=high) for statistic, low, high in ranges)


@dataclass(frozen=True)
class Interval:
    """A confidence interval method. `recommended` and `costly` are as in `Test`."""

    label: str
    limit: Formula | InvertedTest | Solved
    recommended: tuple[float, float] = NEVER
    costly: bool = False
    family: str = ""
    """A name that covers this method and its close relatives."""

    @np.errstate(all="ignore")
    def limits(self, t: Tables, alpha: float, scale: Scale) -> tuple[Num, Num]:
        """The lower and upper limit; NaN where the method is undefined."""
        lower, mirrored = (self.limit.lower(side, alpha, scale) for side in (t, t.swapped()))
        return lower, scale.mirror(mirrored)

    def lower_within(self, t: Tables, alpha: float, scale: Scale, low: float, high: float) -> Mask:
        return self.limit.lower_within(t, alpha, scale, low, high)

    def upper_within(self, t: Tables, alpha: float, scale: Scale, low: float, high: float) -> Mask:
        return self.lower_within(t.swapped(), alpha, scale, scale.mirror(high), scale.mirror(low))


def method_names(intervals: dict[str, Interval]) -> list[str]:
    """Return the names that a record may give for these intervals."""
    families = (interval.family for interval in intervals.values() if interval.family)
    return list(dict.fromkeys([*intervals, *families]))


def scale_of(measure: str) -> Scale:
    return RATIO if MEASURES[measure].is_ratio else DIFFERENCE


def _wald(effect: effects.TableEffect, back: Callable[[Num], Num] = np.exp) -> Formula:
    denominators = tuple(name for name in effect.divides_by if name != "discordant")

    def lower(t: Tables, alpha: float) -> Num:
        # A table with no limit fits no printed one, so it need not widen the bounds of its box.
        yi, vi = effect.uncorrected(t.with_positive(denominators) if t.are_boxes else t)
        # With an empty cell yi is infinite, and this makes both limits NaN rather than one.
        return back(yi - critical_z(alpha) * root(vi)) + 0 * yi

    return Formula(lower)


def _sidik(gamma: float) -> Solved:
    return Solved(partial(sidik.lower, gamma=gamma), partial(sidik.lower_within, gamma=gamma))


def _scores(measure: str, name: str) -> dict[str, Interval]:
    """A measure's score interval under its author's name, and Miettinen and Nurminen's form."""
    labels = {name: name.title(), "miettinen-nurminen": "Miettinen-Nurminen"}
    tests = (
        partial(independent.score, measure=measure, miettinen_nurminen=key != name)
        for key in labels
    )
    return {
        key: Interval(f"{label} score", InvertedTest(test), costly=True, family="score")
        for (key, label), test in zip(labels.items(), tests, strict=True)
    }


_EITHER_Z = (mcnemar.asymptotic_z, mcnemar.corrected_z)
_EITHER_UNPAIRED_Z = (unpaired.pearson_z, unpaired.yates_z)

# fmt: off
PAIRED_TESTS = {
    "mcnemar-asymptotic": Test("McNemar asymptotic", mcnemar.asymptotic, (mcnemar.asymptotic_z,), ALWAYS),
    "mcnemar-corrected": Test("McNemar with continuity correction", mcnemar.corrected, (mcnemar.corrected_z, mcnemar.overcorrected_z)),
    "mcnemar-exact": Test("McNemar exact conditional", mcnemar.EXACT, _EITHER_Z, tails=mcnemar.EXACT_TAILS),
    "mcnemar-midp": Test("McNemar mid-P", mcnemar.MIDP, _EITHER_Z, ALWAYS, tails=mcnemar.MIDP_TAILS),
    "mcnemar-unconditional": Test("McNemar exact unconditional", unconditional.two_sided(gamma=0), _EITHER_Z, UP_TO_MEDIUM, tails=(unconditional.one_sided(gamma=0),), costly=True),
    "mcnemar-unconditional-berger-boos": Test("McNemar exact unconditional, Berger-Boos", unconditional.two_sided(BERGER_BOOS_GAMMA), _EITHER_Z, UP_TO_MEDIUM, tails=(unconditional.one_sided(BERGER_BOOS_GAMMA),), costly=True),
}

UNPAIRED_TESTS = {
    "chi-square": Test("Pearson's chi-square", unpaired.pearson, (unpaired.pearson_z,)),
    "yates": Test("Chi-square with Yates's correction", unpaired.yates, (unpaired.yates_z,)),
    "fisher": Test("Fisher's exact", unpaired.fisher, _EITHER_UNPAIRED_Z, tails=unpaired.FISHER_TAILS, costly=True),
}

PAIRED_INTERVALS = {
    "rd": {
        "wald": Interval("Wald", Formula(difference.wald)),
        "wald-corrected": Interval("Wald with continuity correction", Formula(difference.wald_corrected)),
        "wald-fleiss": Interval("Wald widened by 1/n (Stata's mcc)", Formula(difference.wald_fleiss)),
        "agresti-min": Interval("Wald with Agresti-Min adjustment", Formula(difference.agresti_min)),
        "bonett-price": Interval("Wald with Bonett-Price adjustment", Formula(difference.bonett_price), ALWAYS),
        "newcombe": Interval("Newcombe square-and-add", Formula(difference.newcombe), UP_TO_MEDIUM),
        "tango": Interval("Tango asymptotic score", InvertedTest(difference.tango)),
        "sidik": Interval("Sidik exact unconditional", _sidik(0), UP_TO_MEDIUM, costly=True),
        "sidik-berger-boos": Interval("Sidik exact unconditional, Berger-Boos", _sidik(BERGER_BOOS_GAMMA), UP_TO_MEDIUM, costly=True),
    },
    "rr": {
        "wald": Interval("Wald", _wald(effects.PAIRED["rr"]), LARGE),
        "tang": Interval("Tang asymptotic score", InvertedTest(ratio.tang), ALWAYS),
        "bonett-price": Interval("Bonett-Price hybrid Wilson score", Formula(ratio.bonett_price), ALWAYS),
        "bonett-price-corrected": Interval("Bonett-Price with continuity correction", Formula(ratio.bonett_price_corrected)),
        "mover": Interval("MOVER Wilson score", Formula(ratio.mover), FROM_MEDIUM),
    },
    "or": {
        "wald": Interval("Wald (Becker-Balagtas)", _wald(effects.PAIRED["or"])),
    },
    "conditional-or": {
        "wald": Interval("Wald", _wald(effects.PAIRED["conditional-or"]), LARGE),
        "laplace": Interval("Wald with Laplace adjustment", Formula(odds_ratio.laplace)),
        "wilson": Interval("Transformed Wilson score", Formula(odds_ratio.wilson), ALWAYS),
        "clopper-pearson": Interval("Transformed Clopper-Pearson exact", InvertedTest(odds_ratio.CLOPPER_PEARSON)),
        "midp": Interval("Transformed Clopper-Pearson mid-P", InvertedTest(odds_ratio.MIDP), ALWAYS),
        "blaker": Interval("Transformed Blaker exact", Solved(odds_ratio.blaker, odds_ratio.blaker_within), UP_TO_MEDIUM),
    },
}

UNPAIRED_INTERVALS = {
    "rd": {
        "wald": Interval("Wald", _wald(effects.INDEPENDENT["rd"], back=lambda x: x)),
        "wald-corrected": Interval("Wald with continuity correction (R's prop.test)", Formula(difference.wald_corrected_unpaired)),
        "newcombe": Interval("Newcombe square-and-add", Formula(difference.newcombe_unpaired)),
        **_scores("rd", "mee"),
    },
    "rr": {
        "wald": Interval("Wald", _wald(effects.INDEPENDENT["rr"])),
        **_scores("rr", "koopman"),
    },
    "or": {
        "wald": Interval("Wald", _wald(effects.INDEPENDENT["or"])),
        "exact": Interval("Fisher's exact conditional", InvertedTest(independent.exact, independent.R_ROOT_TOLERANCE), costly=True),
        "midp": Interval("Conditional mid-P", InvertedTest(independent.midp, independent.R_ROOT_TOLERANCE), costly=True),
        **_scores("or", "cornfield"),
    },
}
# fmt: on

COMMON_MCNEMAR = tuple(name for name, test in PAIRED_TESTS.items() if not test.costly)
"""What a paper that names no variant may have used."""
