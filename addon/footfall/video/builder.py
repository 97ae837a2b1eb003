"""Making the video's scene: the building, the people, the light, the camera and the captions."""

import math
from typing import Any

import numpy as np

from ..blender.fcurves import CONSTANT, LINEAR
from ..blender.meshes import read_vertices
from ..options import DETAILED_UP_TO
from ..playback.colours import Legend, make_legend
from ..playback.figure import HEIGHT
from ..playback.focus import EVERYWHERE, key_focus
from ..playback.machines import list_car_keys
from ..scene.building import Part
from ..storage import SMOKE_KEY, own_figure, stored
from . import camera as cameras
from . import captions, orbit
from .brief import Brief
from .building import add_building, choose_shadow_colour, cut_or_sketch
from .camera import Ride
from .ceiling import Ceiling
from .director import Director, Setup, set_up_shots
from .edit_list import WHOLE_PICTURE, Clip, find_moving_box, store_edits
from .extent import SLAB
from .fingerprint import fingerprint
from .overlays import add_heat_map, add_trails
from .packing import pack_closely
from .people import Shadows, add_people, clear_view
from .props import add_props
from .quality import add_light, set_up_render
from .signs import Signs
from .storey_layout import Bearing
from .story import tell_story
from .text import Lettering
from .viewpoint import MARGIN, view_flat

_ENOUGH_WAYS = 8000  # places of people, to frame them by
_LEGIBLE_ORBIT = 75.0  # m across the picture, beyond which an orbit closes in on the people
_NEAREST_ORBIT = 0.4  # the least share of the building that it keeps in the picture
_BODY = np.array([(-0.4, -0.4, 0), (0.4, 0.4, 0), (-0.4, 0.4, 1.1 * HEIGHT), (0.4, -0.4, 1.1 * HEIGHT)])  # m
_DIRECTIONS = [
    Bearing(turn * math.pi / 16, tilt).axes()[2] for turn in range(32) for tilt in (-1, -0.4, 0, 0.4, 1)
]
_LEGIBLE = 13.0  # points that a metre of a person should cover
_MAX_ENLARGED = (1.4, 3.0)  # in a dense crowd, and in a sparse one
_ENLARGED_AREA = 0.35  # m² that a person at life size needs, to stand apart
_DETAILED_FROM = {"draft": 70, "eevee": 40, "cycles": 40}  # pixels of a person's height
_DETAIL_ON_A_RIDE = 14.0  # m from the person
_LAYERED_FROM = 8  # frames; fewer do not repay rendering what stands still


