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
from ..space.locating import exit_cells, nearest_cell, place_text, plain_cells
from ..space.low_places import floor_under_low_roof, with_lone_cells
from ..space.placing import group_height
from ..space.space import Opening, Space
from ..space.storeys import storey_heights
from ..space.surface import HEADROOM, NO_CELL, ROUTE_CLEARANCE

NO_EXIT = (
    "There is no exit, and no opening from indoors to open ground was found. Mark the outer doors as doors, "
    "press Add Exit and move it to one, or give [[exits]] with --scenario."
)
_OFF_STOREY = 0.2  # m
_EXIT_DEPTH = 0.5  # m outward from an opening


@dataclass(frozen=True, eq=False)
class Site:
    space: Space
    exits: tuple[Exit, ...]
    exit_cells: dict[str, np.ndarray]  # by name, in the order of `exits`
    walkable: str  # WKT, for a flat plan


def read_site(scenario: Scenario, warnings: list[str]) -> Site:
    """Read the geometry. A building's exits are found if the scenario needs some and gives none."""
    if scenario.needs_exit() and not scenario.exits and not isinstance(scenario.geometry, Building):
        raise InputError("There is no exit. Add an [[exits]] table with a polygon on the floor.")
    site = site_of(scenario, warnings, find_exits=scenario.needs_exit())
    if scenario.needs_exit() and not site.exits:
        raise InputError(NO_EXIT)
    return site


def site_of(scenario: Scenario, warnings: list[str], *, find_exits: bool) -> Site:
    exits, geometry = scenario.exits, scenario.geometry
    if isinstance(geometry, Building):
        areas = [shapely.Polygon(exit.polygon) for exit in exits]
        space = space_from_building(geometry, scenario.marked_points(), areas)
        warnings.extend(space.notes)
        space = _with_low_places(space, geometry, scenario, warnings)
        if find_exits and not exits:
            exits = tuple(_exit_at(opening, f"Exit {n}") for n, opening in enumerate(space.openings, 1))
    else:
        space = space_from_polygon(parse_walkable(geometry or ""))
    cells = {exit.name: exit_cells(space, exit, warnings) for exit in exits}
    return Site(space, exits, cells, geometry if isinstance(geometry, str) else "")


def _exit_at(opening: Opening, name: str) -> Exit:
    outward = opening.outward * _EXIT_DEPTH
    half = np.array([-opening.outward[1], opening.outward[0]]) * opening.width / 2
    corners = opening.centre[:2] + np.array([-half, outward - half, outward + half, half])
    return Exit(name=name, polygon=corners.round(3), z=round(float(opening.centre[2]), 3))


def _with_low_places(space: Space, building: Building, scenario: Scenario, warnings: list[str]) -> Space:
    low = []
    for group in scenario.groups:
        if group.positions is None:
            continue
        height = group_height(space, group) or 0.0
        for index in np.flatnonzero(plain_cells(space, group.positions, height) == NO_CELL):
            x, y, z = (*group.positions[index], height)[:3]
            if nearest_cell(space, (x, y), z, "", []) is None:
                if (floor := floor_under_low_roof(building, np.array([x, y, z]))) is None:
                    return space  # placing this person will refuse the point
                low.append((x, y, floor))
    if not low:
        return space
    warnings.append(
        f"There is less than {HEADROOM} m of headroom where {len(low)} of the people stand, such as at "
        f"{place_text(low[0])}, so they have no route."
    )
    return with_lone_cells(space, np.array(low))


def placed_exits(site: Site) -> tuple[Exit, ...]:
    """The exits, each with the height of the floor that it turned out to be on."""
    heights = (np.median(site.space.centres(site.exit_cells[exit.name])[:, 2]) for exit in site.exits)
    return tuple(replace(exit, z=round(float(z), 3)) for exit, z in zip(site.exits, heights, strict=True))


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
        exits=placed_exits(site),
        walkable=site.walkable,
    )
