"""File > Import, File > Export, and dropping a file on the viewport."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, FloatVectorProperty, StringProperty

from simcore import InputError, ReadOptions, read_run, write_run, write_scenario
from simcore.errors import at_place
from simcore.files import note_input
from simcore.formats import RUN_EXTENSIONS, is_scenario
from simcore.schema import list_settings

from ...actions.opening import add_plan, add_run, read_plan
from ...actions.sources import remember_sources
from ...export.crowd_file import FORMATS, export_crowd
from ...importers.floor_projection import drop_to_floors
from ...playback.bake import load_baked_run
from ...scene.scenario import read_scene
from ...storage import as_typed, stored
from ..base import SimpleOperator, is_ready

_OPTIONS = list_settings(ReadOptions)
RUN_AND_PLAN_EXTENSIONS = (
    ".txt",
    ".csv",
    ".tsv",
    ".dat",
    ".npz",
    ".h5",
    ".hdf5",
    ".sqlite",
    ".traj",
    ".conf",
    ".xml",
    ".toml",
    ".json",
    ".pp",
    ".gz",
)
_FROM_FILE = "file"
_WRITTEN = {
    ".txt": "SRP output.txt",
    ".csv": "CSV",
    ".juelich.txt": "Jülich text",
    ".sqlite": "JuPedSim SQLite",
    ".npz": "Footfall run.npz",
}


def _option(kind: Any, name: str, label: str, **details: Any) -> Any:
    """An option is for one file, so the next import does not remember it."""
    declared = _OPTIONS[name]
    if kind is FloatProperty:
        details |= {"min": min(declared.low, 0), "max": declared.high, "precision": 3}
    unset = "; 0 takes the file's, or the usual one" if declared.low > 0 else ""
    return kind(name=label, description=declared.help + unset, options={"SKIP_SAVE"}, **details)


class FOOTFALL_OT_import_run(SimpleOperator, bpy.types.Operator):
    """Animate the people of an existing run, or turn a plan into walls, exits and groups"""

    bl_idname = "footfall.import_run"
    bl_label = "Import Run or Plan"
    bl_options = {"REGISTER", "UNDO"}

    filepath: StringProperty(subtype="FILE_PATH", options={"HIDDEN", "SKIP_SAVE"})
    unit: _option(
        EnumProperty,
        "unit",
        "Unit",
        items=[(_FROM_FILE, "From the File", ""), *((unit, unit, "") for unit in _OPTIONS["unit"].choices)],
    )
    dt: _option(FloatProperty, "dt", "Time Step (s)")
    frame_rate: _option(FloatProperty, "frame_rate", "Or Frame Rate")
    columns: _option(StringProperty, "columns", "Columns")
    geometry: _option(StringProperty, "geometry", "Walls File")
    storey_height: _option(FloatProperty, "storey_height", "Storey Height (m)")
    floor_heights: _option(StringProperty, "floor_heights", "Or Floors (m)")
    flip_y: _option(BoolProperty, "flip_y", "Flip Y")
    rotation: _option(FloatProperty, "rotation", "Rotation (°)")
    offset: _option(FloatVectorProperty, "offset", "Offset (m)", subtype="XYZ")
    drop_to_floor: BoolProperty(
        name="Drop to Floor", description="Set people's feet on the scene's floors", options={"SKIP_SAVE"}
    )

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_ready(cls, context)

    def invoke(self, context: Any, event: Any) -> set[Any]:
        if self.filepath:  # it was dropped; Adjust Last Operation has the options
            return self.execute(context)
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def act(self, context: Any) -> Sequence[str]:
        if not self.filepath:
            raise InputError("No file is chosen. Choose a run or a plan.")
        path = Path(bpy.path.abspath(self.filepath))
        is_plan = not self.columns and is_scenario(path)
        return self._add_plan(path, context) if is_plan else self._add_run(path, context)

    def _read_options(self) -> ReadOptions:
        given = {name: as_typed(getattr(self, name)) for name in _OPTIONS}
        given["unit"] = None if self.unit == _FROM_FILE else self.unit
        given["offset"] = tuple(self.offset) if any(self.offset) else None
        given["geometry"] = bpy.path.abspath(self.geometry)
        return ReadOptions(**{name: value for name, value in given.items() if value})

    def _add_run(self, path: Path, context: Any) -> Sequence[str]:
        with remember_sources():
            run = read_run(path, self._read_options())
        with at_place(path):
            run = drop_to_floors(run, context) if self.drop_to_floor else run
        return add_run(context, run, path)

    def _add_plan(self, path: Path, context: Any) -> Sequence[str]:
        warnings: list[str] = []
        scenario = read_plan(path, context.scene, warnings)
        if self._read_options() != ReadOptions() or self.drop_to_floor:
            warnings.append("The options are for runs, and this is a plan. Move its objects to place it.")
        return add_plan(context, scenario, path, warnings)


class FOOTFALL_FH_import(bpy.types.FileHandler):
    bl_label = "Footfall Run or Plan"
    bl_import_operator = FOOTFALL_OT_import_run.bl_idname
    bl_file_extensions = ";".join(RUN_AND_PLAN_EXTENSIONS)

    @classmethod
    def poll_drop(cls, context: Any) -> bool:
        return context.area is not None and context.area.type == "VIEW_3D"


def _ask_for_path(operator: Any, context: Any, name: str) -> set[Any]:
    usual = Path(bpy.data.filepath).with_name(name) if bpy.data.filepath else name
    operator.filepath = operator.filepath or str(usual)
    context.window_manager.fileselect_add(operator)
    return {"RUNNING_MODAL"}


def _match_format(operator: Any, extensions: Sequence[str]) -> bool:
    """Keep the ending and the format alike, whichever of them the user changed. True if either changes."""
    path, chosen = operator.filepath, operator.format
    extension = next((extension for extension in extensions if path.lower().endswith(extension)), "")
    if extension and chosen == getattr(operator, "_format_shown", chosen):
        operator.format = extension
    elif Path(path).name and not path.endswith(("/", "\\")):
        operator.filepath = path[: len(path) - len(extension)] + chosen
    operator._format_shown = operator.format
    return (path, chosen) != (operator.filepath, operator.format)


class FOOTFALL_OT_export_run(SimpleOperator, bpy.types.Operator):
    """Write the scene's run, in the format that the file's ending names"""

    bl_idname = "footfall.export_run"
    bl_label = "Export Run"
    bl_options = set()

    filepath: StringProperty(subtype="FILE_PATH")
    filter_glob: StringProperty(default=";".join(f"*{end}" for end in RUN_EXTENSIONS), options={"HIDDEN"})
    check_existing: BoolProperty(default=True, options={"HIDDEN"})
    format: EnumProperty(
        name="Format",
        description="Sets the ending of the file's name",
        items=[(extension, f"{label} ({extension})", "") for extension, label in _WRITTEN.items()],
    )

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_ready(cls, context, needs_run=True)

    def invoke(self, context: Any, event: Any) -> set[Any]:
        self._format_shown = self.format
        return _ask_for_path(self, context, "output" + self.format)

    def check(self, context: Any) -> bool:
        return _match_format(self, RUN_EXTENSIONS)

    def act(self, context: Any) -> None:
        if weights := stored(context.scene).weights:  # an .npz, as a run may be
            note_input(bpy.path.abspath(weights))
        write_run(load_baked_run(context.scene), bpy.path.abspath(self.filepath))


class FOOTFALL_OT_export_crowd(SimpleOperator, bpy.types.Operator):
    """Write the people as one animation for other programs: glTF, USD or Alembic"""

    bl_idname = "footfall.export_crowd"
    bl_label = "Export Crowd"
    bl_options = set()

    filepath: StringProperty(subtype="FILE_PATH")
    filter_glob: StringProperty(default=";".join(f"*{end}" for end in FORMATS), options={"HIDDEN"})
    check_existing: BoolProperty(default=True, options={"HIDDEN"})
    format: EnumProperty(
        name="Format",
        description="Sets the ending of the file's name",
        items=[(extension, f"{label} ({extension})", "") for extension, label in FORMATS.items()],
    )

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_ready(cls, context, needs_run=True)

    def invoke(self, context: Any, event: Any) -> set[Any]:
        self._format_shown = self.format
        return _ask_for_path(self, context, "crowd" + self.format)

    def check(self, context: Any) -> bool:
        return _match_format(self, tuple(FORMATS))

    def act(self, context: Any) -> list[str]:
        return export_crowd(context.scene, Path(bpy.path.abspath(self.filepath)))


class FOOTFALL_OT_export_scenario(SimpleOperator, bpy.types.Operator):
    """Write the building, the markers and the settings for `simcore run`, which needs no Blender"""

    bl_idname = "footfall.export_scenario"
    bl_label = "Export Scenario"
    bl_options = set()

    filepath: StringProperty(subtype="FILE_PATH")
    filter_glob: StringProperty(default="*.toml", options={"HIDDEN"})
    check_existing: BoolProperty(default=True, options={"HIDDEN"})

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_ready(cls, context)

    def invoke(self, context: Any, event: Any) -> set[Any]:
        return _ask_for_path(self, context, "scenario.toml")

    def act(self, context: Any) -> list[str]:
        if not self.filepath.lower().endswith(".toml"):
            raise InputError(f"{self.filepath}: a scenario is a TOML file. End its name in .toml.")
        warnings: list[str] = []
        write_scenario(read_scene(context, warnings), bpy.path.abspath(self.filepath))
        return warnings


def draw_import(menu: Any, context: Any) -> None:
    menu.layout.operator(FOOTFALL_OT_import_run.bl_idname, text="Footfall Run or Plan")


def draw_export(menu: Any, context: Any) -> None:
    menu.layout.operator(FOOTFALL_OT_export_run.bl_idname, text="Footfall Run (.txt, .csv, .sqlite, .npz)")
    menu.layout.operator(FOOTFALL_OT_export_crowd.bl_idname, text="Footfall Crowd (.glb, .usdc, .abc)")
    menu.layout.operator(FOOTFALL_OT_export_scenario.bl_idname, text="Footfall Scenario (.toml)")


CLASSES = (
    FOOTFALL_OT_import_run,
    FOOTFALL_FH_import,
    FOOTFALL_OT_export_run,
    FOOTFALL_OT_export_crowd,
    FOOTFALL_OT_export_scenario,
)
MENUS = ((bpy.types.TOPBAR_MT_file_import, draw_import), (bpy.types.TOPBAR_MT_file_export, draw_export))
