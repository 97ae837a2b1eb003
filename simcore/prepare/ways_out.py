"""The way from each room to the nearest exit that is not shut for good."""

import numpy as np

from ..geometry.simplify import thin
from ..routing.floor_field import FIELD, fill_field
from ..space.space import NO_ROOM, Space
from ..space.surface import CELL, NO_CELL, NO_REGION
from .site import Site

_ROUTE_TOLERANCE = 0.12  # m by which a drawn route may leave its cells

Route = tuple[tuple[float, ...], ...]


def measure_distance_to_exits(site: Site) -> np.ndarray:
    """(cells,) m of walking; infinite where there is no way."""
    return measure_distance_to(site, site.usable_exit_cells)


def measure_distance_to(site: Site, targets: np.ndarray) -> np.ndarray:
    """The same to any cells."""
    space = site.space
    along_slope = np.sqrt(1 + np.add(*space.surface.slope.T**2))
    for cells in site.shut_door_cells:
        along_slope[cells] = np.inf
    field = np.empty(len(along_slope), FIELD)
    links = site.belts.reverse_links(space.surface.links, np.inf) if site.belts.cells else None
    fill_field(field, space.surface, along_slope, {0: targets[np.isfinite(along_slope[targets])]}, links)
    return field["distance"]


def pick_in_each_room(space: Space, cells: np.ndarray, merit: np.ndarray) -> np.ndarray:
    """For each room, the one of the listed cells that has the most merit, or NO_CELL."""
    picked = np.full(len(space.graph.rooms) + 1, NO_CELL)
    cells = cells[np.argsort(merit, kind="stable")]
    picked[space.room[cells]] = cells  # of equal indices, the last one's value stays
    return picked[:NO_ROOM]


def trace_cells(space: Space, starts: np.ndarray, distance: np.ndarray, most: float = np.inf) -> np.ndarray:
    """(starts, steps) the cells of the steepest way down `distance`. One that has ended repeats its last."""
    distance = np.append(np.where(space.region != NO_REGION, distance, np.inf), np.inf)
    steps = [starts]
    while len(steps) < most and ((ahead := _step_down(space, steps[-1], distance)) != steps[-1]).any():
        steps.append(ahead)
    return np.transpose(steps)


def trace_routes(space: Space, starts: np.ndarray, distance: np.ndarray) -> tuple[Route, ...]:
    """The corners in m of the steepest way down `distance` from each cell. NO_CELL has none."""
    is_used = starts != NO_CELL
    if not is_used.any():
        return ((),) * len(starts)
    tracks = trace_cells(space, starts[is_used], distance)
    is_new = np.ones(tracks.shape, bool)
    is_new[:, 1:] = np.diff(tracks) != 0
    first = np.append(0, np.cumsum(is_new.sum(axis=1)))
    points = space.centres(tracks[is_new])
    is_end = np.zeros(len(points), bool)
    is_end[first[:-1]] = True
    is_end[first[1:] - 1] = True
    is_corner = thin(-distance[tracks[is_new]], points, is_end, _ROUTE_TOLERANCE)
    corners = iter(np.split(points[is_corner].round(3), np.cumsum(is_corner)[first[1:-1] - 1]))
    return tuple(tuple(map(tuple, next(corners).tolist())) if used else () for used in is_used)


def _step_down(space: Space, cells: np.ndarray, distance: np.ndarray) -> np.ndarray:
    """For each cell the steepest of its eight neighbours, or itself if none is lower."""
    beside = space.surface.links[cells]
    across = np.where(beside == NO_CELL, NO_CELL, space.surface.links[beside, (np.arange(4) + 1) % 4])
    choices = np.hstack([beside, across])
    slope = (distance[cells, None] - distance[choices]) / (CELL * np.repeat([1, np.sqrt(2)], 4))
    best = choices[np.arange(len(cells)), np.argmax(slope, axis=1)]
    return np.where(slope.max(axis=1) > 0, best, cells)
