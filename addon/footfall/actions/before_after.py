"""A video of a design without a fix and with it, side by side. The scene is left as it was."""

import contextlib
import math
import shutil
from collections.abc import Generator, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import bpy

from simcore import InputError, Progress, Run
from simcore.jobs import ChildProcess

from ..blender.datablocks import is_generated
from ..blender.visibility import list_visible
from ..playback.bake import bake, clear
from ..scene.markers import list_markers
from ..storage import get_look, stored
from ..video.render import JoinedVideo, VideoRender, check_can_render
from ..video.scene import build_video_scene
from .fixes import pick_fix
from .simulate import start_simulation

_LONGEST = 15.0  # s of video, when the speed-up is left to Footfall
_PEOPLE_SCALE = 1.2  # the same in both halves, where each would choose by its own crowd
_WIDTH = 0.75  # of the video's own, for each half

Step = tuple[ChildProcess[Any], float]  # and the share of all the work that is done when it ends


class _Steps(ChildProcess[Path]):
    """Child processes one after another. The generator is sent each one's result."""

    def __init__(self, steps: Generator[Step, Any, Path]) -> None:
        self._steps = steps
        self._job, self._until = next(steps)
        self._since = 0.0
        self._outcome: Path | InputError | OSError | None = None

    @property
    def finished(self) -> bool:
        if self._outcome is None and self._job.finished:
            try:
                self._since = self._until
                self._job, self._until = self._steps.send(self._job.result())
            except StopIteration as end:
                self._outcome = end.value
            except (InputError, OSError) as error:
                self._outcome = error
        return self._outcome is not None

    @property
    def progress(self) -> Progress:
        own = self._job.progress
        return replace(own, fraction=self._since + own.fraction * (self._until - self._since))

    def _collect(self) -> Path:
        if not isinstance(self._outcome, Path):
            raise self._outcome or InputError("The video was stopped. Render it again.")
        return self._outcome

    def cancel(self) -> None:
        self._job.cancel()
        self._steps.close()


@contextlib.contextmanager
def _stand_in(scene_uid: int) -> Iterator[Any]:
    """A scene with the same building and settings, and no run. It is Blender's context meanwhile."""
    home = next((scene for scene in bpy.data.scenes if scene.session_uid == scene_uid), None)
    if home is None:
        raise InputError("The scene was removed meanwhile. Start again in another.")
    layer = bpy.context.view_layer if bpy.context.scene == home else home.view_layers[0]
    with bpy.context.temp_override(scene=home, view_layer=layer):
        objects = {*list_visible(bpy.context), *list_markers(bpy.context)}
    scene: Any = home.copy()
    try:
        for child in list(scene.collection.children):
            scene.collection.children.unlink(child)
        for obj in list(scene.collection.objects):
            scene.collection.objects.unlink(obj)
        for obj in sorted((obj for obj in objects if not is_generated(obj)), key=lambda obj: obj.name):
            scene.collection.objects.link(obj)
        with bpy.context.temp_override(scene=scene, view_layer=scene.view_layers[0]):
            scene.view_layers[0].update()
            yield scene
    finally:
        clear(scene)
        bpy.data.scenes.remove(scene)


def _start_half(scene_uid: int, run: Run, longest: float, path: Path) -> VideoRender:
    """`longest` is the s of the longer run, so that both halves go at one speed."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with _stand_in(scene_uid) as scene:
        look = get_look(scene)
        look.story = "off"
        look.camera = "plan" if look.camera == "plan" else "overview"
        look.heat_map = False  # each would have a scale of its own
        look.start = look.end = 0
        look.width = round(_WIDTH * look.width)
        look.people_scale = look.people_scale or _PEOPLE_SCALE
        stored(scene).speed_up = stored(scene).speed_up or max(math.ceil(longest / _LONGEST), 1)
        bake(run, scene)
        return VideoRender(build_video_scene(bpy.context), path)


def _describe(name: str, run: Run) -> str:
    time = run.summary()["evacuation_time"]
    return f"{name}: not all out" if time is None else f"{name}: {time:,.0f} s"


def start_before_and_after(context: bpy.types.Context, rank: int, path: Path) -> ChildProcess[Path]:
    if path.suffix.lower() != ".mp4":
        raise InputError(f"{path}: end the name with .mp4.")
    check_can_render(path, get_look(context.scene).quality)
    _, *designs = pick_fix(context.scene, rank)
    scene_uid = context.scene.session_uid
    fps = context.scene.render.fps / context.scene.render.fps_base
    folder = path.resolve().with_name(f"{path.name}.unfinished")

    def work() -> Generator[Step, Any, Path]:
        runs = {}
        for name, design, until in zip(("Before", "After"), designs, (0.05, 0.1), strict=True):
            runs[name] = yield start_simulation(design), until
        longest = max(run.duration for run in runs.values())
        for (name, run), until in zip(runs.items(), (0.55, 0.95), strict=True):
            yield _start_half(scene_uid, run, longest, folder / name / "frame.png"), until
        halves = {_describe(name, run): folder / name for name, run in runs.items()}
        yield JoinedVideo(halves, fps, folder, path), 1.0
        shutil.rmtree(folder, ignore_errors=True)
        return path

    return _Steps(work())
