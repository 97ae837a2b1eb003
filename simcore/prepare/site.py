"""A scenario's geometry once it has been read: its Space, and the cells of its exits."""

import hashlib
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely

from ..analysis.places import name_place
from ..errors import format_place
from ..files import digest_code
from ..geometry.building import Building, digest_building
from ..geometry.polygons import parse_walkable
from ..geometry.reveals import Reveal
from ..geometry.triangles import bound_triangles
from ..routing.wheelchair import measure_wheelchair_clearance
from ..run import Layout
from ..scenario.places import Door, Exit
from ..scenario.profiles import WHEELCHAIR_DOOR, WHEELCHAIR_RAMP, WHEELCHAIR_STEP
from ..scenario.scenario import Scenario
from ..scenario.transport import Refuge
from ..space.build.low_places import add_lone_cells, find_floor_under_low_roof
from ..space.build.pipeline import build_flat_space, build_space
from ..space.locate import find_nearest_cell, locate_plain_cells
from ..space.space import Opening, Space
from ..space.store import SpaceStore
from ..space.surface import CELL, CORE_RADIUS, HEADROOM, NO_CELL
from .belts import Belts, set_in_escalators
from .doorways import apply_doorways
from .lifts import Lifts, locate_lifts
from .places import find_group_height, locate_area, locate_exit

NO_EXIT = (
    "There is no exit, and no opening from indoors to open ground was found. Mark the outer doors as doors, "
    "press Add Exit and move it to one, or give [[exits]] with --scenario."
)
_MIN_WALL_HEIGHT = 1.0  # m
_NEAR_WALLS = 5.0  # m; the Space always goes on well beyond this
_EXIT_DEPTH = 0.5  # m outward from an opening


@dataclass(frozen=True, eq=False)
class Site:
    """The part of a Setup that depends on no group, and that Read Building shows."""

    space: Space
    exits: tuple[Exit, ...]
    exit_cells: dict[str, np.ndarray]  # by name, in the order of `exits`
    doors: tuple[Door, ...]  # the scenario's, and those of its doorways that open or close
    walkable: str  # WKT, for a flat plan
    reveals: tuple[Reveal, ...] = ()  # of the doorways whose width was set
    belts: Belts = field(default_factory=Belts)
    lifts: Lifts = field(default_factory=Lifts)
    refuges: tuple[Refuge, ...] = ()
    refuge_cells: tuple[np.ndarray, ...] = ()

    @cached_property
    def can_leave(self) -> np.ndarray:
        """A mask of the cells that are joined to any exit."""
        return self.space.in_regions(
            self.space.region[np.concatenate([np.zeros(0, int), *self.exit_cells.values()])]
        )

    @cached_property
    def can_leave_by_lift(self) -> np.ndarray:
        """The same, with those that are joined to a lift which leads to them."""
        lifts = self.lifts
        cells = [each.cell for each in lifts.landings if self.can_leave[lifts.discharges[each.lift].cell]]
        return self.can_leave | self.space.in_regions(self.space.region[cells]) if cells else self.can_leave

    @cached_property
    def usable_exit_cells(self) -> np.ndarray:
        """Those of the exits that are not shut for good."""
        usable = [self.exit_cells[exit.name] for exit in self.exits if exit.will_be_open(0)]
        return np.concatenate([np.zeros(0, np.int32), *usable])

    @cached_property
    def shut_door_cells(self) -> list[np.ndarray]:
        """For each door that is shut for good."""
        shut = (door for door in self.doors if not door.will_be_open(0))
        return [locate_area(self.space, door, CORE_RADIUS, []) for door in shut]

    @cached_property
    def no_start(self) -> np.ndarray:
        """The cells in which nobody starts: those of belts, and of doors that are shut at first."""
        shut = [locate_area(self.space, door, CORE_RADIUS, []) for door in self.doors if not door.is_open(0)]
        return np.concatenate([np.zeros(0, int), *shut, *self.belts.cells])

    @cached_property
    def wheelchair_clearance(self) -> np.ndarray:
        is_step = self.space.step > 1000 * WHEELCHAIR_STEP
        return measure_wheelchair_clearance(self.space.surface, is_step, WHEELCHAIR_DOOR, WHEELCHAIR_RAMP)

    def name_place(self, point: tuple[float, ...]) -> str:
        return name_place(Layout(exits=place_exits(self), graph=self.space.graph), point)


