"""The scene's visible meshes as triangles, with modifiers, instances and transforms applied."""

from typing import Any, NamedTuple

import bpy
import numpy as np

from simcore import Building, InputError, Role
from simcore.frontend import role_from_name

from ..made import is_made
from .stored import stored
from .units import metres_a_unit


class Part(NamedTuple):
    """One object or instance."""

    triangles: np.ndarray  # (n, 3, 3) m
    role: Role


def vertices_of(mesh: Any) -> np.ndarray:
    vertices = np.empty(len(mesh.vertices) * 3, np.float32)
    mesh.vertices.foreach_get("co", vertices)
    return vertices.reshape(-1, 3).astype(np.float64)


def triangles_of(mesh: Any) -> np.ndarray:
    corners = np.empty(len(mesh.loop_triangles) * 3, np.int32)
    mesh.loop_triangles.foreach_get("vertices", corners)
    return vertices_of(mesh)[corners.reshape(-1, 3)]


def in_metres(points: np.ndarray, matrix: Any, scene: bpy.types.Scene) -> np.ndarray:
    """An object's own points in the world. float64 keeps a model far from the origin precise."""
    transform = np.array(matrix, np.float64) * metres_a_unit(scene)
    return points @ transform[:3, :3].T + transform[:3, 3]


def _is_building(obj: Any) -> bool:
    is_cutter = obj.hide_render and obj.display_type in {"WIRE", "BOUNDS"}
    return not (is_made(obj) or is_cutter or stored(obj).kind != "NONE")


def _role_of(objects: list[Any]) -> Role:
    """The role that an object, its instancer or one of their parents has by name."""
    for obj in objects:
        while obj is not None:
            if (role := role_from_name(obj.name)) != Role.SOLID:
                return role
            obj = obj.parent
    return Role.SOLID


def read_parts(context: bpy.types.Context) -> list[Part]:
    parts = []
    by_mesh: dict[int, np.ndarray] = {}
    # Curves and text that have faces come by here as mesh instances.
    for instance in context.evaluated_depsgraph_get().object_instances:
        obj: Any = instance.object
        owners = [obj.original, *([instance.parent.original] if instance.is_instance else [])]
        if obj.type != "MESH" or not instance.show_self or not all(map(_is_building, owners)):
            continue
        key = obj.data.as_pointer()
        if key not in by_mesh or obj.original.mode == "EDIT":
            by_mesh[key] = triangles_of(obj.to_mesh())
            obj.to_mesh_clear()
        triangles = in_metres(by_mesh[key], instance.matrix_world, context.scene)
        if not np.isfinite(triangles).all():
            raise InputError(f"Object {obj.name!r} has a vertex that is not a number. Repair or hide it.")
        if len(triangles):
            parts.append(Part(triangles, _role_of(owners)))
    return parts


def read_building(context: bpy.types.Context, warnings: list[str]) -> Building:
    parts = read_parts(context)
    if not parts:
        raise InputError(
            "There is no floor: the scene has no visible mesh. Open, import or unhide a building."
        )
    hidden = [
        obj.name
        for obj in context.view_layer.objects
        if obj.type == "MESH" and _is_building(obj) and not obj.visible_get() and not obj.hide_render
    ]
    if hidden:
        warnings.append(f"{len(hidden)} hidden objects, such as {hidden[0]!r}, are not part of the building.")
    return Building(
        np.concatenate([part.triangles for part in parts]),
        np.repeat(np.array([part.role for part in parts], np.uint8), [len(part.triangles) for part in parts]),
    )
