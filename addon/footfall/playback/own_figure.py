"""The user's object or collection as poses. A rig is sampled over its action, and is left as it was."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import bmesh
import bpy
import numpy as np

from simcore import InputError

from ..blender.datablocks import DataOwner, is_generated
from ..blender.meshes import set_attribute
from ..scene.figures import figures_in
from .figure import HEIGHT, STRIDES
from .poses import FOR_DATA, PHASES, Poses

_PLAUSIBLE = (0.5, 2.5)  # m; a figure of another height was made in other units
_MAX_VERTICES = 10_000_000  # in all poses
_SHAPES = {"MESH", "CURVE", "SURFACE", "FONT", "META"}
_TO_PLUS_X = np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]])  # Blender's characters face -Y


class _Figure(NamedTuple):
    poses: list[np.ndarray]  # vertices, standing and then through the cycle; in m, facing +X
    stride: float  # m


@contextmanager
def _studio(objects: list[Any]) -> Iterator[Any]:
    """A scene of these objects alone, in which even hidden ones are evaluated."""
    scene = bpy.data.scenes.new("Footfall Studio")
    hidden = [obj for obj in objects if obj.hide_viewport]
    try:
        for obj in objects:
            scene.collection.objects.link(obj)
        for obj in hidden:
            obj.hide_viewport = False
        yield scene
    finally:
        for obj in hidden:
            obj.hide_viewport = True
        bpy.data.scenes.remove(scene)


def _cycle(objects: list[Any]) -> tuple[float, float] | None:
    """The frames of the figure's walk: its action, or else its first NLA strip."""
    keys = [getattr(obj.data, "shape_keys", None) for obj in objects]
    for animation in (block.animation_data for block in objects + keys if block is not None):
        if animation is not None and animation.action is not None:
            return tuple(animation.action.frame_range)
        for track in animation.nla_tracks if animation is not None else ():
            for strip in () if track.mute else track.strips:
                length = (strip.frame_end - strip.frame_start) / strip.repeat
                return strip.frame_start, strip.frame_start + length
    return None


