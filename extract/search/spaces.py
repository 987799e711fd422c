"""The tables that the printed counts allow, as points with whole-number coordinates.

A box is a range in each coordinate. An array of boxes has the shape (2, coordinates, boxes): the
low ends, then the high ends.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any, ClassVar

import numpy as np

from extract.core.bounds import Bounds, Mask, Num, ends
from extract.tables.cells import Groups, Pairs, Tables

Limits = dict[str, tuple[Any, Any]]
"""The least and greatest value of each count, by its name on `Pairs` or `Groups`."""

_CHUNK = 15_000
"""Larger arrays are slower, as they leave the processor's cache."""


# Every record's limits take over a hundred comparisons, for which max and min are twice as slow.
def _larger(one: int, other: int) -> int:
    return one if one > other else other


def _smaller(one: int, other: int) -> int:
    return one if one < other else other


class Space(ABC):
    """All the tables whose counts lie within the printed limits."""

    TABLES: ClassVar[type[Tables]]
    COORDINATES: ClassVar[tuple[str, ...]]
    SUMS: ClassVar[tuple[tuple[str, str, str], ...]]
    """The sums that link the counts, each named as (total, one part, the other part)."""

    def __init__(self, largest: int, printed: Limits) -> None:
        self.printed = printed
        free: Limits = dict.fromkeys(chain.from_iterable(self.SUMS), (0, largest))
        if "difference" in free:
            free["difference"] = -largest, largest
        self.limits = self._tightened(free | printed, _larger, _smaller)
        self.is_empty = any(low > high for low, high in self.limits.values())

    def _tightened(
        self, limits: Limits, larger: Callable[..., Num], smaller: Callable[..., Num]
    ) -> Limits:
        """Narrow the counts' limits by the sums that link them. Two passes reach every count."""
        for total, one, other in self.SUMS * 2:
            (t0, t1), (a0, a1), (b0, b1) = limits[total], limits[one], limits[other]
            limits[total] = larger(t0, a0 + b0), smaller(t1, a1 + b1)
            limits[one] = larger(a0, t0 - b1), smaller(a1, t1 - b0)
            limits[other] = larger(b0, t0 - a1), smaller(b1, t1 - a0)
        return limits

    def narrowed(self, **counts: float) -> Space:
        """The part of this space in which some counts are fixed."""
        fixed = {name: (int(count), int(count)) for name, count in counts.items()}
        largest = max(high for _, high in self.limits.values())
        return type(self)(largest, {**self.printed, **fixed})

    @property
    def volume(self) -> int:
        """The number of points in the box around the whole space."""
        ranges = (self.limits[name] for name in self.COORDINATES)
        return 0 if self.is_empty else math.prod(high - low + 1 for low, high in ranges)

    def whole(self) -> Num:
        """Return the box around the whole space, as an array of one box."""
        ranges = np.array([self.limits[name] for name in self.COORDINATES], dtype=float)
        return ranges.T[:, :, None]

    def enclose(self, boxes: Num) -> tuple[Num, Tables]:
        """Shrink boxes to the space, and return those not empty with bounds on their counts."""
        own = dict(zip(self.COORDINATES, zip(*boxes, strict=True), strict=True))
        limits = self._tightened({**self.limits, **own}, np.maximum, np.minimum)
        kept = np.logical_and.reduce([low <= high for low, high in limits.values()])
        kept = slice(None) if kept.all() else kept.nonzero()
        counts = {name: Bounds(low[kept], high[kept]) for name, (low, high) in limits.items()}
        tables = object.__new__(self.TABLES)
        vars(tables).update(counts)
        shrunk = [
            [getattr(counts[name], end) for name in self.COORDINATES] for end in ("low", "high")
        ]
        return np.array(shrunk), tables

    def hull(self, tables: Tables) -> Tables:
        """One box around listed tables or around boxes."""
        if not tables.are_boxes and len(tables) > _CHUNK:
            parts = [self.hull(tables[at : at + _CHUNK]) for at in range(0, len(tables), _CHUNK)]
        else:
            parts = [tables]
        around = object.__new__(self.TABLES)
        for name in self.limits:
            lows, highs = zip(*(ends(getattr(part, name)) for part in parts), strict=True)
            low, high = min(x.min() for x in lows), max(x.max() for x in highs)
            vars(around)[name] = Bounds(np.array([low]), np.array([high]))
        return around

    def tables_at(self, points: Num) -> Tables:
        """The tables at these coordinates, less those outside the space."""
        tables = self._at(*points)
        a, b, c, d = tables.cells
        inside: Mask = np.minimum(np.minimum(a, b), np.minimum(c, d)) >= 0
        for name, (low, high) in self.printed.items():
            if name not in self.COORDINATES and not name.startswith("n_") and name != "n":
                count = getattr(tables, name)
                inside &= (count >= low) & (count <= high)
        return tables if inside.all() else tables[inside]

    def every_table(self) -> Tables:
        """Return all the tables of a small space at once."""
        ranges = [self.limits[name] for name in self.COORDINATES]
        offsets = np.indices([high - low + 1 for low, high in ranges], dtype=float)
        return self.tables_at(
            [x.ravel() + low for x, (low, _) in zip(offsets, ranges, strict=True)]
        )

    def tables_in(self, boxes: Num) -> Iterator[Tables]:
        """Every table in some boxes, a chunk at a time."""
        lows, sides = boxes[0], (boxes[1] - boxes[0] + 1).astype(np.int64)
        sizes = sides.prod(axis=0)
        stops = sizes.cumsum()
        for start in range(0, int(sizes.sum()), _CHUNK):
            places = np.arange(start, min(start + _CHUNK, stops[-1]))
            # Number the tables of all the boxes in a row, and find the box that each place is in.
            first, last = np.searchsorted(stops, places[[0, -1]], side="right")
            ends_in_chunk = np.minimum(stops[first : last + 1] - start, len(places))
            box = np.arange(first, last + 1).repeat(np.diff(ends_in_chunk, prepend=0))
            rest, points = places - (stops - sizes)[box], []
            for low, side in zip(lows, sides, strict=True):
                rest, offset = np.divmod(rest, side[box])
                points.append(low[box] + offset)
            yield self.tables_at(points)

    @abstractmethod
    def _at(self, *coordinates: Num) -> Tables: ...


