"""Putting a run into a scene, changing how its people look, getting it back, and clearing it."""

import math
import tempfile
import uuid
import zlib
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from simcore import InputError, Run, read_run, write_run

from ..blender.datablocks import DataOwner, is_generated
from ..blender.units import frames_a_second, metres_a_unit
from ..storage import (
    BAKED_WITH_KEY,
    CHECKSUM_KEY,
    COLOURING_KEY,
    FPS_KEY,
    FRAMES_KEY,
    MEASURES_KEY,
    PROPS,
    RUN_KEY,
    SMOKE_KEY,
    USERS_END_KEY,
    get_look,
    get_run_collection,
    own_figure,
)
from .budget import choose_bake, thin_run
from .colours import compute_colours, make_legend
from .crowd import bake_crowd, colour_crowd, crowd_in
from .figures import choose_figures, make_scene_poses
from .keyframes import KeyedTracks, bake_keyframes, colour_keyframes
from .machines import Showing, add_machines
from .motion import Motion
from .palette import make_tint_nodes, palette, set_palette
from .smoke import THINNED, add_smoke, find_smoke
from .smoke_grid import identify_smoke
from .timeline import Timeline

_LAST_FRAME = 1_048_574  # Blender's own limit


def _bake_settings(scene: Any) -> str:
    look = get_look(scene)
    own = own_figure(scene)
    ages = () if look.ages == "auto" else (look.ages,)  # files from before this setting need no new bake
    return repr((look.bake, round(look.sample_interval, 4), look.figure, own and own.name, *ages))


def bake(run: Run, scene: bpy.types.Scene, *, is_hurried: bool = False) -> list[str]:
    """Replace the scene's run, and return any warnings. Time 0 is the scene's first frame.

    In a hurry, Auto means nodes, and no footsteps are planned until the people are brought up to date.
    """
    look = get_look(scene)
    timeline = Timeline(scene.frame_start, frames_a_second(scene))
    kind = choose_bake(
        run, "nodes" if is_hurried and look.bake == "auto" else look.bake, look.sample_interval
    )
    run = thin_run(run, look.sample_interval)
    last_frame = math.floor(timeline.frames(run.duration) + 1e-6)
    if not len(run.person):
        raise InputError("The run has nobody in it. Choose another.")
    if last_frame > _LAST_FRAME:
        raise InputError(f"The run would end past Blender's frame {_LAST_FRAME:,}. Lower the frame rate.")
    with tempfile.TemporaryDirectory() as folder:
        write_run(run, Path(folder) / "run.npz")
        stored = (Path(folder) / "run.npz").read_bytes()
    smoke, warnings = find_smoke(run, get_run_collection(scene))
    owner = DataOwner(uuid.uuid4().hex)
    scale = metres_a_unit(scene)
    poses = make_scene_poses(owner, scene, run, scale)
    clear(scene)
    for mesh in (poses.mesh, *poses.standing):  # the old run had these names until now
        for block in (mesh, *mesh.materials):
            if block is not None and is_generated(block):
                block.name = block.name.partition(".")[0]
    collection = owner.new("collections", "Footfall Run")
    collection[RUN_KEY] = stored
    collection[FRAMES_KEY] = (scene.frame_start, last_frame)
    del stored
    collection[USERS_END_KEY] = scene.frame_end
    collection[FPS_KEY] = timeline.fps
    collection[CHECKSUM_KEY] = str(zlib.crc32(np.ascontiguousarray(run.offset).data))
    is_rough = is_hurried and own_figure(scene) is None and look.figure != "markers"
    collection[BAKED_WITH_KEY] = _bake_settings(scene) + (" rough" if is_rough else "")
    motion = Motion.of(run)
    materials = palette(owner)
    tint = make_tint_nodes(owner, materials)
    if kind == "keyframes":
        tracks = KeyedTracks(motion, timeline)
        figures = choose_figures(owner, scene, tracks.motion, poses, tint, scale, is_rough=is_rough)
        objects = bake_keyframes(tracks, figures, timeline, scale, owner)
    else:
        figures = choose_figures(owner, scene, motion, poses, tint, scale, is_rough=is_rough)
        objects = [bake_crowd(motion, figures, timeline, scale, owner)]
    for obj in objects:
        collection.objects.link(obj)
    collection[COLOURING_KEY] = {
        "nodes": tint,
        "materials": materials,
        "has_top": own_figure(scene) is None,
    }
    _colour(collection, motion, look.colour_by)
    scene.collection.children.link(collection)
    if smoke is not None:
        collection[SMOKE_KEY] = smoke.store(owner, identify_smoke(run))
    show_props(scene, run)
    owner.remove_unused()
    scene.frame_end = last_frame
    scene.frame_set(scene.frame_start)
    return warnings


