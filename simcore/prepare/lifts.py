"""Where each lift's car opens onto a floor, and which cars share a lobby."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely

from ..errors import InputError
from ..geometry.building import Building, Role
from ..scenario.profiles import WHEELCHAIR_DOOR, WHEELCHAIR_SIZE
from ..scenario.transport import Lift
from ..space.build.plans import cut_faces
from ..space.space import Space
from ..space.surface import NO_REGION, STEP_HEIGHT, flood

_LANDING_REACH = 1.4  # m from the car
_EYE = 1.2  # m over the floor, where a wall shuts a car off
_CAR_WALL = 0.08  # m round the car, in which its own walls and door lie
_IN_FRONT = 0.4  # m from the car, at least
_ROOMY = 0.45  # m from any wall
_CALLING_REACH = 0.45  # m round a landing
_ONE_LOBBY = 10.0  # m between the landings of cars that share a queue


class Landing(NamedTuple):
    lift: int
    z: float  # m, in the model
    cell: int  # before the door
    cells: np.ndarray  # round that, which people head for
    takes_wheelchairs: bool
    lobby: int = 0  # the same for landings that share a queue


@dataclass(frozen=True, eq=False)
class Lifts:
    lifts: tuple[Lift, ...] = ()  # each with its stops
    discharges: tuple[Landing, ...] = ()  # of each, where people get out
    landings: tuple[Landing, ...] = ()  # where they get in

    def list_target_cells(self, *, is_wheeled: bool) -> dict[int, np.ndarray]:
        """By the number of each landing."""
        return {
            number: landing.cells
            for number, landing in enumerate(self.landings)
            if landing.takes_wheelchairs or not is_wheeled
        }


def count_wheelchair_places(lift: Lift) -> int:
    """How many standing people's places a wheelchair takes."""
    share = math.prod(WHEELCHAIR_SIZE) / shapely.Polygon(lift.polygon).area
    return min(max(math.ceil(share * lift.capacity), 1), lift.capacity)


def fits_wheelchair(lift: Lift) -> bool:
    return all(
        side >= needed - 1e-6 for side, needed in zip(lift.measure_car(), WHEELCHAIR_SIZE, strict=True)
    )


class _Walls:
    """What stands at eye level over each floor. Doors do not count."""

    def __init__(self, geometry: Building | str) -> None:
        self._triangles = np.zeros((0, 3, 3))
        if isinstance(geometry, Building):
            self._triangles = geometry.triangles[geometry.roles != Role.DOOR]
        self._trees: dict[float, shapely.STRtree] = {}

    def are_clear(self, lines: np.ndarray, z: float) -> np.ndarray:
        if z not in self._trees:
            self._trees[z] = shapely.STRtree(shapely.linestrings(cut_faces(self._triangles, z + _EYE)))
        return ~np.isin(np.arange(len(lines)), self._trees[z].query(lines, "intersects")[0])


def locate_lifts(
    space: Space,
    geometry: Building | str,
    lifts: tuple[Lift, ...],
    exits: list[np.ndarray],
    warnings: list[str],
) -> Lifts:
    """`exits` are their cells. A lift that lists no stops, and opens on no two storeys, is left out."""
    walls = _Walls(geometry)
    at_exits = np.concatenate([np.zeros(0, int), *exits])
    exit_level = float(np.median(space.centres(at_exits)[:, 2])) if len(at_exits) else 0.0
    served: list[Lift] = []
    discharges = []
    landings: list[Landing] = []
    for lift in lifts:
        heights = lift.stops or sorted(space.storeys.heights.tolist(), key=lambda z: abs(z - exit_level))
        found = [_find_landing(space, walls, lift, len(served), z, at_exits, warnings) for z in heights]
        own = [landing for landing in found if landing is not None]
        if lift.stops and len(own) < len(found):
            floors = ", ".join(f"{z + 0:g}" for z in space.storeys.heights.round(2))
            raise InputError(
                f"Lift {lift.name!r} has no floor at its stop at {lift.stops[found.index(None)]:g} m. The "
                f"floors are at {floors} m. Correct its stops, or move it to within {_LANDING_REACH} m of "
                "that floor."
            )
        if len(own) < 2:
            warnings.append(
                f"Lift {lift.name!r} opens on fewer than two storeys, and is left out. Check its place."
            )
            continue
        served.append(replace(lift, stops=tuple(round(landing.z, 3) for landing in own)))
        discharges.append(own[0])
        landings += [
            each._replace(takes_wheelchairs=each.takes_wheelchairs and own[0].takes_wheelchairs)
            for each in own[1:]
        ]
    return Lifts(tuple(served), tuple(discharges), _join_lobbies(space, walls, landings))


