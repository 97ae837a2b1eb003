"""Footfall: turn an architectural model into an evacuation to watch, measure and render.

Scripts use the operators under `bpy.ops.footfall`. The modules of this package are not public.
"""

import sys
from pathlib import Path

__all__ = ["register", "unregister"]


def register() -> None:
    from . import bundle

    if bundle.IS_BUNDLED:
        import bpy

        bundle.open_bundle(Path(bpy.utils.extension_path_user(__name__, path="libraries")))
    from . import ui  # imported late, so that the command can explain a missing bpy

    ui.register()


def unregister() -> None:
    from . import bundle, ui

    ui.unregister()
    bundle.close_bundle()
    if __name__.startswith("bl_ext."):
        # Blender keeps a wheel's modules loaded, so an upgrade would meet the old simcore.
        for name in [
            name
            for name in sys.modules
            if f"{name}.".startswith("simcore.") or name.startswith(f"{__name__}.")
        ]:
            del sys.modules[name]
        del globals()["ui"], globals()["bundle"]
