"""Queues at lifts, and cars that shuttle.

A car goes to the furthest stop from its first at which people wait for whom no other car is coming. On the
way back it stops for others while it has room, and then lets everyone out at its first stop.
"""

import math

import numpy as np
import shapely

from ...engine.riding import share_of_trip
from ...engine.state import WAITING, WALKING
from ...mobility import Mobility
from ...prepare.lifts import Landing, count_wheelchair_places
from ...prepare.setup import Setup
from ...space.surface import NO_CELL
from .handling import Handler, Process

_INTERVAL = 0.5  # s between looks at the queues
_AT_DOOR = 0.4  # m
_FLOOR_EACH = 0.5  # m² that someone in a queue takes, on half a disc round the door
_BLOCKED = 1.5  # s jammed, after which someone near a queue joins it where they are
_NEAR_QUEUE = 3.0  # times the queue's radius
_KEY_INTERVAL = 0.25  # s
_CORNER_EVERY = 3  # moves of someone's way to the door, each of up to two cells
_OFF_CAR_WALL = 0.22  # m


class Queues:
    """Those who are on a leg to a lift. Whoever is near enough to its landing stands and waits."""

    def __init__(self, setup: Setup, handler: Handler) -> None:
        self._handler = handler
        self._is_lift_leg = np.isin(
            np.arange(len(setup.journeys.legs)), list(setup.journeys.lift_legs.values())
        )
        self._lobby_of = np.array([landing.lobby for landing in setup.site.lifts.landings])
        self.joined_at = np.full(len(handler.extras), np.nan)  # s, by id
        self._waiting: dict[int, list[int]] = {}  # by lobby, the ids from the nearest to a door

    def list_bound(self) -> tuple[np.ndarray, np.ndarray]:
        """The slots of all who head for a lift, and the FIELD where each is."""
        people = self._handler.people
        routes = self._handler.world.routes
        slots = np.flatnonzero(self._is_lift_leg[people["leg"]] & (people["status"] <= WAITING))
        ways = routes.fields[routes.legs["field"][people["leg"][slots]], people["cell"][slots]]
        has_way = np.isfinite(ways["distance"])
        return slots[has_way], ways[has_way]

    def list_waiting(self, lobby: int) -> list[int]:
        return self._waiting.get(lobby, [])

    def leave(self, person: int) -> None:
        self.joined_at[person] = np.nan
        for waiting in self._waiting.values():
            if person in waiting:
                waiting.remove(person)

    def watch(self) -> Process:
        while True:
            self._sort()
            yield _INTERVAL

    def _sort(self) -> None:
        now = self._handler.schedule.now
        people = self._handler.people
        slots, ways = self.list_bound()
        until = people["waits_until"][slots]
        order = np.lexsort((ways["distance"], ways["target"]))
        order = order[((until <= now) | np.isinf(until))[order]]
        slots = slots[order]
        distance = ways["distance"][order]
        landing = ways["target"][order]
        ahead = np.arange(len(slots)) - np.searchsorted(landing, landing)
        radius = _AT_DOOR + np.sqrt(ahead * _FLOOR_EACH * 2 / math.pi)
        is_blocked = (people["jammed"][slots] > _BLOCKED) & (distance < _NEAR_QUEUE * radius + 1)
        stands = (distance <= radius) | is_blocked | np.isinf(until[order])
        self._handler.make_stand(slots[stands])
        ids = people["id"][slots]
        self.joined_at[ids[stands]] = np.fmin(self.joined_at[ids[stands]], now)
        self._waiting = {}
        by_distance = np.argsort(distance, kind="stable")
        for place in by_distance[np.isfinite(self.joined_at[ids[by_distance]])].tolist():
            self._waiting.setdefault(int(self._lobby_of[landing[place]]), []).append(int(ids[place]))

    def move_up(self, lobby: int) -> None:
        people = self._handler.people
        slots = np.flatnonzero(
            np.isin(people["id"], self.list_waiting(lobby)) & (people["status"] == WAITING)
        )
        self._handler.send(slots, people["leg"][slots])