class Builder(Brief):
    def build(self, parts: list[Part], title: str) -> Any:
        owner = self.owner
        look = self.look
        pieces = cut_or_sketch(self.spread, parts, self.view)
        if self.camera == "story" and self.spread.is_severed and self.view == "apart":
            self.spread = pack_closely(self.spread, pieces, look.width / look.height * 1.1)
        spread = self.spread
        scale = self.scale
        scene = self._new_scene()
        camera = cameras.new_camera(owner, scene, self.camera)
        lettering = Lettering(owner, scene)
        sunward = add_light(owner, scene, spread.bearing, indoors=self.camera == "eyes")
        storeys = add_building(owner, scene, spread, pieces, self.view, scale, sunward)
        outlines = {
            storey: _outermost(read_vertices(obj.data) + np.array(obj.location)) * scale
            for storey, obj in storeys.items()
        }
        across, share = self._metres_across(camera)
        point = across / captions.WIDTH
        legends = [make_legend(self.run, look.colour_by), *self._add_marks(scene, point)]
        ride = Ride.of(self.motion, self.person, self.extent, self.timeline) if self.is_carried else None
        is_covered = self.camera == "follow" and self.view == "cut" and spread.overlaps
        ceiling = Ceiling(owner, ride, spread, scale) if ride and is_covered else None
        signs = Signs(lettering, camera, self.camera, spread, point, scale)
        if look.exit_signs:
            signs.add_exits(scene, ceiling, is_solid=self.view == "whole")
        if spread.is_severed and camera.data.type == "ORTHO":
            signs.add_storeys(outlines)
        if ceiling is not None:
            for obj in (obj for obj in scene.collection.objects if obj.type == "MESH"):
                ceiling.trim(obj)
        add_props(self, scene)
        size = look.people_scale or self._legible_size(point)
        crowd = self._add_people(scene, ceiling, size, sunward)
        bar, bar_height = self._add_captions(scene, lettering, legends) if look.captions else (None, 0.0)
        if ride is not None:
            self._carry_camera(scene, ride, crowd, size)
            return scene
        points = np.vstack(
            [*outlines.values(), *signs.corners, self._bodies(self.extent.positions[:_ENOUGH_WAYS], size)]
        )
        focus = (0.0, 0.0, 0.0, self._choose_detail(across, size))
        key_focus(owner, scene, np.zeros(1), np.array([focus]), CONSTANT)
        if self.camera == "orbit":
            self._frame_orbit(scene, points, share, size, bar_height)
            return scene
        aspect = self._aspect_below(bar_height)
        whole = Setup(view_flat(spread.bearing, points, aspect, bar_height), size, focus)
        if self.camera != "story":
            cameras.stand_at(owner, camera, np.zeros(1), [whole.view], scale)
            self._store_edits(scene, [self._make_clip(self.list_frames(), whole, bar_height)])
            return scene
        story = tell_story(self.motion, self.timeline, self.span, stored(self.home).speed_up)
        setups = set_up_shots(story, whole, spread, list(storeys.values()), aspect, bar_height, scale)
        director = Director(lettering, scene, story, scale)
        director.film(setups, whole, crowd, signs.objects)
        cards = [] if bar is None else director.caption(bar, title)
        clips = [
            self._make_clip(shot.frames, setup, bar_height)
            for shot, setup in zip(story.shots, setups, strict=True)
        ]
        self._store_edits(scene, [*cards[:1], *clips, *cards[1:]])
        return scene

    def _add_people(self, scene: Any, ceiling: Ceiling | None, size: float, sunward: np.ndarray) -> Any:
        needs_shadows = self.look.quality == "draft" and self.view != "shell"
        shadows = Shadows(choose_shadow_colour(self.view), sunward) if needs_shadows else None
        crowd = add_people(self.owner, scene, self.people, self.spread, ceiling, size, self.scale, shadows)
        crowd.show_in_front = self.view == "shell" and not self.is_carried  # clear of the haze, in a draft
        return crowd

    def _choose_detail(self, across: float, size: float) -> float:
        """The radius within which people have real bodies: all have, if they are large enough to tell."""
        pixels = HEIGHT * size * self.look.width / across
        is_few = np.diff(self.run.first_row).max() <= DETAILED_UP_TO
        return EVERYWHERE if is_few and pixels >= _DETAILED_FROM[self.look.quality] else 0.0

    def _carry_camera(self, scene: Any, ride: Ride, crowd: Any, size: float) -> None:
        if self.camera == "eyes":
            cameras.look_through_eyes(self.owner, scene, ride, self.spread, self.scale)
            clear_view(self.owner, crowd, scene.camera.parent, self.scale)
        else:
            cameras.follow(self.owner, scene, ride, self.spread, size, self.scale)
        every = max(round(0.5 / ride.dt), 1)
        spheres = np.column_stack([ride.path, np.full(len(ride.path), _DETAIL_ON_A_RIDE)])[::every]
        key_focus(self.owner, scene, ride.frames[::every], spheres / self.scale, LINEAR)

    def _make_clip(self, frames: range, setup: Setup, bar: float) -> Clip:
        look = self.look
        clip = Clip(frames[0], frames[-1], frames.step)
        if look.quality != "draft" or self.view == "shell" or len(frames) < _LAYERED_FROM:
            return clip
        if SMOKE_KEY in self.people or len(list_car_keys(self.run)):  # which move where nobody is
            return clip
        tall = look.height / look.width
        left, bottom, right, top = WHOLE_PICTURE
        if not look.trails and own_figure(self.home) is None:  # whose reach is not known
            left, bottom, right, top = find_moving_box(
                self.motion, self.timeline, frames, self.spread, setup.view, setup.size, tall
            )
        return clip._replace(moving=(left, bottom, right, min(top, 1 - bar / tall + 2 / look.height)))

    @staticmethod
    def _store_edits(scene: Any, clips: list[Clip]) -> None:
        store_edits(scene, clips, fingerprint(scene) if any(clip.moving for clip in clips) else "")

    def _add_marks(self, scene: Any, point: float) -> list[Legend]:
        owner = self.owner
        look = self.look
        legends = []
        if look.trails:
            width = max(0.07, 1.6 * point)
            trails = add_trails(owner, scene, self.motion, self.spread, self.timeline, width, self.scale)
            legends += [trails] if look.colour_by != "group" and len(trails.labels) > 1 else []
        if look.heat_map:
            legends.append(add_heat_map(owner, scene, self.motion, self.spread, self.scale))
        return legends

    def _bodies(self, places: np.ndarray, size: float) -> np.ndarray:
        """Points that hold the people at these places, as they are shown."""
        feet = _outermost(self.spread.moved(places[self.spread.shows(places[:, 2])]))
        return (feet[:, None] + size * _BODY).reshape(-1, 3)

    def _legible_size(self, point: float) -> float:
        """Far-off people are enlarged, the more so the more room they have."""
        wanted = _LEGIBLE * point * (2 if self.camera == "plan" else 1)
        if self.spread.overlaps:  # or heads would come through the floor above
            floors = self.extent.storeys + self.spread.shifts[:, 2]
            wanted = min(wanted, (np.diff(floors).min() - SLAB) / HEIGHT)
        dense, sparse = _MAX_ENLARGED
        if wanted <= dense:
            return max(wanted, 1)
        room = (_ENLARGED_AREA * np.percentile(self.motion.density, 75) + 1e-6) ** -0.5
        return float(min(wanted, np.clip(room, dense, sparse)))

    def _metres_across(self, camera: Any) -> tuple[float, float]:
        """Roughly what the picture's width covers, and what share of the building that is."""
        aspect = self.look.width / self.look.height * 1.1
        spread = self.spread
        if self.is_carried:
            return cameras.FOLLOW_WIDTH, 0
        if self.camera != "orbit":
            return MARGIN * 1.05 * spread.width_needed(aspect), 1
        whole = orbit.usual_width(camera, spread, aspect)
        is_legible = self.view == "whole" or whole < _LEGIBLE_ORBIT
        share = 1 if is_legible else max(0.65 * _LEGIBLE_ORBIT / whole, _NEAREST_ORBIT)
        return whole * (1 + share) / 2, share

    def _new_scene(self) -> Any:
        home = self.home
        look = self.look
        scene = self.owner.scene("Footfall Video")
        scene.unit_settings.system = home.unit_settings.system
        scene.unit_settings.scale_length = home.unit_settings.scale_length
        render = scene.render
        fps = self.timeline.fps
        render.fps = max(round(fps), 1)
        render.fps_base = max(round(fps), 1) / fps
        # as H.264 needs
        render.resolution_x = look.width // 2 * 2
        render.resolution_y = look.height // 2 * 2
        render.resolution_percentage = 100
        set_up_render(scene, look.quality, indoors=self.camera == "eyes", with_creases=self.view == "whole")
        frames = self.list_frames()
        scene.frame_end = frames[-1]
        scene.frame_start = frames.start
        scene.frame_step = frames.step
        scene.frame_current = frames.start
        return scene

    def _add_captions(self, scene: Any, lettering: Lettering, legends: list[Legend]) -> tuple[Any, float]:
        """Returns the bar, and its height as a share of the picture's width."""
        bar, height = captions.add_captions(lettering, legends, self.run.people)
        captions.add_clock(lettering, bar, self.timeline, self.run.start)
        captions.add_count(lettering, bar, self.timeline, self.left_at, self.run.people)
        if self.camera != "story" and scene.frame_step > 1:
            captions.add_speed(lettering, bar, scene.frame_step)
        captions.hang_on_camera(bar, scene.camera, scene.render.resolution_x / scene.render.resolution_y)
        return bar, height / captions.WIDTH

    def _aspect_below(self, bar: float) -> float:
        tall = (self.look.height // 2) / (self.look.width // 2)
        return 1 / max(tall - bar, tall / 2)

    def _frame_orbit(self, scene: Any, building: np.ndarray, share: float, size: float, bar: float) -> None:
        run = self.run
        scale = self.scale
        frames = np.minimum(np.rint(np.linspace(*self.span, orbit.STEPS) / run.dt), run.frames - 1)
        crowds = [_outermost(self._bodies(run.at_frame(int(frame))[1], size)) / scale for frame in frames]
        sights = orbit.closing_in(_outermost(building / scale), crowds, share)
        orbit.frame_orbit(self.owner, scene, self.spread, sights, self._aspect_below(bar), bar)


def _outermost(points: np.ndarray) -> np.ndarray:
    """A few of (n, 3) points: those that reach furthest in some direction."""
    if len(points) <= len(_DIRECTIONS):
        return points
    return points[np.unique([np.argmax(points @ direction) for direction in _DIRECTIONS])]
