"""The user's object or collection as poses. A rig is sampled over its action, and is left as it was."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import bmesh
import bpy
import numpy as np

from simcore import InputError

from .. import compat
from ..blender.datablocks import DataOwner, is_generated
from ..blender.meshes import set_attribute
from ..scene.figures import figures_in
from ..storage import IDLE_KEY
from .figure import HEIGHT, STRIDES
from .poses import FOR_DATA, PHASES, Poses

_PLAUSIBLE = (0.5, 2.5)  # m; a figure of another height was made in other units
_MAX_VERTICES = 10_000_000  # in all poses
_SHAPES = {"MESH", "CURVE", "SURFACE", "FONT", "META"}
_TO_PLUS_X = np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]])  # Blender's characters face -Y


class _Figure(NamedTuple):
    standing: np.ndarray  # (1 or PHASES, n, 3) vertices in m, facing +X
    walking: np.ndarray  # (PHASES, n, 3)
    stride: float  # m
    idle_seconds: float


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


def _sample(scene: Any, objects: list[Any], span: tuple[float, float], name: str) -> np.ndarray:
    """(PHASES + 1, n, 3) vertices through a clip, with both its ends."""
    samples = [_vertices(scene, objects, frame) for frame in np.linspace(*span, PHASES + 1)]
    if len(set(map(len, samples))) > 1:
        raise InputError(f"The figure {name!r} gains or loses vertices as it walks. Remove that modifier.")
    return np.array(samples)


def _sample_idle(scene: Any, objects: list[Any], name: str) -> tuple[np.ndarray | None, float]:
    """The vertices through the figure's clip for standing, if it has one, and that clip's length in s."""
    rig = next((obj for obj in objects if IDLE_KEY in obj and obj[IDLE_KEY].get("action")), None)
    if rig is None:
        return None, np.inf
    idle = rig[IDLE_KEY]
    walk = rig.animation_data and rig.animation_data.action
    compat.play(rig, idle["action"])
    try:
        return _sample(scene, objects, tuple(idle["action"].frame_range), name), idle["seconds"]
    finally:
        compat.play(rig, walk)


def _find_stride(walk: np.ndarray, travel: np.ndarray) -> complex:
    """How far and which way a cycle goes: as the figure moves, or else against its feet on the floor."""
    lowest = walk[:-1, :, 2] < walk[:-1, :, 2].min(axis=1, keepdims=True) + 0.02
    pushes = -np.diff(walk[:, :, 0] + 1j * walk[:, :, 1], axis=0)[lowest] * PHASES
    by_feet = complex(np.median(pushes.real), np.median(pushes.imag))
    forward = pushes.real[pushes.real > 0]
    tries = (complex(*travel[:2]), by_feet, np.median(forward) if len(forward) else 0, STRIDES[-1])
    return next(stride for stride in tries if abs(stride) > 0.2)


def _centre(samples: np.ndarray) -> np.ndarray:
    middle = (samples.min(axis=1) + samples.max(axis=1)).mean(axis=0) / 2
    return samples - np.array([middle[0], middle[1], samples[:, :, 2].min()])


def _pose(walk: np.ndarray, idle: np.ndarray | None, idle_seconds: float, scale: float) -> _Figure:
    """Stand the samples of a figure's clips on the origin, in m and facing the way that it walks."""
    height = np.ptp(walk[0, :, 2])
    is_plausible = _PLAUSIBLE[0] <= height * scale <= _PLAUSIBLE[1] or height < 0.05 * np.ptp(walk[0, :, 0])
    scale = scale if is_plausible else HEIGHT / max(height, 1e-9)
    walk = walk * scale
    travel = (walk[-1] - walk[0]).mean(axis=0) * [1, 1, 0]
    walk = _centre(walk - np.linspace(0, 1, len(walk))[:, None, None] * travel)
    stride = _find_stride(walk, travel)
    turn = np.linalg.matrix_power(_TO_PLUS_X, round(np.angle(stride) / (np.pi / 2)) % 4)
    walk = walk @ turn
    if idle is None:
        feet_together = np.argmin(np.ptp(walk[:, :, 0], axis=1))
        return _Figure(walk[[feet_together]], walk[:-1], abs(stride), idle_seconds)
    return _Figure(_centre(idle * scale)[:-1] @ turn, walk[:-1], abs(stride), idle_seconds)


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


def own_poses(owner: DataOwner, source: Any, own_scale: float, scale: float) -> Poses:
    """`own_scale` is the m in a unit of the source, and `scale` in one of the poses."""
    figures = [[obj for obj in objects if not is_generated(obj)] for objects in figures_in(source)]
    walking_poses = PHASES * any(map(_cycle, figures))
    idles = bool(walking_poses) and any(IDLE_KEY in obj for objects in figures for obj in objects)
    standing_poses = PHASES if idles else 1
    per_figure = standing_poses + walking_poses
    posed: list[_Figure] = []
    standing: list[Any] = []
    materials: list[Any] = []
    for objects in figures:
        with _studio(objects) as scene:
            span = _cycle(objects) or (1, 1)
            if not (count := len(_vertices(scene, objects, span[0]))):
                continue
            if (count + sum(len(mesh.vertices) for mesh in standing)) * per_figure > _MAX_VERTICES:
                raise InputError(f"The figure {source.name!r} has too many vertices. Decimate it.")
            walk = _sample(scene, objects, span, source.name)
            posed.append(_pose(walk, *_sample_idle(scene, objects, source.name), own_scale))
            _append(merged := bmesh.new(), materials, _shapes(scene, objects, span[0]))
            standing.append(_mesh(owner, "Footfall Person", merged, materials, posed[-1].standing[0] / scale))
    if not posed:
        raise InputError(f"The figure {source.name!r} has no faces. Choose a mesh, or a rig that moves one.")
    merged = bmesh.new()
    for mesh in standing:
        for _ in range(per_figure):
            merged.from_mesh(mesh)
    vertices = [
        poses.reshape(-1, 3)
        for each in posed
        for poses in (
            each.standing[np.arange(standing_poses) % len(each.standing)],
            each.walking[:walking_poses],
        )
    ]
    mesh = _mesh(owner, "Footfall Poses", merged, materials, np.concatenate(vertices) / scale)
    faces = np.repeat([len(each.polygons) for each in standing], per_figure)
    set_attribute(mesh, "pose", np.repeat(np.arange(len(faces), dtype=np.int32), faces), "FACE")
    strides = np.array([([each.stride] if walking_poses else []) for each in posed])
    idle_seconds = np.array([each.idle_seconds for each in posed]) if idles else None
    return Poses(strides, (0.96, 1.04), mesh, standing, idle_seconds=idle_seconds)
