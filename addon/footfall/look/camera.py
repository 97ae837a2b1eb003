"""An overview from above the building's long side."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ..made import Maker

_SKEW = math.radians(16)  # from square-on, so that two faces of each wall show
_MARGIN = 1.08
_PERSON_HEIGHT = 1.8  # m


@dataclass(frozen=True)
class View:
    azimuth: float  # rad; at 0 the camera looks along +Y
    elevation: float  # rad above the horizon
    depth: float  # m of plan along the line of sight

    @classmethod
    def of(cls, plan: np.ndarray, storeys: int) -> "View":
        """The view of (n, 2) points. The more storeys, the lower it is, so that they need less room."""
        outline = shapely.multipoints(plan).convex_hull.buffer(1.0).minimum_rotated_rectangle
        sides = np.diff(shapely.get_coordinates(outline)[:3], axis=0)
        short, long = sorted(sides, key=lambda side: float(np.hypot(*side)))
        along = (math.atan2(long[1], long[0]) + math.pi / 2 - 1e-3) % math.pi - math.pi / 2 + 1e-3
        elevation = math.radians(max(52 - 9 * (storeys - 1), 26))
        return cls(along + _SKEW, elevation, float(np.hypot(*short)) / math.cos(_SKEW))

    @property
    def storey_distance(self) -> float:
        """How far apart in m storeys must be for none to hide another."""
        return self.depth * math.tan(self.elevation) + _PERSON_HEIGHT / 2

    def axes(self) -> np.ndarray:
        """The camera's right, up and backward directions, as rows."""
        right = np.array([math.cos(self.azimuth), math.sin(self.azimuth), 0])
        ahead = np.array([-right[1], right[0], 0])
        back = np.array([0, 0, math.sin(self.elevation)]) - math.cos(self.elevation) * ahead
        return np.array([right, np.cross(back, right), back])


def add_camera(maker: Maker, scene: Any, view: View, points: np.ndarray, metres_a_unit: float) -> None:
    """Give the scene a camera that holds (n, 3) points with people on them, and a sun behind it."""
    seen = np.vstack([points, points + np.array([0, 0, _PERSON_HEIGHT])]) @ view.axes().T / metres_a_unit
    low, high = seen.min(axis=0), seen.max(axis=0)
    width, height, depth = high - low
    camera = maker.new("cameras", "Footfall Camera")
    camera.type = "ORTHO"  # people are then the same size on every storey
    camera.ortho_scale = _MARGIN * max(width, height * scene.render.resolution_x / scene.render.resolution_y)
    distance = depth + camera.ortho_scale
    camera.clip_start, camera.clip_end = distance / 10, 2 * distance
    scene.camera = maker.object("Footfall Camera", camera, scene.collection)
    scene.camera.location = ((low + high) / 2 + [0, 0, distance]) @ view.axes()
    scene.camera.rotation_euler = (math.pi / 2 - view.elevation, 0, view.azimuth)
    sun = maker.object("Footfall Sun", maker.new("lights", "Footfall Sun", "SUN"), scene.collection)
    sun.data.energy, sun.data.angle = 2.5, math.radians(20)
    sun.location, sun.rotation_euler = scene.camera.location, (math.radians(40), 0, view.azimuth - 0.7)