class Car:
    def __init__(self, number: int, setup: Setup, fleet: "Fleet") -> None:
        lifts = setup.site.lifts
        self.number = number
        self.lift = lifts.lifts[number]
        self.discharge = lifts.discharges[number]
        self.landings = sorted(
            (each for each in lifts.landings if each.lift == number), key=self._measure_rise, reverse=True
        )
        self.places_left = self.lift.capacity
        self.bound_for: Landing | None = None
        self._fleet = fleet
        self._handler = fleet.handler
        self._origin = setup.site.space.origin
        self._z = self.discharge.z
        self._riders: list[int] = []
        self._spots = _lay_out_spots(self.lift.polygon, self.lift.capacity) - self._origin[:2]
        self.keys = [(number, 0.0, self._z, 0)]

    def _measure_rise(self, landing: Landing) -> float:
        return abs(landing.z - self.discharge.z)

    def count_places(self, person: int) -> int:
        return count_wheelchair_places(self.lift) if self._handler.extras["is_wheeled"][person] else 1

    def takes(self, person: int, landing: Landing) -> bool:
        """Whether they could get in there, and leave from where the car lets them out."""
        fits = landing.takes_wheelchairs or not self._handler.extras["is_wheeled"][person]
        return fits and math.isfinite(self._fleet.measure_way_on(person, self.number))

    def time_round_trip(self, landing: Landing) -> float:
        """With a full car, in s."""
        lift = self.lift
        return 2 * (
            lift.time_trip(self._measure_rise(landing))[0]
            + lift.door_time
            + lift.capacity * lift.transfer_time
        )

    def _find_next(self, landing: Landing, passed_over: int = 0) -> int | None:
        """The first in a queue who fits, after those who fill so many places."""
        for person in self._fleet.queues.list_waiting(landing.lobby):
            if passed_over > 0:
                passed_over -= self.count_places(person)
            elif self.count_places(person) <= self.places_left and self.takes(person, landing):
                return person
        return None

    def _answer_call(self, landings: list[Landing]) -> Landing | None:
        for landing in landings:
            coming = [
                car for car in self._fleet.cars if car.bound_for and car.bound_for.lobby == landing.lobby
            ]
            if self._find_next(landing, sum(car.places_left for car in coming)) is not None:
                return landing
        return None

    def shuttle(self) -> Process:
        while True:
            left = self.landings
            while (landing := self._answer_call(left)) is not None:
                self.bound_for = landing
                yield from self._travel(landing.z)
                yield from self._load(landing)
                self.bound_for = None
                is_above = landing.z > self.discharge.z
                nearer = [each for each in left if self._measure_rise(each) < self._measure_rise(landing)]
                left = [each for each in nearer if (each.z > self.discharge.z) == is_above]
            if self._riders:
                yield from self._travel(self.discharge.z)
                yield from self._unload()
            else:
                yield _INTERVAL

    def _travel(self, z: float) -> Process:
        duration, ramp = self.lift.time_trip(z - self._z)
        extras = self._handler.extras
        for person in self._riders:
            self._handler.carry(
                person, np.append(extras["destination"][person, :2], z - self._origin[2]), duration, ramp
            )
        extras["is_carried"][self._riders] = True
        for elapsed in np.linspace(0, duration, math.ceil(duration / _KEY_INTERVAL) + 1).tolist():
            share = share_of_trip.py_func(elapsed, duration, ramp)  # type: ignore[attr-defined]
            height = self._z + share * (z - self._z)
            self.keys.append((self.number, self._handler.schedule.now + elapsed, height, len(self._riders)))
        self._z = z
        yield duration
        extras["is_carried"][self._riders] = False

    def _load(self, landing: Landing) -> Process:
        schedule = self._handler.schedule
        yield self.lift.door_time / 2
        all_in_at = schedule.now
        while (person := self._find_next(landing)) is not None:
            if self._handler.get(person)["status"] not in (WALKING, WAITING):
                self._fleet.queues.leave(person)
                continue
            all_in_at = max(all_in_at, schedule.now + self._board(person, landing))
            yield self.lift.transfer_time
        self._fleet.queues.move_up(landing.lobby)
        yield max(self.lift.door_time / 2, all_in_at - schedule.now + 1e-3)

    def _board(self, person: int, landing: Landing) -> float:
        """Returns the s until they are inside."""
        handler = self._handler
        mobility = self._fleet.mobility
        mobility.lift[person] = self.number
        mobility.lift_wait[person] = handler.schedule.now - self._fleet.queues.joined_at[person]
        self._fleet.queues.leave(person)
        door = handler.locate_cell(landing.cell)
        places = self.count_places(person)
        furthest_first = self._spots[np.argsort(-np.hypot(*(self._spots - door[:2]).T), kind="stable")]
        spot = furthest_first[self.lift.capacity - self.places_left :][:places].mean(axis=0)
        way = [*self._trace_way_to_door(person), door, np.append(spot, door[2])]
        handler.hold(person)
        handler.schedule.start(handler.lead_along(person, way))
        self._riders.append(person)
        self.places_left -= places
        length = np.linalg.norm(np.diff([handler.locate(person), *way], axis=0), axis=1).sum()
        return float(length / handler.extras["free_speed"][person])

    def _trace_way_to_door(self, person: int) -> list[np.ndarray]:
        """Down their field, to the landing that they wait at."""
        world = self._handler.world
        record = self._handler.get(person)
        distance = world.routes.fields["distance"][world.routes.legs["field"][record["leg"]]]
        links = world.surface.links
        cells = [int(record["cell"])]
        while distance[cells[-1]] > 0:
            beside = links[cells[-1]][links[cells[-1]] != NO_CELL]
            near = np.append(beside, links[beside][links[beside] != NO_CELL])
            if distance[near].min() >= distance[cells[-1]]:
                break
            cells.append(int(near[np.argmin(distance[near])]))
        return [self._handler.locate_cell(cell) for cell in cells[::-_CORNER_EVERY][::-1]]

    def _unload(self) -> Process:
        schedule = self._handler.schedule
        yield self.lift.door_time / 2
        for person in self._riders[::-1]:
            schedule.start(self._alight(person))
            yield self.lift.transfer_time
        yield self.lift.door_time / 2
        while self._riders:
            yield _KEY_INTERVAL
        self.places_left = self.lift.capacity

    def _alight(self, person: int) -> Process:
        handler = self._handler
        yield from handler.lead_along(person, [handler.locate_cell(self.discharge.cell)])
        handler.release(person, self.discharge.cell, handler.exit_legs[person])
        self._riders.remove(person)


