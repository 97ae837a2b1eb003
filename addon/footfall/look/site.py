"""What of a run's surroundings the video shows: the part of the plan, and the storeys."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
import shapely

from simcore import Run
from simcore.frontend import Layout

_MARGIN = 0.9  # m of plan shown round the people's ways
_MAX_WAYS = 60_000
_MAX_FLOORS = 100
_LEAST_APART, _LEAST_FLOOR = 2.0, 40  # m from other storeys and m² trodden, for a floor to be no landing
_STAIR_HEADS = np.linspace(0.85, 1.25, 9)  # m of a stair that may be shown with the storey above it


@dataclass(frozen=True, eq=False)
class Site:
    layout: Layout
    ways: np.ndarray  # (n, 3) places where people were
    angle: float  # rad from +X to the plan's long side
    box: np.ndarray  # (2, 2) least and most, along and across that side
    storeys: np.ndarray  # m
    splits: np.ndarray  # m; a storey owns the heights between two of these, its stair upwards included

    @classmethod
    def of(cls, run: Run) -> "Site":
        layout = run.layout
        ways = run.offset[np.random.default_rng(0).integers(len(run.offset), size=_MAX_WAYS)] + run.origin
        known = [ways[:, :2], layout.outline, *(np.array(exit.polygon) for exit in layout.exits)]
        if layout.walkable:
            known.append(shapely.get_coordinates(shapely.from_wkt(layout.walkable)))
        elif not len(layout.outline):
            known.append(layout.lines[:, :4].reshape(-1, 2))
        hull = shapely.multipoints(np.concatenate(known)).convex_hull.buffer(_MARGIN, quad_segs=4)
        angle = _long_side(hull)
        corners = shapely.get_coordinates(hull) @ turned(angle)[:2, :2]
        storeys = _storeys(layout.storeys, ways)
        splits = np.array([_split(below, above, ways[:, 2]) for below, above in itertools.pairwise(storeys)])
        for exit in layout.exits:  # the ground outside a door may lie some steps down
            nearest = int(np.argmin(np.abs(storeys - (exit.z or 0))))
            if nearest:
                splits[nearest - 1] = min(splits[nearest - 1], (exit.z or 0) - 0.2)
        return cls(layout, ways, angle, np.array([corners.min(axis=0), corners.max(axis=0)]), storeys, splits)

    @property
    def corners(self) -> np.ndarray:
        """(4, 3) at height 0, anticlockwise from the front left."""
        (west, south), (east, north) = self.box
        square = np.array([(west, south, 0), (east, south, 0), (east, north, 0), (west, north, 0)])
        return square @ turned(self.angle).T

    @property
    def levels(self) -> np.ndarray:
        """Each storey's number, with 0 for the one that the exits are on."""
        heights = [exit.z or 0 for exit in self.layout.exits] or [0]
        ground = np.argmin(np.abs(self.storeys - np.sort(heights)[(len(heights) - 1) // 2]))
        return np.arange(len(self.storeys)) - ground

    def storey_of(self, heights: np.ndarray | float) -> np.ndarray:
        return np.searchsorted(self.splits, heights)


def turned(angle: float) -> np.ndarray:
    """The matrix of a turn about Z."""
    cos, sin = math.cos(angle), math.sin(angle)
    return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])


def _split(below: float, above: float, heights: np.ndarray) -> float:
    """A height that few are at, since on a landing people would flicker between two storeys."""
    tried = above - np.minimum(_STAIR_HEADS, (above - below) * 0.45)
    return float(tried[np.argmin((np.abs(heights[:, None] - tried) < 0.06).sum(axis=0))])


def _long_side(hull: shapely.Geometry) -> float:
    """The model's own axes are kept unless turning them saves much room."""
    rectangle = hull.minimum_rotated_rectangle
    if rectangle.area > 0.85 * hull.envelope.area:
        rectangle = hull.envelope
    sides = np.diff(shapely.get_coordinates(rectangle)[:3], axis=0)
    long = max(sides, key=lambda side: float(np.hypot(*side)))
    return (math.atan2(long[1], long[0]) + math.pi / 2 - 1e-3) % math.pi - math.pi / 2 + 1e-3


def _storeys(known: np.ndarray, ways: np.ndarray) -> np.ndarray:
    """The layout's storeys, and other floors that people use: a roof or a bridge, or an imported run's."""
    heights = ways[:, 2].round(1)
    values, counts = np.unique(heights, return_counts=True)
    storeys = known.tolist()
    for common in np.argsort(-counts)[:_MAX_FLOORS]:
        if all(abs(values[common] - storey) >= _LEAST_APART for storey in storeys):
            there = ways[heights == values[common]]
            is_wide = len(np.unique(np.floor(there[:, :2]), axis=0)) >= _LEAST_FLOOR
            if not storeys or is_wide or (not len(known) and len(there) > 0.1 * len(ways)):
                storeys.append(float(np.median(there[:, 2])))
    return np.sort(storeys)
