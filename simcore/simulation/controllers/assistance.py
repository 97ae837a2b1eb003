"""Refuges, and helpers who fetch those in wheelchairs and take them down the stairs."""

import math
from collections import deque

import numpy as np

from ...engine.state import NO_PARTY, NO_ROUTE, STOPPED, WAITING
from ...mobility import Mobility
from ...prepare.population import Population
from ...prepare.setup import Setup
from ...scenario.distributions import Distribution, draw
from ...scenario.groups import Group
from ...scenario.profiles import WHEELCHAIR_SIZE
from ...schema import list_settings
from ...space.scatter import pick_apart
from ...space.surface import CELL
from .handling import Handler, Process

# Both are from Alonso and Ronchi (2016).
_READY_TIME = Distribution(mean=110, sd=36, min=20)  # s
_PUSHING_SPEED = 0.63  # m/s

_INTERVAL = 0.25  # s
_CARRYING_RADIUS = 0.25  # m, of an evacuation chair
_BEHIND = 0.7  # m that the helper walks behind it
_BESIDE = 1.6  # m
_BETWEEN_SPOTS = WHEELCHAIR_SIZE[0] + 0.1  # m


class Refuges:
    """Whoever reaches one moves to a free place in it, and stays."""

    def __init__(self, setup: Setup, handler: Handler, mobility: Mobility) -> None:
        self._leg = setup.journeys.refuge_leg
        self._handler = handler
        self._mobility = mobility
        surface = setup.site.space.surface
        self._spots = []
        for cells in setup.site.refuge_cells:
            roomy = cells[
                surface.clearance[cells] >= min(WHEELCHAIR_SIZE[0] / 2, surface.clearance[cells].max())
            ]
            nobody = np.zeros(0, np.int32)
            self._spots.append(
                pick_apart(
                    surface.column, surface.links, roomy, nobody, _BETWEEN_SPOTS / CELL, len(roomy)
                ).tolist()
            )
        self.places = list(map(len, self._spots))
        self.arrivals = [0] * len(self._spots)

    def watch(self) -> Process:
        handler = self._handler
        routes = handler.world.routes
        while True:
            people = handler.people
            has_come = (
                (people["leg"] == self._leg) & (people["status"] == WAITING) & np.isinf(people["waits_until"])
            )
            for person, cell in people[["id", "cell"]][has_come].tolist():
                refuge = int(routes.fields["target"][routes.legs["field"][self._leg], cell])
                self.arrivals[refuge] += 1
                self._mobility.sheltered_at[person] = handler.schedule.now
                handler.schedule.start(self._settle(person, cell, self._spots[refuge]))
                handler.hold(person)
            yield _INTERVAL

    def _settle(self, person: int, cell: int, spots: list[int]) -> Process:
        handler = self._handler
        if spots:
            here = handler.locate(person)
            spots.remove(cell := max(spots, key=lambda spot: math.dist(handler.locate_cell(spot), here)))
            yield from handler.lead_along(person, [handler.locate_cell(cell)])
        record = handler.get(person)
        record["cell"] = cell
        record["status"] = STOPPED


