"""Which frames of the video's scene make the video, and in what part of each something moves."""

import json
from typing import Any, NamedTuple

import numpy as np

from ..playback.figure import HEIGHT
from ..playback.motion import Motion
from ..playback.timeline import Timeline
from ..storage import EDITS_KEY
from .storey_layout import StoreyLayout
from .viewpoint import Viewpoint

_REACH = 0.75  # m in plan from a person's middle that a limb or a shadow can be

Box = tuple[float, float, float, float]  # left, bottom, right and top, as shares of the picture
WHOLE_PICTURE = (0.0, 0.0, 1.0, 1.0)


class Clip(NamedTuple):
    first: int
    last: int
    step: int = 1
    repeats: int = 1  # for how many of the video's frames each is held
    moving: Box | None = None  # None if the camera moves, or if nothing does

    @property
    def frames(self) -> range:
        return range(self.first, self.last + 1, self.step)


def find_moving_box(
    motion: Motion,
    timeline: Timeline,
    frames: range,
    spread: StoreyLayout,
    view: Viewpoint,
    size: float,
    tall: float,
) -> Box:
    """Where people are during these frames. `tall` is the picture's height as a share of its width."""
    seconds = motion.state_frame * motion.run.dt
    slack = motion.step * motion.run.dt
    is_then = (seconds > timeline.seconds(frames[0]) - slack) & (
        seconds < timeline.seconds(frames[-1]) + slack
    )
    feet = np.unique((motion.state_offset[is_then] * 4).round(), axis=0) / 4 + motion.run.origin
    shown = [spread.moved(feet)]
    if spread.is_severed:  # those on a stair may show on two storeys
        ranges = spread.stair_ranges
        shown += [
            feet[(feet[:, 2] > low - 0.2) & (feet[:, 2] < high + 0.2)] + shift
            for (low, high), shift in zip(ranges, spread.shifts, strict=True)
        ]
    corners = np.array(
        [(x, y, z) for x in (-_REACH, _REACH) for y in (-_REACH, _REACH) for z in (-0.5, 1.15 * HEIGHT)]
    )
    places = np.vstack(shown)
    seen = np.stack([view.project(places + size * corner) for corner in corners]) / (1, tall) + 0.5
    low, high = seen.min(axis=0), seen.max(axis=0)
    is_in = (high > 0).all(axis=1) & (low < 1).all(axis=1)
    if not is_in.any():
        return 0.4, 0.4, 0.6, 0.6
    left, bottom, right, top = np.clip([*low[is_in].min(axis=0), *high[is_in].max(axis=0)], 0, 1).tolist()
    return left, bottom, right, top


def store_edits(scene: Any, clips: list[Clip], checksum: str) -> None:
    """`checksum` is the scene's fingerprint. The boxes hold only for as long as that is the same."""
    scene[EDITS_KEY] = json.dumps({"clips": clips, "checksum": checksum, "range": _get_range(scene)})


def _get_range(scene: Any) -> list[int]:
    return [scene.frame_start, scene.frame_end, scene.frame_step]


def list_clips(scene: Any, checksum: str) -> list[Clip]:
    """A scene whose frame range the user has changed is rendered over that range, as any scene is."""
    edits = json.loads(scene.get(EDITS_KEY, "{}"))
    if edits.get("range") != _get_range(scene):
        return [Clip(scene.frame_start, scene.frame_end, scene.frame_step)]
    clips = [Clip(*clip) for clip in edits["clips"]]
    return clips if edits["checksum"] == checksum else [clip._replace(moving=None) for clip in clips]
