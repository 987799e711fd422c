"""Search for the tables that fit by branch and bound.

A box is a set of tables given by a range for each count. Boxes are halved repeatedly, and one is
dropped only when interval arithmetic proves that no table in it fits, so the true table is never
lost.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import islice
from typing import Any

import numpy as np

from extract.core.bounds import Num
from extract.search.constraints import Constraint, fitting, possible
from extract.search.spaces import PairedSpace, Space
from extract.tables.cells import Tables

MOST_LISTED = 2_000_000
"""The greatest number of tables that are tried one by one."""
_TRIED_AT_ONCE = 30_000
_FEWEST_BOXES = 1500
_MOST_BOXES = 40_000
_BOXES_FOR_BOUNDS = 12_000
_SAMPLED = 400
_BATCH = 200
_MOST_ROUNDS = 250
_FIRST_SLOW_ROUNDS, _MOST_SLOW_ROUNDS = 30, 80


def list_all(space: Space, constraints: Sequence[Constraint], effort: float = 1) -> Tables | None:
    """Return every table that fits, or None if they are too many to list.

    An `effort` below 1 gives up that much sooner.
    """
    if space.is_empty:
        return space.TABLES(*np.empty((4, 0)))
    if space.volume <= _TRIED_AT_ONCE:
        for constraint in constraints:
            if constraint.discordant_cells and isinstance(space, PairedSpace):
                others = [other for other in constraints if other is not constraint]
                return fitting(others, space.tables_with(constraint.discordant_cells))
        return fitting(constraints, space.every_table())
    for priorities in _priorities(space):
        boxes = _refined(space, constraints, priorities)
        if (volume := _volumes(boxes).sum()) <= MOST_LISTED:
            is_worth_it = volume <= effort * MOST_LISTED
            return _tables_that_fit(space, constraints, boxes) if is_worth_it else None
    return None


def any_fits(space: Space, constraints: Sequence[Constraint], effort: float = 1) -> bool | None:
    """Return whether any table fits, stopping at the first one met. None if that stays unknown.

    An `effort` below 1 gives up that much sooner.
    """
    if space.volume <= _TRIED_AT_ONCE:
        return bool(list_all(space, constraints))
    # Which way of halving gets there first varies widely, so the one with fewer boxes goes next.
    searches = [(space.whole(), priorities) for priorities in _priorities(space)]
    while True:
        searches.sort(key=lambda search: search[0].shape[2])
        boxes, priorities = searches[0]
        if _are_few_tables(boxes) or boxes.shape[2] > effort * _BOXES_FOR_BOUNDS:
            break
        boxes = _halved(_halved(boxes, priorities), priorities)
        while boxes.shape[2] < _BATCH and _volumes(boxes).max() > 1:
            boxes = _halved(boxes, priorities)
        boxes, _ = _pruned(space, constraints, boxes)
        if _hits(space, constraints, boxes):
            return True
        searches[0] = boxes, priorities
    boxes = min((boxes for boxes, _ in searches), key=lambda boxes: _volumes(boxes).sum())
    if _volumes(boxes).sum() > effort * MOST_LISTED:
        return None
    return any(len(fitting(constraints, tables)) for tables in space.tables_in(boxes))


def cover(space: Space, constraints: Sequence[Constraint]) -> Tables:
    """Small boxes that together hold every table that fits."""
    boxes, priorities = space.whole(), _priorities(space)[0]
    while 0 < boxes.shape[2] < _BOXES_FOR_BOUNDS and _volumes(boxes).max() > 1:
        boxes, _ = _pruned(space, constraints, _halved(boxes, priorities))
    return _pruned(space, constraints, boxes)[1]


def best(
    space: Space,
    constraints: Sequence[Constraint],
    cost: Callable[[Any], Num],
    enough: float = -np.inf,
) -> Tables | None:
    """Return the table that fits and minimises `cost`, as a list of one, or of none if none fits.

    The search stops as soon as the cost is down to `enough`. If it runs out of rounds, it returns
    the best table so far, or None if it has met none.
    """
    found = space.TABLES(*np.empty((4, 0)))
    # Each search begins from what is found by then, and later goes on from where it stopped.
    searches = [
        _best_first(space, constraints, cost, each, lambda: found) for each in _priorities(space)
    ]

    def is_settled_in(rounds: int, search: Iterator[tuple[Tables, bool]]) -> bool:
        nonlocal found
        for step in islice(search, rounds):
            found, is_proved = step
            if is_proved or cost(found).min(initial=np.inf) <= enough:
                return True
        return False

    most_rounds = _MOST_ROUNDS
    # An interval makes every round slow, so first give each way of halving a short try.
    if any(constraint.is_of_an_interval for constraint in constraints):
        most_rounds = _MOST_SLOW_ROUNDS - _FIRST_SLOW_ROUNDS
        if any(is_settled_in(_FIRST_SLOW_ROUNDS, search) for search in searches) or len(found):
            return found
    for search in searches:
        if is_settled_in(most_rounds, search) or len(found):
            return found
    return None


def _priorities(space: Space) -> list[Num]:
    """Return the weightings to try. A box is halved along its widest coordinate after weighting."""
    sides = np.diff(space.whole(), axis=0)[0] + 1
    evenly = 1 / sides
    if len(sides) < 3:
        return [evenly]
    # A precise p-value confines the two discordant cells to a thin curve. The second weighting
    # follows that curve before it splits the margin.
    return [evenly, evenly * [[1], [1], [1e-12]]]


def _volumes(boxes: Num) -> Num:
    """Return the number of points in each box."""
    return reduce(np.multiply, boxes[1] - boxes[0] + 1)


def _halved(boxes: Num, priorities: Num) -> Num:
    widths = boxes[1] - boxes[0]
    side, each = (widths * priorities).argmax(axis=0), np.arange(boxes.shape[2])
    middle = boxes[0, side, each] + widths[side, each] // 2
    below, above = boxes.copy(), boxes.copy()
    below[1, side, each], above[0, side, each] = middle, middle + 1
    return np.concatenate([below, above[:, :, widths.any(axis=0)]], axis=2)


def _pruned(space: Space, constraints: Sequence[Constraint], boxes: Num) -> tuple[Num, Tables]:
    boxes, tables = space.enclose(boxes)
    kept = possible(constraints, tables)
    return (boxes, tables) if len(kept) == len(tables) else (boxes[:, :, kept], tables[kept])


def _are_few_tables(boxes: Num) -> bool:
    return bool(_volumes(boxes).sum() <= max(_TRIED_AT_ONCE, boxes.shape[2]))


def _refined(space: Space, constraints: Sequence[Constraint], priorities: Num) -> Num:
    """Halve and prune until the boxes can be listed, or until that is clearly out of reach."""
    boxes = space.whole()
    while not _are_few_tables(boxes) and boxes.shape[2] < _MOST_BOXES:
        volume = _volumes(boxes).sum()
        if boxes.shape[2] > _FEWEST_BOXES and (
            volume <= MOST_LISTED or _clearly_too_many(_hits(space, constraints, boxes), volume)
        ):
            break
        boxes, _ = _pruned(space, constraints, _halved(_halved(boxes, priorities), priorities))
    return boxes


def _hits(space: Space, constraints: Sequence[Constraint], boxes: Num) -> int:
    """Count the tables that fit among the centres of an even sample of the boxes' volume."""
    stops = _volumes(boxes).cumsum()
    if not len(stops):
        return 0
    sample = boxes[:, :, np.searchsorted(stops, np.linspace(0, stops[-1], _SAMPLED))]
    return len(fitting(constraints, space.tables_at(sample.mean(axis=0) // 1)))


def _clearly_too_many(hits: int, volume: float) -> bool:
    return hits >= 20 and volume * hits / _SAMPLED > MOST_LISTED


def _tables_that_fit(space: Space, constraints: Sequence[Constraint], boxes: Num) -> Tables:
    parts = [fitting(constraints, tables) for tables in space.tables_in(boxes)]
    return space.TABLES.joined([space.TABLES(*np.empty((4, 0))), *parts])


def _best_first(
    space: Space,
    constraints: Sequence[Constraint],
    cost: Callable[[Any], Num],
    priorities: Num,
    best_so_far: Callable[[], Tables],
) -> Iterator[tuple[Tables, bool]]:
    """Improve on the best table so far, by splitting the boxes where `cost` may be least.

    After each round, yield the best table so far, and whether it is proved that none is better.
    """
    found = best_so_far()
    least = cost(found).min(initial=np.inf)
    boxes, floors = space.whole(), np.zeros(1)
    while len(floors):
        # Among equally promising boxes take the smallest, so that the search reaches tables.
        order = np.lexsort((_volumes(boxes), floors))
        batch, waiting = boxes[:, :, order[:_BATCH]], order[_BATCH:]
        small = _volumes(batch) <= 16
        halves = _halved(_halved(batch[:, :, ~small], priorities), priorities)
        halves, bounds = _pruned(space, constraints, halves)
        centres = np.stack([halves.mean(axis=0) // 1] * 2)
        met = _tables_that_fit(
            space, constraints, np.concatenate([batch[:, :, small], centres], axis=2)
        )
        if len(met) and (costs := cost(met)).min() < least:
            found, least = met[[costs.argmin()]], costs.min()
        boxes = np.concatenate([boxes[:, :, waiting], halves], axis=2)
        floors = np.concatenate([floors[waiting], cost(bounds).low])
        boxes, floors = boxes[:, :, floors < least], floors[floors < least]
        yield found, not len(floors)