class Helpers:
    def __init__(self, setup: Setup, population: Population, handler: Handler, mobility: Mobility) -> None:
        self._setup = setup
        self._handler = handler
        self._mobility = mobility
        self._group = population.group
        self._rng = np.random.default_rng([population.seed, 2])
        self._is_taken = np.zeros(len(population.people), bool)
        helps = np.array([group.helps for group in setup.groups])[population.group]
        for helper, leg in zip(np.flatnonzero(helps).tolist(), setup.journeys.helper_legs, strict=True):
            handler.schedule.start(self._help(helper, leg))

    def _find_nearest_in_need(self, helper: int) -> int | None:
        """Of those in wheelchairs who have no way out of their own, and whom a walker could take out."""
        handler = self._handler
        people = handler.people
        journeys = self._setup.journeys
        ids = people["id"]
        is_stranded = (people["status"] == NO_ROUTE) & ~handler.extras["is_pending"][ids]
        is_sheltering = (people["leg"] == journeys.refuge_leg) & (people["status"] != NO_ROUTE)
        has_fallen = (people["status"] == STOPPED) & np.isnan(self._mobility.sheltered_at[ids])
        slots = np.flatnonzero(
            handler.extras["is_wheeled"][ids]
            & ~self._is_taken[ids]
            & (is_stranded | is_sheltering)
            & ~has_fallen
        )
        space = self._setup.site.space
        own = handler.get(helper)["cell"]
        cells = people["cell"][slots]
        ways = handler.measure_way_out(np.full(len(slots), journeys.carrying_leg), cells)
        slots = slots[np.isfinite(ways)]
        if not len(slots):
            return None
        apart = np.abs(space.centres(people["cell"][slots]) - space.centres(np.array([own]))) @ (1, 1, 5)
        return int(ids[slots[np.argmin(apart)]])

    def _is_able(self, person: int) -> bool:
        return self._handler.find_slot(person) is not None and self._handler.get(person)["status"] < STOPPED

    def _help(self, helper: int, leg: int) -> Process:
        """Fetch one person after another, and then leave."""
        handler = self._handler
        while handler.find_slot(helper) is None:  # one of a source
            yield 4 * _INTERVAL
        first_leg = int(handler.get(helper)["leg"])
        handler.hold(helper)
        handler.extras["is_pending"][helper] = True  # or the run would end when they cannot reach someone
        yield 3 * _INTERVAL  # until it is known who has no way out
        handler.release(helper, handler.get(helper)["cell"], first_leg)
        while self._is_able(helper) and (person := self._find_nearest_in_need(helper)) is not None:
            self._is_taken[person] = True
            yield from self._fetch(helper, person, leg)
            if not self._is_able(helper):
                self._is_taken[person] = False
            elif handler.get(helper)["status"] != NO_ROUTE:
                yield from self._take_out(helper, person)
        if not self._is_able(helper):
            return
        handler.extras["is_pending"][helper] = False
        if handler.get(helper)["leg"] == leg:
            handler.send(handler.find_slot(helper), handler.exit_legs[helper])

    def _fetch(self, helper: int, person: int, leg: int) -> Process:
        """It ends when the helper is beside them, or cannot get there."""
        handler = self._handler
        while self._is_able(helper):
            handler.world.routes.legs["goal"][leg] = handler.get(person)["cell"]
            handler.send(handler.find_slot(helper), leg)
            yield _INTERVAL
            while handler.get(helper)["status"] <= WAITING and not math.isinf(
                handler.get(helper)["waits_until"]
            ):
                yield _INTERVAL
            is_still = handler.get(person)["status"] in (NO_ROUTE, STOPPED)
            is_beside = math.dist(handler.locate(helper), handler.locate(person)) < _BESIDE
            if handler.get(helper)["status"] == NO_ROUTE or (is_still and is_beside):
                return

    def _take_out(self, helper: int, person: int) -> Process:
        handler = self._handler
        ready_time = self._setup.groups[self._group[helper]].ready_time
        yield float(
            draw(
                _READY_TIME if ready_time is None else ready_time,
                1,
                list_settings(Group)["ready_time"],
                self._rng,
            )[0]
        )
        if not self._is_able(helper) or handler.is_incapacitated(person):
            return
        self._mobility.assisted_at[person] = handler.schedule.now
        self._mobility.sheltered_at[person] = np.nan
        extra = handler.extras[person]
        for name, value in (
            ("is_wheeled", False),
            ("party", NO_PARTY),
            ("pace", np.inf),
            ("up_factor", 1),
            ("down_factor", 1),
        ):
            extra[name] = value
        extra["free_speed"] = handler.get(person)["speed"] = _PUSHING_SPEED
        handler.get_body(person)["radius"] = _CARRYING_RADIUS
        handler.hold(person)
        handler.release(person, handler.get(person)["cell"], self._setup.journeys.carrying_leg)
        handler.hold(helper)
        cell = int(handler.get(helper)["cell"])
        trail: deque[tuple[np.ndarray, int]] = deque()
        while handler.find_slot(person) is not None and handler.get(person)["status"] <= WAITING:
            trail.append((handler.locate(person), int(handler.get(person)["cell"])))
            if math.dist(trail[0][0], trail[-1][0]) > _BEHIND:
                while len(trail) > 1 and math.dist(trail[1][0], trail[-1][0]) > _BEHIND:
                    trail.popleft()
                point, cell = trail.popleft()
                way = math.dist(point, handler.extras["destination"][helper])
                handler.carry(
                    helper, point, pause := max(way / float(handler.extras["free_speed"][helper]), _INTERVAL)
                )
                handler.get(helper)["cell"] = cell
                yield pause
            else:
                yield _INTERVAL
        handler.release(helper, cell, handler.exit_legs[helper])
