"""A scenario's geometry once it has been read: its Space, and the cells of its exits."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..building import Building
from ..errors import InputError
from ..plan import parse_walkable
from ..run import Layout
from ..scenario import Exit, Scenario
from ..space.build import space_from_building, space_from_polygon
from ..space.indoors import storey_heights
from ..space.locating import exit_cells
from ..space.space import Space
from ..space.surface import ROUTE_CLEARANCE

_OFF_STOREY = 0.2  # m


@dataclass(frozen=True, eq=False)
class Site:
    space: Space
    exits: tuple[Exit, ...]
    exit_cells: dict[str, np.ndarray]  # by name, in the order of `exits`
    walkable: str  # WKT, for a flat plan


def read_site(scenario: Scenario, warnings: list[str]) -> Site:
    if scenario.needs_exit() and not scenario.exits:
        raise InputError("There is no exit. Add an [[exits]] table with a polygon on the floor.")
    space = _space_of(scenario)
    cells = {exit.name: exit_cells(space, exit, warnings) for exit in scenario.exits}
    return Site(space, scenario.exits, cells, scenario.geometry if isinstance(scenario.geometry, str) else "")


def _space_of(scenario: Scenario) -> Space:
    if not isinstance(scenario.geometry, Building):
        return space_from_polygon(parse_walkable(scenario.geometry or ""))
    return space_from_building(scenario.geometry, scenario.marked_points())


def layout_of(site: Site, occupied: np.ndarray) -> Layout:
    """The geometry to keep with a run whose people start in the `occupied` cells."""
    space, exits = site.space, site.exit_cells
    in_use = space.in_regions(space.region[np.concatenate([occupied, *exits.values()])])
    floor = np.flatnonzero(in_use & space.indoors if (in_use & space.indoors).any() else in_use)
    height = space.surface.height[floor] + space.origin[2]
    level = space.is_level(floor)
    storeys = storey_heights(height[level] if level.any() else height[[np.argmin(height)]])
    between = np.ones(len(floor), bool)
    for storey in storeys:
        between &= np.abs(height - storey) > _OFF_STOREY
    between &= (space.surface.column[floor] % 2 == 0).all(axis=1)
    rim = floor[space.surface.clearance[floor] < 2 * ROUTE_CLEARANCE]
    return Layout(
        lines=space.lines_of(in_use),
        storeys=storeys.round(3),
        stairs=space.centres(floor[between]),
        outline=shapely.get_coordinates(shapely.multipoints(space.centres(rim)[:, :2]).convex_hull),
        exits=tuple(
            replace(exit, z=round(float(np.median(space.centres(exits[exit.name])[:, 2])), 3))
            for exit in site.exits
        ),
        walkable=site.walkable,
    )
