"""Finished runs on disk, named by all that decides them, so that an interrupted study resumes."""

import hashlib
import json
from dataclasses import asdict, replace
from pathlib import Path

from ..errors import InputError, at_place
from ..files import digest_code, read_bytes, write_atomically
from ..formats.fds.case import Case
from ..geometry.building import Building, digest_building
from ..scenario.scenario import Scenario
from ..scenario.settings import Settings
from ..scenario.variants import set_seed
from ..schema import list_settings, to_table
from .run_summary import RunSummary

_MAX_BYTES = 200_000_000  # of a file that a setting names


def read_model_files(scenario: Scenario) -> dict[str, bytes]:
    """By setting, the content of the files that a scenario's model and its occupancy read."""
    files = {}
    for name, declared in list_settings(Settings).items():
        path = getattr(scenario.settings, name)
        if declared.is_file and path and declared.model in ("", scenario.settings.model):
            with at_place(path):
                files[name] = read_bytes(Path(path), limit=_MAX_BYTES)
    if scenario.occupancy is not None and (path := scenario.occupancy.tables):
        with at_place(path):
            files["tables"] = read_bytes(Path(path), limit=_MAX_BYTES)
    return files


def digest_design(scenario: Scenario) -> str:
    """The same for scenarios that differ only in their seed, or in what changes no run."""
    scenario = replace(scenario, project=None, costs=None)
    digest = hashlib.sha256(digest_code().encode())
    geometry = scenario.geometry
    if isinstance(geometry, Building):
        digest.update(digest_building(geometry).encode())
        scenario = replace(scenario, geometry=None)
    digest.update(json.dumps([to_table(part) for part in vars(set_seed(scenario, 0)).values()]).encode())
    if scenario.smoke is not None and scenario.smoke.file:
        digest.update(Case(Path(scenario.smoke.file)).digest().encode())
    for content in read_model_files(scenario).values():
        digest.update(content)
    return digest.hexdigest()[:24]


class RunCache:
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

    def get(self, key: str, seed: int) -> RunSummary | None:
        """None if it is missing or damaged; then it is simply run again."""
        try:
            return RunSummary(**json.loads(self._path(key, seed).read_bytes()))
        except (OSError, ValueError, TypeError, RecursionError):
            return None

    def put(self, key: str, run_summary: RunSummary) -> None:
        with write_atomically(self._path(key, run_summary.seed)) as draft:
            draft.write_text(json.dumps(asdict(run_summary)), encoding="utf-8")
