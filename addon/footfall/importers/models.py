"""Opening a model file, in place of the open file or as a new scene of it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bpy

from simcore import InputError
from simcore.background import BackgroundBuildingFile
from simcore.errors import at_place
from simcore.files import read_bytes
from simcore.formats import BUILDING_EXTENSIONS, BuildingContents, read_building_file

from ..blender.datablocks import is_generated
from ..blender.scenes import show_appended
from ..bundle import IS_BUNDLED
from ..scene.labels import is_space, show_as_outline
from ..storage import UP_IS_KNOWN_KEY
from .blender_formats import (
    blenders_errors,
    import_fbx,
    import_gltf,
    import_obj,
    import_ply,
    import_stl,
    import_usd,
)
from .collada import import_collada
from .contents import add_contents
from .conventions import Conventions, set_unit_scale, settle_conventions
from .zips import holds_model, unpack_model

_IMPORTERS: dict[str, Callable[[Path], Conventions]] = {
    ".glb": import_gltf,
    ".gltf": import_gltf,
    ".obj": import_obj,
    ".fbx": import_fbx,
    ".stl": import_stl,
    ".ply": import_ply,
    ".dae": import_collada,
    ".usd": import_usd,
    ".usda": import_usd,
    ".usdc": import_usd,
    ".usdz": import_usd,
}
_MODELS = (".blend", *_IMPORTERS, *BUILDING_EXTENSIONS)
_ZIPS = (".ifczip", ".zip")
MODEL_EXTENSIONS = (*_MODELS, *_ZIPS)


def is_model(path: Path) -> bool:
    """By its ending, or for a plain zip, which may hold a run or a plan, by the endings in it."""
    if path.suffix.lower() != ".zip":
        return path.suffix.lower() in MODEL_EXTENSIONS
    with at_place(path):
        read_bytes(path, first=1)
        return holds_model(path, _MODELS)


def open_empty() -> None:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)


def open_model(
    path: Path, *, unit: float | None = None, up: str | None = None, layers: Sequence[str] = ()
) -> None:
    """Open a model in place of the open file.

    `unit` is the file's unit of length in m, and `up` its axis that points up, such as "y" or "-z". Each is
    judged from the model if it is None. `layers` are the walls of a DXF.
    """
    open_empty()
    with at_place(path), _find_model(path, layers) as model:
        if model.suffix.lower() != ".blend":
            _import(model, unit, up, layers)
            return
        _check_upright(up, "a .blend is never turned. Rotate its objects in Blender")
        with blenders_errors():
            bpy.ops.wm.open_mainfile(filepath=str(model), use_scripts=False)
        _accept_blend(bpy.context.scene, unit, up)


def import_as_scene(
    path: Path,
    context: bpy.types.Context,
    layers: Sequence[str] = (),
    *,
    unit: float | None = None,
    up: str | None = None,
) -> None:
    """As `open_model`. The window then shows the new scene. If the file is refused, all is as it was."""
    window = context.window
    with at_place(path), _find_model(path, layers) as model:
        if model.suffix.lower() == ".blend":
            _check_upright(up, "a .blend is never turned. Rotate its objects in Blender")
            show_appended(window, _append_scenes(model))
            _accept_blend(window.scene, unit, up)
            return
        with _new_scene(path.stem, window):
            _import(model, unit, up, layers)


def is_read_apart(path: Path) -> bool:
    """Whether it is an IFC file or a DXF plan, packed or not, which need no Blender to read them."""
    try:
        return holds_model(path, BUILDING_EXTENSIONS) if _is_zip(path) else _is_building_file(path)
    except InputError:
        return False  # whoever opens it says why


def start_reading(
    path: Path, layers: Sequence[str], *, unit: float | None, up: str | None
) -> BackgroundBuildingFile:
    """Read such a file in a child process."""
    with at_place(path), _find_model(path, layers) as model:
        _check_plan_upright(model, up)
        place = f"{path}: {model.name}" if _is_zip(path) else str(path)
        return BackgroundBuildingFile(model, layers, unit, place=place, is_temporary=_is_zip(path))


def add_as_scene(
    contents: BuildingContents, path: Path, window: Any, *, unit: float | None, up: str | None
) -> None:
    """As `import_as_scene`, for what `start_reading` gave."""
    with at_place(path), _new_scene(path.stem, window):
        add_contents(contents, unit, up)


@contextmanager
def _new_scene(name: str, window: Any) -> Iterator[None]:
    """The window shows a new scene. If the block refuses its file, all is as it was."""
    before = window.scene
    known = _list_imported_data()
    scene = bpy.data.scenes.new(name)
    window.scene = scene
    try:
        yield
    except InputError:
        window.scene = before
        bpy.data.batch_remove([scene, *(_list_imported_data() - known)])
        raise
    for obj in scene.objects:
        obj.select_set(False)


def append_scenes(path: Path) -> bpy.types.Scene:
    """Copy a .blend's scenes into the open file, and return the fullest, which is named after the file."""
    with at_place(path):
        read_bytes(path, first=1)
        return _append_scenes(path)


