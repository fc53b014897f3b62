"""Copying the course to a user's folder without touching their work."""

import hashlib
import json
from pathlib import Path

MANIFEST = ".course.json"
MANIFEST_FORMAT = 1


def copy_course(source: Path, folder: Path) -> list[str]:
    """Add missing notebooks and update untouched ones. Returns those left alone as edited.

    The manifest records each file as it was copied, which tells an old copy from an edited one.
    """
    folder.mkdir(parents=True, exist_ok=True)
    copied, edited = _recorded(folder / MANIFEST), []
    for original in sorted(source.glob("[!.]*.*")):
        copy, contents = folder / original.name, original.read_bytes()
        present = _digest(copy.read_bytes()) if copy.exists() else None
        if present not in (None, _digest(contents), copied.get(original.name)):
            edited.append(original.name)
            continue
        if present != _digest(contents):
            draft = copy.with_name(f".{copy.name}.new")
            draft.write_bytes(contents)
            draft.replace(copy)
        copied[original.name] = _digest(contents)
    manifest = {"format": MANIFEST_FORMAT, "copied": copied}
    (folder / MANIFEST).write_text(json.dumps(manifest, indent=1), encoding="utf-8")
    return edited


def _recorded(manifest: Path) -> dict[str, str]:
    """Without a manifest that we understand, every difference counts as an edit."""
    try:
        stored = json.loads(manifest.read_text(encoding="utf-8"))
        return dict(stored["copied"]) if stored["format"] == MANIFEST_FORMAT else {}
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def _digest(contents: bytes) -> str:
    return hashlib.sha256(contents).hexdigest()
