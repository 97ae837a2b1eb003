"""What operators share: polls that say why a button is grey, refusals as messages, and file browsers."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, StringProperty

from simcore import InputError

from ..actions.sources import protect_sources
from ..blender.datablocks import is_generated
from ..storage import get_run_collection
from . import session

NO_RUN = "There is no run. Press Simulate, or import one"


def is_editable(operator: Any, context: Any) -> bool:
    """An operator's poll, which says why a button is grey."""
    if is_generated(context.scene):
        operator.poll_message_set("This is the video's scene. Switch to the building's")
    elif context.scene.library is not None:
        operator.poll_message_set("This scene is linked from another file. Open that file, or make it local")
    else:
        return True
    return False


def is_ready(operator: Any, context: Any, *, needs_run: bool = False) -> bool:
    """As `is_editable`, for an operator that must not overlap with a long job."""
    if not is_editable(operator, context):
        return False
    if session.work.task is not None or bpy.app.is_job_running("RENDER"):
        operator.poll_message_set("Wait for the work under way, or press Esc")
    elif needs_run and get_run_collection(context.scene) is None:
        operator.poll_message_set(NO_RUN)
    else:
        return True
    return False


def redraw_sidebars(context: Any, *also: str) -> None:
    """`also` names other kinds of region of the 3D views."""
    for window in context.window_manager.windows:
        for area in window.screen.areas:
            for region in area.regions if area.type == "VIEW_3D" else ():
                if region.type in ("UI", *also):
                    region.tag_redraw()


class SimpleOperator:
    bl_options: Any = {"UNDO"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_editable(cls, context)

    def act(self, context: Any) -> Sequence[str] | None:
        """Returns the warnings to show, if any."""
        raise NotImplementedError

    def execute(self, context: Any) -> set[Any]:
        try:
            with protect_sources():
                warnings = self.act(context)
        except (InputError, OSError) as error:
            return session.work.refuse(self, error)
        return session.work.succeed(self, warnings or ())


class ViewOperator(SimpleOperator):
    """Changes only what the viewport shows, which is no undo step."""

    bl_options: Any = {"INTERNAL"}

    @classmethod
    def poll(cls: Any, context: Any) -> bool:
        cls.poll_message_set("This is the video's scene. Switch to the building's")
        return not is_generated(context.scene)

    def execute(self: Any, context: Any) -> set[Any]:
        try:
            self.act(context)
        except InputError as error:
            self.report({"ERROR"}, session.describe_error(error))
            return {"CANCELLED"}
        redraw_sidebars(context, "WINDOW")
        return {"FINISHED"}


class PathDialog:
    """From a button, a file browser comes first. `_asked` tells that from a script's call."""

    _asked = False
    _name_suffix = ""
    _usual_name = "report.html"

    def invoke(self: Any, context: Any, event: Any) -> set[Any]:
        if "filepath" in self.properties.bl_rna.properties and not self.filepath:
            stem = Path(bpy.data.filepath or self._usual_name).with_suffix("")
            self.filepath = f"{stem}{self._name_suffix}{Path(self._usual_name).suffix}"
        self._asked = True
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}


class ReportDialog(PathDialog):
    filepath: StringProperty(subtype="FILE_PATH")
    filter_glob: StringProperty(default="*.html", options={"HIDDEN"})
    check_existing: BoolProperty(default=True, options={"HIDDEN"})
    show: BoolProperty(name="Open in Browser", description="From a button, open the report", default=True)

    def check(self, context: Any) -> bool:
        before = self.filepath
        if Path(before).name and not before.lower().endswith((".html", ".htm", "/", "\\")):
            self.filepath += ".html"
        return before != self.filepath


class FolderDialog(PathDialog):
    directory: StringProperty(subtype="DIR_PATH")
    filter_glob: StringProperty(default="*.csv", options={"HIDDEN"})
