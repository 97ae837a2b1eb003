"""Work in a child process, whose result goes into the scene that it was started from."""

from collections.abc import Callable, Sequence
from typing import Any

import bpy

from simcore import InputError
from simcore.frontend import Job

from .made import is_made

Finish = Callable[[Any, bpy.types.Scene], Sequence[str]]


class Task:
    """`finish` puts the job's result into the scene, and returns the warnings to show.

    It must hold none of Blender's data, which an undo replaces.
    """

    def __init__(self, job: Job[Any], context: bpy.types.Context, finish: Finish) -> None:
        self.job: Any = job
        self._finish, self._layer = finish, context.view_layer.name
        self._scene_uid, self._scene_name = context.scene.session_uid, context.scene.name

    def belongs_to(self, scene: bpy.types.Scene) -> bool:
        return scene.session_uid == self._scene_uid

    def conclude(self, on_progress: Callable[[Any], object] | None = None) -> tuple[str, ...]:
        """Wait for the job, and finish. Blender's context is the task's own scene meanwhile."""
        result = self.job.result(on_progress)
        scene = next(filter(self.belongs_to, bpy.data.scenes), None)
        if scene is None:
            raise InputError(f"The scene {self._scene_name!r} was removed meanwhile. Start again in another.")
        edited = bpy.context.object
        if edited is not None and edited.mode != "OBJECT" and is_made(edited):  # it may be replaced
            bpy.ops.object.mode_set(mode="OBJECT")
        layer = scene.view_layers.get(self._layer) or scene.view_layers[0]
        with bpy.context.temp_override(scene=scene, view_layer=layer):
            return tuple(self._finish(result, scene))
