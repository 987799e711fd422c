"""Build the content of each file that `fourfold run` writes."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from pipeline import __version__, columns
from pipeline.stages.analysis import Analysis
from pipeline.stages.estimate.rows import Row
from pipeline.stages.write.cells import arm_cells, effect_cells, overlap_cells, problem_cells
from pipeline.stages.write.csv_text import csv_bytes, csv_lines
from schemas.fields import FORMAT
from schemas.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

MANIFEST = "manifest.json"
_ALWAYS_LISTED = ("title", "measures", "outcomes", "confidence", "assume_correlation", "accept")

Files = dict[str, bytes]


def header(analysis: Analysis) -> list[str]:
    return [
        *columns.EFFECTS,
        *["comparison"] * analysis.has_comparisons,
        *analysis.moderators.values(),
    ]


def cells(analysis: Analysis, rows: Iterable[Row]) -> list[list[columns.Cell]]:
    confidence = analysis.settings.confidence
    return list(effect_cells(rows, analysis.moderators, confidence, analysis.has_comparisons))


def by_comparison(
    analysis: Analysis, names: Sequence[str], rows: Iterable[Sequence[columns.Cell]]
) -> bytes:
    """Make a table whose rows each end in their comparison, a column only if the review has any."""
    if analysis.has_comparisons:
        return csv_bytes([*names, "comparison"], rows)
    return csv_bytes(names, (row[:-1] for row in rows))


def output_files(analysis: Analysis) -> Files:
    (top,) = csv_lines([header(analysis)])
    # Nearly every row of a dataset is a row of effects.csv too, and is put into words only once.
    lines = dict(
        zip(map(id, analysis.rows), csv_lines(cells(analysis, analysis.rows)), strict=True)
    )
    files = {
        "effects.csv": "".join([top, *lines.values()]).encode(),
        "overlap.csv": by_comparison(analysis, columns.OVERLAP, overlap_cells(analysis.rows)),
        "problems.csv": csv_bytes(columns.PROBLEMS, problem_cells(analysis.problems)),
    }
    for dataset in analysis.datasets:
        body = [lines.get(id(row)) or csv_lines(cells(analysis, [row]))[0] for row in dataset.rows]
        files[f"datasets/{dataset.name}.csv"] = "".join([top, *body]).encode()
    if analysis.has_arms:
        pooled = [row for dataset in analysis.datasets for row in dataset.rows]
        files["contrasts.csv"] = by_comparison(
            analysis, columns.CONTRASTS, arm_cells(pooled, "contrasts")
        )
        files["covariances.csv"] = by_comparison(
            analysis, columns.COVARIANCES, arm_cells(pooled, "covariances")
        )
    manifest = {
        "version": __version__,
        "format": FORMAT,
        "settings": _settings(analysis.settings),
        "inputs": dict(sorted(analysis.hashes.items())),
        "outputs": sorted(files),
    }
    return files | {MANIFEST: (json.dumps(manifest, indent=2, ensure_ascii=False) + "\n").encode()}


def _settings(settings: Settings) -> dict[str, object]:
    """A later setting is listed only if it is set, so that an older review's manifest stays."""
    outcomes = {
        name: {key: value for key, value in vars(own).items() if value}
        for name, own in settings.outcomes.items()
    }
    values = vars(settings) | {"outcomes": outcomes if any(outcomes.values()) else list(outcomes)}
    values["assume_icc"] = settings.assume_icc and settings.assume_icc.value
    return {
        name: value
        for name, value in values.items()
        if name in _ALWAYS_LISTED or (value is not None and name != "format")
    }


def effects_frame(analysis: Analysis, rows: Iterable[Row]) -> pd.DataFrame:
    import pandas as pd

    types = {
        name: {int: "Int64", float: "float64"}.get(kind)
        for name, (kind, _) in columns.EFFECTS.items()
    }
    frame = pd.DataFrame(cells(analysis, rows), columns=header(analysis))
    return frame.astype({name: dtype for name, dtype in types.items() if dtype})
