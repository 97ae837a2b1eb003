"""Putting a run into a scene, getting it back, and clearing it."""

import math
import tempfile
from pathlib import Path

import bpy

from simcore import InputError, Run, read_run, write_run

from ..made import Maker, run_collection
from ..scene.units import frames_a_second
from .keyframes import bake_keyframes

MAX_KEYFRAMED_PEOPLE = 20_000
_LAST_FRAME = 1_048_574  # Blender's own limit
_MAX_STORED_ROWS = 100_000_000  # a property holds under 2 GB

# Properties of the run's collection.
_RUN = "footfall_run"  # the bytes of run.npz, since keys are thinned and can be edited
_FRAMES = "footfall_frames"  # the run's first and last frame
_USERS_END = "footfall_users_end"  # the scene's last frame before it was moved to the run's


def bake(run: Run, scene: bpy.types.Scene) -> None:
    """Replace the scene's run. Time 0 is the scene's first frame."""
    last_frame = scene.frame_start + math.floor(run.duration * frames_a_second(scene) + 1e-6)
    if not len(run.person):
        raise InputError("The run has nobody in it. Choose another.")
    if run.people > MAX_KEYFRAMED_PEOPLE or len(run.person) > _MAX_STORED_ROWS:
        raise InputError(
            f"The run has {run.people:,} people and {len(run.person):,} positions; at most "
            f"{MAX_KEYFRAMED_PEOPLE:,} and {_MAX_STORED_ROWS:,} can be keyframed. Use fewer people."
        )
    if last_frame > _LAST_FRAME:
        raise InputError(f"The run would end past Blender's frame {_LAST_FRAME:,}. Lower the frame rate.")
    with tempfile.TemporaryDirectory() as folder:
        write_run(run, Path(folder) / "run.npz")
        stored = (Path(folder) / "run.npz").read_bytes()
    clear(scene)
    maker, collection = Maker.for_new_run(scene)
    collection[_RUN], collection[_FRAMES] = stored, (scene.frame_start, last_frame)
    collection[_USERS_END] = scene.frame_end
    bake_keyframes(run, scene, maker, collection)
    scene.frame_end = last_frame
    scene.frame_set(scene.frame_start)


def clear(scene: bpy.types.Scene) -> None:
    """Remove the run and all that was made for it. The markers are the user's, and stay."""
    while (collection := run_collection(scene)) is not None:
        if _FRAMES in collection and scene.frame_end == collection[_FRAMES][1]:
            scene.frame_end = collection[_USERS_END]
        Maker.of(collection).remove_all(scene)


def baked_frames(scene: bpy.types.Scene) -> tuple[int, int]:
    first, last = run_collection(scene)[_FRAMES]
    return first, last


def baked_run(scene: bpy.types.Scene) -> Run:
    collection = run_collection(scene)
    if collection is None or _RUN not in collection:
        raise InputError("This scene has no run. Press Simulate, or import one.")
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "run.npz").write_bytes(collection[_RUN])
        return read_run(Path(folder) / "run.npz")
