"""Turning the 3D views to a storey, a crowd or a place."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import bpy
import numpy as np
from mathutils import Matrix

from ..blender.units import metres_a_unit
from ..video.storey_layout import Bearing

SWITCHER_WIDTH = 150  # pixels at a UI scale of 1, which the list of storeys takes
_HALF_SENSOR = 36.0  # mm, which Blender's viewports have along their longer side
_FILLED = 0.9  # of the free part of a viewport
_REFINEMENTS = 12


class Rectangle(NamedTuple):
    """Pixels from a region's bottom left."""

    left: float
    bottom: float
    right: float
    top: float

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.bottom <= y <= self.top

    def overlaps(self, other: "Rectangle") -> bool:
        is_beside = self.right <= other.left or other.right <= self.left
        return not (is_beside or self.top <= other.bottom or other.top <= self.bottom)


def list_viewports(scene: Any) -> Iterator[tuple[Any, Any]]:
    """The area and the main region of each 3D view that shows a scene."""
    windows: Any = bpy.context.window_manager.windows
    for window in windows:
        for area in window.screen.areas if window.scene == scene else ():
            if area.type == "VIEW_3D":
                yield area, [region for region in area.regions if region.type == "WINDOW"][-1]


def find_free_part(area: Any, region: Any) -> Rectangle:
    """What the toolbar, the sidebar and the headers leave of a region."""
    left = 0
    right = region.width
    top = region.height
    for other in area.regions:
        if other.width > 1 and other.height > 1:
            x = other.x - region.x
            y = other.y - region.y
            if other.type in ("TOOLS", "UI") and x < region.width / 2:
                left = max(left, x + other.width)
            elif other.type in ("TOOLS", "UI"):
                right = min(right, x)
            elif other.type in ("HEADER", "TOOL_HEADER") and y > region.height / 2:
                top = min(top, y)
    return Rectangle(left, 0, right, top) if left < right else Rectangle(0, 0, region.width, top)


def frame(scene: Any, points: np.ndarray, bearing: Bearing, *, also: Any = None) -> None:
    """Fit (n, 3) points in m into the scene's 3D views. Only the area `also` leaves a camera's view."""
    for area, region in list_viewports(scene):
        if area.spaces.active.region_3d.view_perspective != "CAMERA" or area == also:
            _fit(area, region, points / metres_a_unit(scene), bearing)


def _fit(area: Any, region: Any, points: np.ndarray, bearing: Bearing) -> None:
    space = area.spaces.active
    free = find_free_part(area, region)
    switcher = min(SWITCHER_WIDTH * bpy.context.preferences.system.ui_scale, (free.right - free.left) / 4)
    low = np.array([free.left + switcher, free.bottom]) - np.array([region.width, region.height]) / 2
    high = np.array([free.right, free.top]) - np.array([region.width, region.height]) / 2
    focal = max(region.width, region.height, 2) / 2 * space.lens / _HALF_SENSOR  # pixels
    axes = bearing.axes()
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    local = (points - middle) @ axes.T
    nearest = 1.2 * local[:, 2].max() + 1e-3 * np.ptp(local)
    distance = 2 * float(np.linalg.norm(np.ptp(local, axis=0)))
    aside = np.zeros(2)
    for _ in range(_REFINEMENTS):
        pixels = focal * (local[:, :2] - aside) / (distance - local[:, 2:])
        aside += (pixels.min(axis=0) + pixels.max(axis=0) - low - high) / 2 * distance / focal
        excess = float((np.ptp(pixels, axis=0) / (_FILLED * np.maximum(high - low, 1))).max())
        distance = max(distance * math.sqrt(excess), nearest)
    view = space.region_3d
    view.view_perspective = "PERSP"
    view.view_rotation = Matrix(axes.T.tolist()).to_quaternion()
    view.view_location = (middle + aside @ axes[:2]).tolist()
    view.view_distance = distance


def raise_views(scene: Any, metres: float) -> None:
    for area, _ in list_viewports(scene):
        area.spaces.active.region_3d.view_location.z += metres / metres_a_unit(scene)
