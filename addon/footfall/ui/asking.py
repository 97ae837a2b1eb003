"""Operators that ask where to write results."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, StringProperty


class AskingForPath:
    """From a button, a file browser comes first. `_asked` tells that from a script's call."""

    _asked = False
    _name_ending = ""

    def invoke(self: Any, context: Any, event: Any) -> set[Any]:
        if "filepath" in self.properties.bl_rna.properties and not self.filepath:
            self.filepath = f"{Path(bpy.data.filepath or 'report').with_suffix('')}{self._name_ending}.html"
        self._asked = True
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}


class AskingForPage(AskingForPath):
    filepath: StringProperty(subtype="FILE_PATH")
    filter_glob: StringProperty(default="*.html", options={"HIDDEN"})
    check_existing: BoolProperty(default=True, options={"HIDDEN"})
    show: BoolProperty(name="Open in Browser", description="From a button, open the report", default=True)

    def check(self, context: Any) -> bool:
        before = self.filepath
        if Path(before).name and not before.lower().endswith((".html", ".htm", "/", "\\")):
            self.filepath += ".html"
        return before != self.filepath


class AskingForFolder(AskingForPath):
    directory: StringProperty(subtype="DIR_PATH")
    filter_glob: StringProperty(default="*.csv", options={"HIDDEN"})
