"""What rays tell of upright rectangles: what fills them, what they stand on, and what is round them."""

import itertools
from typing import Any

import numpy as np

from .panels import UP, Panels
from .rays import RayCaster

PROBE = 0.25  # m from a panel, at which rays start
BLOCK_PROBE = 0.5  # m, likewise, for a door that is drawn as a thick block
MAX_SUNK = 0.25  # m below the floor, since doors often start on the slab under the screed
MAX_THRESHOLD = 0.03  # m; anything on a higher sill is a window
BESIDE = 0.6  # m from a panel, where the floor and the ceiling are those of the room
_FLOOR_SAMPLES = ((0, 0.45), (-0.35, 0.6), (0.35, 0.6), (0, 0.9), (-0.2, 1.3), (0.2, 1.6))  # m along and out
_PASSAGE = 0.45  # m beyond a panel's probe, which must be free; a wardrobe is not so deep
_MAX_SILL = 1.2  # m
_HEAD_HEIGHT = 1.6  # m
_MIN_LINTEL = 0.04  # m below the ceiling


def measure_drops(rays: RayCaster, panels: Panels, up: Any, reach: float) -> np.ndarray:
    """How far in m the higher floor beside each panel is below a point `up` m over its foot."""
    drops = []
    for side in (1, -1):
        found = [rays.cast(panels.at(along, side * out, up), -UP, reach) for along, out in _FLOOR_SAMPLES]
        # Furniture hides the floor from some rays, and one may go down a stair.
        lowest, next_lowest = -np.sort(-np.nan_to_num(found, posinf=-1), axis=0)[:2]
        drops.append(np.where(next_lowest >= 0, next_lowest, np.where(lowest >= 0, lowest, np.inf)))
    return np.min(drops, axis=0)


def measure_sills(rays: RayCaster, panels: Panels) -> np.ndarray:
    """How far in m each panel starts above the higher floor beside it.

    It is NaN where the model has no floor there, or the panel hangs over a gap.
    """
    start = MAX_SUNK + 0.05
    sill = measure_drops(rays, panels, start, start + _MAX_SILL) - start
    under = find_surfaces(rays, panels, 0.0, -np.clip(sill, 0, 2 * MAX_SUNK) / 2)
    return np.where(np.isfinite(sill) & ((sill <= MAX_THRESHOLD) | ~np.isnan(under[0])), sill, np.nan)


def find_surfaces(rays: RayCaster, panels: Panels, along: Any, up: Any, probe: float = PROBE) -> np.ndarray:
    """(2, n) how far in m out from each panel its front and its back are, at one point; NaN in a gap."""
    found = np.array(
        [
            side * (probe - rays.cast(panels.at(along, side * probe, up), -side * panels.normal, 2 * probe))
            for side in (1, -1)
        ]
    )
    return np.where(np.isfinite(found), found, np.nan)


def measure_infill(rays: RayCaster, panels: Panels, probe: float = PROBE) -> tuple[np.ndarray, np.ndarray]:
    """The usual thickness in m of what fills each rectangle, and how far out its middle is.

    The thickness is infinite if the rectangle is mostly open.
    """
    places = itertools.product((-0.3, 0.07, 0.3), (0.55, 1.45, 1.7))
    surfaces = np.array(
        [find_surfaces(rays, panels, along * panels.width, up, probe) for along, up in places]
    )
    thickness = np.nan_to_num(surfaces[:, 0] - surfaces[:, 1], nan=np.inf)
    usual = np.argsort(thickness, axis=0)[len(thickness) // 2], np.arange(len(panels.width))
    return thickness[usual], np.nan_to_num(surfaces.mean(axis=1)[usual])


def is_passage(rays: RayCaster, panels: Panels, probe: float = PROBE) -> np.ndarray:
    """Whether there is room for a head on both sides."""
    ahead = [
        rays.cast(panels.at(out=side * probe, up=_HEAD_HEIGHT), side * panels.normal, _PASSAGE)
        for side in (1, -1)
    ]
    return np.isinf(ahead[0]) & np.isinf(ahead[1])


def is_between_jambs(rays: RayCaster, panels: Panels, up: Any = _HEAD_HEIGHT) -> np.ndarray:
    """Whether each end meets a wall that goes on in line, or one that stands across."""
    found = np.ones(len(panels.width), bool)
    for end in (1, -1):
        edge = end * panels.width / 2
        in_line = rays.cast(panels.at(edge + end * 0.09, 0.5, up), -panels.normal, 1.0)
        across = [
            rays.cast(panels.at(edge - end * 0.1, out, up), end * panels.along, 0.3) for out in (0.15, -0.15)
        ]
        found &= np.isfinite(in_line) | np.isfinite(across).all(axis=0)
    return found


def measure_highest_head(rays: RayCaster, panels: Panels, side: int) -> np.ndarray:
    """How high in m over its foot each panel may end, and still be clearly below the ceiling on one side."""
    # The nearer ray may be under a deep lintel, and the further one in the opposite wall.
    ceilings = [rays.cast(panels.at(out=side * out, up=1.0), UP, 3.0) for out in (BESIDE, 1.5 * BESIDE)]
    return np.max(ceilings, axis=0) + 1.0 - _MIN_LINTEL


def has_wall_over(rays: RayCaster, panels: Panels) -> np.ndarray:
    return np.isfinite(rays.cast(panels.at(out=0.5, up=panels.height + 0.03), -panels.normal, 1.0))


def is_under_lintel(rays: RayCaster, panels: Panels) -> np.ndarray:
    """Whether each ends below the ceiling, with wall over it or rising past it, as no partition does."""
    highest = np.min([measure_highest_head(rays, panels, side) for side in (1, -1)], axis=0)
    is_in_wall = has_wall_over(rays, panels) | is_between_jambs(rays, panels, panels.height + 0.2)
    return (panels.height < highest) & is_in_wall


def find_wall_beside(rays: RayCaster, panels: Panels, probe: float) -> np.ndarray:
    """(2, 2, n) the front and the back of the wall beyond each end of a panel, in m out from the panel."""
    beyond = panels.width / 2 + 0.22  # past a frame or a mullion
    return np.array([find_surfaces(rays, panels, end * beyond, _HEAD_HEIGHT, probe) for end in (1, -1)])
