"""Numbers in words, for people rather than programs."""

from __future__ import annotations

import math

from extract.distributions import normal_quantile
from extract.estimates import Estimate
from extract.measures import MEASURES


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def natural(measure: str, yi: float) -> float:
    return math.exp(min(yi, 700)) if MEASURES[measure].is_ratio else yi


def interval_text(measure: str, yi: float, sei: float, level: float) -> str:
    """An effect with its interval, ratios as ratios, to as many places as tell the limits apart.

    >>> interval_text("rr", 0.336, 0.149, 0.95)
    '1.40 (1.04 to 1.87)'
    """
    reach = normal_quantile(1 - level) * sei
    values = [natural(measure, y) for y in (yi, yi - reach, yi + reach)]
    places = min(max(1 - math.floor(math.log10(max(values[0] - values[1], 1e-12))), 0), 10)
    places = max(places, 2) if MEASURES[measure].is_ratio else places
    estimate, lower, upper = (
        f"{x:.2g}" if abs(x) >= 1e7 or (x and not round(x, places)) else f"{x:.{places}f}"
        for x in values
    )
    return f"{estimate} ({lower} to {upper})"


def estimate_text(estimate: Estimate, level: float) -> str:
    if not (estimate.yi and estimate.sei):
        return f"none ({', '.join(estimate.flags)})"
    return interval_text(estimate.measure, estimate.yi.value, estimate.sei.value, level)
