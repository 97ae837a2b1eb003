"""Making a scene the active one: an appended one, or one of its own for Blender's importers and exporters."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bpy


def show_appended(window: Any, scene: Any) -> None:
    """Blender leaves the `matrix_world` of appended objects at the origin until each is evaluated again."""
    window.scene = scene
    for obj in scene.objects:
        obj.update_tag(refresh={"OBJECT"})
    window.view_layer.update()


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
