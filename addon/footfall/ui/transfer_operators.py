"""File > Import and File > Export."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import StringProperty
from bpy_extras.io_utils import ImportHelper

from simcore import InputError, ReadOptions, read_run, write_run
from simcore.frontend import settings_of

from ..actions import show_run
from ..playback.baking import baked_run
from ..scene.stored import as_typed
from . import session
from .properties import declared_property
from .waiting import is_ready

_MENU_TEXT = "Footfall Run (output.txt, .npz, .csv)"
_OPTIONS = settings_of(ReadOptions)


def _optional(name: str) -> Any:
    description = f"{_OPTIONS[name].help}; 0 takes the usual value"
    return declared_property(name, _OPTIONS[name], 0.0, min=0.0, precision=3, description=description)


class FOOTFALL_OT_import_run(bpy.types.Operator, ImportHelper):
    """Animate the people of an existing run"""

    bl_idname = "footfall.import_run"
    bl_label = "Import Run"
    bl_options = {"UNDO"}

    filter_glob: StringProperty(default="*.txt;*.npz;*.csv", options={"HIDDEN"})
    dt: _optional("dt")
    storey_height: _optional("storey_height")
    flip_y: declared_property("flip_y", _OPTIONS["flip_y"])

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_ready(cls, context)

    def execute(self, context: Any) -> set[Any]:
        try:
            options = ReadOptions(
                **{name: as_typed(getattr(self, name)) for name in _OPTIONS if getattr(self, name, None)}
            )
            run = show_run(read_run(bpy.path.abspath(self.properties.filepath), options), context.scene)
        except InputError as error:
            return session.refuse(self, error)
        return session.succeed(self, run.warnings)


class FOOTFALL_OT_export_run(bpy.types.Operator):
    """Write the scene's run, in the format that the file's ending names"""

    bl_idname = "footfall.export_run"
    bl_label = "Export Run"

    filepath: StringProperty(subtype="FILE_PATH")
    filter_glob: StringProperty(default="*.txt;*.npz;*.csv", options={"HIDDEN"})
    check_existing: bpy.props.BoolProperty(default=True, options={"HIDDEN"})

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_ready(cls, context, needs_run=True)

    def invoke(self, context: Any, event: Any) -> set[Any]:
        self.filepath = self.filepath or str(
            Path(bpy.data.filepath).with_name("output.txt") if bpy.data.filepath else "output.txt"
        )
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self, context: Any) -> set[Any]:
        try:
            write_run(baked_run(context.scene), bpy.path.abspath(self.filepath))
        except InputError as error:
            return session.refuse(self, error)
        return session.succeed(self)


def draw_import(menu: Any, context: Any) -> None:
    menu.layout.operator(FOOTFALL_OT_import_run.bl_idname, text=_MENU_TEXT)


def draw_export(menu: Any, context: Any) -> None:
    menu.layout.operator(FOOTFALL_OT_export_run.bl_idname, text=_MENU_TEXT)


CLASSES = (FOOTFALL_OT_import_run, FOOTFALL_OT_export_run)
MENUS = ((bpy.types.TOPBAR_MT_file_import, draw_import), (bpy.types.TOPBAR_MT_file_export, draw_export))
