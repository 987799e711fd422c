"""The 2x2 table of pairs (`Pairs`) and that of two independent groups (`Groups`).

The counts are floats for one table, or arrays for a list of tables. They are `Bounds` for boxes:
sets of tables, too many to list, that are given by a range for each count. Every formula is written
once for all three.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, Self

import numpy as np

from extract.core.bounds import Bounds, Mask, Num, any_of, ends, root
from extract.core.paired_table import PairedTable

_OPPOSITES = {
    "both": "neither",
    "first_only": "second_only",
    "first": "first_without",
    "second": "second_without",
}
_WITHOUT = _OPPOSITES | {other: name for name, other in _OPPOSITES.items()}
_PRODUCTS = {"association", "spread"}
"""The only values that a table keeps which are not sums or differences of its cells."""


class _summed_once:
    """`functools.cached_property` without the lock that makes it slow in Python 3.11."""

    def __init__(self, compute: Callable[[Any], Num]) -> None:
        self.compute = compute

    def __get__(self, tables: Any, owner: type | None = None) -> Num:
        if tables is None:
            return self
        total = vars(tables)[self.compute.__name__] = self.compute(tables)
        return total


class Tables(ABC):
    """One or more 2x2 tables, of pairs or of independent groups.

    `first` and `second` count the people with the event on each side. `first_without` and
    `second_without` count those without it.
    """

    CELLS: ClassVar[tuple[str, str, str, str]]
    first: Num
    second: Num
    first_without: Num
    second_without: Num

    @abstractmethod
    def __init__(self, *cells: Num) -> None: ...

    @classmethod
    def one(cls, *cells: float) -> Self:
        """Make a single table from its four cells, in the order of `CELLS`."""
        # numpy's floats divide by zero as its arrays do; Python's would raise.
        return cls(*map(np.float64, cells))

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        return cls(*map(np.concatenate, zip(*(part.cells for part in parts), strict=True)))

    @classmethod
    def summed(cls, parts: Sequence[Tables]) -> Self:
        """Add tables, or boxes, count by count."""
        total = object.__new__(cls)
        names = vars(parts[0]) if parts[0].are_boxes else cls.CELLS
        vars(total).update({name: sum(getattr(part, name) for part in parts) for name in names})
        return total

    @property
    def is_one_table(self) -> bool:
        return all(np.all(low == high) for low, high in map(ends, self.cells))

    @property
    def has_empty_cell(self) -> Mask:
        """Whether each table has a cell of zero or, for a box, may have."""
        return any_of(ends(cell)[0] == 0 for cell in self.cells)

    @property
    @abstractmethod
    def cells(self) -> tuple[Num, ...]: ...

    @property
    def are_boxes(self) -> bool:
        return isinstance(self.cells[0], Bounds)

    def __len__(self) -> int:
        return int(ends(self.cells[0])[0].size)

    def __getitem__(self, index: Any) -> Self:
        if isinstance(index, np.ndarray) and index.dtype == bool:
            index = index.nonzero()  # This is then done once, and not for each count.
        if self.are_boxes:
            return self._changing(lambda _, count: count[index] if _is_array(count) else count)
        a, b, c, d = self.cells
        return type(self)(a[index], b[index], c[index], d[index])

    def _changing(self, change: Callable[[str, Num], Num]) -> Self:
        # Copy the sums too, because a box's bounds on them are tighter than adding its cells gives.
        changed = object.__new__(type(self))
        vars(changed).update({name: change(name, count) for name, count in vars(self).items()})
        return changed

    def with_positive(self, names: tuple[str, ...]) -> Self:
        """Return these boxes without the tables in which any of the named counts is zero."""
        return self._changing(lambda name, count: np.maximum(count, 1) if name in names else count)

    def plus_half(self) -> Self:
        """Add the continuity correction of 0.5 to each cell."""
        corrected = type(self)(*(cell + 0.5 for cell in self.cells))
        if self.are_boxes:
            # Adding up the cells afresh would lose a box's much tighter bounds on their sums.
            halves = type(self)(0.5, 0.5, 0.5, 0.5)
            for name in vars(self).keys() - _PRODUCTS:
                vars(corrected)[name] = getattr(self, name) + getattr(halves, name)
        return corrected

    def of_non_events(self) -> Self:
        """The same tables with the event and its absence exchanged."""
        turned = object.__new__(type(self))
        for name, count in vars(self).items():
            vars(turned)[_WITHOUT.get(name, name)] = -count if name == "difference" else count
        return turned

    def swapped(self) -> Self:
        """The same tables with first and second exchanged."""
        swapped = object.__new__(type(self))
        for name, count in vars(self).items():
            other = name.replace(*(("first", "second") if "first" in name else ("second", "first")))
            vars(swapped)[other] = -count if name == "difference" else count
        return swapped


def _is_array(count: Num) -> bool:
    return bool(getattr(ends(count)[0], "ndim", 0))


class Pairs(Tables):
    """Pairs, counted by whether the event occurred on both sides, on one only or on neither.

    `both`, `first_only`, `second_only` and `neither` are the cells a, b, c and d. The margins are
    `first` = a + b and `second` = a + c. `discordant` is b + c, `agreement` is a + d, and
    `difference` is b - c.
    """

    CELLS = ("both", "first_only", "second_only", "neither")
    both: Num
    first_only: Num
    second_only: Num
    neither: Num

    def __init__(self, *cells: Num) -> None:
        self.both, self.first_only, self.second_only, self.neither = cells

    @property
    def cells(self) -> tuple[Num, ...]:
        return self.both, self.first_only, self.second_only, self.neither

    @_summed_once
    def first(self) -> Num:
        return self.both + self.first_only

    @_summed_once
    def second(self) -> Num:
        return self.both + self.second_only

    @_summed_once
    def first_without(self) -> Num:
        return self.second_only + self.neither

    @_summed_once
    def second_without(self) -> Num:
        return self.first_only + self.neither

    @_summed_once
    def discordant(self) -> Num:
        return self.first_only + self.second_only

    @_summed_once
    def agreement(self) -> Num:
        return self.both + self.neither

    @_summed_once
    def difference(self) -> Num:
        return self.first_only - self.second_only

    @_summed_once
    def n(self) -> Num:
        return self.first + self.first_without

    @_summed_once
    def association(self) -> Num:
        """The numerator of the phi coefficient, ad - bc, which has the sign of the correlation."""
        return self.both * self.neither - self.first_only * self.second_only

    @_summed_once
    def spread(self) -> Num:
        """The denominator of phi."""
        return np.sqrt(self.first * self.first_without * self.second * self.second_without)

    @property
    def correlation(self) -> Num:
        """The phi coefficient, which is NaN if a side has no events or only events."""
        return self.association / self.spread

    @property
    def kappa(self) -> Num:
        discordant_by_chance = self.first * self.second_without + self.second * self.first_without
        return 1 - self.n * self.discordant / discordant_by_chance

    def unpaired(self) -> Groups:
        """The margins, as if the two sides were different people."""
        groups = Groups(self.first, self.first_without, self.second, self.second_without)
        vars(groups).update(n_first=self.n, n_second=self.n)
        return groups

    def more_discordant(self, pairs: float) -> Pairs:
        """The table with the same margins, and so many more pairs in each discordant cell."""
        a, b, c, d = self.cells
        return Pairs(a - pairs, b + pairs, c + pairs, d - pairs)

    def counted(self) -> PairedTable:
        return PairedTable(*map(int, self.cells))


class Groups(Tables):
    """Two independent groups, each counted as the people with the event and those without it."""

    CELLS = ("first", "first_without", "second", "second_without")

    def __init__(self, *cells: Num) -> None:
        self.first, self.first_without, self.second, self.second_without = cells

    @property
    def cells(self) -> tuple[Num, ...]:
        return self.first, self.first_without, self.second, self.second_without

    @_summed_once
    def n_first(self) -> Num:
        return self.first + self.first_without

    @_summed_once
    def n_second(self) -> Num:
        return self.second + self.second_without


@np.errstate(all="ignore")
def fitted_cell(row: Num, column: Num, total: Num, cross_product: Num) -> Num:
    """Return the cell where a row and a column meet, given their totals and the table's ad / bc."""
    a = cross_product - 1
    b = cross_product * (row + column) + total - row - column
    c = cross_product * row * column
    spread = root(b**2 - 4 * a * c)
    # These are the same root of the quadratic. Each form is used where it loses no precision.
    return np.where(b > 0, 2 * c / (b + spread), (b - spread) / (2 * a))
