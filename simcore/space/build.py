"""The stages that turn a building or a polygon into a Space."""

import math

import numpy as np
import shapely

from ..building import Building, Role
from ..errors import InputError
from .borders import find_borders
from .indoors import indoor_cells
from .lines import list_by_cell, straighten
from .linking import label_regions, link_cells, slopes, smoothed_heights
from .raster import rasterise
from .space import Space
from .surface import CELL, Surface

MAX_EXTENT = 3000.0  # m along any axis; columns are numbered in 16 bits
_STEEPEST_FLOOR = math.radians(45)
_SITE_MARGIN = 15.0  # m of open ground kept round walls, exits and groups
_LEAST_ROOM_CLEARANCE = 0.35  # m


def space_from_building(building: Building, keep: np.ndarray | None = None) -> Space:
    """Read a building. Open ground is left out far from its walls and from the (n, 2) points in `keep`."""
    solid = building.roles != Role.DOOR
    triangles = building.triangles[solid].astype(np.float64)
    if not len(triangles):
        raise InputError("The model has no floor: it has no faces at all. Open or import a building.")
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    flat = np.abs(normals[:, 2]) > math.cos(_STEEPEST_FLOOR) * np.linalg.norm(normals, axis=1)
    low, high = triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))
    standing = triangles[~flat & (np.ptp(triangles[:, :, 2], axis=1) > 1.0), :, :2].reshape(-1, 2)
    if len(standing):
        wanted = standing if keep is None else np.vstack([standing, keep])
        low[:2] = np.maximum(low[:2], wanted.min(axis=0) - _SITE_MARGIN)
        high[:2] = np.minimum(high[:2], wanted.max(axis=0) + _SITE_MARGIN)
    walkable = flat & (building.roles[solid] == Role.SOLID)
    return _build(triangles, walkable, low, high, is_plan=False)


def space_from_polygon(walkable: shapely.Geometry) -> Space:
    """Read a flat plan at z = 0, by way of a floor with a wall along every edge."""
    floor = shapely.get_coordinates(shapely.constrained_delaunay_triangles(walkable)).reshape(-1, 4, 2)[:, :3]
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(walkable))]
    start, end = np.vstack([ring[:-1] for ring in rings]), np.vstack([ring[1:] for ring in rings])
    plan = np.concatenate([floor, np.stack([start, end, end], axis=1), np.stack([start, end, start], axis=1)])
    heights = np.repeat([[0, 0, 0], [0, 0, 1], [0, 1, 1]], [len(floor), len(start), len(start)], axis=0)
    triangles = np.dstack([plan, heights])
    is_floor = np.arange(len(triangles)) < len(floor)
    return _build(triangles, is_floor, triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1)), is_plan=True)


def _build(
    triangles: np.ndarray, walkable: np.ndarray, low: np.ndarray, high: np.ndarray, *, is_plan: bool
) -> Space:
    if (high - low).max() > MAX_EXTENT:
        raise InputError(
            f"The model is {(high - low).max():,.0f} m across, and the limit is {MAX_EXTENT:,.0f} m. "
            "Check its units, or hide stray objects far from the building."
        )
    # Half a cell's offset puts walls at round coordinates in the middle of a column, not on its edge.
    origin = np.floor(low) - [2.5 * CELL, 2.5 * CELL, 0]
    triangles = triangles - origin
    floors = rasterise(triangles, walkable, (high - origin)[:2] + CELL)
    links = link_cells(floors.columns, floors.column, floors.level)
    borders = find_borders(triangles, floors.column, links, floors.level)
    lines, line_of_edge = straighten(borders, floors.level)
    listing = list_by_cell(lines, line_of_edge, borders.cell, floors.column, links, floors.level)
    height = smoothed_heights(links, floors.level)
    surface = Surface(floors.column, links, height, slopes(links, height), *listing, lines)
    region = label_regions(surface, 0.0 if is_plan else _LEAST_ROOM_CLEARANCE)
    indoors = np.ones(len(height), bool) if is_plan else indoor_cells(links, floors.covered, borders)
    return Space(origin, floors.columns, surface, region, indoors)