def _find_landing(
    space: Space, walls: _Walls, lift: Lift, number: int, z: float, exits: np.ndarray, warnings: list[str]
) -> Landing | None:
    car = shapely.Polygon(lift.polygon)
    cells = space.cells_in(car.buffer(_LANDING_REACH) - car.buffer(_CAR_WALL))
    cells = cells[(np.abs(space.centres(cells)[:, 2] - z) < STEP_HEIGHT) & (space.region[cells] != NO_REGION)]
    if not len(cells):
        return None
    plan = space.centres(cells)[:, :2]
    middle = np.array(car.centroid.coords[0])
    ways_in = shapely.linestrings(np.stack([plan, np.broadcast_to(middle, plan.shape)], axis=1))
    is_open = walls.are_clear(shapely.difference(ways_in, car.buffer(_CAR_WALL)), z)
    if not is_open.any():
        if not lift.stops:
            return None
        warnings.append(
            f"Lift {lift.name!r} is walled in at {z:g} m, so its door there is assumed to face the nearest "
            "floor. Mark the real door as a door."
        )
    is_in_front = shapely.distance(car, shapely.points(plan)) >= _IN_FRONT
    is_roomy = space.surface.clearance[cells] >= _ROOMY
    to_exit = np.hypot(*(plan - space.centres(exits[:1])[:, :2].sum(axis=0)).T)  # which side, if all are open
    apart = np.hypot(*(plan - middle).T) + 0.05 * to_exit / max(float(np.ptp(to_exit)), 1.0)
    best = int(cells[np.lexsort((apart, ~is_in_front, ~is_roomy, ~is_open))[0]])
    x, y, floor = space.centres(np.array([best]))[0].tolist()
    near = space.cells_in(shapely.Point(x, y).buffer(_CALLING_REACH))
    is_near = np.zeros(len(space.region), bool)
    is_near[near] = True
    doorway = space.graph.find_doorway(shapely.LineString([(x, y), middle]), floor, 0.05)
    is_wide = fits_wheelchair(lift) and (doorway is None or doorway.width >= WHEELCHAIR_DOOR)
    return Landing(number, floor, best, flood(space.surface.links, best, is_near, len(near) + 1), is_wide)


def _join_lobbies(space: Space, walls: _Walls, landings: list[Landing]) -> tuple[Landing, ...]:
    """Landings of one floor share a lobby if they are near and in sight of each other."""
    points = space.centres(np.array([landing.cell for landing in landings], int))
    apart = points[:, None] - points
    is_near = (np.hypot(apart[..., 0], apart[..., 1]) < _ONE_LOBBY) & (np.abs(apart[..., 2]) < STEP_HEIGHT)
    lobby = list(range(len(landings)))
    for one, other in np.argwhere(np.tril(is_near, -1)).tolist():
        members = [each for each in range(one) if lobby[each] == lobby[other]]
        lines = shapely.linestrings([points[[one, each], :2] for each in members])
        if (
            lobby[one] == one
            and is_near[one, members].all()
            and walls.are_clear(lines, landings[one].z).all()
        ):
            lobby[one] = lobby[other]
    return tuple(landing._replace(lobby=number) for landing, number in zip(landings, lobby, strict=True))
