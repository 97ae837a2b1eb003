"""The scene that the video is rendered from, which leaves the user's own render settings alone."""

import math
import zlib
from typing import Any

import bpy
import numpy as np

from simcore import InputError, Run

from ..made import Maker, is_made, run_collection
from ..nodes import add_modifier
from ..options import OPTIONS
from ..playback.baking import baked_run, checksum_of, look_of, timeline_of, update_people
from ..playback.colouring import legend_of
from ..playback.motion import Motion, leaving_times
from ..playback.timing import Timeline
from ..scene.meshes import Part, read_parts
from ..scene.stored import as_typed, stored
from ..scene.units import metres_a_unit
from . import camera as cameras
from . import captions
from .lettering import Lettering
from .marks import add_heat_map, add_trails
from .presets import add_light, set_up_render
from .scenery import add_building, show_walls
from .signs import Signs
from .site import Site
from .spread import Bearing, Spread, overviews

# Properties of the video's scene.
_SIGNATURE = "footfall_signature"  # what it was made from
_NAME = "footfall_name"  # that it was given

_LONGEST_VIDEO = 12.0  # s, when the speed-up is left to Footfall
_FASTEST_RIDE = 2  # the most speed-up that it then gives a camera that goes with a person
_LEGIBLE = 13.0  # points that a metre of a person should cover
_MOST_ENLARGED = (1.4, 3.0)  # in a dense crowd, and in a sparse one
_ENLARGED_AREA = 0.35  # m² that a person at life size needs, to stand apart


def _stages(home: bpy.types.Scene) -> list[Any]:
    people = run_collection(home)
    return Maker.of(people, "/video").blocks("scenes") if people else []


def stage_of(home: bpy.types.Scene) -> Any:
    """The video's scene of a scene's run, or None. One that was renamed or copied is the user's."""
    return next((stage for stage in _stages(home) if stage.get(_NAME, stage.name) == stage.name), None)


def home_of(stage: bpy.types.Scene) -> Any:
    """The scene of the building that a video's scene shows."""
    users = [scene for scene in bpy.data.scenes if not is_made(scene)]
    return next((scene for scene in users if stage in _stages(scene)), users[0] if users else stage)


def build_stage(context: bpy.types.Context) -> Any:
    """The video's scene. One that was made from the same run, building and settings stays, with its edits."""
    home = context.scene
    update_people(home)
    run, parts = baked_run(home), read_parts(context)
    show_walls(home, run)  # a new bake removes them
    signature, existing = _signature(home, parts), stage_of(home)
    if existing is not None and existing.get(_SIGNATURE) == signature:
        return existing
    builder = _Builder(home, run)
    builder.maker.remove_all(home, spared_scenes=[stage for stage in _stages(home) if stage != existing])
    scene = builder.build(parts)
    scene[_SIGNATURE], scene[_NAME] = signature, scene.name
    builder.maker.remove_unused()
    return scene


def _signature(home: Any, parts: list[Part]) -> str:
    settings = [as_typed(getattr(look_of(home), name)) for name in OPTIONS]
    building = sum(zlib.crc32(part.triangles.tobytes(), part.role) for part in parts)
    return repr((checksum_of(run_collection(home)), building, stored(home).speed_up, settings))


