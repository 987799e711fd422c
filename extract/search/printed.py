"""The printed values of one binary result."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field, replace

from extract.core.printed import Count, Printed, PrintedEffect, PrintedTest
from extract.search.spaces import IndependentSpace, Limits, PairedSpace, Space
from extract.tables.cells import Pairs

EFFECT_PARTS = ("estimate", "ci", "se")


@dataclass(frozen=True)
class PrintedBinary:
    """The sizes, counts, test and effects that a paper printed for one 2x2 table."""

    sizes: tuple[int, ...]
    """The number of pairs, or the sizes of two independent groups."""
    counts: dict[str, Count] = field(default_factory=dict)
    """The printed counts, under their names in `Pairs` or `Groups`, such as `first` or `both`."""
    association: dict[str, Printed] = field(default_factory=dict)
    """The printed `kappa` and `correlation` within pairs, if any."""
    test: PrintedTest = field(default_factory=PrintedTest)
    effects: tuple[PrintedEffect, ...] = ()

    @property
    def paired(self) -> bool:
        return len(self.sizes) == 1

    def total_of(self, count: str) -> int:
        """Return the denominator of the named count."""
        return self.sizes[-1 if count == "second" else 0]

    def impossible_counts(self) -> list[str]:
        """Name the counts that no whole number of people would print as."""
        limits = {name: count.limits(self.total_of(name)) for name, count in self.counts.items()}
        return [name for name, (fewest, most) in limits.items() if fewest > most]

    def space(self) -> Space:
        """Return the tables that the sizes and counts allow, before any statistic is applied."""
        limits: Limits = {name: c.limits(self.total_of(name)) for name, c in self.counts.items()}
        if self.paired:
            (n,) = self.sizes
            return PairedSpace(n, {**limits, "n": (n, n)})
        n_first, n_second = self.sizes
        sizes = {"n_first": (n_first, n_first), "n_second": (n_second, n_second)}
        return IndependentSpace(max(self.sizes), {**limits, **sizes})

    def statistics(self) -> dict[str, object]:
        """Return the printed parts of the effects and of the test, by their fields."""
        of_effects = {
            f"{effect.field}.{part}": value
            for effect in self.effects
            for part in EFFECT_PARTS
            if (value := getattr(effect, part))
        }
        return {**of_effects, **self.test.values}

    def by_field(self) -> dict[str, object]:
        """Return every printed value by its field, from the plainest to the most derived."""
        counts = {count_field(name): count for name, count in self.counts.items()}
        return {**counts, **self.association, **self.statistics()}

    def facts(self) -> dict[str, str]:
        """Return the text of every printed value, by its field."""
        return {
            name: f"{value[0]} to {value[1]}" if isinstance(value, tuple) else str(value)
            for name, value in self.by_field().items()
        }

    def keeping(self, fields: Collection[str]) -> PrintedBinary:
        """Return a copy in which only the values in these fields were printed."""
        effects = []
        for effect in self.effects:
            kept = {part: f"{effect.field}.{part}" in fields for part in EFFECT_PARTS}
            effects.append(
                replace(
                    effect,
                    estimate=effect.estimate if kept["estimate"] else None,
                    ci=effect.ci if kept["ci"] else None,
                    se=effect.se if kept["se"] else None,
                )
            )
        return PrintedBinary(
            self.sizes,
            {name: count for name, count in self.counts.items() if count_field(name) in fields},
            {name: value for name, value in self.association.items() if name in fields},
            self.test.with_values({k: v for k, v in self.test.values.items() if k in fields}),
            tuple(effects),
        )

    def with_test(self, test: PrintedTest) -> PrintedBinary:
        return replace(self, test=test)

    def loosened(self) -> PrintedBinary:
        """Return a copy in which each rounded number may be off by one more unit."""
        return PrintedBinary(
            self.sizes,
            {name: count.loosened() for name, count in self.counts.items()},
            {name: value.loosened() for name, value in self.association.items()},
            self.test.loosened(),
            tuple(effect.loosened() for effect in self.effects),
        )


def count_field(name: str) -> str:
    return f"table.{name}" if name in Pairs.CELLS else name
