"""Opening a model file as the current scene."""

import logging
from collections.abc import Callable, Sequence
from pathlib import Path

import bpy

from simcore import InputError
from simcore.frontend import at_place, read_bytes

from .. import compat
from .dxf_files import import_dxf
from .ifc_files import import_ifc

_IMPORTERS: dict[str, Callable[[str], object]] = {
    ".blend": lambda path: bpy.ops.wm.open_mainfile(filepath=path, use_scripts=False),
    ".glb": lambda path: bpy.ops.import_scene.gltf(filepath=path),
    ".gltf": lambda path: bpy.ops.import_scene.gltf(filepath=path),
    ".obj": lambda path: bpy.ops.wm.obj_import(filepath=path),
    ".fbx": compat.import_fbx,
    ".ifc": import_ifc,
}


def open_empty() -> None:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)


def open_model(path: Path, *, unit: float | None = None, layers: Sequence[str] = ()) -> None:
    """`unit` is the file's unit of length in m, where the file is wrong. `layers` are the walls of a DXF."""
    with at_place(path):
        read_bytes(path, first=1)
        if path.suffix.lower() == ".dxf":
            open_empty()
            import_dxf(path, layers, unit)
            return
        if layers:
            raise InputError("only a .dxf has layers to choose from. Leave out --layers.")
        if path.suffix.lower() not in _IMPORTERS:
            raise InputError(
                f"a model is read by its ending. Export it as one of {', '.join(_IMPORTERS)}, .dxf."
            )
        open_empty()
        logging.disable(logging.CRITICAL)  # the glTF importer logs every mesh
        try:
            _IMPORTERS[path.suffix.lower()](str(path.resolve()))
        except RuntimeError as error:
            reason = [line for line in str(error).strip().splitlines() if not line.startswith("Location")][-1]
            raise InputError(f"Blender cannot read it ({reason}). Export the model again.") from None
        finally:
            logging.disable(logging.NOTSET)
        if unit is not None:
            units = bpy.context.scene.unit_settings
            units.system, units.scale_length = "METRIC", unit
