"""What was last understood of a scene's building. It is stored in the scene, and Simulate keeps it fresh."""

import io
import uuid
import zipfile
from dataclasses import replace
from typing import Any

import numpy as np

from simcore.background import BuildingSummary
from simcore.errors import Notice

from ..storage import SURVEY_KEY

_ON_STOREY = 0.15  # m
_LEVEL_QUADS_KEPT = 8000
_MAX_LOADED = 8
_loaded: dict[str, BuildingSummary | None] = {}  # by id


def store_survey(scene: Any, summary: BuildingSummary, warnings: list[str], made_from: str) -> None:
    """`warnings` are those of reading the scene, and `made_from` is the digest of its ways."""
    floors = [storey.point[2] for storey in summary.storeys]
    is_kept = np.abs(summary.quads[:, :1, 2] - floors).min(axis=1) > _ON_STOREY  # stairs are found by these
    level = np.flatnonzero(~is_kept)
    is_kept[np.random.default_rng(0).permutation(level)[:_LEVEL_QUADS_KEPT]] = True
    notices = dict.fromkeys([*summary.warnings, *map(Notice, warnings)])
    thinned = replace(
        summary, quads=summary.quads[is_kept], distance=summary.distance[is_kept], warnings=tuple(notices)
    )
    thinned.save(file := io.BytesIO())
    scene[SURVEY_KEY] = {"id": uuid.uuid4().hex, "made_from": made_from, "summary": file.getvalue()}


def get_survey(scene: Any) -> BuildingSummary | None:
    """Quick enough for drawing. A damaged one counts as none."""
    if SURVEY_KEY not in scene:
        return None
    identity = scene[SURVEY_KEY].get("id")
    if identity not in _loaded:
        if len(_loaded) >= _MAX_LOADED:
            del _loaded[next(iter(_loaded))]
        try:
            _loaded[identity] = BuildingSummary.load(io.BytesIO(scene[SURVEY_KEY]["summary"]))
        except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile):
            _loaded[identity] = None
    return _loaded[identity]


def is_survey_of(scene: Any, ways: str) -> bool:
    """Whether the survey was made from a scene with this digest of its ways."""
    return get_survey(scene) is not None and scene[SURVEY_KEY].get("made_from") == ways


def doubt_survey(scene: Any) -> None:
    """Have the next simulation make the survey again."""
    if SURVEY_KEY in scene:
        scene[SURVEY_KEY]["made_from"] = ""


def remove_survey(scene: Any) -> None:
    scene.pop(SURVEY_KEY, None)
