"""Exits, groups, doors, zones and signs as ordinary objects."""

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np

from simcore import Doorway, Exit, Group, Refuge, Room, Scenario, Zone
from simcore.geometry import find_ground

from ..blender.meshes import make_object
from ..blender.units import metres_a_unit
from ..storage import stored
from .marker_kinds import MARKER_KINDS
from .marker_settings import store_group, store_times

_COLLECTION = "Footfall Markers"
_POINT_SIZE = 0.2  # m
_THICKNESS = 0.05  # m, so that a marker shows above the floor


def list_markers(context: bpy.types.Context) -> list[Any]:
    return [obj for obj in context.view_layer.objects if obj is not None and stored(obj).kind != "NONE"]


def markers(context: bpy.types.Context, kind: str) -> list[Any]:
    """The markers of a kind, by name, so that ids do not depend on the order of making them."""
    found = [obj for obj in context.view_layer.objects if obj is not None and stored(obj).kind == kind]
    return sorted(found, key=lambda obj: obj.name)


def select_only(context: Any, obj: Any) -> None:
    """None selects nothing."""
    context.view_layer.update()
    for other in list(context.view_layer.objects.selected):
        other.select_set(False)
    if obj is None or obj.name in context.view_layer.objects:
        context.view_layer.objects.active = obj
        if obj is not None:
            obj.select_set(True)


def add_marker(scene: bpy.types.Scene, kind: str, name: str, outline: Sequence[Sequence[float]]) -> Any:
    """Make a marker that is a thin slab, from the (x, y, z) corners of its outline in m."""
    corners = np.array(outline, float)
    count = len(corners)
    vertices = np.vstack([corners, corners + np.array([0, 0, _THICKNESS])])
    sides = [[i, (i + 1) % count, (i + 1) % count + count, i + count] for i in range(count)]
    return add_mesh_marker(scene, kind, name, vertices, [list(range(count, 2 * count)), *sides], corners)


def add_mesh_marker(
    scene: bpy.types.Scene,
    kind: str,
    name: str,
    vertices: np.ndarray,
    faces: Any = (),
    base: np.ndarray | None = None,
) -> Any:
    """Make a marker from (n, 3) vertices in m. Its origin is the middle of `base`, or else of them all."""
    scale = metres_a_unit(scene)
    obj = make_object(name, vertices / scale, faces, around=None if base is None else base / scale)
    obj.data.materials.append(_material(kind))
    obj.color = (*MARKER_KINDS[kind].colour, 1.0)
    obj.hide_render = True
    obj.show_in_front = MARKER_KINDS[kind].is_in_front
    stored(obj).kind = kind
    _collection(scene).objects.link(obj)
    return obj


def _material(kind: str) -> Any:
    name = f"Footfall {kind.title()} Marker"
    materials = bpy.data.materials
    material: Any = next((each for each in materials if each.name == name and each.library is None), None)
    if material is None:
        material = materials.new(name)
        material.diffuse_color = (*MARKER_KINDS[kind].colour, 0.6)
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


def _add_area(scene: bpy.types.Scene, area: Any, ground: float) -> Any:
    z = ground if area.z is None else area.z
    obj = add_marker(scene, type(area).__name__.upper(), area.name, [(x, y, z) for x, y in area.polygon])
    if isinstance(area, Zone):
        stored(obj).speed_factor = area.speed_factor
        stored(obj).cost = area.cost
    elif not isinstance(area, Refuge):
        store_times(stored(obj), area)
    return obj


def add_exit(scene: bpy.types.Scene, exit: Exit, storeys: Sequence[float] = ()) -> Any:
    """Make the marker of an exit. `storeys` are the building's floor heights in m, if they are known."""
    return _add_area(scene, exit, find_ground(storeys))


def add_group(
    scene: bpy.types.Scene, group: Group, exits: dict[str, Any], storeys: Sequence[float] = ()
) -> Any:
    """Make the marker of a group. `exits` holds the exits' markers by name."""
    z = find_ground(storeys) if group.z is None else group.z
    if group.storey is not None and group.storey <= len(storeys):
        z = storeys[group.storey - 1]
    points = [(*point, z)[:3] for point in group.positions or group.polygon or [(0, 0)]]
    if group.polygon is None:
        obj = add_mesh_marker(scene, "GROUP", group.name, np.array(points, float))
    else:
        obj = add_marker(scene, "GROUP", group.name, points)

    def add_stop(name: str, point: Sequence[float]) -> Any:
        stop = add_point(scene, "GOAL", f"{group.name} {name}", (*point, z)[:3])
        stored(stop).on_groups_storey = group.storey is not None and len(point) == 2
        return stop

    properties = stored(obj)
    store_group(properties, group)
    properties.exit = exits.get(group.exit or "") if group.goal is None else add_stop("goal", group.goal)
    for name in group.known_exits or ():
        properties.known_exits.add().target = exits[name]
    for number, waypoint in enumerate(group.waypoints or (), 1):
        entry = properties.waypoints.add()
        entry.target = add_stop(f"waypoint {number}", waypoint.position)
        entry.wait = waypoint.wait
        entry.radius = waypoint.radius
    return obj


def add_places(
    scene: bpy.types.Scene, scenario: Scenario, exits: dict[str, Any], storeys: Sequence[float] = ()
) -> None:
    """Make the markers of a scenario's doors, zones, refuges, signs, rooms, stages and doorways."""
    ground = find_ground(storeys)
    for area in (*scenario.doors, *scenario.zones, *scenario.refuges):
        _add_area(scene, area, ground)
    for sign in scenario.signs:
        properties = stored(add_point(scene, "SIGN", sign.name, (*sign.position, ground)[:3]))
        properties.exit = exits[sign.exit]
        properties.range = sign.range
    for room in scenario.rooms:
        properties = _add_found(scene, "ROOM", room, ground)
        properties.use_people = room.people is not None
        properties.people = room.people or 0
        properties.use = room.use
    for stage in scenario.stages:
        z = storeys[stage.storey - 1] if stage.storey <= len(storeys) else ground
        properties = stored(add_point(scene, "STAGE", MARKER_KINDS["STAGE"].new_name, (0, 0, z)))
        properties.storey = stage.storey
        properties.wait = stage.wait
    for doorway in scenario.doorways:
        properties = _add_found(scene, "DOORWAY", doorway, ground)
        store_times(properties, doorway)
        properties.new = bool(doorway.new)
        properties.use_width = doorway.width is not None
        properties.width = doorway.width or properties.width


def _add_found(scene: bpy.types.Scene, kind: str, place: Room | Doorway, ground: float) -> Any:
    """Make the marker of a room or a doorway, and return its properties."""
    point = (*(place.position or (0, 0)), ground)[:3]
    properties = stored(add_point(scene, kind, MARKER_KINDS[kind].new_name, point))
    properties.place_name = place.name
    return properties
