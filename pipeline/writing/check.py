"""Whether a folder of outputs is what the records give."""

from __future__ import annotations

import csv
import io
import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from extract.findings import listing
from pipeline.analysis import Analysis
from pipeline.problems import Problem
from pipeline.writing.csv_text import cell_text, is_number
from pipeline.writing.outputs import MANIFEST, output_files
from pipeline.writing.publish import edited_extras, listed_datasets, read_json

_KEYS = ("study", "outcome", "timepoint", "subgroup", "measure")
_ABOUT_LITTER = ("not-a-record", "file-skipped")
"""Such files are often not committed, so they differ between machines."""
_MOST_CHANGES_NAMED = 4
_REMEDY = "run `fourfold run` and commit the outputs"

Table = dict[tuple[str, ...], tuple[int, dict[str, str]]]


def stale_outputs(analysis: Analysis, folder: Path) -> list[Problem]:
    if not folder.is_dir():
        return [Problem(folder.name, 0, "stale-output", f"there are no outputs yet; {_REMEDY}")]
    expected, problems = output_files(analysis), []
    lines = {
        tuple(
            map(
                cell_text,
                (r.study.study, r.heading.outcome, r.heading.timepoint, r.heading.subgroup),
            )
        ): r
        for r in analysis.results
    }
    told: set[tuple[str, ...]] = set()
    for name, content in expected.items():
        file = f"{folder.name}/{name}"
        for key, line, change in _changes(name, content, folder / name):
            # A dataset repeats effects.csv, so a changed record is told of once.
            if key and name != "effects.csv" and (key[:3] + key[4:]) in told:
                continue
            told.add(key[:3] + key[4:])
            place = (file, line)
            if name == "effects.csv" and (result := lines.get(key[:4])):
                place, change = (
                    (result.document.file, result.line_of()),
                    f"{change} (from {file} to now)",
                )
            study, outcome = key[:2] or ("", "")
            problems.append(Problem(*place, "stale-output", f"{change}; {_REMEDY}", study, outcome))
    for name in listed_datasets(folder):
        if name not in expected and (folder / name).exists():
            problems.append(
                Problem(
                    f"{folder.name}/{name}",
                    0,
                    "stale-output",
                    f"no record gives this dataset; {_REMEDY}",
                )
            )
    for name in edited_extras(folder):
        message = "this was edited, so it may not show the records' numbers; make it again"
        problems.append(Problem(f"{folder.name}/{name}", 0, "edited-export", message))
    return problems


def _changes(name: str, expected: bytes, path: Path) -> Iterator[tuple[tuple[str, ...], int, str]]:
    """Each difference: the row's key if it is about one row, its line in the file, and words."""
    if not path.is_file():
        yield (), 0, "this output is missing"
    elif name == MANIFEST:
        yield from (
            ((), 0, change) for change in _manifest_changes(read_json(path), json.loads(expected))
        )
    else:
        try:
            (old_header, old), (header, new) = _table(path.read_bytes()), _table(expected)
        except (OSError, ValueError, csv.Error):
            yield (), 0, "this output has been damaged or saved in another form"
            return
        if old_header != header:
            yield (), 1, "the columns are not those that the records give"
        if name == "problems.csv":
            if [row for _, row in old.values()] != [row for _, row in new.values()]:
                yield (), 0, "the warnings and notes are not those that the records give"
        else:
            yield from _row_changes(old, new)


def _table(content: bytes) -> tuple[list[str], Table]:
    reader = csv.reader(io.StringIO(content.decode("utf-8-sig").replace("\r\n", "\n"), newline=""))
    header, table = next(reader, []), {}
    for cells in filter(None, reader):
        row = dict(zip(header, cells, strict=True))
        key = tuple(row.get(column, "") for column in _KEYS)
        while key in table:
            key += ("repeated",) if "measure" in row else (str(reader.line_num),)
        if row.get("code") not in _ABOUT_LITTER or "severity" not in row or "measure" in row:
            table[key] = reader.line_num, row
    return header, table


def _row_changes(old: Table, new: Table) -> Iterator[tuple[tuple[str, ...], int, str]]:
    for key in {**new, **old}:
        label = ", ".join(filter(None, key))
        if key not in old:
            yield key, 0, f"{label} is new"
        elif key not in new:
            yield key, old[key][0], f"{label} is no longer given by the records"
        else:
            (line, before), (_, after) = old[key], new[key]
            changed = [c for c in after if c in before and not _same(before[c], after[c])]
            changed.sort(key=lambda column: column not in ("yi", "sei", "status"))
            words = [
                f"{c} from {before[c] or 'nothing'} to {after[c] or 'nothing'}" for c in changed
            ]
            if words:
                yield key, line, f"{label} changed: {_the_first_few(words)}"


def _same(before: str, after: str) -> bool:
    """Platforms may differ in the last of a float's ten digits, but never in a count."""
    if before == after or not (is_number(before) and is_number(after)):
        return before == after
    return math.isclose(float(before), float(after), rel_tol=3e-9, abs_tol=1e-14)


def _manifest_changes(old: dict[str, Any], new: dict[str, Any]) -> Iterator[str]:
    """The version may differ: what counts is that the numbers are the same."""
    before, after = old.get("inputs"), new["inputs"]
    if isinstance(before, dict) and before != after:
        changed = sorted(name for name in before | after if before.get(name) != after.get(name))
        yield f"{_the_first_few(changed or ['the list of records'])} changed since the last run"
    elif {**old, "version": None} != {**new, "version": None}:
        yield "the manifest is not what the records give"


def _the_first_few(items: list[str]) -> str:
    named, others = items[:_MOST_CHANGES_NAMED], items[_MOST_CHANGES_NAMED:]
    return listing([*named, f"{len(others)} more"] if others else named)
