"""The scene's visible meshes as triangles, with modifiers, instances and transforms applied."""

from dataclasses import replace
from typing import Any, NamedTuple

import bpy
import numpy as np

from simcore import Building, InputError, Role
from simcore.geometry import (
    IGNORED,
    check_triangle_count,
    compute_normals,
    extrude_walls,
    find_ifc_class,
    guess_role,
)

from ..blender.datablocks import is_generated
from ..blender.meshes import read_triangles, read_vertices
from ..blender.units import to_metres
from ..blender.visibility import list_visible
from ..storage import LISTS_DOORS_KEY, own_figure, stored
from .aids import describe_aids, find_aids
from .bonsai import check_bodies
from .figures import figures_in
from .labels import read_labels
from .locked_doors import wall_in
from .notes import read_notes
from .posture import check_posture
from .roles import LOCKED, Roles

_LEVEL = 0.05  # m of height within which lines are a plan
_WALL_HEIGHT = 2.5  # m, of a wall that is only a line
_ROOM_AREA = 10.0  # m²


class Part(NamedTuple):
    """One object or instance."""

    triangles: np.ndarray  # (n, 3, 3) m
    role: Role


class _Shape(NamedTuple):
    """A mesh in its own coordinates."""

    triangles: np.ndarray
    edges: np.ndarray  # (n, 2, 3) those with no face
    in_door: np.ndarray  # for each triangle, whether its material is named as a door


class _Found(NamedTuple):
    name: str
    triangles: np.ndarray
    role: int | None
    is_chosen: bool
    in_door: np.ndarray | None  # None for walls made from edges
    ifc_class: str | None
    lists_doors: bool  # as an imported scenario said


def _shape_of(obj: Any) -> _Shape:
    mesh = obj.to_mesh()
    if mesh is None:
        return _Shape(np.zeros((0, 3, 3)), np.zeros((0, 2, 3)), np.zeros(0, bool))
    ends = np.empty(len(mesh.edges) * 2, np.int32)
    loose = np.ones(len(mesh.edges), bool)
    used = np.empty(len(mesh.loops), np.int32)
    slots = np.zeros(len(mesh.loop_triangles), np.int32)
    mesh.edges.foreach_get("vertices", ends)
    mesh.loops.foreach_get("edge_index", used)
    loose[used] = False
    doors = [n for n, slot in enumerate(mesh.materials) if slot and guess_role([slot.name]) == Role.DOOR]
    if doors:
        mesh.loop_triangles.foreach_get("material_index", slots)
    shape = _Shape(
        read_triangles(mesh), read_vertices(mesh)[ends.reshape(-1, 2)[loose]], np.isin(slots, doors)
    )
    obj.to_mesh_clear()
    return shape


def _helpers(scene: bpy.types.Scene) -> set[Any]:
    """Objects that only serve others, such as a camera's path or a person's figure."""
    found = {obj for figure in figures_in(own_figure(scene)) for obj in figure}
    for obj in scene.objects:
        used = [getattr(user, "target", None) for user in obj.constraints]
        used += [getattr(user, name, None) for user in obj.modifiers for name in ("object", "curve")]
        used += [getattr(obj.data, name, None) for name in ("bevel_object", "taper_object")]
        used.append(obj.parent if obj.type in {"CAMERA", "LIGHT"} else None)
        found |= {other for other in used if getattr(other, "type", "") == "CURVE" and not _has_depth(other)}
    return found


def _has_depth(curve: Any) -> bool:
    return bool(curve.data.extrude or curve.data.bevel_depth or curve.data.bevel_object)


def _is_building(obj: Any, helpers: set[Any]) -> bool:
    return not (is_generated(obj) or obj in helpers or stored(obj).kind != "NONE")


def _find(
    context: bpy.types.Context, roles: Roles, helpers: set[Any], without_body: list[str]
) -> list[_Found]:
    """The names of IFC elements that have only lines are added to `without_body`."""
    found = []
    count = 0
    shapes: dict[int, _Shape] = {}
    for instance in context.evaluated_depsgraph_get().object_instances:
        obj: Any = instance.object
        owners = [obj.original, *([instance.parent.original] if instance.is_instance else [])]
        if obj.type not in {"MESH", "CURVE"} or not instance.show_self:
            continue
        role, is_chosen = roles.of(owners)
        if role == IGNORED or not all(_is_building(owner, helpers) for owner in owners):
            continue
        key = obj.data.as_pointer()
        if key not in shapes or obj.original.mode == "EDIT":
            shapes[key] = _shape_of(obj)
        if obj.type == "CURVE" and len(shapes[key].triangles):
            continue  # curves and text that have faces come by again as mesh instances
        check_triangle_count(count := count + len(shapes[key].triangles) + 2 * len(shapes[key].edges))
        triangles, edges = (to_metres(part, instance.matrix_world, context.scene) for part in shapes[key][:2])
        if not (np.isfinite(triangles).all() and np.isfinite(edges).all()):
            raise InputError(f"Object {obj.name!r} has a vertex that is not a number. Repair or hide it.")
        ifc_class = find_ifc_class(block.name for block in roles.holders_of(owners))
        lists_doors = LISTS_DOORS_KEY in obj.original
        if ifc_class and len(edges) and not (len(triangles) or is_chosen):
            without_body.append(obj.name)
        if len(triangles):
            in_door = shapes[key].in_door
            found.append(_Found(obj.name, triangles, role, is_chosen, in_door, ifc_class, lists_doors))
        if len(edges) and not (len(triangles) and np.ptp(triangles[:, :, 2]) > _LEVEL):
            level = edges[np.ptp(edges[:, :, 2], axis=1) <= _LEVEL]
            if len(level) == len(edges):
                feet = level[:, :, 2].min(axis=1)
                walls = extrude_walls(level[:, :, :2].reshape(-1, 4), feet, feet + _WALL_HEIGHT)
                found.append(_Found(obj.name, walls, role, is_chosen, None, ifc_class, lists_doors))
    return found


