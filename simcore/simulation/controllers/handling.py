"""What controllers do with people: send them elsewhere, make them stand, and carry them."""

import heapq
import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...engine.state import HELD, NO_FIELD, WAITING, World
from ...space.surface import CELL

Process = Iterator[float]  # does something, and yields the s until it goes on


class Schedule:
    """Processes that run side by side. As a controller, it lets each go on when its time has come."""

    def __init__(self) -> None:
        self.now = 0.0  # s; the time of the process that is running, which is no later than the world's
        self._due: list[tuple[float, int, Process]] = []
        self._order = itertools.count()

    @property
    def next_time(self) -> float:
        return self._due[0][0] if self._due else math.inf

    def start(self, process: Process) -> None:
        heapq.heappush(self._due, (self.now, next(self._order), process))

    def update(self, world: World, now: float) -> None:
        while self.next_time <= now + 1e-6:
            self.now, _, process = heapq.heappop(self._due)
            if (pause := next(process, None)) is not None:
                heapq.heappush(self._due, (self.now + pause, next(self._order), process))


class Handler:
    """People are given by id, since their slots change. Positions are in m from the space's origin."""

    def __init__(
        self,
        world: World,
        schedule: Schedule,
        exit_legs: np.ndarray,
        assisted_at: np.ndarray,
        incapacitated_at: np.ndarray,
    ) -> None:
        """The arrays are by id: the leg by which each leaves on foot, and two times in s that may be NaN."""
        self.exit_legs = exit_legs
        self.assisted_at = assisted_at
        self._incapacitated_at = incapacitated_at
        self.world = world
        self.schedule = schedule
        self.extras = world.crowd.extras

    @property
    def people(self) -> np.ndarray:
        """Those who are present, by slot."""
        return self.world.crowd.people[: self.world.crowd.progress["slots"][0]]

    def find_slot(self, person: int) -> int | None:
        slots = np.flatnonzero(self.people["id"] == person)
        return int(slots[0]) if len(slots) else None

    def get(self, person: int) -> Any:
        """The PERSON, which holds only until the next step."""
        return self.people[self.find_slot(person)]

    def get_body(self, person: int) -> Any:
        return self.world.crowd.bodies[self.world.crowd.progress["buffer"][0], self.find_slot(person)]

    def locate(self, person: int) -> np.ndarray:
        body = self.get_body(person)
        return np.array([body["x"], body["y"], self.get(person)["z"]], float)

    def locate_cell(self, cell: int) -> np.ndarray:
        surface = self.world.surface
        return np.append((surface.column[cell] + 0.5) * CELL, surface.height[cell])

    def is_incapacitated(self, person: int) -> bool:
        return bool(np.isfinite(self._incapacitated_at[person]))

    def measure_way_out(self, legs: Any, cells: Any) -> np.ndarray:
        """The m from cells to the nearest exit that those on these legs may use, now or once it opens."""
        routes = self.world.routes
        legs, cells = np.broadcast_arrays(legs, cells)
        ways = np.full(legs.shape, np.inf)
        for number in np.unique(legs).tolist():
            leg = routes.legs[number]
            bits = int(leg["known"] | leg["every_exit"])
            fields = [field for field in range(bits.bit_length()) if bits >> field & 1]
            fields += [leg["to_wait_at"]] if leg["to_wait_at"] != NO_FIELD else []
            own = cells[legs == number]
            ways[legs == number] = routes.fields["distance"][np.ix_(fields, own)].min(axis=0, initial=np.inf)
        return ways

    def send(self, slots: Any, legs: Any) -> None:
        """Put people on other legs. A pre-movement time goes on, but a wait that had no end is over."""
        people = self.people
        until = people["waits_until"][slots]
        people["waits_until"][slots] = np.where(np.isinf(until), 0, until)
        people["leg"][slots] = legs
        people["known"][slots] = self.world.routes.legs["known"][legs]
        people["status"][slots] = WAITING
        people["must_choose"][slots] = True
        people["jammed"][slots] = 0

    def make_stand(self, slots: Any) -> None:
        self.people["status"][slots] = WAITING
        self.people["waits_until"][slots] = np.inf

    def hold(self, person: int) -> None:
        """They stay where they are, in nobody's way, until they are carried or released."""
        here = self.locate(person)
        self.carry(person, here, 0.0, origin=here)
        self.get(person)["status"] = HELD
        self.extras["is_used"][person] = True
        self.world.routes.rules["has_extras"] = True

    def carry(
        self, person: int, destination: np.ndarray, duration: float, ramp: float = 0.0, origin: Any = None
    ) -> None:
        """Move someone who is held, in a straight line from where their last move ended. Times are in s."""
        extra = self.extras[person]
        extra["origin"] = extra["destination"] if origin is None else origin
        extra["destination"] = destination
        extra["sets_off"] = self.schedule.now
        extra["duration"] = duration
        extra["ramp"] = ramp
        extra["is_moved"] = True

    def lead_along(self, person: int, points: list[np.ndarray]) -> Process:
        """Walk someone who is held through the points, at their own speed."""
        for point in points:
            way = float(np.linalg.norm(point - self.extras["destination"][person]))
            duration = way / float(self.extras["free_speed"][person])
            self.carry(person, point, duration)
            yield duration

    def release(self, person: int, cell: int, leg: int) -> None:
        """Let someone walk on from where their last move ended, which is in that cell."""
        record = self.get(person)
        body = self.get_body(person)
        middle = self.locate_cell(cell)
        body["x"], body["y"] = np.clip(
            self.extras["destination"][person], middle - 0.49 * CELL, middle + 0.49 * CELL
        )[:2]
        record["z"] = middle[2]
        record["cell"] = cell
        self.extras["is_moved"][person] = False
        self.send(self.find_slot(person), leg)
