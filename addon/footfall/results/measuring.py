"""The measures of a scene's run. They are stored with the run, so they go when it does."""

import contextlib
import functools
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import bpy

from simcore import InputError, Measures, Run
from simcore.frontend import BackgroundMeasures

from ..made import run_collection
from ..playback.baking import baked_run, checksum_of
from ..scene.marker_reading import read_gauges
from ..task import Task

_MEASURES = "footfall_measures_1"  # JSON; another layout would take another number
_QUICK_ROWS = 1_000_000  # which take a fraction of a second to measure


@functools.lru_cache(maxsize=4)
def parsed(text: str) -> Any:
    """Stored JSON, quickly enough for drawing; None if there is none, or if it is damaged."""
    with contextlib.suppress(ValueError, TypeError, RecursionError):
        return json.loads(text)
    return None


def measures_of(scene: bpy.types.Scene) -> dict[str, Any] | None:
    """The summary of Measures, if the scene's run has been measured."""
    collection = run_collection(scene)
    return None if collection is None else parsed(collection.get(_MEASURES, ""))


def _store(figures: dict[str, Any], scene: bpy.types.Scene) -> None:
    run_collection(scene)[_MEASURES] = json.dumps(figures | {"no_route": len(figures.get("no_route", ()))})


def measure_if_quick(run: Run, context: bpy.types.Context) -> None:
    """Measure a run that has just been baked. A large one, or a faulty marker, waits for Measure."""
    if len(run.person) <= _QUICK_ROWS:
        with contextlib.suppress(InputError):
            _store(Measures(run, **read_gauges(context)).summary(), context.scene)


def title_of(scene: bpy.types.Scene) -> str:
    name = Path(bpy.data.filepath).stem or "Evacuation"
    return name if scene.name == "Scene" else f"{name}, {scene.name}"


def measuring_task(context: bpy.types.Context, *, show: bool = False, **paths: Any) -> Task:
    """Measure the run, and write its `report` or `tables`. With `show`, the report opens in a browser."""
    run, checksum = baked_run(context.scene), checksum_of(run_collection(context.scene))

    def finish(figures: dict[str, Any], scene: bpy.types.Scene) -> Sequence[str]:
        if run_collection(scene) is not None and checksum_of(run_collection(scene)) == checksum:
            _store(figures, scene)
        if show:
            show_in_browser(paths["report"])
        return [warning for warning in figures["warnings"] if warning not in known]

    known = run.warnings
    job = BackgroundMeasures(run, **read_gauges(context), title=title_of(context.scene), **paths)
    return Task(job, context, finish)


def show_in_browser(path: Path) -> None:
    bpy.ops.wm.url_open(url=path.absolute().as_uri())
