"""What the settings ask of a video: how the storeys lie, whom the camera goes with, and which frames."""

import math
from typing import Any

import numpy as np

from simcore import InputError, Run

from ..blender.datablocks import DataOwner
from ..blender.units import metres_a_unit
from ..playback.bake import get_timeline
from ..playback.motion import Motion, leaving_times
from ..storage import get_look, get_run_collection, stored
from . import camera as cameras
from .extent import Extent
from .storey_layout import Bearing, StoreyLayout, overviews

_USUAL_VIEWS = {"eyes": "whole", "follow": "cut"}
_ORBIT_ELEVATIONS = (math.radians(30), math.radians(20))  # over one storey, and over a stack
_LONGEST_VIDEO = 12.0  # s, when the speed-up is left to Footfall
_FASTEST_RIDE = 2  # the most speed-up that it then gives a camera that goes with a person


class Brief:
    """Making one checks the settings, and changes nothing."""

    def __init__(self, home: Any, run: Run, camera: str) -> None:
        self.home = home
        self.camera = camera
        self.run = run
        self.look = get_look(home)
        self.scale = metres_a_unit(home)
        self.people = get_run_collection(home)
        self.owner = DataOwner.of(self.people, "/video")
        self.timeline = get_timeline(self.people)
        self.motion = Motion.of(run)
        self.extent = Extent.of(run)
        look = self.look
        self.left_at = leaving_times(run)
        self.view = _USUAL_VIEWS.get(self.camera, "apart") if look.view == "auto" else look.view
        if self.view == "storey" and look.storey > (count := len(self.extent.storeys)):
            raise InputError(f"Storey: there is no storey {look.storey}. Use 1 to {count}.")
        self.spread = self._spread(look.width / look.height * 1.1)
        self.is_carried = self.camera in {"follow", "eyes"}
        self.person = cameras.chosen_person(self.motion, look.person, self.spread) if self.is_carried else -1
        self.span = self._span()

    def _spread(self, aspect: float) -> StoreyLayout:
        extent = self.extent
        camera = self.camera
        bearings = [Bearing(extent.angle, math.pi / 2)] if camera == "plan" else overviews(extent)
        if self.view == "apart" and camera == "orbit":
            depth = np.ptp(extent.box[:, 1]) * math.tan(_ORBIT_ELEVATIONS[1])
            elevation = _ORBIT_ELEVATIONS[len(extent.storeys) > 1]
            bearing = bearings[-1]._replace(elevation=elevation)
            return StoreyLayout.stacked(extent, bearing, 0.6 * depth + 2.5)
        if self.view == "apart":
            return StoreyLayout.laid_out(
                extent, bearings[-1:] if camera in {"follow", "eyes"} else bearings, aspect
            )
        only = (self.look.storey or extent.ground + 1) - 1 if self.view == "storey" else None
        if only is None and len(extent.storeys) > 1 and camera != "plan":
            low = 6 if self.view == "cut" else 18  # degrees; to look in between the floors
            bearings = [Bearing(extent.angle + math.radians(24), math.radians(low))]
        return max(
            (StoreyLayout.in_place(extent, each, only) for each in bearings),
            key=lambda each: each.merit(aspect),
        )

    def _span(self) -> tuple[float, float]:
        """The video's first and last time, in s from the run's first frame."""
        run = self.run
        look = self.look
        first = 0.0
        last = run.duration
        if self.is_carried:
            frames = self.motion.segments[self.motion.person == self.person]
            first = frames.min() * run.dt
            last = frames.max() * run.dt
        start = max(look.start - run.start, 0) if look.start else first
        end = min(look.end - run.start, run.duration) if look.end else last if last > start else run.duration
        if start > end or (start == end and run.duration):
            raise InputError(
                f"Start and End: nothing lies between them. The run lasts from {run.start:g} to "
                f"{run.start + run.duration:g} s; choose a start within it, and a later end."
            )
        return start, end

    def list_frames(self) -> range:
        start, end = self.span
        fitting = max(math.ceil((end - start) / _LONGEST_VIDEO), 1)
        step = stored(self.home).speed_up or (min(fitting, _FASTEST_RIDE) if self.is_carried else fitting)
        first = math.ceil(self.timeline.frames(start) - 1e-6)
        last = self.timeline.frames(end)
        # When all have left, the video goes on until it shows that. Other runs would end on an empty floor.
        all_left = end == self.run.duration and len(self.left_at) == self.run.people
        last = math.ceil(last) + step - 1 if all_left else math.floor(last + 1e-6)
        return range(first, max(last, first) + 1, step)
