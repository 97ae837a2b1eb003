"""The scene that the video is rendered from, which leaves the user's own render settings alone."""

import math
import zlib
from typing import Any

import bpy
import numpy as np

from simcore import InputError, Run

from ..made import Maker, is_made, is_taken_over, run_collection
from ..options import OPTIONS
from ..playback.baking import baked_run, checksum_of, look_of, timeline_of, update_people
from ..playback.colouring import Legend, legend_of
from ..playback.figure import HEIGHT
from ..playback.motion import Motion, leaving_times
from ..playback.timing import Timeline
from ..scene.meshes import Part, read_parts, vertices_of
from ..scene.stored import as_typed, stored
from ..scene.units import metres_a_unit
from . import camera as cameras
from . import captions, orbit
from .ceiling import Ceiling
from .lettering import Lettering
from .marks import add_heat_map, add_trails
from .people import add_people
from .presets import add_light, set_up_render
from .scenery import add_building, show_walls
from .signs import Signs
from .site import SLAB, Site
from .spread import Bearing, Spread, overviews

_SIGNATURE = "footfall_signature"  # the scene's property that says what it was made from
_USUAL_VIEWS = {"eyes": "whole", "follow": "cut"}
_ORBIT_ELEVATIONS = (math.radians(30), math.radians(20))  # over one storey, and over a stack
_ENOUGH_WAYS = 8000  # places of people, to frame them by
_LEGIBLE_ORBIT = 75.0  # m across the picture, beyond which an orbit closes in on the people
_NEAREST_ORBIT = 0.4  # the least share of the building that it keeps in the picture
_BODY = np.array([(-0.4, -0.4, 0), (0.4, 0.4, 0), (-0.4, 0.4, 1.1 * HEIGHT), (0.4, -0.4, 1.1 * HEIGHT)])  # m
_DIRECTIONS = [
    Bearing(turn * math.pi / 16, tilt).axes()[2] for turn in range(32) for tilt in (-1, -0.4, 0, 0.4, 1)
]
_LONGEST_VIDEO = 12.0  # s, when the speed-up is left to Footfall
_FASTEST_RIDE = 2  # the most speed-up that it then gives a camera that goes with a person
_LEGIBLE = 13.0  # points that a metre of a person should cover
_MOST_ENLARGED = (1.4, 3.0)  # in a dense crowd, and in a sparse one
_ENLARGED_AREA = 0.35  # m² that a person at life size needs, to stand apart


def _stages(home: bpy.types.Scene) -> list[Any]:
    people = run_collection(home)
    return Maker.of(people, "/video").blocks("scenes") if people else []


