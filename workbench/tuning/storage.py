"""A study as a JSON file, replaced whole after each trial so that a crash loses only that one."""

import json
import os
from dataclasses import asdict
from math import inf, isfinite
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from workbench.core.errors import InputError
from workbench.core.version import __version__
from workbench.tuning.racing import Trial
from workbench.tuning.validation import Validation

STUDY_FORMAT = 1
KIND = "workbench study"


class Saved(NamedTuple):
    """`identity` maps each thing that the scores depend on, in words, to its value or digest."""

    identity: dict[str, Any]
    trials: list[Trial]
    validation: Validation | None


class StudyFile:
    def __init__(self, path: str | PathLike[str]) -> None:
        self.path = Path(path).expanduser().absolute()
        self._seen: bytes | None = None

    def load(self) -> Saved | None:
        """What the file holds, or None if there is none yet."""
        self._seen = self._content()
        if self._seen is None:
            return None
        try:
            data = json.loads(self._seen)
            if data["kind"] != KIND:
                raise KeyError("kind")
            if data["format"] <= STUDY_FORMAT:
                trials = [Trial(**_restored(each, "losses")) for each in data["trials"]]
                check = data["validation"]
                check = check and Validation(**_restored(check, "winner", "defaults"))
                return Saved(dict(data["identity"]), trials, check)
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{self.path} is not a stored study. Choose another file.") from None
        raise InputError(
            f"{self.path} has study format {data['format']}, and this version of the workbench "
            f"reads up to {STUDY_FORMAT}. Upgrade the workbench or choose another file."
        )

    def resume(self, identity: dict[str, Any]) -> Saved:
        """The stored study, or an empty one. A study of anything else is refused."""
        saved = self.load() or Saved(identity, [], None)
        now = json.loads(json.dumps(identity))
        changed = [name for name in now if saved.trials and saved.identity.get(name) != now[name]]
        if changed:
            raise InputError(
                f"{self.path} holds a study that differs in {' and '.join(changed)}, so its trials "
                "do not compare with new ones. Choose another file or delete this one; "
                "wb.Study.read(path) still shows its trials."
            )
        return saved

    def save(self, saved: Saved) -> None:
        if self._content() != self._seen:
            raise InputError(
                f"{self.path} was changed by something else, such as another study. "
                "Make the study again to go on from what the file now holds."
            )
        check = saved.validation
        data = {
            "kind": KIND,
            "format": STUDY_FORMAT,
            "version": __version__,
            "identity": saved.identity,
            "trials": [_stored(trial._asdict(), "losses") for trial in saved.trials],
            "validation": check and _stored(asdict(check), "winner", "defaults"),
        }
        content = json.dumps(data).encode() + b"\n"
        draft = self.path.with_name(f".{self.path.name}.{os.getpid()}")
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(content)
            draft.replace(self.path)
        except OSError as error:
            raise InputError(f"Cannot save the study in {self.path}: {error}.") from None
        self._seen = content

    def _content(self) -> bytes | None:
        try:
            return self.path.read_bytes()
        except FileNotFoundError:
            return None
        except OSError as error:
            raise InputError(f"Cannot read a study from {self.path}: {error}.") from None


def _stored(record: dict[str, Any], *names: str) -> dict[str, Any]:
    """JSON has no infinity, so an infeasible run is null."""
    return record | {n: [cost if isfinite(cost) else None for cost in record[n]] for n in names}


def _restored(record: dict[str, Any], *names: str) -> dict[str, Any]:
    return record | {n: [inf if cost is None else float(cost) for cost in record[n]] for n in names}
