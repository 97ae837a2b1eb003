"""A scene as Bonsai leaves it: objects named by IFC class, of which some are only their lines in plan."""

import bpy
import numpy as np
import pytest

from footfall.blender.meshes import make_object, read_vertices
from footfall.importers.models import open_model
from footfall.scene.building import read_building


class BonsaiProperties(bpy.types.PropertyGroup):
    ifc_file: bpy.props.StringProperty()


@pytest.fixture
def duplex(data):
    path = data / "buildings" / "duplex" / "model.ifc"
    open_model(path)
    return path


@pytest.fixture
def bonsai(duplex):
    bpy.utils.register_class(BonsaiProperties)
    bpy.types.Scene.BIMProperties = bpy.props.PointerProperty(type=BonsaiProperties)
    bpy.context.scene.BIMProperties.ifc_file = str(duplex)
    yield
    del bpy.types.Scene.BIMProperties
    bpy.utils.unregister_class(BonsaiProperties)


def show_doors_in_2d():
    doors = [obj for obj in bpy.context.scene.objects if obj.name.startswith("IfcDoor/")]
    for door in doors:
        corners = read_vertices(door.data)
        low, high = corners.min(axis=0), corners.max(axis=0)
        ends = np.array([low, (high[0], high[1], low[2])])
        lines = make_object("lines", ends, edges=[(0, 1)], around=np.zeros((1, 3)))
        door.data = lines.data
        bpy.data.objects.remove(lines)
    return doors


def simulate():
    assert bpy.ops.footfall.simulate() == {"FINISHED"}
    return bpy.context.scene.footfall.summary


def test_elements_in_2d_are_refused_and_the_file_itself_gives_the_true_result(bonsai):
    whole = simulate()
    scene = bpy.context.scene
    doors = show_doors_in_2d()
    with pytest.raises(RuntimeError, match=f"Bonsai shows {len(doors)} IFC elements.* in 2D.*model.ifc"):
        bpy.ops.footfall.simulate()
    assert bpy.ops.footfall.read_file() == {"FINISHED"}
    assert bpy.context.scene != scene and all(len(door.data.edges) == 1 for door in doors)
    assert simulate() == whole


def test_lines_whose_role_the_user_has_set_are_not_refused(bonsai):
    for door in show_doors_in_2d():
        door.footfall_part.role = "IGNORE"
    warnings = []
    read_building(bpy.context, warnings)
    assert not [warning for warning in warnings if "Bonsai" in warning]


def test_without_bonsai_such_elements_are_a_warning(duplex):
    show_doors_in_2d()
    warnings = []
    read_building(bpy.context, warnings)
    assert any("Bonsai shows some elements in 2D" in warning for warning in warnings)
