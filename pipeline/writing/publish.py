"""Putting outputs in their folder: ours are replaced or removed, and the user's stay."""

from __future__ import annotations

import hashlib
import json
import re
from pathlib import Path
from typing import Any

from pipeline.problems import failure
from pipeline.writing.outputs import MANIFEST, Files
from pipeline.writing.replace import recover, replace_folder

_LEDGER = ".extras.json"
"""Lists the exports and the report, which must go when the numbers that they show change."""

_DATASET = re.compile(r"datasets/[^/\\:.]+\.[a-z-]+\.csv")
_EXTRA = re.compile(r"report\.html|(exports|sensitivity)(/[^/\\:.][^/\\:]*)+")


def publish(folder: Path, outputs: Files, extras: Files | None = None) -> list[str]:
    """Write the outputs, and any exports or report. Returns a word on stale extras."""
    recover(folder.resolve())
    if (folder / MANIFEST).exists() and _is_anothers(read_json(folder / MANIFEST)):
        message = (
            "this file is not Fourfold's, and would be overwritten; move it, or choose another "
            "folder"
        )
        raise failure(str(folder / MANIFEST), 0, "exists", message)
    extras, ledger = extras or {}, read_json(folder / _LEDGER)
    version = _digest(outputs[MANIFEST] + outputs["effects.csv"])
    listed = ledger.get("files")
    earlier = {
        name: digest
        for name, digest in (listed.items() if isinstance(listed, dict) else ())
        if _EXTRA.fullmatch(name) and name not in extras and (folder / name).is_file()
    }
    kept, stale = (earlier, {}) if ledger.get("version") == version else ({}, earlier)
    unedited = [
        name for name, digest in stale.items() if _digest((folder / name).read_bytes()) == digest
    ]
    files, obsolete = (
        extras | outputs,
        [*unedited, *(n for n in listed_datasets(folder) if n not in outputs)],
    )
    if tracked := kept | {name: _digest(content) for name, content in extras.items()}:
        files[_LEDGER] = json.dumps(
            {"version": version, "files": tracked}, indent=1, sort_keys=True
        ).encode()
    else:
        obsolete.append(_LEDGER)
    replace_folder(folder, files, obsolete)
    words = [
        f"{name} is out of date, but was edited, so it stays"
        for name in stale
        if name not in unedited
    ]
    if unedited:
        words.append(
            "the earlier exports and report were out of date and are removed; make them again"
        )
    return words


def listed_datasets(folder: Path) -> list[str]:
    """The datasets that the folder's manifest says are ours."""
    names = read_json(folder / MANIFEST).get("outputs")
    return (
        [n for n in names if isinstance(n, str) and _DATASET.fullmatch(n)]
        if isinstance(names, list)
        else []
    )


def read_json(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return {}
    return content if isinstance(content, dict) else {}


def _is_anothers(manifest: dict[str, Any]) -> bool:
    """One that cannot be read may be ours, damaged by a merge."""
    return bool(manifest) and not manifest.keys() & {"inputs", "outputs"}


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
