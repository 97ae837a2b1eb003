"""A camera that goes once round the building in the length of the video."""

import math
from typing import Any

import numpy as np

from .. import compat
from ..blender.datablocks import DataOwner
from ..blender.fcurves import add_curve
from .storey_layout import Bearing, StoreyLayout
from .viewpoint import MARGIN

STEPS = 121  # in a turn, with both ends
_LINGERING = 0.4  # rad
_EASE = 12  # steps each way over which moves are evened out


def _nearby(values: np.ndarray) -> np.ndarray:
    return values[np.clip(np.arange(len(values))[:, None] + np.arange(-_EASE, _EASE + 1), 0, len(values) - 1)]


def _ease(values: np.ndarray) -> np.ndarray:
    return np.average(_nearby(values), axis=1, weights=np.hanning(2 * _EASE + 1))


def _middle(points: np.ndarray) -> np.ndarray:
    return (points.min(axis=0) + points.max(axis=0)) / 2


def frames_of(scene: Any) -> np.ndarray:
    return np.linspace(scene.frame_start, max(scene.frame_end, scene.frame_start + 1), STEPS)


def azimuths(spread: StoreyLayout) -> np.ndarray:
    """It lingers on the long sides, from which one sees furthest in."""
    turned = np.linspace(0, 2 * np.pi, STEPS)
    length, depth = np.ptp(spread.extent.box, axis=0)
    return spread.bearing.azimuth + turned - _LINGERING * (1 - depth / length) * np.sin(2 * turned)


def _course(
    camera: Any, spread: StoreyLayout, sights: list[np.ndarray], aspect: float
) -> tuple[np.ndarray, np.ndarray]:
    """For each step of a turn, where the camera looks and from how far, to hold that step's points."""
    middles = _ease(np.array([_middle(points) for points in sights]))
    needed = []
    reach = 2 * MARGIN * camera.data.lens / camera.data.sensor_width
    for azimuth, middle, points in zip(azimuths(spread), middles, sights, strict=True):
        across, up, towards = Bearing(azimuth, spread.bearing.elevation).axes() @ (points - middle).T
        needed.append((towards + reach * np.maximum(np.abs(across), np.abs(up) * aspect)).max())
    return middles, _ease(_nearby(np.array(needed)).max(axis=1))  # smooth, and never too near


def usual_width(camera: Any, spread: StoreyLayout, aspect: float) -> float:
    """What the picture's width covers on average, when it holds every storey."""
    distances = _course(camera, spread, [spread.bounds()] * STEPS, aspect)[1]
    return float(distances.mean() * camera.data.sensor_width / camera.data.lens)


def closing_in(building: np.ndarray, crowds: list[np.ndarray], share: float) -> list[np.ndarray]:
    """What to hold at each step: all people, and that share of the building round them."""
    sights = []
    focus = _middle(building)
    for crowd in crowds:
        focus = _middle(crowd) if len(crowd) else focus
        sights.append(np.vstack([crowd, focus + share * (building - focus)]))
    return sights


def frame_orbit(
    owner: DataOwner, scene: Any, spread: StoreyLayout, sights: list[np.ndarray], aspect: float, bar: float
) -> None:
    camera = scene.camera
    middles, distances = _course(scene.camera, spread, sights, aspect)
    pivot = owner.object("Footfall Orbit", None, scene.collection)
    camera.parent = pivot
    pivot.rotation_euler.x = math.pi / 2 - spread.bearing.elevation
    camera.data.shift_y = bar / 2
    camera.data.clip_start = distances.min() / 10
    camera.data.clip_end = 3 * distances.max()
    frames = frames_of(scene)
    turn, dolly = (compat.new_curves(obj, owner.new("actions", obj.name)) for obj in (pivot, camera))
    add_curve(turn, "rotation_euler", 2, frames, azimuths(spread))
    for axis in range(3):
        add_curve(turn, "location", axis, frames, middles[:, axis])
    add_curve(dolly, "location", 2, frames, distances)
