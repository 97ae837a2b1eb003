"""What of a run's surroundings the video shows: the part of the plan, and the storeys."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from simcore import Run
from simcore.analysis import find_storeys, sample_positions
from simcore.geometry import Storeys
from simcore.run import Layout

CUT_HEIGHT = 0.953  # m above a storey; an odd figure, so that few faces lie in the plane
SLAB = 0.353  # m kept below a storey
FADE = 0.3  # m of height over which people grow or dwindle, where a stair is cut off
_SUNK = (2.0, 2.7)  # m below a storey, between which those going down are last shown on it
_BEYOND = 1e4  # m; above and below any building
_MARGIN = 0.9  # m of plan shown round the people's ways


@dataclass(frozen=True, eq=False)
class Extent:
    layout: Layout
    positions: np.ndarray  # (n, 3) places where people were
    angle: float  # rad from +X to the plan's long side
    box: np.ndarray  # (2, 2) least and most, along and across that side
    storeys: np.ndarray  # m
    splits: np.ndarray  # m; a storey owns the heights between two of these, its stair upwards included

    @classmethod
    def of(cls, run: Run) -> "Extent":
        return cls.around(run.layout, sample_positions(run), find_storeys(run))

    @classmethod
    def around(cls, layout: Layout, positions: np.ndarray, storeys: Storeys) -> "Extent":
        known = [positions[:, :2], layout.outline, *(np.array(exit.polygon) for exit in layout.exits)]
        if layout.walkable:
            known.append(shapely.get_coordinates(shapely.from_wkt(layout.walkable)))
        elif not len(layout.outline):
            known.append(layout.lines[:, :4].reshape(-1, 2))
        hull = shapely.multipoints(np.concatenate(known)).convex_hull.buffer(_MARGIN, quad_segs=4)
        angle = _long_side(hull)
        corners = shapely.get_coordinates(hull) @ turned(angle)[:2, :2]
        box = np.array([corners.min(axis=0), corners.max(axis=0)])
        return cls(layout, positions, angle, box, storeys.heights, storeys.splits)

    @property
    def corners(self) -> np.ndarray:
        """(4, 3) at height 0, anticlockwise from the front left."""
        (west, south), (east, north) = self.box
        square = np.array([(west, south, 0), (east, south, 0), (east, north, 0), (west, north, 0)])
        return square @ turned(self.angle).T

    def holds(self, points: np.ndarray, margin: float = 0.0) -> np.ndarray:
        """Whether each of the (n, 3) points lies over the box, or within `margin` m of that."""
        plan = (points @ turned(self.angle))[:, :2]
        return ((plan >= self.box[0] - margin) & (plan <= self.box[1] + margin)).all(axis=1)

    @property
    def ground(self) -> int:
        """The index of the storey that the exits are on."""
        heights = [exit.z or 0 for exit in self.layout.exits] or [0]
        return int(np.argmin(np.abs(self.storeys - np.sort(heights)[(len(heights) - 1) // 2])))

    @cached_property
    def bottoms(self) -> np.ndarray:
        """m. Each storey is drawn down to its slab, or to the ground at its exits."""
        bottoms = self.storeys - SLAB
        for exit in self.layout.exits:
            storey = self.storey_of(exit.z or 0)
            bottoms[storey] = min(bottoms[storey], (exit.z or 0) - 0.153)
        return bottoms

    @property
    def gaps(self) -> np.ndarray:
        """(storeys - 1, 2) the heights between which only stairs are drawn, when walls are cut."""
        tops = self.bottoms[1:]
        return np.column_stack([np.minimum(self.storeys[:-1] + CUT_HEIGHT, tops - 0.1), tops])

    @cached_property
    def stair_ranges(self) -> np.ndarray:
        """(storeys, 2) the heights between which a storey shows stairs, when it stands alone.

        They overlap. They end where few people are, since on a landing people would stay half grown.
        """

        def quietest(tried: np.ndarray) -> float:
            return tried[
                np.argmin((np.abs(self.positions[:, 2, None] - tried - FADE / 2) < FADE / 2).sum(axis=0))
            ]

        feet = [self.storeys[0] - _BEYOND]
        heads = []
        for below, above, split, bottom in zip(
            self.storeys, self.storeys[1:], self.splits, self.bottoms[1:], strict=False
        ):
            heads.append(quietest(np.linspace(split, max(min(split + 0.5, bottom), split), 6) - FADE) + FADE)
            foot = quietest(np.maximum(above - np.linspace(*_SUNK, 8), below + 0.3 * (above - below)))
            feet.append(min(foot, split - FADE))
        return np.column_stack([feet, [*heads, self.storeys[-1] + _BEYOND]])

    def storey_of(self, heights: np.ndarray | float) -> np.ndarray:
        return Storeys(self.storeys, self.splits).at(heights)


def turned(angle: float) -> np.ndarray:
    """The matrix of a turn about Z."""
    cos = math.cos(angle)
    sin = math.sin(angle)
    return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])


def _long_side(hull: shapely.Geometry) -> float:
    """The model's own axes are kept unless turning them saves much room."""
    rectangle = hull.minimum_rotated_rectangle
    if rectangle.area > 0.85 * hull.envelope.area:
        rectangle = hull.envelope
    sides = np.diff(shapely.get_coordinates(rectangle)[:3], axis=0)
    long = max(sides, key=lambda side: float(np.hypot(*side)))
    return (math.atan2(long[1], long[0]) + math.pi / 2 - 1e-3) % math.pi - math.pi / 2 + 1e-3
