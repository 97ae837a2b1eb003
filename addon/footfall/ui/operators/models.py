"""Opening a building or an example, each as a new scene of the open file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import bpy
from bpy.props import EnumProperty, StringProperty

from simcore import InputError, ReadOptions
from simcore.formats import METRES, BuildingContents
from simcore.geometry import UP_AXES

from ...actions.opening import open_run_or_plan
from ...actions.task import Task
from ...blender.scenes import show_appended
from ...importers.examples import EXAMPLES, add_example
from ...importers.models import add_as_scene, import_as_scene, is_model, is_read_apart, start_reading
from ...inside.interior import get_shown_interior
from ...scene.bonsai import find_ifc_file
from ...scene.notes import read_notes
from ...storage import get_run_collection
from .. import session
from ..background import BackgroundOperator
from ..base import SimpleOperator
from .simulate import play

_CLOSER = 0.7  # Frame All leaves a wide margin round a flat site
# Scripts were promised this default. The file browser is given another.
_RELEASED_FILTER = "*.blend;*.glb;*.gltf;*.obj;*.fbx;*.ifc;*.dxf"


class _OpenOperator(SimpleOperator):
    @classmethod
    def poll(cls: Any, context: Any) -> bool:
        cls.poll_message_set("Switch to Object Mode")
        return context.mode == "OBJECT"


def _frame_all(context: Any) -> None:
    for area in context.window.screen.areas if not bpy.app.background else ():
        if area.type == "VIEW_3D":
            region = next(region for region in area.regions if region.type == "WINDOW")
            with context.temp_override(area=area, region=region, scene=context.window.scene):
                context.view_layer.update()
                bpy.ops.view3d.view_all()  # at once, since it is not invoked
                region.data.view_distance *= _CLOSER


def _read_choices(operator: Any) -> dict[str, Any]:
    return {
        "layers": [name.strip() for name in operator.layers.split(",") if name.strip()],
        "unit": METRES.get(operator.unit),
        "up": None if operator.up == "AUTO" else operator.up,
    }


def _hand_over(operator: Any, choices: dict[str, str]) -> set[Any]:
    try:
        bpy.ops.footfall.read_file("INVOKE_DEFAULT", **choices)  # type: ignore[attr-defined]
    except RuntimeError as error:  # its refusal, or its poll's
        operator.report({"ERROR"}, str(error).removeprefix("Error: ").strip())
    return {"CANCELLED"}  # the undo step is the other operator's


class FOOTFALL_OT_open_building(_OpenOperator, bpy.types.Operator):
    """Open a model, a plan or a run as a new scene. A building that is in the scene already needs none"""

    bl_idname = "footfall.open_building"
    bl_label = "Open Building"

    filepath: StringProperty(subtype="FILE_PATH", options={"HIDDEN", "SKIP_SAVE"})
    filter_glob: StringProperty(default=_RELEASED_FILTER, options={"HIDDEN"})
    layers: StringProperty(
        name="DXF Layers",
        options={"SKIP_SAVE"},
        description="The layers that are walls, with commas between; * stands for any letters",
    )
    unit: EnumProperty(
        name="Unit",
        options={"SKIP_SAVE"},
        description="The file's unit of length",
        items=[
            ("AUTO", "Automatic", "As the file says, unless its doors and storeys show another"),
            ("m", "Metres", ""),
            ("cm", "Centimetres", ""),
            ("mm", "Millimetres", ""),
            ("ft", "Feet", ""),
            ("in", "Inches", ""),
        ],
    )
    up: EnumProperty(
        name="Up Axis",
        options={"SKIP_SAVE"},
        description="The file's axis that points up",
        items=[
            ("AUTO", "Automatic", "As is usual for the format, unless its doors and floors show another"),
            *((axis, axis.upper(), "") for axis in UP_AXES),
        ],
    )

    _is_pressed = False

    def invoke(self, context: Any, event: Any) -> set[Any]:
        self._is_pressed = True
        self.filter_glob = "*"  # runs and plans are known by their content, whatever their names
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self, context: Any) -> set[Any]:
        """From the button, a file that Blender itself need not read is handed over, and so blocks nothing."""
        if self._is_pressed and is_read_apart(Path(bpy.path.abspath(self.filepath))):
            choices = {name: getattr(self, name) for name in ("filepath", "layers", "unit", "up")}
            return _hand_over(self, choices)
        return super().execute(context)

    def act(self, context: Any) -> Sequence[str]:
        if not self.filepath:
            raise InputError("No file is chosen. Choose a model, a plan or a run.")
        path = Path(bpy.path.abspath(self.filepath))
        if not is_model(path):
            return self._open_other(context, path)
        import_as_scene(path, context, **_read_choices(self))
        _frame_all(context)
        return read_notes(context.window.scene)

    def _open_other(self, context: Any, path: Path) -> Sequence[str]:
        if self.layers.strip() or self.up != "AUTO":
            raise InputError(
                f"{path}: it is no model, so it has no layers or up axis to choose. Leave both unset."
            )
        warnings = open_run_or_plan(
            path, context, ReadOptions(unit=None if self.unit == "AUTO" else self.unit)
        )
        if get_shown_interior(context.window.scene) is None:
            _frame_all(context)
        elif self._is_pressed and get_run_collection(context.window.scene) is not None:
            play(context)
        return warnings


class FOOTFALL_OT_read_file(BackgroundOperator, bpy.types.Operator):
    """Read the IFC file or the DXF plan itself, as a new scene"""

    bl_idname = "footfall.read_file"
    bl_label = "Open the IFC File"
    bl_options: Any = {"UNDO", "INTERNAL"}

    filepath: StringProperty(options={"SKIP_SAVE"})  # by default, the one that Bonsai has loaded
    layers: StringProperty(options={"SKIP_SAVE"})
    unit: StringProperty(default="AUTO", options={"SKIP_SAVE"})
    up: StringProperty(default="AUTO", options={"SKIP_SAVE"})

    @classmethod
    def poll(cls: Any, context: Any) -> bool:
        cls.poll_message_set("Wait for the work under way, or press Esc")
        return session.work.task is None

    def start(self, context: Any) -> Task:
        path = Path(bpy.path.abspath(self.filepath)) if self.filepath else find_ifc_file(context.scene)
        if path is None:
            raise InputError("No file is chosen. Choose an IFC file or a DXF plan.")
        choices = _read_choices(self)

        def finish(contents: BuildingContents) -> Sequence[str]:
            if bpy.context.mode != "OBJECT":
                bpy.ops.object.mode_set(mode="OBJECT")
            add_as_scene(contents, path, bpy.context.window, unit=choices["unit"], up=choices["up"])
            _frame_all(bpy.context)
            return read_notes(bpy.context.window.scene)

        return Task(start_reading(path, **choices), finish)


class FOOTFALL_OT_open_example(_OpenOperator, bpy.types.Operator):
    """Add an example building as a new scene, ready to simulate"""

    bl_idname = "footfall.open_example"
    bl_label = "Open Example"

    name: EnumProperty(name="Example", items=[(name, name.title(), text) for name, text in EXAMPLES.items()])

    def act(self, context: Any) -> None:
        show_appended(context.window, add_example(self.name))
        _frame_all(context)


CLASSES = (FOOTFALL_OT_open_building, FOOTFALL_OT_read_file, FOOTFALL_OT_open_example)
