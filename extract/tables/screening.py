"""Save time on a slow p-value by first bounding it with a quick one."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from extract.core.bounds import Bounds, Mask, Num, within

_FEWEST_SCREENED = 20


class Rough(NamedTuple):
    """Quick bounds on the least and on the greatest p-value in each box. A table's are the same."""

    least: Bounds
    greatest: Bounds

    @classmethod
    def everywhere(cls, bounds: Bounds) -> Rough:
        return cls(bounds, bounds)


@dataclass(frozen=True, eq=False)
class Screened:
    """A slow p-value of tables, with quick bounds that are sure to hold it.

    Both functions take the same arguments. `rough` gives None where `precise` is quick enough.
    `precise` may itself be screened, by other bounds.
    """

    precise: Callable[..., Num]
    rough: Callable[..., Rough | None]

    def __call__(self, t: Any, *arguments: Num) -> Num:
        return self.precise(t, *arguments)


def p_within(p_value: Callable[..., Num], t: Any, *arguments: Num, low: float, high: Num) -> Mask:
    """Return whether `p_value(t, *arguments)` lies from `low` to `high` or, for boxes, may do.

    A `Screened` p-value is worked out precisely only for the tables that its bounds leave in doubt.
    """
    if not isinstance(p_value, Screened) or len(t) < _FEWEST_SCREENED:
        return within(p_value(t, *arguments), low, high)
    if (rough := p_value.rough(t, *arguments)) is None:
        return p_within(p_value.precise, t, *arguments, low=low, high=high)
    fits = within(Bounds(rough.least.low, rough.greatest.high), low, high)
    in_doubt = fits & ~((rough.greatest.low >= low) & (rough.least.high <= high))
    if in_doubt.any():
        highs = high[in_doubt] if np.ndim(high) else high
        fits[in_doubt] = p_within(p_value.precise, t[in_doubt], *arguments, low=low, high=highs)
    return fits
