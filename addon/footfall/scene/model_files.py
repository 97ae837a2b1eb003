"""Opening a model file, in place of the open file or as a new scene of it."""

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
    ".glb": lambda path: bpy.ops.import_scene.gltf(filepath=path),
    ".gltf": lambda path: bpy.ops.import_scene.gltf(filepath=path),
    ".obj": lambda path: bpy.ops.wm.obj_import(filepath=path),
    ".fbx": compat.import_fbx,
    ".ifc": import_ifc,
}
IMPORTED_ENDINGS = (*_IMPORTERS, ".dxf")


def open_empty() -> None:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)


def open_model(path: Path, *, unit: float | None = None, layers: Sequence[str] = ()) -> None:
    """`unit` is the file's unit of length in m, where the file is wrong. `layers` are the walls of a DXF."""
    open_empty()
    _load(path, unit, layers, {".blend": _open_blend, **_IMPORTERS})


def import_as_scene(path: Path, context: bpy.types.Context, layers: Sequence[str] = ()) -> None:
    """The window shows the new scene afterwards. If the file is refused, all is as it was."""
    if path.suffix.lower() == ".blend":
        raise InputError(f"{path} is Blender's own file. Open it with File > Open.")
    window, before, scene = context.window, context.window.scene, bpy.data.scenes.new(path.stem)
    window.scene = scene
    try:
        _load(path, None, layers, _IMPORTERS)
    except InputError:
        window.scene = before
        bpy.data.batch_remove([*scene.objects, scene])
        raise
    for obj in scene.objects:
        obj.select_set(False)


def _open_blend(path: str) -> None:
    bpy.ops.wm.open_mainfile(filepath=path, use_scripts=False)


def _load(
    path: Path, unit: float | None, layers: Sequence[str], loaders: dict[str, Callable[[str], object]]
) -> None:
    with at_place(path):
        read_bytes(path, first=1)
        if path.suffix.lower() == ".dxf":
            import_dxf(path, layers, unit)
            return
        if layers:
            raise InputError("only a .dxf has layers to choose from. Name none.")
        if path.suffix.lower() not in loaders:
            raise InputError(
                f"a model is read by its ending. Export it as one of {', '.join(loaders)}, .dxf."
            )
        logging.disable(logging.CRITICAL)  # the glTF importer logs every mesh
        try:
            loaders[path.suffix.lower()](str(path.resolve()))
        except RuntimeError as error:
            reason = [line for line in str(error).strip().splitlines() if not line.startswith("Location")][-1]
            raise InputError(f"Blender cannot read it ({reason}). Export the model again.") from None
        except AttributeError:  # Blender's importers are add-ons, and can be turned off
            raise InputError("its importer is off. Turn it on in Edit > Preferences > Add-ons.") from None
        finally:
            logging.disable(logging.NOTSET)
        if unit is not None:
            units = bpy.context.scene.unit_settings
            units.system, units.scale_length = "METRIC", unit
