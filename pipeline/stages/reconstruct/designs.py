"""The table from a result's design and type of outcome to the function that reconstructs it."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any

from extract.core.estimates import Reconstruction
from extract.sequences.average import BothSequences
from pipeline.stages.reconstruct.parts import inside
from schemas.result import Heading, PrintedResult

RECONSTRUCTORS: dict[tuple[str, str], str] = {
    ("paired", "binary"): "binary.paired",
    ("paired", "continuous"): "means.paired",
    ("paired", "rate"): "rates.paired",
    ("paired", "time-to-event"): "survival.paired",
    ("independent", "binary"): "binary.independent",
    ("independent", "continuous"): "means.independent",
    ("independent", "rate"): "rates.independent",
    ("independent", "time-to-event"): "survival.independent",
    ("overlapping", "binary"): "overlapping.of_counts",
    ("overlapping", "continuous"): "overlapping.of_means",
    ("overlapping", "rate"): "rates.paired",
    ("overlapping", "time-to-event"): "survival.paired",
}
"""Each names a module beside this one, and a function in it.

That function takes the model that `schemas.study.RESULT_MODELS` has under the same key.
"""

WITH_ARMS: dict[str, str] = {
    "binary": "arms.of_counts",
    "continuous": "arms.of_means",
    "rate": "arms.of_rates",
}
"""By type, for independent groups that are given as `arms`. Each calls its function above."""


@cache
def function_named(name: str) -> Callable[[Any], Reconstruction]:
    """Import a design's module when it is first met, since most reviews use few of them."""
    module, function = name.split(".")
    found: Callable[[Any], Reconstruction] = getattr(
        import_module(f"{__package__}.{module}"), function
    )
    return found


def reconstruct_printed(heading: Heading, printed: PrintedResult) -> Reconstruction:
    """Work out all that the printed values establish. Raises `Unusable` if they give no effect."""
    if printed.has_arms:
        return function_named(WITH_ARMS[heading.type])(printed)
    reconstruct = function_named(RECONSTRUCTORS[heading.design, heading.type])
    if sequences := getattr(printed, "sequences", None):
        with inside("sequences.ab"):
            ab = reconstruct(sequences.ab)
        with inside("sequences.ba"):
            return BothSequences(ab, reconstruct(sequences.ba))
    return reconstruct(printed)
