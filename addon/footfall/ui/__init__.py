"""Properties, thin operators and panels."""

import atexit
from typing import Any

import bpy

from . import marker_operators, panels, properties, run_operators, session, transfer_operators

_CLASSES = (
    *properties.CLASSES,
    *marker_operators.CLASSES,
    *run_operators.CLASSES,
    *transfer_operators.CLASSES,
    *panels.CLASSES,
)
_MENUS: tuple[tuple[Any, Any], ...] = (
    (bpy.types.TOPBAR_MT_file_import, transfer_operators.draw_import),
    (bpy.types.TOPBAR_MT_file_export, transfer_operators.draw_export),
)
_OWNERS: tuple[tuple[Any, Any], ...] = (
    (bpy.types.Scene, properties.FootfallScene),
    (bpy.types.Object, properties.FootfallMarker),
)


def register() -> None:
    for cls in _CLASSES:
        bpy.utils.register_class(cls)
    for owner, group in _OWNERS:
        owner.footfall = bpy.props.PointerProperty(type=group)
    for menu, draw in _MENUS:
        menu.append(draw)
    # As a Python module, Blender hangs on exit while classes are registered. It disables extensions itself.
    if not bpy.app.binary_path and not __name__.startswith("bl_ext."):
        atexit.register(unregister)


def unregister() -> None:
    atexit.unregister(unregister)
    session.stop_simulation()
    for menu, draw in _MENUS:
        menu.remove(draw)
    for owner, _ in _OWNERS:
        del owner.footfall
    for cls in reversed(_CLASSES):
        bpy.utils.unregister_class(cls)