class Fleet:
    """All the cars, and their queues."""

    def __init__(self, setup: Setup, handler: Handler, mobility: Mobility) -> None:
        self.handler = handler
        self.mobility = mobility
        self.queues = Queues(setup, handler)
        self.cars = [Car(number, setup, self) for number in range(len(setup.site.lifts.lifts))]
        handler.schedule.start(self.queues.watch())
        for car in self.cars:
            handler.schedule.start(car.shuttle())

    def measure_way_on(self, person: int, lift: int) -> float:
        """The m from where a lift lets someone out to their exit."""
        return float(
            self.handler.measure_way_out(self.handler.exit_legs[person], self.cars[lift].discharge.cell)
        )

    def list_keys(self) -> np.ndarray:
        return np.array([key for car in self.cars for key in car.keys], float).reshape(-1, 4)


def _lay_out_spots(polygon: tuple[tuple[float, ...], ...], count: int) -> np.ndarray:
    """(count, 2) places in a car, each the furthest from those before it."""
    car = shapely.Polygon(polygon)
    inner = car.buffer(-_OFF_CAR_WALL)
    west, south, east, north = car.bounds
    x, y = np.mgrid[west:east:40j, south:north:40j].reshape(2, -1)
    points = np.vstack(
        [np.column_stack([x, y])[shapely.contains_xy(inner, x, y)], car.representative_point().coords]
    )
    chosen = [0]
    apart = np.full(len(points), np.inf)
    for _ in range(count - 1):
        apart = np.minimum(apart, np.hypot(*(points - points[chosen[-1]]).T))
        chosen.append(int(np.argmax(apart)))
    return points[chosen]
