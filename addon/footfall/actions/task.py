"""Work in a child process, whose result goes into the scene that it was started from."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import bpy

from simcore import InputError
from simcore.jobs import ChildProcess, use_libraries, use_runtime

from ..blender.datablocks import is_generated
from ..bundle import IS_BUNDLED, LIBRARIES

Finish = Callable[[Any, bpy.types.Scene], Sequence[str]]


class Task:
    """A child process, and what is to be done when it ends."""

    def __init__(self, job: ChildProcess[Any], finish: Callable[[Any], Sequence[str]]) -> None:
        self.job: Any = job
        self._finish = finish

    def conclude(self, on_progress: Callable[[Any], object] | None = None) -> tuple[str, ...]:
        """Wait for the job, and finish. Returns the warnings to show."""
        return tuple(self._finish(self.job.result(on_progress)))

    def belongs_to(self, scene: bpy.types.Scene) -> bool:
        return False


class SceneTask(Task):
    """`finish` puts the job's result into the scene, and returns the warnings to show.

    It must hold none of Blender's data, which an undo replaces.
    """

    def __init__(self, job: ChildProcess[Any], context: bpy.types.Context, finish: Finish) -> None:
        super().__init__(job, self._finish_in_scene)
        self._put_in_scene = finish
        self._layer = context.view_layer.name
        self._scene_uid = context.scene.session_uid
        self._scene_name = context.scene.name

    def belongs_to(self, scene: bpy.types.Scene) -> bool:
        return scene.session_uid == self._scene_uid

    def _finish_in_scene(self, result: Any) -> Sequence[str]:
        """Blender's context is the task's own scene meanwhile."""
        scene = next(filter(self.belongs_to, bpy.data.scenes), None)
        if scene is None:
            raise InputError(f"The scene {self._scene_name!r} was removed meanwhile. Start again in another.")
        edited = bpy.context.object
        if edited is not None and edited.mode != "OBJECT" and is_generated(edited):  # it may be replaced
            bpy.ops.object.mode_set(mode="OBJECT")
        layer = scene.view_layers.get(self._layer) or scene.view_layers[0]
        with bpy.context.temp_override(scene=scene, view_layer=layer):
            return self._put_in_scene(result, scene)


def equip_children() -> None:
    """Tell child processes where the zip's libraries are, and the runtime that Blender keeps for itself."""
    if IS_BUNDLED:
        use_libraries(LIBRARIES)
    runtime = Path(bpy.utils.resource_path("LOCAL")).parent / "blender.crt"
    if runtime.is_dir():
        use_runtime(runtime)


def kernel_cache() -> str | None:
    """The extension's user folder, or None for simcore's own choice."""
    package = (__package__ or "").removesuffix(".actions")
    is_extension = package.startswith("bl_ext.")
    return bpy.utils.extension_path_user(package, path="kernels", create=True) if is_extension else None
