"""The crowd as Alembic, by Blender's exporter. The format has no skeletons, so it holds every pose whole."""

import math
import shutil
from pathlib import Path

import bpy

from .. import compat
from ..playback.keyframes import KeyedTracks, bake_keyframes, colour_keyframes
from ..playback.timeline import Timeline
from .performance import RATE, Performance

TIMELINE = Timeline(0, RATE)


def write_alembic(performance: Performance, tracks: KeyedTracks, path: Path, folder: Path) -> None:
    """`folder` is for drafts."""
    scene = performance.scene
    motion = performance.motion
    scene.render.fps = RATE
    people = bake_keyframes(tracks, performance.figures, TIMELINE, 1.0, performance.owner)
    colour_keyframes(people, motion, motion.of_states(performance.colour[motion.person]), TIMELINE, [])
    for obj in people:
        scene.collection.objects.link(obj)
        curves = compat.curves_of(obj)
        for name in ("hide_viewport", "hide_render"):  # the exporter would lose time for anyone hidden
            curves.remove(curves.find(name))
    bpy.ops.wm.alembic_export(
        filepath=str(folder / "crowd.abc"),
        start=0,
        end=math.ceil(TIMELINE.frames(motion.run.duration)) + 1,
        normals=False,
        orcos=False,
        face_sets=True,
        export_custom_properties=False,
        as_background_job=False,
        init_scene_frame_range=False,
    )
    shutil.move(folder / "crowd.abc", path)
