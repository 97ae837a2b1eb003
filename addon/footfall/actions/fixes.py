"""Looking for fixes in a scene, and applying one as ordinary markers."""

import json
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import bpy
import numpy as np

from simcore import Doorway, InputError, Scenario
from simcore.advice import Change
from simcore.background import BackgroundAdvice, PackedAdvice
from simcore.formats import unpack_designs

from ..inside.places import locate
from ..scene.digest import digest_inputs
from ..scene.markers import add_exit, add_places, markers
from ..scene.scenario import keep_exits, read_scene
from ..storage import FIXED_KEY, get_study, stored
from .measure import parsed
from .places import find_places
from .task import SceneTask, Task, kernel_cache

_AT_DOORWAY = 1.0  # m, within which the engine takes a marker to mean a doorway
_ONE_EXIT = 0.3  # m


def start_advice_task(context: bpy.types.Context, **wanted: bool) -> Task:
    """`wanted` says whether to look for `fixes`, and for the `worst_case`."""
    study = get_study(context.scene)
    warnings = list[str]()
    scenario = read_scene(context, warnings)
    made_from = digest_inputs(context)
    scheduler = study.scheduler.strip() or None
    processes = None if scheduler else study.processes or None
    job = BackgroundAdvice(
        scenario,
        cache=kernel_cache(),
        runs=study.fix_runs,
        processes=processes,
        scheduler=scheduler,
        **wanted,
    )

    def finish(advice: PackedAdvice, scene: bpy.types.Scene) -> Sequence[str]:
        figures = advice.summary | {"made_from": made_from, "applied": []}
        figures["warnings"] = [*warnings, *figures["warnings"]]
        get_study(scene).advice = json.dumps(figures)
        get_study(scene)[FIXED_KEY] = advice.designs
        return figures["warnings"]

    return SceneTask(job, context, finish)


def get_advice(scene: bpy.types.Scene) -> dict[str, Any] | None:
    return parsed(get_study(scene).advice)


def list_fixes(advice: dict[str, Any]) -> list[dict[str, Any]]:
    """By rank, and last the plan that meets the target."""
    return [*advice["fixes"], *filter(None, [(advice["plan"] or {}).get("fix")])]


def pick_fix(scene: bpy.types.Scene, rank: int) -> tuple[dict[str, Any], Scenario, Scenario]:
    """Its summary, and the design without it and with it."""
    advice = get_advice(scene)
    fixes = [] if advice is None else list_fixes(advice)
    if not 1 <= rank <= len(fixes):
        raise InputError(
            f"There is no fix {rank}. " + (f"Use 1 to {len(fixes)}." if fixes else "Press Suggest Fixes.")
        )
    designs = unpack_designs(get_study(scene).get(FIXED_KEY, b""))
    return fixes[rank - 1], designs["0"], designs[str(rank)]


def forget_advice(scene: bpy.types.Scene) -> None:
    get_study(scene).advice = ""
    get_study(scene).pop(FIXED_KEY, None)


def _find_marker(context: bpy.types.Context, doorway: Doorway) -> Any:
    """The one that sets that doorway already, or None."""
    position: Any = doorway.position
    places = None if doorway.new else find_places(context)
    if places is not None and (found := places.doorway_at(position)) is not None and found.marker is not None:
        return found.marker
    placed = (each for each in markers(context, "DOORWAY") if not stored(each).place_name)
    near = (each for each in placed if math.dist(locate(each, context.scene), position) < _AT_DOORWAY)
    return next((each for each in near if stored(each).new == bool(doorway.new)), None)


def apply_fix(context: bpy.types.Context, rank: int) -> None:
    """The model itself stays as it is."""
    scene = context.scene
    fix, before, _ = pick_fix(scene, rank)
    advice = dict(get_advice(scene) or {})
    if rank in advice["applied"]:
        raise InputError("That fix is applied already. Press Simulate to see it, or undo it.")
    parts = Change.read_parts(fix["adds"])
    known = [obj.name for obj in markers(context, "EXIT")] or [exit.name for exit in before.exits]
    parts.check_exit_names([*known, *(exit.name for exit in parts.exits)])
    existing = {doorway: _find_marker(context, doorway) for doorway in parts.doorways}
    if linked := [marker.name for marker in existing.values() if marker is not None and marker.library]:
        raise InputError(f"{linked[0]!r} is linked from another file. Change it there, or make it local.")
    if parts.exits or parts.signs:  # or the new exit would be the only one
        keep_exits(scene, before.exits)
        context.view_layer.update()
    exits = {obj.name: obj for obj in markers(context, "EXIT")}
    for exit in parts.exits:  # another fix may have added the same
        middle = (*np.mean(exit.polygon, axis=0), exit.z or 0)
        same = (obj for obj in exits.values() if math.dist(locate(obj, scene), middle) < _ONE_EXIT)
        exits[exit.name] = next(same, None) or add_exit(scene, exit)
    for doorway, marker in existing.items():
        if marker is not None:
            stored(marker).use_width = True
            stored(marker).width = doorway.width
    staged = {stored(marker).storey: stored(marker) for marker in markers(context, "STAGE")}
    for stage in (each for each in parts.stages if each.storey in staged):
        staged[stage.storey].wait = stage.wait
    new = replace(
        parts,
        doorways=tuple(doorway for doorway, marker in existing.items() if marker is None),
        stages=tuple(stage for stage in parts.stages if stage.storey not in staged),
    )
    add_places(scene, new, exits)
    context.view_layer.update()
    get_study(scene).advice = json.dumps(advice | {"applied": [*advice["applied"], rank]})
