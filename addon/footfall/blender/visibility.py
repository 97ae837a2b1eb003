"""Which objects a scene shows, whatever one of its viewports leaves out."""

from typing import Any

import bpy


def list_visible(context: Any) -> list[Any]:
    """From a button, Blender would also ask that viewport's local view and its filters."""
    layer = context.view_layer
    with bpy.context.temp_override(space_data=None, area=None, region=None):
        return [obj for obj in layer.objects if obj is not None and obj.visible_get(view_layer=layer)]
