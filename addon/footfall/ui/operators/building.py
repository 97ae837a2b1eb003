"""Read Building, and the buttons beside what it lists."""

from typing import Any

import bpy
import numpy as np

from simcore import InputError
from simcore.background import BackgroundInspection, BuildingSummary
from simcore.geometry import is_flat

from ...actions.engine import Engine
from ...actions.inside import enter_after_work, go_to
from ...actions.inspect import (
    digest_geometry,
    read_ways,
    remove_summary,
    show_summary,
    show_surfaces,
    surfaces,
)
from ...actions.task import SceneTask, Task, kernel_cache
from ...blender.meshes import read_triangles
from ...blender.units import to_metres
from ...inside.survey import is_survey_of, store_survey
from ...scene.building import read_building
from ...scene.digest import digest_scene
from ...scene.markers import add_mesh_marker, select_only
from ...scene.scenario import keep_exits
from ...storage import get_summary
from .. import session
from ..background import BackgroundOperator
from ..base import SimpleOperator, ViewOperator

_ONE_FLOOR = 0.9  # m of height that one group's marker covers


class FOOTFALL_OT_read_building(BackgroundOperator, bpy.types.Operator):
    """Show where one can walk, how far the exits are, and what is cut off. Finds exits if there are none"""

    bl_idname = "footfall.read_building"
    bl_label = "Read Building"

    _engine: Engine | None = None

    def invoke(self, context: Any, event: Any) -> set[Any]:
        self._engine = session.keep_engine()
        return super().invoke(context, event)

    def start(self, context: Any) -> Task | None:
        warnings: list[str] = []
        building = read_building(context, warnings)
        ways = read_ways(context, building)
        before = digest_scene(context)
        engine = self._engine
        resident = None
        if engine is not None:
            engine.make_way(before, context.scene)
            engine.remember(before, building, warnings)
            resident = engine.resident
        unchanged = get_summary(context.scene).fingerprint == digest_geometry(ways)
        if unchanged and all(surfaces(context.scene)) and is_survey_of(context.scene, before.ways):
            show_surfaces(context.scene, True)
            enter_after_work(context, before.building)
            self.report({"INFO"}, "The building and its exits have not changed since they were read")
            return None

        def finish(summary: BuildingSummary, scene: bpy.types.Scene) -> list[str]:
            now = digest_scene(bpy.context)
            show_summary(summary, scene, [*warnings, *summary.warnings])
            were_found = not ways.exits and keep_exits(scene, summary.exits) and now == before
            bpy.context.view_layer.update()
            get_summary(scene).fingerprint = digest_geometry(
                read_ways(bpy.context, building) if were_found else ways
            )
            get_summary(scene).ways = (digest_scene(bpy.context) if were_found else before).ways
            if engine is not None:
                engine.collect()  # or its older survey would replace this one
            store_survey(scene, summary, warnings, get_summary(scene).ways)
            enter_after_work(bpy.context, now.building)
            return [*warnings, *summary.warnings]

        return SceneTask(BackgroundInspection(ways, cache=kernel_cache(), resident=resident), context, finish)


class FOOTFALL_OT_forget_building(SimpleOperator, bpy.types.Operator):
    """Remove the coloured surface and its figures. The exits stay"""

    bl_idname = "footfall.forget_building"
    bl_label = "Remove Surface"
    bl_options = {"UNDO", "INTERNAL"}

    def act(self, context: Any) -> None:
        remove_summary(context.scene)


class FOOTFALL_OT_go_to(ViewOperator, bpy.types.Operator):
    """Look down on this place on its storey, and put the 3D cursor on it"""

    bl_idname = "footfall.go_to"
    bl_label = "Go There"

    point: bpy.props.FloatVectorProperty(size=3)  # m

    def act(self, context: Any) -> None:
        go_to(context, tuple(self.point))


def _selected_floor(context: Any) -> np.ndarray:
    """The triangles in metres of the selected faces that are flat enough to stand on."""
    found = [np.zeros((0, 3, 3))]
    for obj in context.objects_in_mode if context.mode == "EDIT_MESH" else context.selected_objects:
        if obj.type == "MESH":
            obj.update_from_editmode()
            selected = np.empty(len(obj.data.polygons), bool)
            face = np.empty(len(obj.data.loop_triangles), np.int32)
            obj.data.polygons.foreach_get("select", selected)
            obj.data.loop_triangles.foreach_get("polygon_index", face)
            found.append(to_metres(read_triangles(obj.data)[selected[face]], obj.matrix_world, context.scene))
    triangles = np.concatenate(found)
    return triangles[is_flat(triangles)]


class FOOTFALL_OT_people_on_faces(SimpleOperator, bpy.types.Operator):
    """Add a group of people on the faces that are selected in Edit Mode, one for each floor"""

    bl_idname = "footfall.people_on_faces"
    bl_label = "People on Selected Faces"
    bl_options = {"REGISTER", "UNDO"}

    def act(self, context: Any) -> None:
        triangles = _selected_floor(context)
        if not len(triangles):
            raise InputError("No floor is selected. Select some of a floor's faces in Edit Mode.")
        if context.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")
        while len(triangles):
            heights = triangles[:, :, 2].mean(axis=1)
            lowest = heights <= heights.min() + _ONE_FLOOR
            corners = triangles[lowest].reshape(-1, 3)
            corners[:, 2] = heights[lowest].max()
            faces = np.arange(len(corners)).reshape(-1, 3)
            marker = add_mesh_marker(context.scene, "GROUP", "People", corners, faces)
            marker.show_in_front = True
            triangles = triangles[~lowest]
        select_only(context, marker)


CLASSES = (
    FOOTFALL_OT_read_building,
    FOOTFALL_OT_forget_building,
    FOOTFALL_OT_go_to,
    FOOTFALL_OT_people_on_faces,
)