class PairedSpace(Space):
    """The possible tables of n pairs.

    The first two coordinates fix the discordant cells, which are all that McNemar's test needs.
    """

    TABLES = Pairs
    COORDINATES = ("difference", "second_only", "first")
    SUMS = (
        ("first", "second", "difference"),
        ("first_only", "second_only", "difference"),
        ("discordant", "first_only", "second_only"),
        ("n", "first", "first_without"),
        ("n", "second", "second_without"),
        ("n", "discordant", "agreement"),
        ("first", "both", "first_only"),
        ("second", "both", "second_only"),
        ("first_without", "second_only", "neither"),
        ("second_without", "first_only", "neither"),
        ("agreement", "both", "neither"),
    )

    def tables_with(self, discordant_cells: Callable[[range], Mask]) -> Tables:
        """Return the tables whose discordant cells are marked, by difference and `second_only`."""
        differences, second_only, firsts = (
            range(self.limits[name][0], self.limits[name][1] + 1) for name in self.COORDINATES
        )
        marked = discordant_cells(differences)[:, second_only.start : second_only.stop]
        # Each marked pair of cells goes with every value of the first margin.
        offsets = np.array(marked[..., None].repeat(len(firsts), axis=2).nonzero(), dtype=float)
        corner = np.array([[differences.start], [second_only.start], [firsts.start]])
        return self.tables_at(corner + offsets)

    def _at(self, *coordinates: Num) -> Pairs:
        difference, second_only, first = coordinates
        first_only = second_only + difference
        neither = self.limits["n"][0] - first - second_only
        return Pairs(first - first_only, first_only, second_only, neither)


class IndependentSpace(Space):
    """The possible tables of two independent groups, located by the events in each group."""

    TABLES = Groups
    COORDINATES = ("first", "second")
    SUMS = (("n_first", "first", "first_without"), ("n_second", "second", "second_without"))

    def _at(self, *coordinates: Num) -> Groups:
        first, second = np.broadcast_arrays(*coordinates)
        n_first, n_second = self.limits["n_first"][0], self.limits["n_second"][0]
        return Groups(first, n_first - first, second, n_second - second)