class _Builder:
    """Making one checks the settings, and changes nothing."""

    def __init__(self, home: Any, run: Run) -> None:
        self.home, self.run, self.look, self.scale = home, run, look_of(home), metres_a_unit(home)
        self.people = run_collection(home)
        self.maker, self.timeline = Maker.of(self.people, "/video"), timeline_of(self.people)
        self.motion, self.site = Motion.of(run), Site.of(run)
        look = self.look
        self.view = look.view if look.view != "auto" else "whole" if look.camera == "eyes" else "apart"
        if self.view == "storey" and look.level not in self.site.levels:
            levels = self.site.levels
            raise InputError(f"Level: there is no level {look.level}. Use {levels[0]} to {levels[-1]}.")
        self.spread = self._spread(look.width / look.height * 1.1)
        self.is_carried = look.camera in {"follow", "eyes"}
        self.person = cameras.chosen_person(self.motion, look.person, self.spread) if self.is_carried else -1
        self.span = self._span()

    def _spread(self, aspect: float) -> Spread:
        site, camera = self.site, self.look.camera
        bearings = [Bearing(site.angle, math.pi / 2)] if camera == "plan" else overviews(site)
        if self.view == "apart" and camera == "orbit":
            depth = np.ptp(site.box[:, 1]) * math.tan(cameras.ORBIT_ELEVATION)
            return Spread.stacked(site, bearings[-1], 0.8 * depth + 1)
        if self.view == "apart":
            return Spread.laid_out(site, bearings[-1:] if camera in {"follow", "eyes"} else bearings, aspect)
        only = int(np.argmax(site.levels == self.look.level)) if self.view == "storey" else None
        if only is None and len(site.storeys) > 1 and camera != "plan":
            low = 6 if self.view == "cut" else 18  # degrees; to look in between the floors
            bearings = [Bearing(site.angle + math.radians(24), math.radians(low))]
        return max(
            (Spread.in_place(site, each, only) for each in bearings), key=lambda each: each.merit(aspect)
        )

    def _span(self) -> tuple[float, float]:
        """The video's first and last time, in s from the run's first frame."""
        run, look = self.run, self.look
        first, last = 0.0, run.duration
        if self.is_carried:
            frames = self.motion.stays[self.motion.person == self.person]
            first, last = frames.min() * run.dt, frames.max() * run.dt
        start = max(look.start - run.start, 0) if look.start else first
        end = min(look.end - run.start, run.duration) if look.end else last if last > start else run.duration
        if start > end or (start == end and run.duration):
            raise InputError(
                f"Start and End: nothing lies between them. The run lasts from {run.start:g} to "
                f"{run.start + run.duration:g} s; choose a start within it, and a later end."
            )
        return start, end

    def build(self, parts: list[Part]) -> Any:
        maker, look, spread, scale = self.maker, self.look, self.spread, self.scale
        scene = self._new_scene()
        camera, lettering = cameras.new_camera(maker, scene, look.camera), Lettering(maker, scene)
        add_light(maker, scene, spread.bearing.azimuth, indoors=look.camera == "eyes")
        add_building(maker, scene, spread, parts, self.view, scale)
        point = self._metres_across(camera) / captions.WIDTH
        legends = [legend_of(self.run, look.colour_by)]
        if look.trails:
            trails = add_trails(
                maker, scene, self.motion, spread, self.timeline, max(0.07, 1.6 * point), scale
            )
            legends += [trails] * (look.colour_by != "group" and len(trails.labels) > 1)
        if look.heat_map:
            legends.append(add_heat_map(maker, scene, self.motion, spread, scale))
        size = look.people_scale or self._legible_size(point)
        crowd = maker.object("Footfall People", maker.new("meshes", "Footfall People"), scene.collection)
        add_modifier(crowd, spread.people_nodes(maker, self.people, scale, size))
        crowd.show_in_front = self.view == "shell" and not self.is_carried  # clear of the haze, in a draft
        signs = Signs(lettering, camera, spread, point, scale)
        if look.exit_signs:
            signs.add_exits(scene)
        if len(self.site.storeys) > 1 and self.view in {"apart", "storey"} and camera.data.type == "ORTHO":
            signs.add_levels()
        bar = self._add_captions(scene, lettering, legends) if look.captions else 0
        self._frame(scene, np.vstack([spread.bounds(), *signs.corners]) / scale, bar)
        return scene

    def _legible_size(self, point: float) -> float:
        """Far-off people are enlarged, the more so the more room they have."""
        wanted = _LEGIBLE * point * (2 if self.look.camera == "plan" else 1)
        dense, sparse = _MOST_ENLARGED
        if wanted <= dense:
            return max(wanted, 1)
        room = (_ENLARGED_AREA * np.percentile(self.motion.density, 90) + 1e-6) ** -0.5
        return float(min(wanted, np.clip(room, dense, sparse)))

    def _metres_across(self, camera: Any) -> float:
        """Roughly what the picture's width covers, which sets the size of signs."""
        aspect = self.look.width / self.look.height * 1.1
        if self.is_carried:
            return cameras.FOLLOW_WIDTH
        if self.look.camera == "orbit":
            distance = cameras.orbit_distance(camera, self.spread.bounds(), aspect)[1]
            return distance * camera.data.sensor_width / camera.data.lens
        return cameras.MARGIN * 1.05 * self.spread.width_needed(aspect)

    def _new_scene(self) -> Any:
        home, look, scene = self.home, self.look, self.maker.new("scenes", "Footfall Video")
        scene.unit_settings.system = home.unit_settings.system
        scene.unit_settings.scale_length = home.unit_settings.scale_length
        render, fps = scene.render, self.timeline.fps
        render.fps, render.fps_base = max(round(fps), 1), max(round(fps), 1) / fps
        render.resolution_x, render.resolution_y = look.width // 2 * 2, look.height // 2 * 2  # as H.264 needs
        render.resolution_percentage = 100
        set_up_render(scene, look.quality, indoors=look.camera == "eyes")
        frames = self._frames()
        scene.frame_end, scene.frame_start, scene.frame_step = frames[-1], frames.start, frames.step
        scene.frame_current = frames.start
        return scene

    def _frames(self) -> range:
        start, end = self.span
        fitting = max(math.ceil((end - start) / _LONGEST_VIDEO), 1)
        step = stored(self.home).speed_up or (min(fitting, _FASTEST_RIDE) if self.is_carried else fitting)
        first, last = math.ceil(self.timeline.frames(start) - 1e-6), self.timeline.frames(end)
        # When all have left, the video goes on until it shows that. Other runs would end on an empty floor.
        all_left = end == self.run.duration and len(leaving_times(self.motion)) == self.run.people
        last = math.ceil(last) + step - 1 if all_left else math.floor(last + 1e-6)
        return range(first, max(last, first) + 1, step)

    def _add_captions(self, scene: Any, lettering: Lettering, legends: list[Any]) -> float:
        """Returns the bar's height, as a share of the picture's width."""
        timeline: Timeline = self.timeline
        bar, height = captions.add_captions(lettering, legends, self.run.people)
        captions.add_clock(lettering, bar, timeline, self.run.start, scene.frame_step)
        captions.add_count(lettering, bar, timeline, leaving_times(self.motion), self.run.people)
        captions.hang_on_camera(bar, scene.camera, scene.render.resolution_x / scene.render.resolution_y)
        return height / captions.WIDTH

    def _frame(self, scene: Any, points: np.ndarray, bar: float) -> None:
        kind, tall = self.look.camera, scene.render.resolution_y / scene.render.resolution_x
        aspect = 1 / max(tall - bar, tall / 2)
        if self.is_carried:
            cameras.carry_camera(
                self.maker, scene, kind, self.motion, self.person, self.spread, self.timeline, self.scale
            )
        elif kind == "orbit":
            cameras.frame_orbit(self.maker, scene, self.spread.bearing.azimuth, points, aspect, bar)
        else:
            cameras.frame_flat(scene.camera, self.spread.bearing, points, aspect, bar)
