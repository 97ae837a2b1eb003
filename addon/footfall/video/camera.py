"""Framing the camera. It is an ordinary one afterwards: moves are keys on it, or on its parent."""

import math
from typing import Any, NamedTuple

import numpy as np

from simcore import InputError
from simcore.geometry import thin

from .. import compat
from ..blender.datablocks import DataOwner
from ..blender.fcurves import CONSTANT, add_curve
from ..playback.motion import Motion
from ..playback.timeline import Timeline
from .extent import Extent
from .storey_layout import Bearing, StoreyLayout
from .text import NIGHT, WHITE
from .viewpoint import Viewpoint

_DEPTH = 30  # how far a camera in perspective sees, as a multiple of its distance
_LENSES = {"eyes": 17, "orbit": 85}  # mm
_SWAY = 0.08  # m
FOLLOW_WIDTH = 17.0  # m across the picture, at the person
_FOLLOW_ELEVATION = math.radians(46)
_EYE = (0.1, 1.86)  # m ahead of a person's middle, and above the floor: just enough to see over heads
_EYES_DOWN = math.radians(12)
_FOLLOWS_SLOPE = 0.7
_LOOKS_AHEAD = 2.8  # m along the way
_STEADYING = {"follow": 0.9, "eyes": 0.45}  # s over which a carried camera evens out moves


def new_camera(owner: DataOwner, scene: Any, kind: str) -> Any:
    camera = owner.new("cameras", "Footfall Camera")
    # With no perspective, people are the same size on every storey.
    camera.type = "ORTHO" if kind in {"overview", "plan", "story"} else "PERSP"
    camera.sensor_fit = "HORIZONTAL"
    camera.lens = _LENSES.get(kind, 45)
    camera.passepartout_alpha = 1
    scene.camera = owner.object("Footfall Camera", camera, scene.collection)
    return scene.camera


def _aim(camera: Any, bearing: Bearing) -> None:
    camera.rotation_euler = (math.pi / 2 - bearing.elevation, 0, bearing.azimuth)


def stand_at(owner: DataOwner, camera: Any, frames: np.ndarray, views: list[Viewpoint], scale: float) -> None:
    """The camera takes each viewpoint from its frame on. With only one, it gets no keys."""
    of_object = {
        "location": [view.place / scale for view in views],
        "rotation_euler": [(math.pi / 2 - view.bearing.elevation, 0, view.bearing.azimuth) for view in views],
    }
    of_lens = {
        "ortho_scale": [view.across / scale for view in views],
        "lens": [view.lens for view in views],
        "clip_start": [view.distance / 10 / scale for view in views],
        "clip_end": [(2 if view.is_flat else _DEPTH) * view.distance / scale for view in views],
    }
    for block, settings in ((camera, of_object), (camera.data, of_lens)):
        for name, values in settings.items():
            setattr(block, name, values[0])
        if len(views) > 1:
            curves = compat.new_curves(block, owner.new("actions", block.name))
            for name, values in settings.items():
                for index, column in enumerate(np.reshape(values, (len(views), -1)).T):
                    add_curve(curves, name, index, frames, column, CONSTANT)
    if len(views) > 1:  # Blender numbers perspective 0, and orthographic 1
        add_curve(curves, "type", 0, frames, np.array([view.is_flat for view in views]), CONSTANT)


def chosen_person(motion: Motion, person_id: int, spread: StoreyLayout) -> int:
    """The index of the person with that id, or of whoever has the least margin or walks furthest in sight."""
    ids = motion.run.ids
    exposure = motion.run.exposure
    if person_id < 0 and exposure is not None and spread.shown.all() and (exposure.margin < 0).any():
        return int(np.nanargmin(exposure.margin))
    if person_id < 0:
        in_sight = spread.shows(motion.state_offset[:, 2] + motion.run.origin[2])
        return int(
            np.argmax(np.bincount(motion.of_states(motion.person), np.abs(motion.moves) * in_sight + 1e-9))
        )
    if person_id not in ids[motion.person]:
        raise InputError(f"Person: nobody has the id {person_id}. Use one from {ids[0]} to {ids[-1]}, or -1.")
    return int(np.searchsorted(ids, person_id))


def _steady(values: np.ndarray, samples: float) -> np.ndarray:
    reach = max(round(3 * samples), 1)
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / samples) ** 2)
    return np.convolve(np.pad(values, reach, "edge"), kernel / kernel.sum(), "valid")


