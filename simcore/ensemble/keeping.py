"""Finished runs on disk, named by all that decides them, so that an interrupted study resumes."""

import functools
import hashlib
import json
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from ..building import Building
from ..errors import InputError, at_place
from ..files import read_bytes, written_whole
from ..scenario import Scenario, Settings
from ..settings import settings_of, to_table
from .trial import Trial, with_seed

_MOST_BYTES = 200_000_000  # of a file that a setting names


@functools.cache
def code_digest() -> str:
    """Of simcore's own files. A run made by other code is never mixed in."""
    root, digest = Path(__file__).parents[1], hashlib.sha256()
    files = (path for path in root.rglob("*") if path.suffix in (".py", ".npz"))
    for path in sorted(files, key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def files_of(scenario: Scenario) -> dict[str, bytes]:
    """By setting, the content of the files that a scenario's model reads."""
    files = {}
    for name, declared in settings_of(Settings).items():
        path = getattr(scenario.settings, name)
        if declared.is_file and path and declared.model in ("", scenario.settings.model):
            with at_place(path):
                files[name] = read_bytes(Path(path), limit=_MOST_BYTES)
    return files


def design_key(scenario: Scenario) -> str:
    """The same for scenarios that differ only in their seed."""
    digest, geometry = hashlib.sha256(code_digest().encode()), scenario.geometry
    if isinstance(geometry, Building):
        digest.update(
            np.asarray(geometry.triangles, float).tobytes() + geometry.roles.astype(np.uint8).tobytes()
        )
        scenario = replace(scenario, geometry=None)
    digest.update(json.dumps([to_table(part) for part in vars(with_seed(scenario, 0)).values()]).encode())
    for content in files_of(scenario).values():
        digest.update(content)
    return digest.hexdigest()[:24]


class KeptTrials:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"Runs cannot be kept in {folder} ({error.strerror}). Choose another folder."
            ) from None

    def _path(self, key: str, seed: int) -> Path:
        return self._folder / f"{key}-{seed}.json"

    def get(self, key: str, seed: int) -> Trial | None:
        """None if it is missing or damaged; then it is simply run again."""
        try:
            return Trial(**json.loads(self._path(key, seed).read_bytes()))
        except (OSError, ValueError, TypeError, RecursionError):
            return None

    def put(self, key: str, trial: Trial) -> None:
        with written_whole(self._path(key, trial.seed)) as draft:
            draft.write_text(json.dumps(asdict(trial)), encoding="utf-8")