def _append_scenes(path: Path) -> bpy.types.Scene:
    libraries: Any = bpy.data.libraries
    before = set(libraries)
    if bpy.data.filepath and path.resolve() == Path(bpy.data.filepath).resolve():
        raise InputError("it is the open file. Press Simulate, or choose another.")
    try:
        with libraries.load(str(path.resolve())) as (offered, taken):
            taken.scenes = list(offered.scenes)
    except OSError:
        raise InputError("this Blender cannot read it. Save it again, or export it as glTF.") from None
    scenes = [scene for scene in taken.scenes if scene is not None and not is_generated(scene)]
    if not scenes:
        raise InputError("it holds no scene. Append its objects with File > Append.")
    bpy.data.batch_remove([each for each in libraries if each not in before and not each.users_id])
    fullest = max(scenes, key=lambda scene: len(scene.objects))
    fullest.name = path.stem
    return fullest


@contextmanager
def _find_model(path: Path, layers: Sequence[str]) -> Iterator[Path]:
    """Yield the file itself, or the model that it holds if it is a zip."""
    read_bytes(path, first=1)
    if _is_zip(path):
        with unpack_model(path, _MODELS) as model, at_place(model.name), _find_model(model, layers):
            yield model
            _keep_pictures(model)
        return
    if path.suffix.lower() not in _MODELS:
        raise InputError(f"a model is read by its ending. Export it as one of {', '.join(MODEL_EXTENSIONS)}.")
    if layers and path.suffix.lower() != ".dxf":
        raise InputError("only a .dxf has layers to choose from. Name none.")
    yield path.resolve()


def _keep_pictures(model: Path) -> None:
    """Pack the textures that came out of a zip, since their folder is about to go."""
    for image in bpy.data.images:
        file = Path(bpy.path.abspath(image.filepath)).resolve()
        if image.packed_file is None and file.is_relative_to(model.resolve().parent) and file.is_file():
            image.pack()


def _list_imported_data() -> set[Any]:
    kinds = ("objects", "meshes", "materials", "images", "collections")
    return {block for kind in kinds for block in getattr(bpy.data, kind)}


def _check_upright(up: str | None, reason: str) -> None:
    if up not in (None, "z"):
        raise InputError(f"{reason}, and leave out --up.")


def _accept_blend(scene: bpy.types.Scene, unit: float | None, up: str | None) -> None:
    if unit is not None:
        set_unit_scale(scene, unit, is_known=True)
    if up is not None:
        scene[UP_IS_KNOWN_KEY] = True


def _is_zip(path: Path) -> bool:
    return path.suffix.lower() in _ZIPS


def _is_building_file(path: Path) -> bool:
    return path.suffix.lower() in BUILDING_EXTENSIONS


def _check_plan_upright(path: Path, up: str | None) -> None:
    if path.suffix.lower() == ".dxf":
        _check_upright(up, "a .dxf is read as a plan in X and Y. Export it from the top view")


def _import(path: Path, unit: float | None, up: str | None, layers: Sequence[str]) -> None:
    scene = bpy.context.scene
    if _is_building_file(path):
        _check_plan_upright(path, up)
        if IS_BUNDLED:  # only a child process has the zip's libraries for these
            add_contents(BackgroundBuildingFile(path, layers, unit).result(), unit, up)
        else:
            add_contents(read_building_file(path, layers, unit), unit, up)
        return
    read_as = _IMPORTERS[path.suffix.lower()](path)
    for obj in filter(is_space, scene.objects):
        show_as_outline(obj)
    settle_conventions(read_as, unit, up)