def stage_of(home: bpy.types.Scene) -> Any:
    """The video's scene of a scene's run, or None."""
    return next((stage for stage in _stages(home) if not is_taken_over(stage)), None)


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
    builder.maker.remove_all(home)
    scene = builder.build(parts)
    scene[_SIGNATURE] = signature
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
        look, self.left_at = self.look, leaving_times(run)
        self.view = _USUAL_VIEWS.get(look.camera, "apart") if look.view == "auto" else look.view
        if self.view == "storey" and look.storey > (count := len(self.site.storeys)):
            raise InputError(f"Storey: there is no storey {look.storey}. Use 1 to {count}.")
        self.spread = self._spread(look.width / look.height * 1.1)
        self.is_carried = look.camera in {"follow", "eyes"}
        self.person = cameras.chosen_person(self.motion, look.person, self.spread) if self.is_carried else -1
        self.span = self._span()

    def _spread(self, aspect: float) -> Spread:
        site, camera = self.site, self.look.camera
        bearings = [Bearing(site.angle, math.pi / 2)] if camera == "plan" else overviews(site)
        if self.view == "apart" and camera == "orbit":
            depth = np.ptp(site.box[:, 1]) * math.tan(_ORBIT_ELEVATIONS[1])
            elevation = _ORBIT_ELEVATIONS[len(site.storeys) > 1]
            bearing = bearings[-1]._replace(elevation=elevation)
            return Spread.stacked(site, bearing, 0.6 * depth + 2.5)
        if self.view == "apart":
            return Spread.laid_out(site, bearings[-1:] if camera in {"follow", "eyes"} else bearings, aspect)
        only = (self.look.storey or site.ground + 1) - 1 if self.view == "storey" else None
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
        add_light(maker, scene, spread.bearing, indoors=look.camera == "eyes")
        storeys = add_building(maker, scene, spread, parts, self.view, scale)
        outlines = {
            storey: _outermost(vertices_of(obj.data) + np.array(obj.location)) * scale
            for storey, obj in storeys.items()
        }
        across, share = self._metres_across(camera)
        point = across / captions.WIDTH
        legends = [legend_of(self.run, look.colour_by), *self._add_marks(scene, point)]
        ride = (
            cameras.Ride.of(self.motion, self.person, self.site, self.timeline) if self.is_carried else None
        )
        is_covered = look.camera == "follow" and self.view == "cut" and spread.overlaps
        ceiling = Ceiling(maker, ride, spread, scale) if ride and is_covered else None
        signs = Signs(lettering, camera, look.camera, spread, point, scale)
        if look.exit_signs:
            signs.add_exits(scene, ceiling, is_solid=self.view == "whole")
        if spread.is_severed and camera.data.type == "ORTHO":
            signs.add_storeys(outlines)
        if ceiling is not None:
            for obj in (obj for obj in scene.collection.objects if obj.type == "MESH"):
                ceiling.trim(obj)
        size = look.people_scale or self._legible_size(point)
        needs_shadows = look.quality == "draft" and self.view not in {"shell", "whole"}
        crowd = add_people(
            maker, scene, self.people, spread, ceiling, size, scale, with_shadows=needs_shadows
        )
        crowd.show_in_front = self.view == "shell" and not self.is_carried  # clear of the haze, in a draft
        bar = self._add_captions(scene, lettering, legends) if look.captions else 0
        if ride is None:
            self._frame(scene, np.vstack([*outlines.values(), *signs.corners]), share, size, bar)
        elif look.camera == "eyes":
            cameras.look_through_eyes(maker, scene, ride, spread, scale)
        else:
            cameras.follow(maker, scene, ride, spread, size, scale)
        return scene

    def _add_marks(self, scene: Any, point: float) -> list[Legend]:
        maker, look, legends = self.maker, self.look, []
        if look.trails:
            width = max(0.07, 1.6 * point)
            trails = add_trails(maker, scene, self.motion, self.spread, self.timeline, width, self.scale)
            legends += [trails] * (look.colour_by != "group" and len(trails.labels) > 1)
        if look.heat_map:
            legends.append(add_heat_map(maker, scene, self.motion, self.spread, self.scale))
        return legends

    def _bodies(self, places: np.ndarray, size: float) -> np.ndarray:
        """Points that hold the people at these places, as they are shown."""
        feet = _outermost(self.spread.moved(places[self.spread.shows(places[:, 2])]))
        return (feet[:, None] + size * _BODY).reshape(-1, 3)

    def _legible_size(self, point: float) -> float:
        """Far-off people are enlarged, the more so the more room they have."""
        wanted = _LEGIBLE * point * (2 if self.look.camera == "plan" else 1)
        if self.spread.overlaps:  # or heads would come through the floor above
            floors = self.site.storeys + self.spread.shifts[:, 2]
            wanted = min(wanted, (np.diff(floors).min() - SLAB) / HEIGHT)
        dense, sparse = _MOST_ENLARGED
        if wanted <= dense:
            return max(wanted, 1)
        room = (_ENLARGED_AREA * np.percentile(self.motion.density, 75) + 1e-6) ** -0.5
        return float(min(wanted, np.clip(room, dense, sparse)))

    def _metres_across(self, camera: Any) -> tuple[float, float]:
        """Roughly what the picture's width covers, and what share of the building that is."""
        aspect, spread = self.look.width / self.look.height * 1.1, self.spread
        if self.is_carried:
            return cameras.FOLLOW_WIDTH, 0
        if self.look.camera != "orbit":
            return cameras.MARGIN * 1.05 * spread.width_needed(aspect), 1
        whole = orbit.usual_width(camera, spread, aspect)
        is_legible = self.view == "whole" or whole < _LEGIBLE_ORBIT
        share = 1 if is_legible else max(0.65 * _LEGIBLE_ORBIT / whole, _NEAREST_ORBIT)
        return whole * (1 + share) / 2, share

    def _new_scene(self) -> Any:
        home, look, scene = self.home, self.look, self.maker.scene("Footfall Video")
        scene.unit_settings.system = home.unit_settings.system
        scene.unit_settings.scale_length = home.unit_settings.scale_length
        render, fps = scene.render, self.timeline.fps
        render.fps, render.fps_base = max(round(fps), 1), max(round(fps), 1) / fps
        render.resolution_x, render.resolution_y = look.width // 2 * 2, look.height // 2 * 2  # as H.264 needs
        render.resolution_percentage = 100
        set_up_render(scene, look.quality, indoors=look.camera == "eyes", with_creases=self.view == "whole")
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
        all_left = end == self.run.duration and len(self.left_at) == self.run.people
        last = math.ceil(last) + step - 1 if all_left else math.floor(last + 1e-6)
        return range(first, max(last, first) + 1, step)

    def _add_captions(self, scene: Any, lettering: Lettering, legends: list[Legend]) -> float:
        """Returns the bar's height, as a share of the picture's width."""
        timeline: Timeline = self.timeline
        bar, height = captions.add_captions(lettering, legends, self.run.people)
        captions.add_clock(lettering, bar, timeline, self.run.start, scene.frame_step)
        captions.add_count(lettering, bar, timeline, self.left_at, self.run.people)
        captions.hang_on_camera(bar, scene.camera, scene.render.resolution_x / scene.render.resolution_y)
        return height / captions.WIDTH

    def _frame(self, scene: Any, building: np.ndarray, share: float, size: float, bar: float) -> None:
        tall, bearing = scene.render.resolution_y / scene.render.resolution_x, self.spread.bearing
        aspect, run, scale = 1 / max(tall - bar, tall / 2), self.run, self.scale
        building = np.vstack([building, self._bodies(self.site.ways[:_ENOUGH_WAYS], size)]) / scale
        if self.look.camera != "orbit":
            cameras.frame_flat(scene.camera, bearing, building, aspect, bar)
            return
        frames = np.minimum(np.rint(np.linspace(*self.span, orbit.STEPS) / run.dt), run.frames - 1)
        crowds = [_outermost(self._bodies(run.at_frame(int(frame))[1], size)) / scale for frame in frames]
        sights = orbit.closing_in(_outermost(building), crowds, share)
        orbit.frame_orbit(self.maker, scene, self.spread, sights, aspect, bar)


def _outermost(points: np.ndarray) -> np.ndarray:
    """A few of (n, 3) points: those that reach furthest in some direction."""
    if len(points) <= len(_DIRECTIONS):
        return points
    return points[np.unique([np.argmax(points @ direction) for direction in _DIRECTIONS])]
