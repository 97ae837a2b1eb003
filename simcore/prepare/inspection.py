"""Describing a building as it was read: its floors, its ways out, and what is cut off."""

import numpy as np
import shapely

from ..run import find_doorway_of
from ..scenario.scenario import Scenario
from ..space.locate import find_middle, measure_floor_area
from ..space.space import NO_ROOM, Space
from ..space.store import SpaceStore
from ..space.surface import CELL, NO_CELL, NO_REGION
from .access import find_wheelchair_access
from .cut_off import describe_cut_off, find_cut_off
from .site import NO_EXIT, Site, place_exits, read_site
from .starts import list_open_floor
from .summary import BuildingSummary, Place
from .ways_out import measure_distance_to_exits, pick_in_each_room, trace_routes

_GROUND_SHOWN = 4.0  # m from an exit
_LONGEST_QUAD = 5  # cells
_ROOMY = 0.4  # m from any wall
_ON_FLOOR = 0.3  # m from a room's own height
_FIRST = 1e4  # m; a weight that outranks any distance


def inspect_building(scenario: Scenario, store: SpaceStore | None = None) -> BuildingSummary:
    warnings: list[str] = []
    site = read_site(scenario, warnings, find_exits=True, store=store)
    space = site.space
    if not site.exits and scenario.needs_exit():
        warnings.append(NO_EXIT)
    distance = measure_distance_to_exits(site)
    rooms = space.rooms()
    can_leave = site.can_leave
    storeys = space.storeys.heights
    cut_off = find_cut_off(space, can_leave)
    if site.exits:
        warnings += describe_cut_off(space, can_leave, list(cut_off.values()))
    in_use = can_leave | space.in_regions(np.array(list(cut_off), int))
    is_far_ground = space.ground & ~rooms & (distance > _GROUND_SHOWN)
    has_rooms = np.bincount(space.storey_of(np.flatnonzero(rooms)), minlength=len(storeys)) > 0
    is_far_ground &= has_rooms[space.storey_of(np.arange(len(rooms)))]
    shown = _out_to_walls(space, in_use & ~is_far_ground)
    cells = np.flatnonzero(rooms & in_use)
    floor = np.flatnonzero(in_use)
    storey = space.storey_of(floor)
    leaving = cells[can_leave[cells] & np.isfinite(distance[cells])]
    furthest = leaving[np.argmax(distance[leaving])] if len(leaving) else None
    quads, first = _quads(space, np.flatnonzero(shown))
    lines = space.lines_of(shown)
    exits = place_exits(site)
    remotest = pick_in_each_room(space, leaving, distance[leaving])
    access = find_wheelchair_access(site)
    return BuildingSummary(
        bars_wheelchairs=access.is_cut_off[first],
        barriers=access.barriers,
        quads=quads,
        distance=_fill_in(space, np.where(in_use, distance, np.nan))[first],
        lines=np.stack([lines[:, [0, 1, 5]], lines[:, [2, 3, 5]]], axis=1),
        storeys=tuple(
            _place(space, _prefer(floor[storey == index], rooms), z)
            for index, z in enumerate(storeys.tolist())
        ),
        exits=exits,
        widths=tuple(
            at.width if at else None for at in (find_doorway_of(space.graph, exit) for exit in exits)
        ),
        graph=space.graph,
        ways_out=tuple(None if cell == NO_CELL else round(float(distance[cell]), 2) for cell in remotest),
        routes=trace_routes(space, remotest, distance),
        middles=_find_middles(site),
        spread_area=_measure_spread_area(site),
        reveals=site.reveals,
        longest=None if furthest is None else Place(_point(space, furthest), float(distance[furthest])),
        cut_off=tuple(cut_off.values()),
        warnings=tuple(warnings),
    )


def _find_middles(site: Site) -> tuple[tuple[float, ...], ...]:
    """In each room, a point of free floor at its own height that is near its middle and clear of walls."""
    space = site.space
    rooms = space.graph.rooms
    cells = np.flatnonzero((space.room != NO_ROOM) & (space.region != NO_REGION))
    wanted = [(*shapely.Polygon(room.outline).centroid.coords[0], room.z) for room in rooms]
    apart = np.abs(space.centres(cells) - np.reshape(wanted, (-1, 3))[space.room[cells]])
    is_roomy = space.surface.clearance[cells] >= _ROOMY
    merit = _FIRST * (is_roomy + 2 * (apart[:, 2] < _ON_FLOOR)) - apart.sum(axis=1)
    picked = pick_in_each_room(space, cells, merit)
    return tuple(
        at if cell == NO_CELL else _point(space, cell) for cell, at in zip(picked, wanted, strict=True)
    )


def _measure_spread_area(site: Site) -> float:
    return measure_floor_area(site.space, list_open_floor(site.space, site.can_leave, []))


def _place(space: Space, cells: np.ndarray, z: float) -> Place:
    """The area of a storey's cells, at the one nearest to their middle."""
    x, y, _ = (find_middle(space, cells) if len(cells) else space.origin).tolist()
    return Place((x, y, z), measure_floor_area(space, cells))


def _prefer(cells: np.ndarray, mask: np.ndarray) -> np.ndarray:
    """The cells that are in the mask, or all of them if none is."""
    return cells[mask[cells]] if mask[cells].any() else cells


def _point(space: Space, cell: int) -> tuple[float, ...]:
    return tuple(space.centres(np.array([cell]))[0].tolist())


def _out_to_walls(space: Space, mask: np.ndarray) -> np.ndarray:
    """A mask of navigable cells, with the strip between them and the walls."""
    mask = np.append(mask, False)
    strip = np.flatnonzero(space.region < 0)
    for _ in range(2):
        mask[strip] = mask[strip] | mask[space.surface.links[strip]].any(axis=1)
    return mask[:NO_CELL]


def _fill_in(space: Space, values: np.ndarray) -> np.ndarray:
    """Values of navigable cells, and NaN elsewhere, with that same strip given those beside it."""
    values = np.append(values, np.nan)
    strip = np.flatnonzero(space.region < 0)
    for _ in range(2):
        values[strip] = np.fmin.reduce([values[strip], *values[space.surface.links[strip]].T])
    return values[:NO_CELL]


def _quads(space: Space, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Cells joined into short level rows: their (n, 4, 3) corners, and the first cell of each."""
    column = space.surface.column[cells]
    level = np.round(space.surface.height[cells] / 0.02)
    order = np.lexsort((column[:, 0], column[:, 1], level))
    cells = cells[order]
    x, y = column[order].T
    level = level[order]
    starts = np.ones(len(cells), bool)
    starts[1:] = (np.diff(x) != 1) | (np.diff(y) != 0) | (np.diff(level) != 0) | (x[1:] % _LONGEST_QUAD == 0)
    first = cells[starts]
    last = cells[np.roll(starts, -1)]
    corners = np.stack([space.centres(end) for end in (first, last, last, first)], axis=1)
    return corners + np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]]) * CELL / 2, first
