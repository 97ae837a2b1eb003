"""A camera that stands still: where it is, and where things are in its picture."""

import itertools
import math
from typing import NamedTuple

import numpy as np
from mathutils.bvhtree import BVHTree

from ..playback.figure import HEIGHT
from .storey_layout import Bearing

MARGIN = 1.05
SENSOR = 36.0  # mm
_CLOSE_LENS = 45.0  # mm
_NARROWEST = 5.5  # m across a close-up
_TURNS = 24  # directions that a close-up tries
_WITNESSES = 40  # people whom it checks that it can see
_SHOULDERS = 0.5  # m
# How much these count in the choice of a close-up, against 1 for seeing all of its people.
_FACES = 0.22
_BYSTANDERS = 3.0
_NEARNESS = 0.35
_LOWNESS = 0.3


class Viewpoint(NamedTuple):
    """In the m of the video's scene."""

    place: np.ndarray
    bearing: Bearing
    distance: float  # to the middle of what it shows
    across: float  # the picture's width, that far away
    is_flat: bool  # with no perspective

    @property
    def lens(self) -> float:
        return SENSOR * self.distance / self.across

    def project(self, points: np.ndarray) -> np.ndarray:
        """(n, 2) right and up from the picture's middle, as shares of its width."""
        seen = (points - self.place) @ self.bearing.axes().T
        nearness = 1 if self.is_flat else self.distance / np.maximum(-seen[:, 2:], 1e-3)
        return seen[:, :2] * nearness / self.across


def view_flat(bearing: Bearing, points: np.ndarray, aspect: float, bar: float) -> Viewpoint:
    """Hold (n, 3) points in a picture of that `aspect` below a bar, whose height is a share of the width."""
    seen = points @ bearing.axes().T
    low = seen.min(axis=0)
    high = seen.max(axis=0)
    width, height, depth = high - low
    across = MARGIN * max(width, height * aspect)
    distance = depth + across
    place = ((low + high) / 2 + [0, bar * across / 2, distance]) @ bearing.axes()
    return Viewpoint(place, bearing, distance, across, is_flat=True)


def _view_near(bearing: Bearing, points: np.ndarray, aspect: float, bar: float) -> Viewpoint:
    """As `view_flat`, in perspective: the nearest place from which the four sides of the picture hold all."""
    right, up, back = (points @ bearing.axes().T).T
    half = SENSOR / _CLOSE_LENS / 2 / MARGIN
    places = []
    for along, (low, high) in (
        (right, (-half, half)),
        (up, (half * (-1 / aspect - bar), half * (1 / aspect - bar))),
    ):
        least, most = (along + low * back).min(), (along + high * back).max()
        places.append((least, most, low, high))
    depth = max((most - least) / (high - low) for least, most, low, high in places)
    depth = max(depth, back.mean() + _NARROWEST * _CLOSE_LENS / SENSOR)
    x, y = ((least + most - (low + high) * depth) / 2 for least, most, low, high in places)
    distance = depth - back.mean()
    return Viewpoint(
        (x, y, depth) @ bearing.axes(), bearing, distance, distance * SENSOR / _CLOSE_LENS, is_flat=False
    )


class Obstacles(NamedTuple):
    walls: BVHTree
    bystanders: np.ndarray  # (n, 3) the feet of everyone else, at a few moments


def _find_share_seen(view: Viewpoint, targets: np.ndarray, walls: BVHTree) -> float:
    rays = view.place - targets
    lengths = np.linalg.norm(rays, axis=1)
    hits = map(walls.ray_cast, targets, rays / lengths[:, None], lengths)
    return float(np.mean([hit[0] is None for hit in hits]))


def _find_share_covered(view: Viewpoint, bystanders: np.ndarray, aspect: float) -> float:
    """Roughly how much of the picture's width the one who comes nearest to the camera takes."""
    chests = bystanders + np.array([0, 0, 0.6 * HEIGHT])
    depth = (view.place - chests) @ view.bearing.axes()[2]
    widths = _SHOULDERS * view.distance / np.maximum(depth, 0.3) / view.across
    is_in = (np.abs(view.project(chests)) < np.array([0.5, 0.5 / aspect]) + widths[:, None]).all(axis=1)
    return float(widths[is_in & (depth > 0)].max(initial=_SHOULDERS / view.across))


def view_close(
    feet: np.ndarray,
    facing: np.ndarray,
    obstacles: Obstacles,
    elevations: tuple[float, ...],
    aspect: float,
    bar: float,
) -> Viewpoint:
    """A close-up of people at (n, 3) places who face these ways, in rad, from where least hides them."""
    points = np.vstack([feet, feet + np.array([0, 0, 1.05 * HEIGHT])])
    some = feet[:: -(-len(feet) // _WITNESSES)]
    targets = np.vstack([some + np.array([0, 0, share * HEIGHT]) for share in (0.3, 0.6, 0.9)])

    def merit(view: Viewpoint) -> float:
        # Best from ahead and a little to one side, where strides show as well as faces.
        off_front = np.angle(np.exp(1j * (view.bearing.azimuth - math.pi / 2 - facing)))
        return (
            _find_share_seen(view, targets, obstacles.walls)
            + _FACES * np.cos(np.abs(off_front) - 0.6).mean()
            - _BYSTANDERS * _find_share_covered(view, obstacles.bystanders, aspect)
            - _NEARNESS * math.log(view.across)
            - _LOWNESS * view.bearing.elevation
        )

    azimuths = np.linspace(0, 2 * math.pi, _TURNS, endpoint=False)
    bearings = itertools.starmap(Bearing, itertools.product(azimuths, map(math.radians, elevations)))
    return max((_view_near(bearing, points, aspect, bar) for bearing in bearings), key=merit)