def show_props(scene: bpy.types.Scene, run: Run) -> None:
    """Add the smoke, the cars and the escalators of the scene's run."""
    collection = get_run_collection(scene)
    owner = DataOwner.of(collection, PROPS)
    add_smoke(owner, scene, collection, get_timeline(collection), metres_a_unit(scene), THINNED)
    add_machines(owner, scene, run, get_timeline(collection), metres_a_unit(scene), [Showing()])


def _colour(collection: Any, motion: Motion, meaning: str) -> None:
    colouring = collection[COLOURING_KEY]
    colours = compute_colours(motion, meaning)
    materials = list(colouring["materials"])
    set_palette(colouring["nodes"], materials, make_legend(motion.run, meaning))
    if (crowd := crowd_in(collection)) is not None:
        colour_crowd(crowd, colours)
    else:
        exported = materials if colouring["has_top"] else []
        colour_keyframes(collection.objects, motion, colours, get_timeline(collection), exported)
    colouring["meaning"] = meaning


def needs_new_bake(scene: bpy.types.Scene) -> bool:
    collection = get_run_collection(scene)
    return collection is not None and collection.get(BAKED_WITH_KEY) != _bake_settings(scene)


def recolour(scene: bpy.types.Scene) -> None:
    """Give the people the colours that the scene asks for. Edits to their other keys stay."""
    collection = get_run_collection(scene)
    meaning = get_look(scene).colour_by
    if (
        collection is not None
        and COLOURING_KEY in collection
        and collection[COLOURING_KEY]["meaning"] != meaning
    ):
        _colour(collection, Motion.of(load_baked_run(scene)), meaning)


def update_people(scene: bpy.types.Scene) -> None:
    """Bring the people in line with the scene's settings, with no new simulation."""
    if needs_new_bake(scene):
        measures = get_run_collection(scene).get(MEASURES_KEY)
        bake(load_baked_run(scene), scene)
        if measures is not None:
            get_run_collection(scene)[MEASURES_KEY] = measures
    recolour(scene)


def clear(scene: bpy.types.Scene) -> None:
    """Remove the run and all that was made for it. The markers are the user's, and stay."""
    while (collection := get_run_collection(scene)) is not None:
        restore_last_frame(scene, collection)
        DataOwner.of(collection).remove_all(scene)


def restore_last_frame(scene: bpy.types.Scene, collection: Any) -> None:
    if FRAMES_KEY in collection and scene.frame_end == collection[FRAMES_KEY][1]:
        scene.frame_end = collection[USERS_END_KEY]


def take_last_frame(scene: bpy.types.Scene, collection: Any) -> None:
    collection[USERS_END_KEY] = scene.frame_end
    scene.frame_end = collection[FRAMES_KEY][1]


def get_timeline(collection: Any) -> Timeline:
    return Timeline(collection[FRAMES_KEY][0], collection[FPS_KEY])


def get_checksum(collection: Any) -> str:
    """The same for the same run, baked in the same way."""
    smoke = collection.get(SMOKE_KEY, {}).get("source", "")
    return f"{collection[CHECKSUM_KEY]} {collection[BAKED_WITH_KEY]} {get_timeline(collection)}{smoke}"


def load_baked_run(scene: bpy.types.Scene) -> Run:
    collection = get_run_collection(scene)
    if collection is None or RUN_KEY not in collection:
        raise InputError("This scene has no run. Press Simulate, or import one.")
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "run.npz").write_bytes(collection[RUN_KEY])
        return read_run(Path(folder) / "run.npz")
