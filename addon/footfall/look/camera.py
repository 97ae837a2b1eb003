"""Framing the camera. It is an ordinary one afterwards: moves are keys on it, or on its parent."""

import math
from typing import Any

import numpy as np

from simcore import InputError
from simcore.frontend import thin

from .. import compat
from ..made import Maker
from ..playback.motion import Motion
from ..playback.timing import CONSTANT, Timeline, add_curve
from .spread import Bearing, Spread

MARGIN = 1.05
ORBIT_ELEVATION = math.radians(25)
FOLLOW_WIDTH = 17.0  # m across the picture, at the person
_FOLLOW_ELEVATION = math.radians(42)
_EYE = (0.14, 1.72)  # m ahead of a person's middle, and above the floor
_STEADYING = {"follow": 0.9, "eyes": 0.45}  # s over which a carried camera evens out moves


def new_camera(maker: Maker, scene: Any, kind: str) -> Any:
    camera = maker.new("cameras", "Footfall Camera")
    # With no perspective, people are the same size on every storey.
    camera.type = "ORTHO" if kind in {"overview", "plan"} else "PERSP"
    camera.sensor_fit, camera.lens = "HORIZONTAL", 20 if kind == "eyes" else 45
    scene.camera = maker.object("Footfall Camera", camera, scene.collection)
    return scene.camera


def _aim(camera: Any, bearing: Bearing) -> None:
    camera.rotation_euler = (math.pi / 2 - bearing.elevation, 0, bearing.azimuth)


def frame_flat(camera: Any, bearing: Bearing, points: np.ndarray, aspect: float, bar: float) -> None:
    """Hold (n, 3) points in a picture of that `aspect` below a bar, whose height is a share of the width."""
    seen = points @ bearing.axes().T
    low, high = seen.min(axis=0), seen.max(axis=0)
    width, height, depth = high - low
    camera.data.ortho_scale = across = MARGIN * max(width, height * aspect)
    distance = depth + across
    camera.data.clip_start, camera.data.clip_end = distance / 10, 2 * distance
    camera.location = ((low + high) / 2 + [0, bar * across / 2, distance]) @ bearing.axes()
    _aim(camera, bearing)


def orbit_distance(camera: Any, points: np.ndarray, aspect: float) -> tuple[np.ndarray, float]:
    """The middle of the points, and how far from it the camera holds them from every side."""
    middle, reach = (
        (points.min(axis=0) + points.max(axis=0)) / 2,
        2 * camera.data.lens / camera.data.sensor_width,
    )
    needed = 0.0
    for azimuth in np.linspace(0, 2 * np.pi, 36, endpoint=False):
        across, up, towards = Bearing(azimuth, ORBIT_ELEVATION).axes() @ (points - middle).T
        needed = max(needed, float((towards + reach * np.maximum(np.abs(across), np.abs(up) * aspect)).max()))
    return middle, needed


def frame_orbit(
    maker: Maker, scene: Any, azimuth: float, points: np.ndarray, aspect: float, bar: float
) -> None:
    """One turn in the length of the video."""
    camera, (middle, distance) = scene.camera, orbit_distance(scene.camera, points, aspect)
    camera.parent = pivot = maker.object("Footfall Orbit", None, scene.collection)
    pivot.location, camera.location = middle, distance * Bearing(0, ORBIT_ELEVATION).axes()[2]
    camera.data.clip_start, camera.data.clip_end, camera.data.shift_y = distance / 50, 3 * distance, bar / 2
    _aim(camera, Bearing(0, ORBIT_ELEVATION))
    frames = np.array([scene.frame_start, scene.frame_end + scene.frame_step])
    curves = compat.new_curves(pivot, maker.new("actions", pivot.name))
    add_curve(curves, "rotation_euler", 2, frames, azimuth + np.array([0, 2 * np.pi]))


def chosen_person(motion: Motion, person_id: int, spread: Spread) -> int:
    """The index of the person with that id, or of whoever walks furthest in sight."""
    ids = motion.run.ids
    if person_id < 0:
        in_sight = spread.shows(motion.state_offset[:, 2] + motion.run.origin[2])
        return int(
            np.argmax(np.bincount(motion.of_states(motion.person), np.abs(motion.moves) * in_sight + 1e-9))
        )
    if person_id not in ids[motion.person]:
        raise InputError(f"Person: nobody has the id {person_id}. Use one from {ids[0]} to {ids[-1]}, or -1.")
    return int(np.searchsorted(ids, person_id))


def _steadied(values: np.ndarray, samples: float) -> np.ndarray:
    reach = max(round(3 * samples), 1)
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / samples) ** 2)
    return np.convolve(np.pad(values, reach, "edge"), kernel / kernel.sum(), "valid")


def carry_camera(
    maker: Maker,
    scene: Any,
    kind: str,
    motion: Motion,
    person: int,
    spread: Spread,
    timeline: Timeline,
    scale: float,
) -> None:
    """Go with a person: looking down on them, or through their eyes."""
    run, camera = motion.run, scene.camera
    stays = np.flatnonzero(motion.person == person)
    rows = slice(motion.first_row[stays[0]], motion.first_row[stays[-1] + 1])
    states = slice(motion.first_state[stays[0]], motion.first_state[stays[-1] + 1])
    frames, path = timeline.frames(motion.frame[rows] * run.dt), motion.offset[rows] + run.origin
    samples = _STEADYING[kind] / run.dt
    camera.parent = mount = maker.object("Footfall Camera Mount", None, scene.collection)
    curves = compat.new_curves(mount, maker.new("actions", mount.name))
    ends = np.isin(np.arange(len(frames)), (0, len(frames) - 1))
    if kind == "eyes":
        steady = np.column_stack([path[:, :2], _steadied(path[:, 2], samples / 3)])
        heading = np.interp(motion.frame[rows], motion.state_frame[states], motion.heading[states])
        heading = _steadied(heading, samples)
        kept = thin(frames, heading[:, None], ends, 0.002)
        add_curve(curves, "rotation_euler", 2, frames[kept], heading[kept])
        camera.location = np.array([_EYE[0], 0, _EYE[1]]) / scale
        _aim(camera, Bearing(-math.pi / 2, math.radians(10)))
    else:
        steady = np.column_stack([_steadied(axis, samples) for axis in path.T])
        bearing = Bearing(spread.bearing.azimuth, _FOLLOW_ELEVATION)
        distance = FOLLOW_WIDTH * camera.data.lens / camera.data.sensor_width
        camera.location = (distance * bearing.axes()[2] + [0, 0, 1.3]) / scale
        _aim(camera, bearing)
    camera.data.clip_start, camera.data.clip_end = (0.12 if kind == "eyes" else 1.0) / scale, 400 / scale
    kept, home = thin(frames, steady, ends, 0.004), spread.shifts[0]
    # A change of storey is a cut, at the moment at which the person crosses over.
    storey = spread.site.storey_of(path[:, 2])
    crossed = np.flatnonzero(np.diff(storey))
    split = spread.site.splits[np.minimum(storey[crossed], storey[crossed + 1])]
    share = (split - path[crossed, 2]) / (path[crossed + 1, 2] - path[crossed, 2])
    cuts = np.append(frames[0] - 1, frames[crossed] + share * np.diff(frames)[crossed])
    shifts = spread.shifts[storey[np.append(0, crossed + 1)]] - home
    for axis in range(3):
        add_curve(curves, "location", axis, frames[kept], (steady + home)[kept, axis] / scale)
        add_curve(curves, "delta_location", axis, cuts, shifts[:, axis] / scale, CONSTANT)
