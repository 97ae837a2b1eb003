"""Baking again, and keeping runs."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import CollectionProperty, StringProperty

from simcore import InputError

from ...actions.sources import remember_sources
from ...importers.characters import CHARACTER_EXTENSIONS, import_characters
from ...playback.bake import bake, load_baked_run
from ...playback.kept_runs import keep_run, use_run
from ...storage import get_look, get_run_collection
from ...video.building import show_walls
from ..base import SimpleOperator, is_ready


def _bake_again(scene: Any) -> None:
    bake(run := load_baked_run(scene), scene)
    show_walls(scene, run)


class _OnRun(SimpleOperator):
    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_ready(cls, context, needs_run=True)


class FOOTFALL_OT_bake(_OnRun, bpy.types.Operator):
    """Make the people anew from the same run, with these settings. Edits to their keys are lost"""

    bl_idname = "footfall.bake"
    bl_label = "Bake Again"

    def act(self, context: Any) -> None:
        _bake_again(context.scene)


class FOOTFALL_OT_load_characters(SimpleOperator, bpy.types.Operator):
    """Let rigged characters from FBX or glTF files stand for people. Choose them and their clips together"""

    bl_idname = "footfall.load_characters"
    bl_label = "Load Characters"

    directory: StringProperty(subtype="DIR_PATH", options={"SKIP_SAVE"})
    files: CollectionProperty(type=bpy.types.OperatorFileListElement, options={"HIDDEN", "SKIP_SAVE"})
    filter_glob: StringProperty(
        default=";".join(f"*{end}" for end in CHARACTER_EXTENSIONS), options={"HIDDEN"}
    )

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_ready(cls, context)

    def invoke(self, context: Any, event: Any) -> set[Any]:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def act(self, context: Any) -> list[str]:
        paths = [Path(bpy.path.abspath(self.directory), file.name) for file in self.files if file.name]
        if not paths:
            raise InputError("No file is chosen. Choose one or more FBX or glTF files.")
        warnings: list[str] = []
        look = get_look(context.scene)
        with remember_sources():
            look.figure_collection = import_characters(paths, warnings)
        look.figure_object = None
        if get_run_collection(context.scene) is not None:
            _bake_again(context.scene)
        return warnings


class FOOTFALL_OT_keep_run(_OnRun, bpy.types.Operator):
    """Put this run aside, so that the next does not replace it"""

    bl_idname = "footfall.keep_run"
    bl_label = "Keep Run"

    def act(self, context: Any) -> None:
        keep_run(context.scene)


class FOOTFALL_OT_use_run(_OnRun, bpy.types.Operator):
    """Show this run again. The present one is kept"""

    bl_idname = "footfall.use_run"
    bl_label = "Use Run"

    name: StringProperty(description="The name of the kept run's collection")

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_ready(cls, context)

    def act(self, context: Any) -> None:
        use_run(context.scene, self.name)
        show_walls(context.scene, load_baked_run(context.scene))


CLASSES = (FOOTFALL_OT_bake, FOOTFALL_OT_load_characters, FOOTFALL_OT_keep_run, FOOTFALL_OT_use_run)
