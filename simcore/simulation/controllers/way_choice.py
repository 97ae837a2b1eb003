"""The choice between walking out, a lift and a refuge, for those who have one."""

import math
from functools import cached_property

import numpy as np

from ...engine.state import NO_PARTY, NO_ROUTE, WAITING
from ...prepare.population import Population
from ...prepare.setup import Setup
from .handling import Handler, Process
from .lifts import Fleet

_INTERVAL = 0.5  # s
_SECOND_THOUGHTS_EVERY = 20.0  # s
_WORTH_LEAVING = (
    0.7  # the share of the time by lift that the stairs must take, for someone to leave its queue
)
_STAIR_FLOW = 1.0  # people/s for each metre of stair, as people would guess it
_SAME_FLOOR = 1.0  # m


class WayChoice:
    def __init__(self, setup: Setup, population: Population, handler: Handler, fleet: Fleet | None) -> None:
        self._setup = setup
        self._handler = handler
        self._fleet = fleet
        self._uses_lifts = np.array([group.use_lifts and fleet is not None for group in setup.groups])[
            population.group
        ]
        self._has_choice = self._uses_lifts | handler.extras["is_wheeled"]
        self._has_chosen = np.zeros(len(self._has_choice), bool)
        self._party_takes_lift: dict[int, bool] = {}
        lobbies = len(setup.site.lifts.landings)
        self._seconds_a_place = np.full(lobbies, np.inf)  # by lobby, that all its cars together take
        self._is_served_before = np.zeros((lobbies, lobbies), bool)
        if fleet is not None:
            self._study_lifts(fleet)

    def _study_lifts(self, fleet: Fleet) -> None:
        rates = np.zeros(len(self._seconds_a_place))
        for car in fleet.cars:
            for place, landing in enumerate(car.landings):
                rates[landing.lobby] += car.lift.capacity / car.time_round_trip(landing)
                self._is_served_before[landing.lobby, [each.lobby for each in car.landings[: place + 1]]] = (
                    True
                )
        self._seconds_a_place = np.divide(1, rates, out=np.zeros_like(rates), where=rates > 0)

    def watch(self) -> Process:
        thought_at = 0.0
        while True:
            self._choose()
            if self._fleet is not None and self._handler.schedule.now >= thought_at + _SECOND_THOUGHTS_EVERY:
                thought_at = self._handler.schedule.now
                self._think_again(self._fleet)
            yield _INTERVAL

    def _choose(self) -> None:
        """People choose as they set off for an exit, and again whenever they find that they have no route."""
        handler = self._handler
        people = handler.people
        ids = people["id"]
        has_choice = self._has_choice[ids] & np.isnan(handler.assisted_at[ids])
        is_lost = has_choice & (people["status"] == NO_ROUTE)
        sets_off = (people["status"] <= WAITING) & (people["waits_until"] < handler.schedule.now + _INTERVAL)
        is_leaving = handler.world.routes.legs["known"][people["leg"]] != 0
        is_due = has_choice & is_leaving & sets_off & ~self._has_chosen[ids]
        slots = np.flatnonzero(
            is_due | (is_lost & handler.extras["is_pending"][ids] & np.isin(people["leg"], self._own_legs))
        )
        own = self._has_choice[ids]
        handler.extras["is_pending"][ids[own]] = (has_choice & ~is_lost)[own]
        self._has_chosen[ids[slots]] = True
        if not len(slots):
            return
        on_foot = self._time_on_foot(slots)
        load = self._count_load()
        # The furthest are served first, so they choose first. So do wheelchairs, whose parties then follow.
        order = np.lexsort(
            (handler.extras["rank"][ids[slots]], -np.abs(people["z"][slots]).round(), np.isfinite(on_foot))
        )
        for slot, seconds in zip(slots[order].tolist(), on_foot[order].tolist(), strict=True):
            self._send_best_way(slot, seconds, load)

    @cached_property
    def _own_legs(self) -> list[int]:
        """Those on which this choice is made: to an exit, a lift or a refuge."""
        journeys = self._setup.journeys
        return [*np.flatnonzero(journeys.legs["known"]), *journeys.lift_legs.values(), journeys.refuge_leg]

    def _send_best_way(self, slot: int, on_foot: float, load: np.ndarray) -> None:
        handler = self._handler
        journeys = self._setup.journeys
        record = handler.people[slot]
        person = int(record["id"])
        own_leg = handler.exit_legs[person]
        by_lift, lobby, places = (
            self._time_by_lift(slot, load) if self._uses_lifts[person] else (math.inf, 0, 0)
        )
        takes_lift = by_lift < on_foot
        if (party := int(handler.extras["party"][person])) != NO_PARTY and math.isfinite(by_lift + on_foot):
            takes_lift = self._party_takes_lift.get(party, takes_lift)
        self._party_takes_lift.setdefault(party, takes_lift)
        if takes_lift:
            load[lobby] += places
            handler.send(slot, journeys.lift_legs[journeys.legs["size"][own_leg]])
        elif math.isfinite(on_foot):
            if record["leg"] != own_leg:
                handler.send(slot, own_leg)
        elif handler.extras["is_wheeled"][person] and self._reaches_refuge(record["cell"]):
            handler.send(slot, journeys.refuge_leg)

    def _reaches_refuge(self, cell: int) -> bool:
        leg = self._setup.journeys.refuge_leg
        routes = self._handler.world.routes
        return leg >= 0 and bool(np.isfinite(routes.fields["distance"][routes.legs["field"][leg], cell]))

    def _time_on_foot(self, slots: np.ndarray) -> np.ndarray:
        """In s: the walk, or if longer, the time that the stairs need for all who are nearer an exit."""
        handler = self._handler
        people = handler.people
        ways = handler.measure_way_out(handler.exit_legs[people["id"]], people["cell"])
        seconds = ways[slots] / people["speed"][slots]
        width = sum(stair.width for stair in self._setup.site.space.graph.stairs)
        if self._fleet is None or not width:
            return seconds
        levels = np.array([car.discharge.z for car in self._fleet.cars]) - self._setup.site.space.origin[2]
        needs_stairs = np.abs(people["z"][:, None] - levels).min(axis=1) > _SAME_FLOOR
        is_walking = (people["status"] <= WAITING) & (people["leg"] == handler.exit_legs[people["id"]])
        ahead = np.searchsorted(np.sort(ways[needs_stairs & is_walking]), ways[slots])
        return np.maximum(seconds, needs_stairs[slots] * ahead / (_STAIR_FLOW * width))

    def _count_load(self) -> np.ndarray:
        """By lobby, the people who head for it."""
        if self._fleet is None:
            return np.zeros(0)
        lobbies = np.array([landing.lobby for landing in self._setup.site.lifts.landings])
        return np.bincount(
            lobbies[self._fleet.queues.list_bound()[1]["target"]], minlength=len(lobbies)
        ).astype(float)

    def _time_by_lift(self, slot: int, load: np.ndarray) -> tuple[float, int, int]:
        """The s that it would take, the lobby, and the places that they would take in a car."""
        assert self._fleet is not None
        handler = self._handler
        routes = handler.world.routes
        record = handler.people[slot]
        person = int(record["id"])
        leg = self._setup.journeys.lift_legs[routes.legs["size"][handler.exit_legs[person]]]
        way = routes.fields[routes.legs["field"][leg], record["cell"]]
        if not math.isfinite(way["distance"]):
            return math.inf, 0, 0
        landing = self._setup.site.lifts.landings[way["target"]]
        car = self._fleet.cars[landing.lift]
        trip = car.lift.time_trip(landing.z - car.discharge.z)[0] + car.lift.door_time
        waiting = (load * self._seconds_a_place)[self._is_served_before[landing.lobby]].sum()
        walking = (
            np.array([way["distance"], self._fleet.measure_way_on(person, landing.lift)]) / record["speed"]
        )
        return float(walking.sum() + waiting + 2 * trip), landing.lobby, car.count_places(person)

    def _think_again(self, fleet: Fleet) -> None:
        """Those for whom the wait has grown, as others came to floors above, take the stairs after all."""
        handler = self._handler
        slots, ways = fleet.queues.list_bound()
        if not len(slots):
            return
        order = np.lexsort((ways["distance"], -np.abs(handler.people["z"][slots]).round()))
        load = np.zeros(len(self._seconds_a_place))
        for slot, on_foot in zip(
            slots[order].tolist(), self._time_on_foot(slots[order]).tolist(), strict=True
        ):
            person = int(handler.people["id"][slot])
            by_lift, lobby, places = self._time_by_lift(slot, load)
            is_alone = handler.extras["party"][person] == NO_PARTY
            if (is_alone and on_foot < _WORTH_LEAVING * by_lift) or math.isinf(by_lift):
                fleet.queues.leave(person)
                handler.send(slot, handler.exit_legs[person])
            else:
                load[lobby] += places