class Ride(NamedTuple):
    """One person's way, for a camera to go with."""

    frames: np.ndarray
    path: np.ndarray  # (frames, 3) m
    heading: np.ndarray  # (frames,) rad
    dt: float  # s
    changes: np.ndarray  # the frames from which they are on each of `storeys`
    storeys: np.ndarray

    @classmethod
    def of(cls, motion: Motion, person: int, extent: Extent, timeline: Timeline) -> "Ride":
        run = motion.run
        segments = np.flatnonzero(motion.person == person)
        rows = slice(motion.first_row[segments[0]], motion.first_row[segments[-1] + 1])
        states = slice(motion.first_state[segments[0]], motion.first_state[segments[-1] + 1])
        frames = timeline.frames(motion.frame[rows] * run.dt)
        path = motion.offset[rows] + run.origin
        heading = np.interp(motion.frame[rows], motion.state_frame[states], motion.heading[states])
        storey = extent.storey_of(path[:, 2])
        for row in range(1, len(storey)):  # someone who sways on the spot must not change storey each time
            if storey[row - 1] in extent.storey_of(path[row, 2] + np.array([-_SWAY, _SWAY])):
                storey[row] = storey[row - 1]
        starts = np.append(0, np.flatnonzero(np.diff(storey)) + 1)
        return cls(frames, path, heading, run.dt, frames[starts], storey[starts])

    def key(self, curves: Any, path: str, values: np.ndarray, tolerance: float, first_index: int = 0) -> None:
        """Key (frames, n) values where they are needed."""
        ends = np.isin(np.arange(len(values)), (0, len(values) - 1))
        kept = thin(self.frames, values, ends, tolerance)
        for index, column in enumerate(values[kept].T, first_index):
            add_curve(curves, path, index, self.frames[kept], column)


def _carry(
    owner: DataOwner, obj: Any, ride: Ride, path: np.ndarray, spread: StoreyLayout, scale: float
) -> Any:
    """Move an object along a path, and in one jump from storey to storey where those are severed."""
    curves = compat.new_curves(obj, owner.new("actions", obj.name))
    home = spread.shifts[0]
    ride.key(curves, "location", (path + home) / scale, 0.004 / scale)
    for axis, shifts in enumerate((spread.shifts[ride.storeys] - home).T / scale):
        add_curve(curves, "delta_location", axis, ride.changes, shifts, CONSTANT)
    return curves


def _look_along(ride: Ride) -> tuple[np.ndarray, np.ndarray]:
    """The slope and the direction, in rad, to where the person will be a little further on."""
    walked = np.append(0, np.cumsum(np.hypot(*np.diff(ride.path[:, :2], axis=0).T)))
    ahead = (
        np.column_stack([np.interp(walked + _LOOKS_AHEAD, walked, axis) for axis in ride.path.T]) - ride.path
    )
    # Their own heading takes over as the way runs out.
    plan = ahead[:, 0] + 1j * ahead[:, 1] + 0.2 * np.exp(1j * ride.heading)
    return np.arctan(ahead[:, 2] / _LOOKS_AHEAD), np.unwrap(np.angle(plan))


def look_through_eyes(owner: DataOwner, scene: Any, ride: Ride, spread: StoreyLayout, scale: float) -> None:
    """The camera's parent is at the person's feet."""
    camera = scene.camera
    samples = _STEADYING["eyes"] / ride.dt
    mount = owner.object("Footfall Camera Mount", None, scene.collection)
    camera.parent = mount
    steady = np.column_stack([ride.path[:, :2], _steady(ride.path[:, 2], samples / 3)])
    curves = _carry(owner, mount, ride, steady, spread, scale)
    gaze = np.column_stack([_steady(angle, samples) for angle in _look_along(ride)])
    ride.key(curves, "rotation_euler", gaze[:, 1:], 0.002, first_index=2)
    tilt = math.pi / 2 - _EYES_DOWN + _FOLLOWS_SLOPE * gaze[:, :1]
    ride.key(compat.new_curves(camera, owner.new("actions", camera.name)), "rotation_euler", tilt, 0.002)
    camera.location = np.array([_EYE[0], 0, _EYE[1]]) / scale
    camera.data.clip_start = 0.08 / scale
    camera.data.clip_end = 400 / scale
    _aim(camera, Bearing(-math.pi / 2, _EYES_DOWN))


def follow(owner: DataOwner, scene: Any, ride: Ride, spread: StoreyLayout, size: float, scale: float) -> None:
    """Look down on a person, who has a pointer overhead. `size` is the people's scale."""
    camera = scene.camera
    samples = _STEADYING["follow"] / ride.dt
    mount = owner.object("Footfall Camera Mount", None, scene.collection)
    camera.parent = mount
    _carry(
        owner, mount, ride, np.column_stack([_steady(axis, samples) for axis in ride.path.T]), spread, scale
    )
    bearing = Bearing(spread.extent.angle + math.radians(14), _FOLLOW_ELEVATION)
    distance = FOLLOW_WIDTH * camera.data.lens / camera.data.sensor_width
    camera.location = (distance * bearing.axes()[2] + [0, 0, 1.3]) / scale
    camera.data.clip_start = 1 / scale
    camera.data.clip_end = 400 / scale
    _aim(camera, bearing)
    rim = np.exp(1j * np.linspace(0, 2 * np.pi, 13))
    rim = np.column_stack([0.17 * rim.real, 0.17 * rim.imag, np.full(len(rim), 0.5)])
    cone = [np.stack([rim[:-1], rim[1:], np.tile((0, 0, tip), (12, 1))], axis=1) for tip in (0, 0.5)]
    colours = (owner.material("Pointer", colour, unlit=True) for colour in (NIGHT, WHITE))
    parts = [
        ((part + np.array([0, 0, 2 * size])) / scale, colour)
        for part, colour in zip(cone, colours, strict=True)
    ]
    pointer = owner.object("Footfall Pointer", owner.mesh("Footfall Pointer", parts), scene.collection)
    pointer.visible_shadow = False
    _carry(owner, pointer, ride, ride.path, spread, scale)
