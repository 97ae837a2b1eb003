"""A scenario from a file as objects that the user can edit: floors, walls and markers."""

import bpy
import numpy as np

from simcore import Building, Role, Scenario
from simcore.formats import as_building
from simcore.geometry import Storeys, compute_normals, find_common_heights

from ..blender.meshes import make_object, weld
from ..blender.units import metres_a_unit
from ..scene.building import read_parts
from ..scene.labels import add_labels
from ..scene.markers import add_exit, add_group, add_places, markers
from ..scene.tables import store_tables
from ..scene.transport import add_transport
from ..storage import LISTS_DOORS_KEY, get_part, store_settings

_PART_NAMES = {Role.SOLID: "Floor", Role.OBSTACLE: "Walls", Role.DOOR: "Doors", Role.TERRAIN: "Terrain"}
_MIN_STOREY_SHARE = 0.05  # of the largest floor; less is a landing


def add_scenario(scenario: Scenario, name: str, context: bpy.types.Context) -> None:
    """Add a scenario to the scene. Its geometry goes in a new collection, an object to a storey and role."""
    scene = context.scene
    exits = {obj.name: obj for obj in markers(context, "EXIT")}
    scenario.check_exit_names([*exits, *(exit.name for exit in scenario.exits)])
    if scenario.geometry is None:
        parts = [part.triangles for part in read_parts(context) if part.role == Role.SOLID]
        storeys = _estimate_storeys(np.concatenate([np.zeros((0, 3, 3)), *parts]))
    else:
        building = as_building(scenario.geometry)
        storeys = _estimate_storeys(building.triangles[building.roles == Role.SOLID])
        _add_building(building, storeys, name, scene)
    heights = storeys.heights.tolist()
    exits |= {exit.name: add_exit(scene, exit, heights) for exit in scenario.exits}
    for group in scenario.groups:
        add_group(scene, group, exits, heights)
    add_places(scene, scenario, exits, heights)
    add_transport(scene, scenario, heights)
    store_settings(scene, scenario.settings)
    store_tables(scene, scenario)
    context.view_layer.update()


def _add_building(building: Building, storeys: Storeys, name: str, scene: bpy.types.Scene) -> None:
    collection = bpy.data.collections.new(name)
    scene.collection.children.link(collection)
    storey = storeys.at(building.triangles[:, :, 2].min(axis=1))
    for index, role in np.unique(np.column_stack([storey, building.roles]), axis=0).tolist():
        triangles = building.triangles[(storey == index) & (building.roles == role)] / metres_a_unit(scene)
        corner = np.floor(triangles.min(axis=(0, 1)))
        vertices, faces, _ = weld(triangles - corner)  # so that dragging a corner moves every face there
        obj = make_object(f"{_PART_NAMES[role]} {index + 1}", vertices + corner, faces, around=corner[None])
        get_part(obj).role = Role(role).name
        if building.labels.lists_doors:
            obj[LISTS_DOORS_KEY] = True
        collection.objects.link(obj)
    add_labels(building.labels, collection, metres_a_unit(scene))


def _estimate_storeys(solid: np.ndarray) -> Storeys:
    """From the faces that point up. It only decides where objects lie, as groups keep their storey."""
    area = compute_normals(solid)[:, 2]
    facing_up = area > 0 if (area > 0).any() else area < 0
    heights = solid[facing_up, :, 2].mean(axis=1)
    return Storeys.from_heights(find_common_heights(heights, np.abs(area[facing_up]), 0, _MIN_STOREY_SHARE))
