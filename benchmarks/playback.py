"""How long the two bakes take, how large they are, and how quickly they change frame."""

import os
import tempfile
import time
from pathlib import Path
from typing import Any

import bpy
import numpy as np

import footfall
from footfall.importers.models import open_empty
from footfall.playback.bake import bake
from footfall.storage import get_look
from simcore import Run

from .table import Row, show

CASES = (
    ("keyframes", 500, 180),
    ("nodes", 500, 180),
    ("nodes", 10_000, 20),
    ("nodes", 10_000, 180),
    ("nodes", 100_000, 20),
)
_DT = 0.1  # s


def wandering(people: int, seconds: float) -> Run:
    """Everyone walks all the time, on a winding path and at a changing speed."""
    chance = np.random.default_rng(1)
    frames = round(seconds / _DT) + 1
    place = chance.uniform(0, people**0.5, (people, 2))
    heading = chance.uniform(0, 2 * np.pi, people)
    turning = np.zeros(people)
    haste = np.zeros(people)
    offset = np.zeros((frames, people, 3), np.float32)
    for frame in range(frames):
        offset[frame, :, :2] = place
        turning, haste = 0.95 * np.array([turning, haste]) + chance.normal(0, 0.1, (2, people))
        heading += turning * _DT
        place += (1.2 + 0.5 * haste)[:, None] * _DT * np.column_stack([np.cos(heading), np.sin(heading)])
    return Run(
        dt=_DT,
        ids=np.arange(people),
        first_row=np.arange(frames + 1) * people,
        person=np.tile(np.arange(people, dtype=np.int32), frames),
        offset=offset.reshape(-1, 3),
        origin=np.zeros(3),
    )


def measure(kind: str, people: int, seconds: float) -> Row:
    run = wandering(people, seconds)
    open_empty()
    scene: Any = bpy.context.scene
    get_look(scene).bake = kind
    wall = time.perf_counter()
    cpu = time.process_time()
    bake(run, scene)
    wall = time.perf_counter() - wall
    cpu = time.process_time() - cpu
    changes = []
    for frame in np.random.default_rng(1).integers(1, scene.frame_end, 21).tolist():
        start = np.array([time.perf_counter(), time.process_time()])
        scene.frame_set(frame)
        changes.append(np.array([time.perf_counter(), time.process_time()]) - start)
    change = 1000 * np.median(changes, axis=0)
    shown = sum(1 for _ in bpy.context.evaluated_depsgraph_get().object_instances) - (kind == "nodes")
    with tempfile.TemporaryDirectory() as folder:
        bpy.ops.wm.save_as_mainfile(filepath=f"{folder}/crowd.blend", compress=False, copy=True)
        size = Path(folder, "crowd.blend").stat().st_size
    return Row(
        f"Bake to {kind}, {shown:,} people for {seconds} s",
        f"{wall:.1f} s ({cpu:.1f} s CPU), {size / 1e6:.0f} MB, {change[0]:.0f} ms to change frame",
    )


if __name__ == "__main__":
    footfall.register()
    show(measure(*case) for case in CASES)
    os._exit(0)  # bpy can hang as Python shuts down
