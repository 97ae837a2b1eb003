"""Properties, thin operators and panels.

Each module in MODULES lists what it brings: CLASSES to register, STORED properties as (owner, name, group),
MENUS as (menu, draw function), HANDLERS as (list, function), and functions to SET_UP and CLEAN_UP with.
"""

import atexit
import importlib
from typing import Any

import bpy

from .. import compat

# Each is registered after those before it, which a sub-panel needs of its parent.
MODULES = (
    "properties.markers",
    "properties.scene",
    "properties.building",
    "properties.look",
    "properties.ensemble",
    "properties.picked",
    "properties.tables",
    "session",
    "background",
    "freshness",
    "overlay",
    "preview",
    "viewport",
    "command_line",
    "operators.models",
    "operators.building",
    "operators.markers",
    "operators.inside",
    "operators.simulate",
    "operators.presets",
    "operators.look",
    "operators.results",
    "operators.ensemble",
    "operators.smoke",
    "operators.video",
    "operators.fixes",
    "operators.files",
    "panels.building",
    "panels.markers",
    "panels.inside",
    "panels.presets",
    "panels.simulate",
    "panels.look",
    "panels.results",
    "panels.ensemble",
    "panels.fixes",
    "panels.smoke",
    "panels.video",
)


def _collect_listed(kind: str) -> list[Any]:
    modules = [importlib.import_module(f".{name}", __name__) for name in MODULES]
    return [entry for module in modules for entry in getattr(module, kind, ())]


def register() -> None:
    for cls in _collect_listed("CLASSES"):
        bpy.utils.register_class(cls)
    for owner, name, group in _collect_listed("STORED"):
        setattr(owner, name, bpy.props.PointerProperty(type=group))
    for holder, function in _collect_listed("MENUS") + _collect_listed("HANDLERS"):
        holder.append(function)
    for set_up in _collect_listed("SET_UP"):
        set_up()
    # As a Python module, Blender hangs on exit while classes are registered. It disables extensions itself.
    if not bpy.app.binary_path and not __name__.startswith("bl_ext."):
        atexit.register(unregister)
        compat.allow_clean_exit()


def unregister() -> None:
    atexit.unregister(unregister)
    for clean_up in _collect_listed("CLEAN_UP"):
        clean_up()
    for holder, function in _collect_listed("MENUS") + _collect_listed("HANDLERS"):
        holder.remove(function)
    for owner, name, _ in _collect_listed("STORED"):
        delattr(owner, name)
    for cls in reversed(_collect_listed("CLASSES")):
        bpy.utils.unregister_class(cls)
