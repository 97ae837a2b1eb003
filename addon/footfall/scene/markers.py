"""Exits, groups, doors, zones and signs as ordinary objects."""

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np

from simcore import Exit, Group, Scenario, Zone

from .marker_settings import store_group, store_times
from .stored import stored
from .units import metres_a_unit

_COLLECTION = "Footfall Markers"
_COLOURS = {
    "EXIT": (0.05, 0.75, 0.25, 1.0), "GROUP": (1.0, 0.45, 0.05, 1.0), "GOAL": (0.2, 0.4, 1.0, 1.0),
    "DOOR": (0.85, 0.05, 0.05, 1.0), "ZONE": (0.6, 0.3, 0.85, 1.0), "SIGN": (0.05, 0.75, 0.25, 1.0),
    "LINE": (0.9, 0.1, 0.7, 1.0), "AREA": (0.9, 0.1, 0.7, 1.0),
}  # fmt: skip
_POINT_SIZE = 0.2  # m
_THICKNESS = 0.05  # m, so that a marker shows above the floor


def markers(context: bpy.types.Context, kind: str) -> list[Any]:
    """The markers of a kind, by name, so that ids do not depend on the order of making them."""
    found = [obj for obj in context.view_layer.objects if obj is not None and stored(obj).kind == kind]
    return sorted(found, key=lambda obj: obj.name)


def add_marker(
    scene: bpy.types.Scene, kind: str, name: str, points: Sequence[Sequence[float]], *, outline: bool = True
) -> Any:
    """Make a marker from (x, y, z) points in metres: a slab with that outline, or the points alone."""
    scale = metres_a_unit(scene)
    corners = np.array(points, float) / scale
    middle = (corners.min(axis=0) + corners.max(axis=0)) / 2
    middle = middle.astype(np.float32).astype(float)  # as Blender will store it
    vertices, faces, n = corners - middle, [], len(corners)
    if outline:
        vertices = np.vstack([vertices, vertices + np.array([0, 0, _THICKNESS / scale])])
        faces = [list(range(n, 2 * n))] + [[i, (i + 1) % n, (i + 1) % n + n, i + n] for i in range(n)]
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata(vertices.tolist(), [], faces)
    mesh.materials.append(_material(kind))
    obj = bpy.data.objects.new(name, mesh)
    obj.location, obj.color = middle.tolist(), _COLOURS[kind]
    obj.hide_render, obj.show_in_front = True, kind not in ("GROUP", "ZONE", "AREA")
    stored(obj).kind = kind
    _collection(scene).objects.link(obj)
    return obj


def _material(kind: str) -> Any:
    name, materials = f"Footfall {kind.title()} Marker", bpy.data.materials
    material: Any = next((each for each in materials if each.name == name and each.library is None), None)
    if material is None:
        material = materials.new(name)
        material.diffuse_color = (*_COLOURS[kind][:3], 0.6)
    return material


def _collection(scene: bpy.types.Scene) -> Any:
    for child in scene.collection.children:
        if child.name.startswith(_COLLECTION) and child.library is None and not child.override_library:
            return child
    collection = bpy.data.collections.new(_COLLECTION)
    scene.collection.children.link(collection)
    return collection


def add_point(scene: bpy.types.Scene, kind: str, name: str, point: Sequence[float]) -> Any:
    """Make a small marker whose origin is what counts."""
    x, y, z = point
    corners = [
        (x - _POINT_SIZE, y, z),
        (x, y - _POINT_SIZE, z),
        (x + _POINT_SIZE, y, z),
        (x, y + _POINT_SIZE, z),
    ]
    return add_marker(scene, kind, name, corners)


def _add_area(scene: bpy.types.Scene, area: Any) -> Any:
    obj = add_marker(
        scene, type(area).__name__.upper(), area.name, [(x, y, area.z or 0) for x, y in area.polygon]
    )
    if isinstance(area, Zone):
        stored(obj).speed_factor, stored(obj).cost = area.speed_factor, area.cost
    else:
        store_times(stored(obj), area)
    return obj


def add_exit(scene: bpy.types.Scene, exit: Exit) -> Any:
    return _add_area(scene, exit)


def add_group(scene: bpy.types.Scene, group: Group, exits: dict[str, Any]) -> Any:
    """Make the marker of a group. `exits` holds the markers of exits by name."""
    z = group.z or 0
    points = [(*point, z)[:3] for point in group.positions or group.polygon or [(0, 0)]]
    obj = add_marker(scene, "GROUP", group.name, points, outline=group.polygon is not None)
    properties = stored(obj)
    store_group(properties, group)
    properties.exit = exits.get(group.exit or "")
    if group.goal is not None:
        properties.exit = add_point(scene, "GOAL", f"{group.name} goal", (*group.goal, z)[:3])
    for name in group.known_exits or ():
        properties.known_exits.add().target = exits[name]
    for number, waypoint in enumerate(group.waypoints or (), 1):
        entry = properties.waypoints.add()
        entry.target = add_point(
            scene, "GOAL", f"{group.name} waypoint {number}", (*waypoint.position, z)[:3]
        )
        entry.wait, entry.radius = waypoint.wait, waypoint.radius
    return obj


def add_places(scene: bpy.types.Scene, scenario: Scenario, exits: dict[str, Any]) -> None:
    """Make the markers of a scenario's doors, zones and signs."""
    for area in (*scenario.doors, *scenario.zones):
        _add_area(scene, area)
    for sign in scenario.signs:
        properties = stored(add_point(scene, "SIGN", sign.name, (*sign.position, 0)[:3]))
        properties.exit, properties.range = exits[sign.exit], sign.range
