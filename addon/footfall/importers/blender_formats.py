"""The model formats that Blender's own importers read."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import bpy

from simcore import InputError
from simcore.files import read_bytes
from simcore.geometry import check_triangle_count

from .. import compat
from ..scene.notes import add_note
from .conventions import Conventions
from .text_meshes import as_plain_text, check_decimal_points, survey_obj
from .zips import check_package

_HEADER_BYTES = 100_000
_END_BYTES = 1000
_FBX_UP = re.compile(rb"\x06\0\0\0UpAxisS\x03\0\0\0intS\x07\0\0\0IntegerS\0\0\0\0I([\0-\2])")
_STL_HEADER_BYTES = 84
_STL_TRIANGLE_BYTES = 50


@contextmanager
def blenders_errors() -> Iterator[None]:
    """Turn what an importer raises into an InputError."""
    logging.disable(logging.CRITICAL)  # the glTF importer logs every mesh
    try:
        yield
    except RuntimeError as error:
        reason = [line for line in str(error).strip().splitlines() if not line.startswith("Location")][-1]
        raise InputError(f"Blender cannot read it ({reason}). Export the model again.") from None
    except AttributeError:  # Blender's importers are add-ons, and can be turned off
        raise InputError(
            "its importer is off, or this Blender has none. Turn it on in Edit > Preferences > Add-ons, "
            "or export the model as glTF."
        ) from None
    finally:
        logging.disable(logging.NOTSET)


def import_gltf(path: Path) -> Conventions:
    with blenders_errors():
        bpy.ops.import_scene.gltf(filepath=str(path))
    return Conventions("y")


def import_obj(path: Path) -> Conventions:
    with as_plain_text(path) as plain:
        check_decimal_points(plain)
        by_groups, surfaces = survey_obj(plain)
        with blenders_errors():
            bpy.ops.wm.obj_import(filepath=str(plain), use_split_groups=by_groups)
    if surfaces:
        scene = bpy.context.scene
        fault = f"{surfaces:,} NURBS surfaces, which cannot be read. Export it again as a polygon mesh."
        if not any(obj.type == "MESH" and obj.data.polygons for obj in scene.objects):
            raise InputError(f"it holds only {fault}")
        add_note(scene, f"Parts of the building are missing: the OBJ file holds {fault}")
    return Conventions("y")


def import_fbx(path: Path) -> Conventions:
    with blenders_errors():
        compat.import_fbx(str(path))
    declared = _FBX_UP.search(read_bytes(path, first=_HEADER_BYTES))
    return Conventions("xyz"[declared[1][0]] if declared else "y")


def import_stl(path: Path) -> Conventions:
    header = read_bytes(path, first=_STL_HEADER_BYTES)
    count = int.from_bytes(header[-4:], "little")
    if path.stat().st_size == _STL_HEADER_BYTES + count * _STL_TRIANGLE_BYTES:
        check_triangle_count(count)
        with blenders_errors():
            bpy.ops.wm.stl_import(filepath=str(path))
        return Conventions()
    if b"solid" not in header.lower() or b"endsolid" not in _read_end(path).lower():
        raise InputError("it is not a whole STL file: it does not end where it should. Export it again.")
    with as_plain_text(path, in_lower_case=True) as plain:
        check_decimal_points(plain)
        with blenders_errors():
            bpy.ops.wm.stl_import(filepath=str(plain))
    return Conventions()


def _read_end(path: Path) -> bytes:
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - _END_BYTES))
        return file.read()


def import_ply(path: Path) -> Conventions:
    header = read_bytes(path, first=_HEADER_BYTES).partition(b"end_header")[0]
    counts = {name: int(count) for name, count in re.findall(rb"element\s+(\w+)\s+(\d{1,18})", header)}
    # Blender makes room for what the header promises before it reads any of it.
    if not header.startswith(b"ply") or sum(counts.values()) > path.stat().st_size:
        raise InputError("it is not a whole PLY file. Export it again.")
    if not any(counts.get(name) for name in (b"face", b"tristrips", b"edge")):
        raise InputError("it holds points and no faces. Make a mesh of the point cloud first.")
    check_triangle_count(counts.get(b"face", 0))
    if b"format ascii" in header:
        check_decimal_points(path)
    with blenders_errors():
        bpy.ops.wm.ply_import(filepath=str(path))
    return Conventions()


def import_usd(path: Path) -> Conventions:
    if path.suffix.lower() == ".usdz":
        check_package(path)
    scene = bpy.context.scene
    with blenders_errors():
        bpy.ops.wm.usd_import(filepath=str(path), set_frame_range=False, import_cameras=False)
    # The importer does not say which axis the stage declares, but it turns the roots of a Y-up stage.
    roots = [obj for obj in scene.objects if obj.parent is None]
    is_turned = roots and all(obj.matrix_basis.col[1].xyz.normalized().z > 0.999 for obj in roots)
    return Conventions("y" if is_turned else "z")
