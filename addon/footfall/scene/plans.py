"""A scenario from a file as objects that the user can edit: floors, walls and markers."""

from typing import Any

import bpy
import numpy as np

from simcore import Building, Role, Scenario
from simcore.frontend import as_building, common_heights, normals_of

from .markers import add_exit, add_group, add_places, markers
from .roles import choice_of
from .stored import store_settings
from .units import metres_a_unit

_PARTS = {Role.SOLID: "Floor", Role.OBSTACLE: "Walls", Role.DOOR: "Doors"}
_BELOW_FLOOR = 0.4  # m that a storey's slab and first tread reach down
_LEAST_SHARE = 0.005  # of the largest floor, for a height to be a storey


def add_scenario(scenario: Scenario, name: str, context: bpy.types.Context) -> None:
    """Add a scenario to the scene. Its geometry goes in a new collection, an object to a storey and role."""
    scene = context.scene
    exits = {obj.name: obj for obj in markers(context, "EXIT")}
    scenario.check_exit_names([*exits, *(exit.name for exit in scenario.exits)])
    if scenario.geometry is not None:
        _add_building(as_building(scenario.geometry), name, scene)
    exits |= {exit.name: add_exit(scene, exit) for exit in scenario.exits}
    for group in scenario.groups:
        add_group(scene, group, exits)
    add_places(scene, scenario, exits)
    store_settings(scene, scenario.settings)
    context.view_layer.update()


def _add_building(building: Building, name: str, scene: bpy.types.Scene) -> None:
    collection = bpy.data.collections.new(name)
    scene.collection.children.link(collection)
    lowest = building.triangles[:, :, 2].min(axis=1)
    storey = np.searchsorted(_floor_heights(building)[1:], lowest + _BELOW_FLOOR)
    for number, role in np.unique(np.column_stack([storey, building.roles]), axis=0).tolist():
        triangles = building.triangles[(storey == number) & (building.roles == role)]
        obj = _mesh_object(f"{_PARTS[role]} {number + 1}", triangles / metres_a_unit(scene))
        choice_of(obj).role = Role(role).name
        collection.objects.link(obj)


def _floor_heights(building: Building) -> np.ndarray:
    floor = building.triangles[building.roles == Role.SOLID]
    area = np.abs(normals_of(floor)[:, 2])
    return common_heights(floor[area > 0, :, 2].mean(axis=1), area[area > 0], 0, _LEAST_SHARE)


def _mesh_object(name: str, triangles: np.ndarray) -> Any:
    """Corners are shared, so that dragging one moves every face that meets there."""
    origin = np.floor(triangles.min(axis=(0, 1))).astype(np.float32)
    vertices, index = np.unique(
        (triangles - origin).reshape(-1, 3).astype(np.float32), axis=0, return_inverse=True
    )
    faces = index.reshape(-1, 3)
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata(vertices.tolist(), [], faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)].tolist())
    obj = bpy.data.objects.new(name, mesh)
    obj.location = origin.tolist()
    return obj
