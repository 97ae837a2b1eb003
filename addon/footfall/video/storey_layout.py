"""Where each storey is shown. The building, the people and the marks all move by the same rule."""

import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..playback.figure import HEIGHT
from .extent import Extent, turned

_ELEVATIONS = (32, 38, 45, 52)  # degrees
_SKEWS = (6, 14)  # degrees from square-on, so that two faces of each wall show
_GAP = 0.035  # between storeys, as a share of the picture's height; between columns it is wider, for names
_FAR_OFF = 1000.0  # m from zero at which float32 makes lettering shake


class Bearing(NamedTuple):
    azimuth: float  # rad; at 0 the camera looks along +Y
    elevation: float  # rad above the horizon

    def axes(self) -> np.ndarray:
        """The camera's right, up and backward directions, as rows."""
        right, ahead, _ = turned(self.azimuth).T
        back = np.array([0, 0, math.sin(self.elevation)]) - math.cos(self.elevation) * ahead
        return np.array([right, np.cross(back, right), back])


@dataclass(frozen=True, eq=False)
class StoreyLayout:
    extent: Extent
    shifts: np.ndarray  # (storeys, 3) m
    shown: np.ndarray  # (storeys,) bool
    bearing: Bearing  # from which none hides another
    corners: np.ndarray | None = None  # (storeys, 4, 3) round each, if they are not those of the extent

    @classmethod
    def in_place(cls, extent: Extent, bearing: Bearing, only: int | None = None) -> "StoreyLayout":
        count = len(extent.storeys)
        shown = np.ones(count, bool) if only is None else np.arange(count) == only
        return cls(extent, np.tile(_home(extent), (count, 1)), shown, bearing)

    @classmethod
    def stacked(cls, extent: Extent, bearing: Bearing, apart: float) -> "StoreyLayout":
        """One above the other, at least `apart` metres. Stairs are stretched between them."""
        lifts = np.append(0, np.cumsum(np.maximum(apart - np.diff(extent.storeys), 0)))
        return cls(extent, _home(extent) + lifts[:, None] * [0, 0, 1], np.ones(len(lifts), bool), bearing)

    @classmethod
    def laid_out(cls, extent: Extent, bearings: list[Bearing], aspect: float) -> "StoreyLayout":
        """Side by side on the ground, in the rows and columns that show them largest."""
        count = len(extent.storeys)
        tries = [
            cls._grid(extent, *each, aspect) for each in itertools.product(bearings, range(1, count + 1))
        ]
        return max(tries, key=lambda spread: spread.merit(aspect))

    @classmethod
    def _grid(cls, extent: Extent, bearing: Bearing, rows: int, aspect: float) -> "StoreyLayout":
        count = len(extent.storeys)
        right, ahead, _ = turned(bearing.azimuth).T
        width = np.ptp(extent.corners @ right)
        depth = np.ptp(extent.box[:, 1]) / math.cos(bearing.azimuth - extent.angle)
        gap = _GAP * max(rows * depth * math.sin(bearing.elevation), math.ceil(count / rows) * width / aspect)
        column, row = np.divmod(np.arange(count)[::-1], rows)  # the top storey comes first
        pitch = depth + (gap + 1.2 * math.cos(bearing.elevation)) / math.sin(bearing.elevation)
        ground = extent.ground  # under which the exits' names need room
        down = row * pitch + (row > row[ground]) * (column == column[ground]) * 1.2 * gap / math.sin(
            bearing.elevation
        )
        shifts = np.outer(column * (width + 5.6 * gap), right) - np.outer(down, ahead)
        shifts[:, 2] = -extent.storeys
        return cls(extent, shifts - shifts[ground] + _home(extent), np.ones(count, bool), bearing)

    @property
    def overlaps(self) -> bool:
        """Whether one shown storey lies over another."""
        return self.shown.sum() > 1 and not np.ptp(self.shifts[:, :2], axis=0).any()

    @property
    def is_severed(self) -> bool:
        """Whether stairs are cut off, since the storeys that they join do not lie over each other."""
        return len(self.shown) > 1 and not self.overlaps

    @property
    def is_end_on(self) -> bool:
        """Whether the camera looks along the plan's long side."""
        return self.bearing.azimuth - self.extent.angle > math.pi / 4

    def bounds(self) -> np.ndarray:
        """Points that hold all shown storeys, with people on them."""
        floors = (self.shifts + self.extent.storeys[:, None] * [0, 0, 1])[self.shown]
        corners = (floors[:, None] + (self.extent.corners if self.corners is None else self.corners)).reshape(
            -1, 3
        )
        return np.vstack([corners - np.array([0, 0, 0.3]), corners + np.array([0, 0, HEIGHT])])

    def width_needed(self, aspect: float) -> float:
        """The m across a picture that holds everything."""
        width, height, _ = np.ptp(self.bounds() @ self.bearing.axes().T, axis=0)
        return float(max(width, height * aspect))

    def merit(self, aspect: float) -> float:
        """Large is good; so are a steep view, which looks over walls, and a skewed one."""
        azimuth, elevation = self.bearing
        return (
            math.sin(elevation) ** 0.45
            * (1 + 0.4 * (azimuth - self.extent.angle))
            / self.width_needed(aspect)
        )

    def moved(self, points: np.ndarray) -> np.ndarray:
        if self.is_severed or len(self.shifts) == 1:
            return points + self.shifts[self.extent.storey_of(points[..., 2])]
        lift = np.interp(points[..., 2], self.extent.gaps.ravel(), np.repeat(self.shifts[:, 2], 2)[1:-1])
        return points + self.shifts[0] * [1, 1, 0] + lift[..., None] * [0, 0, 1]

    def shows(self, heights: np.ndarray | float) -> np.ndarray:
        return self.shown[self.extent.storey_of(heights)]

    @property
    def stair_ranges(self) -> np.ndarray:
        """(storeys, 2) the heights between which each storey shows stairs."""
        ranges = self.extent.stair_ranges
        return (
            ranges
            if self.is_severed
            else np.column_stack([np.append(ranges[0, 0], ranges[:-1, 1]), ranges[:, 1]])
        )


def overviews(extent: Extent) -> list[Bearing]:
    pairs = itertools.product(_SKEWS, _ELEVATIONS)
    return [Bearing(extent.angle + math.radians(skew), math.radians(elevation)) for skew, elevation in pairs]


def _home(extent: Extent) -> np.ndarray:
    middle = extent.corners.mean(axis=0) + np.array([0, 0, extent.storeys[0]])
    return -middle.round() if np.abs(middle).max() > _FAR_OFF else np.zeros(3)
