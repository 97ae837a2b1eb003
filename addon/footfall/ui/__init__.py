"""Properties, thin operators and panels.

Each module here lists what it brings: CLASSES to register, STORED properties as (owner, name, group),
MENUS as (menu, draw function), HANDLERS as (list, function), and functions to SET_UP and CLEAN_UP with.
"""

import atexit
import importlib
import pkgutil
from typing import Any

import bpy

from .. import compat


def _listed(kind: str) -> list[Any]:
    modules = [
        importlib.import_module(f".{found.name}", __name__) for found in pkgutil.iter_modules(__path__)
    ]
    return [entry for module in modules for entry in getattr(module, kind, ())]


def register() -> None:
    for cls in _listed("CLASSES"):
        bpy.utils.register_class(cls)
    for owner, name, group in _listed("STORED"):
        setattr(owner, name, bpy.props.PointerProperty(type=group))
    for holder, function in _listed("MENUS") + _listed("HANDLERS"):
        holder.append(function)
    for set_up in _listed("SET_UP"):
        set_up()
    # As a Python module, Blender hangs on exit while classes are registered. It disables extensions itself.
    if not bpy.app.binary_path and not __name__.startswith("bl_ext."):
        atexit.register(unregister)
        compat.allow_clean_exit()


def unregister() -> None:
    atexit.unregister(unregister)
    for clean_up in _listed("CLEAN_UP"):
        clean_up()
    for holder, function in _listed("MENUS") + _listed("HANDLERS"):
        holder.remove(function)
    for owner, name, _ in _listed("STORED"):
        delattr(owner, name)
    for cls in reversed(_listed("CLASSES")):
        bpy.utils.unregister_class(cls)
