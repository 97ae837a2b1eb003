"""A scene of its own for work that Blender's importers and exporters do in the active one."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bpy


@contextmanager
def scratch_scene() -> Iterator[Any]:
    """An empty scene in metres is active in the block. What the user had active and selected stays."""
    window: Any = bpy.context.window or bpy.context.window_manager.windows[0]
    mode: Any = getattr(bpy.context.object, "mode", "OBJECT")
    if mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    before = window.scene
    layer = window.view_layer
    scene = bpy.data.scenes.new("Footfall Scratch")
    window.scene = scene
    try:
        with bpy.context.temp_override(window=window):
            yield scene
    finally:
        window.scene = before
        window.view_layer = layer
        bpy.data.scenes.remove(scene)
        if mode != "OBJECT":
            bpy.ops.object.mode_set(mode=mode)
