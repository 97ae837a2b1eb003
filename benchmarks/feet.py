"""How far planted feet slide and hover, measured on the baked meshes against the model's own triangles.

Usage: python -m benchmarks.feet [MODEL ...]
"""

import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import bpy
import numpy as np
from mathutils.bvhtree import BVHTree

import footfall
from footfall.blender.meshes import read_vertices
from footfall.importers.models import open_model
from footfall.scene.building import read_parts
from footfall.storage import get_look

from .table import Row, show

_ON_FLOOR = 0.03  # m
_ABOVE = 0.1  # m over a sole, from which its floor is looked for
_SAME_PERSON = 0.2  # m that someone moves between two frames, at most
_CLIMBS = 0.1  # m of rise for each m walked, on a stair
_MOMENTS = 12


class Feet(NamedTuple):
    """An entry for each person in each frame. The planted foot is the one whose sole moves least."""

    slide: np.ndarray  # m/s, of the part of the sole that is nearest to the floor
    whole_foot: np.ndarray  # m/s in plan, of the middle of the shoe, which also moves as the foot rolls
    gap: np.ndarray  # m between the sole and the floor; below 0 if it has sunk in
    on_stair: np.ndarray


def list_shoes(scene: Any, frame: float) -> tuple[np.ndarray, list[np.ndarray]]:
    """Each person's place, and the (2, n, 3) corners of their shoes."""
    scene.frame_set(int(frame), subframe=frame % 1)
    places = []
    shoes = []
    for instance in scene.view_layers[0].depsgraph.object_instances:
        mesh = instance.object.data
        if instance.object.type != "MESH" or "tint" not in mesh.attributes:
            continue
        slots = np.empty(len(mesh.loop_triangles), np.int32)
        faces = np.empty(3 * len(slots), np.int32)
        mesh.loop_triangles.foreach_get("material_index", slots)
        mesh.loop_triangles.foreach_get("vertices", faces)
        is_shoe = np.array([bool(each) and "Shoes" in each.name for each in mesh.materials])[slots]
        matrix = np.array(instance.matrix_world)
        corners = read_vertices(mesh)[np.unique(faces.reshape(-1, 3)[is_shoe])]
        places.append(matrix[:3, 3])
        shoes.append((corners @ matrix[:3, :3].T + matrix[:3, 3]).reshape(2, -1, 3))
    return np.array(places).reshape(-1, 3), shoes


def measure_feet(scene: Any, frames: Iterable[float], triangles: np.ndarray) -> Feet:
    """Between each of the frames and the next, over floors made of (n, 3, 3) triangles."""
    corners = triangles.reshape(-1, 3)
    floors: Any = BVHTree.FromPolygons(corners.tolist(), np.arange(len(corners)).reshape(-1, 3).tolist())
    fps = scene.render.fps / scene.render.fps_base

    def measure_gap(corner: np.ndarray) -> float:
        depth = floors.ray_cast((corner[0], corner[1], corner[2] + _ABOVE), (0, 0, -1))[3]
        return np.inf if depth is None else depth - _ABOVE

    rows = []
    for frame in frames:
        places, shoes = list_shoes(scene, frame)
        later_places, later_shoes = list_shoes(scene, frame + 1)
        for place, now in zip(places, shoes, strict=True) if len(later_places) else ():
            same = np.linalg.norm(later_places - place, axis=1).argmin()
            way = later_places[same] - place
            if np.linalg.norm(way) > _SAME_PERSON or later_shoes[same].shape != now.shape:
                continue
            moves = later_shoes[same] - now
            gaps = np.array([[measure_gap(corner) for corner in shoe] for shoe in now])
            lowest = np.abs(gaps).argmin(axis=1)
            slides = np.linalg.norm(moves[(0, 1), lowest], axis=1) * fps
            foot = slides.argmin()
            whole_foot = np.hypot(*moves[foot].mean(axis=0)[:2]) * fps
            rows.append(
                (slides[foot], whole_foot, gaps[foot].min(), abs(way[2]) > _CLIMBS * np.hypot(*way[:2]))
            )
    slide, whole, gap, on_stair = np.array(rows).T
    return Feet(slide, whole, gap, on_stair > 0)


def measure(model: Path) -> Iterator[Row]:
    open_model(model)
    scene: Any = bpy.context.scene
    bpy.ops.footfall.simulate()  # type: ignore[attr-defined]
    triangles = np.concatenate([part.triangles for part in read_parts(bpy.context)])
    for kind in ("keyframes", "nodes"):
        get_look(scene).bake = kind
        bpy.ops.footfall.bake()  # type: ignore[attr-defined]
        feet = measure_feet(scene, np.linspace(1, scene.frame_end - 1, _MOMENTS + 2)[1:-1].round(), triangles)
        for where, chosen in (("on the level", ~feet.on_stair), ("on stairs", feet.on_stair)):
            if chosen.any():
                slide, whole_foot, gap, _ = (values[chosen] for values in feet)
                yield Row(
                    f"{model.name}, {kind}, {chosen.sum():,} feet {where}",
                    f"slide {slide.mean():.3f} m/s (95 % under {np.percentile(slide, 95):.3f}), whole foot "
                    f"{whole_foot.mean():.3f} m/s, {(np.abs(gap) < _ON_FLOOR).mean():.1%} within 3 cm",
                )


if __name__ == "__main__":
    footfall.register()
    models = sys.argv[1:] or ["blend_examples/school.blend"]
    show(row for model in models for row in measure(Path(model).resolve()))
    os._exit(0)  # bpy can hang as Python shuts down
