"""Footfall: turn an architectural model into an evacuation to watch, measure and render.

Scripts use the operators under `bpy.ops.footfall`. The modules of this package are not public.
"""

__all__ = ["register", "unregister"]


def register() -> None:
    from . import ui  # imported late, so that the command can explain a missing bpy

    ui.register()


def unregister() -> None:
    from . import ui

    ui.unregister()