def _shapes(scene: Any, objects: list[Any], frame: float) -> Iterator[tuple[Any, Any]]:
    """Each evaluated object with its mesh, in the world."""
    scene.frame_set(int(frame // 1), subframe=frame % 1)
    for obj in objects:
        if obj.type in _SHAPES:
            evaluated = obj.evaluated_get(scene.view_layers[0].depsgraph)
            if (mesh := evaluated.to_mesh()) is not None and len(mesh.polygons):
                yield evaluated, mesh
            evaluated.to_mesh_clear()


def _vertices(scene: Any, objects: list[Any], frame: float) -> np.ndarray:
    parts = [np.zeros((0, 3))]
    for obj, mesh in _shapes(scene, objects, frame):
        own = np.empty(len(mesh.vertices) * 3, np.float32)
        matrix = np.array(obj.matrix_world)
        mesh.vertices.foreach_get("co", own)
        parts.append(own.reshape(-1, 3) @ matrix[:3, :3].T + matrix[:3, 3])
    return np.concatenate(parts) @ _TO_PLUS_X.T


def _pose(samples: np.ndarray, scale: float) -> _Figure:
    """Centre (PHASES + 1, n, 3) samples of a cycle on the floor, and find the stride from the feet."""
    height = np.ptp(samples[0, :, 2])
    is_plausible = _PLAUSIBLE[0] <= height * scale <= _PLAUSIBLE[1] or height < 0.05 * np.ptp(
        samples[0, :, 0]
    )
    samples = samples * (scale if is_plausible else HEIGHT / max(height, 1e-9))
    travel = (samples[-1] - samples[0]).mean(axis=0) * [1, 1, 0]
    samples = samples - np.linspace(0, 1, len(samples))[:, None, None] * travel
    middle = (samples.min(axis=1) + samples.max(axis=1)).mean(axis=0) / 2
    samples -= [middle[0], middle[1], samples[:, :, 2].min()]
    lowest = samples[:-1, :, 2] < samples[:-1, :, 2].min(axis=1, keepdims=True) + 0.02
    pushed_back = -np.diff(samples[:, :, 0], axis=0)[lowest] * PHASES
    by_feet = np.median(pushed_back[pushed_back > 0]) if (pushed_back > 0).any() else 0
    stride = next(length for length in (np.hypot(*travel[:2]), by_feet, STRIDES[-1]) if length > 0.2)
    feet_together = np.argmin(np.ptp(samples[:, :, 0], axis=1))
    return _Figure([samples[feet_together], *samples[:-1]], float(stride))


def _append(merged: Any, materials: list[Any], shapes: Iterator[tuple[Any, Any]]) -> None:
    for obj, mesh in shapes:
        own = [slot.material and slot.material.original for slot in obj.material_slots] or [None]
        materials += [material for material in dict.fromkeys(own) if material not in materials]
        slots = np.empty(len(mesh.polygons), np.int32)
        mesh.polygons.foreach_get("material_index", slots)
        renumbered = np.array([materials.index(material) for material in own], np.int32)
        mesh.polygons.foreach_set("material_index", renumbered[np.minimum(slots, len(own) - 1)])
        merged.from_mesh(mesh)


def _mesh(owner: DataOwner, name: str, merged: Any, materials: list[Any], vertices: np.ndarray) -> Any:
    mesh = owner.new("meshes", name)
    for material in materials:
        mesh.materials.append(material)
    merged.to_mesh(mesh)
    merged.free()
    mesh.vertices.foreach_set("co", vertices.astype(np.float32).ravel())
    if "custom_normal" in mesh.attributes:  # they belong to one pose
        mesh.attributes.remove(mesh.attributes["custom_normal"])
    set_attribute(mesh, "tint", np.full(len(mesh.polygons), FOR_DATA, np.int32), "FACE")
    mesh.update()
    return mesh


def own_poses(owner: DataOwner, source: Any, scale: float) -> Poses:
    figures = [[obj for obj in objects if not is_generated(obj)] for objects in figures_in(source)]
    walks = any(map(_cycle, figures))
    posed: list[_Figure] = []
    standing: list[Any] = []
    materials: list[Any] = []
    for objects in figures:
        with _studio(objects) as scene:
            frames = np.linspace(*(_cycle(objects) or (1, 1)), PHASES + 1)
            if not (count := len(_vertices(scene, objects, frames[0]))):
                continue
            if (count + sum(len(each.poses[0]) for each in posed)) * (1 + walks * PHASES) > _MAX_VERTICES:
                raise InputError(f"The figure {source.name!r} has too many vertices. Decimate it.")
            samples = [_vertices(scene, objects, frame) for frame in frames]
            if any(len(sample) != count for sample in samples):
                raise InputError(
                    f"The figure {source.name!r} gains or loses vertices as it walks. Remove that modifier."
                )
            posed.append(_pose(np.array(samples), scale))
            _append(merged := bmesh.new(), materials, _shapes(scene, objects, frames[0]))
            standing.append(_mesh(owner, "Footfall Person", merged, materials, posed[-1].poses[0] / scale))
    if not posed:
        raise InputError(f"The figure {source.name!r} has no faces. Choose a mesh, or a rig that moves one.")
    per_figure = 1 + walks * PHASES
    merged = bmesh.new()
    for mesh in standing:
        for _ in range(per_figure):
            merged.from_mesh(mesh)
    vertices = np.concatenate([pose for each in posed for pose in each.poses[:per_figure]])
    mesh = _mesh(owner, "Footfall Poses", merged, materials, vertices / scale)
    faces = np.repeat([len(each.polygons) for each in standing], per_figure)
    set_attribute(mesh, "pose", np.repeat(np.arange(len(faces), dtype=np.int32), faces), "FACE")
    strides = np.array([([each.stride] if walks else []) for each in posed])
    return Poses(strides, (0.96, 1.04), mesh, standing)
