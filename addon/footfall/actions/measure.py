"""The measures of a scene's run. They are stored with the run, so they go when it does."""

import contextlib
import functools
import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import bpy

from simcore import InputError, Measures, Run
from simcore.background import BackgroundMeasures

from ..playback.bake import get_checksum, load_baked_run
from ..scene.marker_reader import read_measurement_markers
from ..scene.tables import read_table
from ..storage import MEASURES_KEY, get_run_collection, get_study, stored
from .task import SceneTask, Task

_QUICK_ROWS = 1_000_000  # which take a fraction of a second to measure


@functools.lru_cache(maxsize=4)
def parsed(text: str) -> Any:
    """Stored JSON, quickly enough for drawing; None if there is none, or if it is damaged."""
    with contextlib.suppress(ValueError, TypeError, RecursionError):
        return json.loads(text)
    return None


def get_measures(scene: bpy.types.Scene) -> dict[str, Any] | None:
    """The summary of Measures, if the scene's run has been measured."""
    collection = get_run_collection(scene)
    return None if collection is None else parsed(collection.get(MEASURES_KEY, ""))


def _store(figures: dict[str, Any], scene: bpy.types.Scene) -> None:
    get_run_collection(scene)[MEASURES_KEY] = json.dumps(
        figures | {"no_route": len(figures.get("no_route", ()))}
    )


def measure_if_quick(run: Run, context: bpy.types.Context) -> None:
    """Measure a run that has just been baked. A large one, or a faulty marker, waits for Measure."""
    if len(run.person) <= _QUICK_ROWS:
        with contextlib.suppress(InputError):
            _store(Measures(run, **read_measurement_markers(context)).summary(), context.scene)


def find_advice_on_run(scene: bpy.types.Scene) -> dict[str, Any] | None:
    """What Suggest Fixes has found, if that was for the design that the scene's run is of."""
    advice = parsed(get_study(scene).advice)
    return advice if advice is not None and advice["made_from"] == stored(scene).made_from else None


def title_of(scene: bpy.types.Scene) -> str:
    name = Path(bpy.data.filepath).stem or "Evacuation"
    return name if scene.name == "Scene" else f"{name}, {scene.name}"


def start_measuring_task(context: bpy.types.Context, *, show: bool = False, **paths: Any) -> Task:
    """Measure the run, and write its `report` or `tables`. With `show`, the report opens in a browser."""
    run = load_baked_run(context.scene)
    checksum = get_checksum(get_run_collection(context.scene))

    def finish(figures: dict[str, Any], scene: bpy.types.Scene) -> Sequence[str]:
        if get_run_collection(scene) is not None and get_checksum(get_run_collection(scene)) == checksum:
            _store(figures, scene)
        if show:
            show_in_browser(paths["report"])
        return [warning for warning in figures["warnings"] if warning not in known]

    known = run.warnings
    places = read_measurement_markers(context)
    run = replace(run, project=read_table(context.scene, "project"))
    advice = find_advice_on_run(context.scene)
    job = BackgroundMeasures(run, **places, title=title_of(context.scene), advice=advice, **paths)
    return SceneTask(job, context, finish)


def show_in_browser(path: Path) -> None:
    bpy.ops.wm.url_open(url=path.absolute().as_uri())