def _areas(triangles: np.ndarray) -> tuple[float, float]:
    """The area of triangles in m², and how much of it is seen from above."""
    normals = compute_normals(triangles) / 2
    return float(np.linalg.norm(normals, axis=1).sum()), float(np.abs(normals[:, 2]).sum())


def _parts_of(found: list[_Found], warnings: list[str]) -> list[Part]:
    areas = [_areas(each.triangles) for each in found]
    total = sum(area for area, _ in areas)
    parts = []
    for (name, triangles, role, is_chosen, in_door, *_), (area, flat) in zip(found, areas, strict=True):
        # A joined mesh keeps the name of any one of its parts.
        is_whole = area > total / 2 and flat > max(area / 6, _ROOM_AREA)
        is_whole &= role != Role.TERRAIN or len(found) == 1
        if not is_chosen and (is_whole or (role == Role.DOOR and flat > max(area / 2, _ROOM_AREA))):
            role = None
        if role == LOCKED:
            parts.append(Part(wall_in(triangles), Role.OBSTACLE))
        elif is_whole and not is_chosen and in_door is not None and 0 < in_door.sum() < len(in_door):
            parts += [Part(triangles[~in_door], Role.SOLID), Part(triangles[in_door], Role.DOOR)]
            warnings.append(f"In {name!r}, the faces whose material is named as a door are open.")
        else:
            parts.append(Part(triangles, Role(role or 0)))
    lines = [each.name for each in found if each.in_door is None and not each.is_chosen]
    if lines and any(each.in_door is not None and np.ptp(each.triangles[:, :, 2]) > 1 for each in found):
        warnings.append(
            f"{len(lines)} objects made of lines, such as {lines[0]!r}, are read as walls. "
            "Hide those that are not, or set them to Ignore."
        )
    return parts


def _lists_doors(found: list[_Found], parts: list[Part]) -> bool:
    """Whether most objects have an IFC class, and some are doors. A joined mesh says nothing of its parts."""
    if sum(each.lists_doors for each in found) > len(found) / 2:
        return True
    classes = [each.ifc_class for each in found if each.ifc_class]
    doors = sum(ifc_class.startswith("door") for ifc_class in classes)
    has_open_door = any(part.role == Role.DOOR for part in parts) or any(
        each.role == LOCKED for each in found
    )
    return 0 < doors < len(classes) and len(classes) > len(found) / 2 and has_open_door


def read_parts(context: bpy.types.Context) -> list[Part]:
    roles = Roles()
    left_out = _helpers(context.scene) | set(find_aids(context.scene, roles))
    return _parts_of(_find(context, roles, left_out, []), [])


def join_parts(parts: list[Part]) -> Building:
    return Building(
        np.concatenate([part.triangles for part in parts]),
        np.repeat(np.array([part.role for part in parts], np.uint8), [len(part.triangles) for part in parts]),
    )


def read_building(context: bpy.types.Context, warnings: list[str]) -> Building:
    roles = Roles()
    aids = find_aids(context.scene, roles)
    helpers = _helpers(context.scene) | set(aids)
    without_body: list[str] = []
    found = _find(context, roles, helpers, without_body)
    check_bodies(context.scene, without_body, warnings)
    warnings.extend(read_notes(context.scene))
    parts = _parts_of(found, warnings)
    if not parts:
        raise InputError(
            "There is no floor: the scene has no visible mesh. Open, import or unhide a building."
        )
    visible = set(list_visible(context))
    hidden = [
        obj.name
        for obj in context.view_layer.objects
        if obj is not None
        and obj.type == "MESH"
        and obj not in visible
        and not obj.hide_render
        and _is_building(obj, helpers)
        and roles.of([obj])[0] != IGNORED
    ]
    for obj in context.view_layer.objects:
        members = obj.instance_collection.all_objects if obj and obj.instance_collection else ()
        if any(stored(member).kind != "NONE" for member in members):
            warnings.append(
                f"The exits and groups inside the instance {obj.name!r} are not used. "
                "Link its collection without instancing it, or use Make Instances Real."
            )
    if hidden:
        warnings.append(f"{len(hidden)} hidden objects, such as {hidden[0]!r}, are not part of the building.")
    warnings.extend(describe_aids(aids))
    building = join_parts(parts)
    check_posture(building, context.scene, warnings)
    return replace(building, labels=read_labels(context.scene, roles, _lists_doors(found, parts)))
