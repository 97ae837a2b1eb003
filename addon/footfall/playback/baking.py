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

from ..made import Maker, is_made, run_collection
from ..scene.units import frames_a_second, metres_a_unit
from .budget import choose_bake, sampled
from .colouring import colours_of, legend_of
from .crowd import bake_crowd, colour_crowd, crowd_in
from .keyframes import bake_keyframes, colour_keyframes
from .motion import Motion
from .own_figure import own_poses
from .poses import Poses, human_poses, marker_poses
from .timing import Timeline
from .wardrobe import palette, set_palette

_LAST_FRAME = 1_048_574  # Blender's own limit

# Properties of the run's collection.
_RUN = "footfall_run"  # the bytes of run.npz, since keys are thinned and can be edited
_FRAMES = "footfall_frames"  # the run's first and last frame
_USERS_END = "footfall_users_end"  # the scene's last frame before it was moved to the run's
_FPS = "footfall_fps"
_CHECKSUM = "footfall_checksum"  # of the positions
_BAKED_WITH = "footfall_baked_with"  # the settings that only a new bake can change
_COLOURING = "footfall_colouring"  # its meaning, its node group and its materials


def look_of(scene: Any) -> Any:
    """The scene's values of `options.OPTIONS`."""
    return scene.footfall_look


def own_figure(scene: Any) -> Any:
    """The object or collection that the user chose to stand for a person, or None."""
    return look_of(scene).figure_object or look_of(scene).figure_collection


def _bake_settings(scene: Any) -> str:
    look, own = look_of(scene), own_figure(scene)
    return repr((look.bake, round(look.sample_interval, 4), look.figure, own and own.name))


def _poses(scene: Any, maker: Maker) -> Poses:
    scale, own = metres_a_unit(scene), own_figure(scene)
    if own is None:
        return (human_poses if look_of(scene).figure == "humans" else marker_poses)(maker, scale)
    try:
        return own_poses(maker, own, scale)
    except InputError:
        maker.remove_unused()
        raise


def bake(run: Run, scene: bpy.types.Scene) -> None:
    """Replace the scene's run. Time 0 is the scene's first frame."""
    look, timeline = look_of(scene), Timeline(scene.frame_start, frames_a_second(scene))
    kind = choose_bake(run, look.bake, look.sample_interval)
    run = sampled(run, look.sample_interval)
    last_frame = math.floor(timeline.frames(run.duration) + 1e-6)
    if not len(run.person):
        raise InputError("The run has nobody in it. Choose another.")
    if last_frame > _LAST_FRAME:
        raise InputError(f"The run would end past Blender's frame {_LAST_FRAME:,}. Lower the frame rate.")
    with tempfile.TemporaryDirectory() as folder:
        write_run(run, Path(folder) / "run.npz")
        stored = (Path(folder) / "run.npz").read_bytes()
    maker = Maker(uuid.uuid4().hex)
    poses = _poses(scene, maker)
    clear(scene)
    for mesh in (poses.mesh, *poses.standing):  # the old run had these names until now
        for block in (mesh, *mesh.materials):
            if block is not None and is_made(block):
                block.name = block.name.partition(".")[0]
    collection = maker.new("collections", "Footfall Run")
    collection[_RUN], collection[_FRAMES] = stored, (scene.frame_start, last_frame)
    del stored
    collection[_USERS_END], collection[_FPS] = scene.frame_end, timeline.fps
    collection[_CHECKSUM] = str(zlib.crc32(np.ascontiguousarray(run.offset).data))
    collection[_BAKED_WITH] = _bake_settings(scene)
    motion, materials = Motion.of(run), palette(maker)
    baker = bake_keyframes if kind == "keyframes" else bake_crowd
    objects, tinting = baker(motion, poses, materials, timeline, metres_a_unit(scene), maker)
    for obj in objects:
        collection.objects.link(obj)
    collection[_COLOURING] = {"nodes": tinting, "materials": materials, "has_top": own_figure(scene) is None}
    _colour(collection, motion, look.colour_by)
    scene.collection.children.link(collection)
    maker.remove_unused()
    scene.frame_end = last_frame
    scene.frame_set(scene.frame_start)


def _colour(collection: Any, motion: Motion, meaning: str) -> None:
    colouring, colours = collection[_COLOURING], colours_of(motion, meaning)
    materials = list(colouring["materials"])
    set_palette(colouring["nodes"], materials, legend_of(motion.run, meaning))
    if (crowd := crowd_in(collection)) is not None:
        colour_crowd(crowd, colours)
    else:
        exported = materials if colouring["has_top"] else []
        colour_keyframes(collection.objects, motion, colours, timeline_of(collection), exported)
    colouring["meaning"] = meaning


def needs_new_bake(scene: bpy.types.Scene) -> bool:
    collection = run_collection(scene)
    return collection is not None and collection.get(_BAKED_WITH) != _bake_settings(scene)


def recolour(scene: bpy.types.Scene) -> None:
    """Give the people the colours that the scene asks for. Edits to their other keys stay."""
    collection, meaning = run_collection(scene), look_of(scene).colour_by
    if collection is not None and _COLOURING in collection and collection[_COLOURING]["meaning"] != meaning:
        _colour(collection, Motion.of(baked_run(scene)), meaning)


def update_people(scene: bpy.types.Scene) -> None:
    """Bring the people in line with the scene's settings, with no new simulation."""
    if needs_new_bake(scene):
        bake(baked_run(scene), scene)
    recolour(scene)


def clear(scene: bpy.types.Scene) -> None:
    """Remove the run and all that was made for it. The markers are the user's, and stay."""
    while (collection := run_collection(scene)) is not None:
        restore_last_frame(scene, collection)
        Maker.of(collection).remove_all(scene)


def restore_last_frame(scene: bpy.types.Scene, collection: Any) -> None:
    if _FRAMES in collection and scene.frame_end == collection[_FRAMES][1]:
        scene.frame_end = collection[_USERS_END]


def take_last_frame(scene: bpy.types.Scene, collection: Any) -> None:
    collection[_USERS_END], scene.frame_end = scene.frame_end, collection[_FRAMES][1]


def timeline_of(collection: Any) -> Timeline:
    return Timeline(collection[_FRAMES][0], collection[_FPS])


def checksum_of(collection: Any) -> str:
    """The same for the same run, baked in the same way."""
    return f"{collection[_CHECKSUM]} {collection[_BAKED_WITH]} {timeline_of(collection)}"


def baked_run(scene: bpy.types.Scene) -> Run:
    collection = run_collection(scene)
    if collection is None or _RUN not in collection:
        raise InputError("This scene has no run. Press Simulate, or import one.")
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "run.npz").write_bytes(collection[_RUN])
        return read_run(Path(folder) / "run.npz")
