"""Turning a story into keys on the camera, the people and the captions."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .. import compat
from ..blender.fcurves import CONSTANT, add_curve
from ..blender.meshes import make_ray_tree, read_triangles
from ..blender.nodes import find_input_path
from ..playback.focus import key_focus
from . import captions
from .camera import stand_at
from .cards import add_card, add_label, show_between
from .edit_list import Clip
from .extent import FADE
from .storey_layout import StoreyLayout
from .story import Story
from .text import Lettering
from .viewpoint import Obstacles, Viewpoint, view_close

_TITLE = 1.8  # s
_RESULT = 3.5
_AT_ONCE = 0.03  # m over which people come and go at a cut stair; half grown, they look wrong close up
_DETAIL = 1.3  # how far real bodies reach from a close-up's middle, as a share of its width


class Setup(NamedTuple):
    """How the camera and the people are, from one frame on."""

    view: Viewpoint
    size: float  # of the people
    focus: tuple[float, ...]  # m in the model: the middle and the radius of where they have real bodies


def set_up_shots(
    story: Story,
    whole: Setup,
    spread: StoreyLayout,
    storeys: Sequence[Any],
    aspect: float,
    bar: float,
    scale: float,
) -> list[Setup]:
    """`storeys` are the building's objects, which may hide people."""
    shapes = [(read_triangles(obj.data) + np.array(obj.location)) * scale for obj in storeys]
    walls = make_ray_tree(np.concatenate([np.zeros((0, 3, 3)), *shapes]))
    setups = []
    for subject in (shot.subject for shot in story.shots):
        if subject is None or not spread.shows(subject.height):
            setups.append(whole)
            continue
        on_its_storey = subject.feet + spread.shifts[spread.extent.storey_of(subject.height)]
        feet = on_its_storey if spread.is_severed else spread.moved(subject.feet)
        bystanders = spread.moved(subject.everyone[spread.shows(subject.everyone[:, 2])])
        view = view_close(feet, subject.facing, Obstacles(walls, bystanders), subject.elevations, aspect, bar)
        setups.append(Setup(view, 1.0, (*subject.feet.mean(axis=0), _DETAIL * view.across)))
    return setups


class Director:
    def __init__(self, lettering: Lettering, scene: Any, story: Story, scale: float) -> None:
        self._lettering = lettering
        self._scene = scene
        self._story = story
        self._scale = scale
        self._title = story.shots[0].frames.start - 1
        self._result = story.end
        self._cuts = [self._title, *(shot.frames.start for shot in story.shots), self._result]

    def _frames_in(self, seconds: float) -> int:
        return round(seconds * self._scene.render.fps / self._scene.render.fps_base)

    def film(self, setups: list[Setup], whole: Setup, people: Any, signs: list[Any]) -> None:
        """`signs` are made to be seen from afar, and so are hidden in close-ups."""
        scene = self._scene
        owner = self._lettering.owner
        setups = [whole, *setups, whole]
        frames = np.array(self._cuts)
        stand_at(owner, scene.camera, frames, [setup.view for setup in setups], self._scale)
        spheres = np.array([setup.focus for setup in setups])
        key_focus(owner, scene, frames, spheres / self._scale, CONSTANT)
        modifier = people.modifiers[0]
        curves = compat.new_curves(people, owner.new("actions", people.name))
        inputs = {
            "Size": [setup.size for setup in setups],
            "Fade": [FADE if setup is whole else _AT_ONCE for setup in setups],
        }
        for name, values in inputs.items():
            path = find_input_path(modifier, name)
            add_curve(curves, path, 0, frames, np.array(values), CONSTANT)
        is_far = np.array([False, *(setup is whole for setup in setups[1:-1]), False])
        show_between(self._lettering, signs, frames[1:][np.diff(is_far)].reshape(-1, 2).tolist())
        scene.frame_start = self._title
        scene.frame_end = self._result
        scene.frame_step = 1
        scene.frame_current = self._cuts[1]

    def caption(self, bar: Any, title: str) -> list[Clip]:
        """Returns the clips of the title and of the result."""
        lettering = self._lettering
        story = self._story
        render = self._scene.render
        tall = captions.WIDTH * render.resolution_y / render.resolution_x
        for shot in story.shots:
            words = [captions.add_speed(lettering, bar, shot.frames.step)]
            if shot.subject is not None:
                words += add_label(lettering, bar, tall, shot.subject.heading, shot.subject.words)
            show_between(lettering, words, [(shot.frames.start, shot.frames.stop)])
        self._scene.frame_end = self._result + self._frames_in(_RESULT) - 1
        show_between(
            lettering,
            add_card(lettering, bar, tall, title, [story.opening]),
            [(self._title, self._title + 1)],
        )
        result = add_card(lettering, bar, tall, story.result, story.details)
        show_between(lettering, result, [(self._result, self._scene.frame_end + 1)])
        return [
            Clip(self._title, self._title, repeats=self._frames_in(_TITLE)),
            Clip(self._result, self._result, repeats=self._frames_in(_RESULT)),
        ]