def read_site(scenario: Scenario, warnings: list[str], *, find_exits: bool, store: SpaceStore | None) -> Site:
    """Read the geometry. With `find_exits`, a building's own are used if the scenario gives none."""
    reveals: list[Reveal] = []
    if scenario.doorways:
        as_given = read_site(Scenario(geometry=scenario.geometry), [], find_exits=False, store=store)
        scenario, reveals = apply_doorways(scenario, as_given.space, warnings)
    exits = scenario.exits
    geometry = scenario.geometry or ""
    if scenario.escalators:
        geometry = set_in_escalators(geometry, scenario.escalators)
    if isinstance(geometry, Building):
        space = _read_building(geometry, scenario, store)
        warnings.extend(space.notes)
        space = _with_low_places(space, geometry, scenario, warnings)
        if find_exits and not exits:
            exits = tuple(_exit_at(opening, f"Exit {n}") for n, opening in enumerate(space.openings, 1))
    else:
        space = build_flat_space(parse_walkable(geometry))
    exits = tuple(_time_with_door(exit, scenario.doors) for exit in exits)
    cells = {exit.name: locate_exit(space, exit, warnings) for exit in exits}
    walkable = geometry if isinstance(geometry, str) else ""
    # A lift that was only found in the model is no concern of a run in which nobody may take it.
    is_wanted = not scenario.groups or any(group.use_lifts or group.is_wheeled for group in scenario.groups)
    lifts = tuple(lift for lift in scenario.lifts if lift.stops or is_wanted)
    return Site(
        space,
        exits,
        cells,
        scenario.doors,
        walkable,
        tuple(reveals),
        Belts.locate(space, scenario.escalators),
        locate_lifts(space, geometry, lifts, list(cells.values()), warnings) if lifts else Lifts(),
        scenario.refuges,
        tuple(locate_area(space, refuge, 0.0, warnings) for refuge in scenario.refuges),
    )


def _time_with_door(exit: Exit, doors: tuple[Door, ...]) -> Exit:
    """An exit is shut with its own door, so that nobody walks round to it outside."""
    for door in doors:
        is_at_exit = shapely.Polygon(door.polygon).distance(shapely.Polygon(exit.polygon)) < _EXIT_DEPTH
        if door.name == exit.name and is_at_exit and exit.opens is None and exit.closes is None:
            return replace(exit, opens=door.opens, closes=door.closes)
    return exit


def _read_building(building: Building, scenario: Scenario, store: SpaceStore | None) -> Space:
    """Markers change the Space only if they lie far off or over nothing, so moving one seldom reads anew."""
    points = scenario.marked_points()
    if len(points):
        points = points[~_is_near_walls(building, points)]
    space = _build_or_load(building, points, [], store)
    areas = [shapely.Polygon(exit.polygon) for exit in scenario.exits]
    over_nothing = [area for area in areas if not len(space.cells_in(area.buffer(CELL / 2)))]
    return _build_or_load(building, points, over_nothing, store) if over_nothing else space


def _is_near_walls(building: Building, points: np.ndarray) -> np.ndarray:
    lows, highs = bound_triangles(building.triangles)
    is_upright = highs[:, 2] - lows[:, 2] > _MIN_WALL_HEIGHT
    low = lows[is_upright, :2].min(axis=0, initial=np.inf)
    high = highs[is_upright, :2].max(axis=0, initial=-np.inf)
    return ((points > low - _NEAR_WALLS) & (points < high + _NEAR_WALLS)).all(axis=1)


def _build_or_load(
    building: Building, far_points: np.ndarray, exits: list[shapely.Polygon], store: SpaceStore | None
) -> Space:
    if store is None:
        return build_space(building, far_points, exits)
    inputs = (digest_code(), digest_building(building), far_points.tolist(), [exit.wkt for exit in exits])
    key = hashlib.sha256(repr(inputs).encode()).hexdigest()[:32]
    space = store.get(key)
    if space is None:
        space = build_space(building, far_points, exits)
        store.put(key, space)
    return space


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
        height = find_group_height(space, group) or 0.0
        for index in np.flatnonzero(locate_plain_cells(space, group.positions, height) == NO_CELL):
            x, y, z = (*group.positions[index], height)[:3]
            if find_nearest_cell(space, (x, y), z, "", []) is None:
                if (floor := find_floor_under_low_roof(building, np.array([x, y, z]))) is None:
                    continue  # placing this person will refuse the point
                low.append((x, y, floor))
    if not low:
        return space
    warnings.append(
        f"There is less than {HEADROOM} m of headroom where {len(low)} of the people stand, such as at "
        f"{format_place(low[0])}, so they have no route."
    )
    return add_lone_cells(space, np.array(low))


def place_exits(site: Site) -> tuple[Exit, ...]:
    """The exits, each with the height of the floor that it turned out to be on."""
    heights = (np.median(site.space.centres(site.exit_cells[exit.name])[:, 2]) for exit in site.exits)
    return tuple(replace(exit, z=round(float(z), 3)) for exit, z in zip(site.exits, heights, strict=True))
