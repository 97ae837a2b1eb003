"""What smoke does to people: it slows them, ends their wait, turns them away, and may stop them."""

import math

import numpy as np

from ...analysis.dose import compute_gas_rate, compute_heat_rate
from ...engine.state import HELD, LEAVING, NO_FIELD, PAST_EXIT, STOPPED, WAITING, WALKING, World
from ...prepare.population import Population
from ...prepare.setup import Setup

_INTERVAL = 0.5  # s
_PATCHES_A_SECOND = 20_000  # whose cost is renewed; routes over a large site are made less often too
# A way that was smoky is shunned for a while. Puffs would otherwise turn people to and fro.
_MEMORY = 30.0  # s
_THICKEST = 100.0  # 1/m; thicker smoke costs no more, which keeps marches quick
_LONGER_EACH_TURN = 120.0  # s
_A_TRACE = 0.01  # the share of a metre's cost


def slow_by_frantzich_nilsson(speed: np.ndarray, extinction: np.ndarray) -> np.ndarray:
    """v = v0 max(0.1, 1 - 0.057 K / 0.706), as FDS+Evac applies the fit of Frantzich and Nilsson (2003)."""
    return speed * np.maximum(1 - 0.057 / 0.706 * extinction, 0.1)


def slow_by_fridolf(speed: np.ndarray, extinction: np.ndarray) -> np.ndarray:
    """v = min(v0, max(0.2, v0 - 0.34 (3 - V))), with the visibility V = 2 / K (Fridolf and others, 2019)."""
    visibility = 2 / np.maximum(extinction, 1e-6)
    return np.minimum(speed, np.maximum(speed - 0.34 * (3 - visibility), 0.2))


SPEED_LAWS = {
    "frantzich-nilsson": slow_by_frantzich_nilsson,
    "fridolf": slow_by_fridolf,
    "none": lambda speed, extinction: speed,
}


class SmokeEffects:
    def __init__(self, setup: Setup, population: Population, world: World) -> None:
        assert setup.air is not None and setup.probes is not None
        self._smoke = setup.air.smoke
        self._probes = setup.probes
        self._clear_cost = setup.fields.patches["cost"]
        self._probe_of = world.routes.patch_of[0][
            setup.fields.patches["cell"]
        ]  # for the patches of each size
        self._remembered = np.zeros(self._clear_cost.shape[1], np.float32)  # 1/m
        self._exit_fields = setup.journeys.exit_fields
        self._exit = np.full(len(population.people), -1)  # that each headed for at the last update
        self._turns = np.zeros(len(population.people), int)
        self._updated_at = 0.0
        self._routed_at = -math.inf
        self._route_interval = math.ceil(self._clear_cost.size / _PATCHES_A_SECOND)  # s
        self.next_time = 0.0
        self.doses = np.zeros((2, len(population.people)))  # of gases and of heat
        self.incapacitated_at = np.full(len(population.people), np.nan)  # s

    def update(self, world: World, now: float) -> None:
        people = world.crowd.people[: world.crowd.progress["slots"][0]]
        air = self._probes.sample(now, world.routes.patch_of[0][people["cell"]])
        if "extinction" in air:
            self._react(world, people, np.fmax(air["extinction"], 0), now)
        if air.keys() - {"extinction"}:
            self._add_doses(people, air, now)
        if (
            "extinction" in air
            and self._smoke.is_avoided
            and now >= self._routed_at + self._route_interval - 1e-6
        ):
            self._raise_costs(world, now)
        if (self._exit_fields != NO_FIELD).any():
            self._keep_to_new_exits(world, people, now)
        self._updated_at = now
        self.next_time = now + _INTERVAL

    def _react(self, world: World, people: np.ndarray, extinction: np.ndarray, now: float) -> None:
        smoke = self._smoke
        people["speed"] = SPEED_LAWS[smoke.speed_law](
            world.crowd.extras["free_speed"][people["id"]], extinction
        )
        until = people["waits_until"]
        until[(extinction >= smoke.noticed_at) & (until > now) & np.isfinite(until)] = now
        legs = world.routes.legs
        if legs["learns"].any():  # as from a jam, those who know only some exits look for others
            leg = legs[people["leg"]]
            is_blinded = extinction >= smoke.visibility_factor / smoke.visibility_limit
            learns = is_blinded & leg["learns"] & (people["known"] & leg["every_exit"] == 0)
            learns &= np.isin(people["status"], (WALKING, WAITING))
            people["known"][learns] = leg["every_exit"][learns]
            people["must_choose"][learns] = True

    def _add_doses(self, people: np.ndarray, air: dict[str, np.ndarray], now: float) -> None:
        ids = people["id"].astype(np.intp)
        status = people["status"]
        seconds = (now - self._updated_at) * ((status != LEAVING) & (status < PAST_EXIT))
        gas, heat = self.doses
        gas[ids] += seconds * compute_gas_rate(air)
        heat[ids] += seconds * compute_heat_rate(air)
        is_overcome = (np.maximum(gas, heat) >= self._smoke.incapacitating_dose)[ids]
        falls = is_overcome & (seconds > 0) & (status != HELD) & np.isnan(self.incapacitated_at[ids])
        status[falls] = STOPPED
        self.incapacitated_at[ids[falls]] = now

    def _keep_to_new_exits(self, world: World, people: np.ndarray, now: float) -> None:
        """The field to all exits has no memory. So whoever it turns gets the field to their new exit alone.

        They go back to the other only by the engine's rule for changing exits, and later with each turn.
        """
        routes = world.routes
        ids = people["id"].astype(np.intp)
        is_on_way = (people["status"] == WALKING) & (routes.legs["known"][people["leg"]] != 0)
        is_on_way &= ~people["must_choose"]
        before = self._exit[ids]
        after = np.where(is_on_way, people["target"], -1)
        self._exit[ids] = after
        turned = np.flatnonzero((before != after) & (before >= 0) & is_on_way & routes.rules["sees_smoke"][0])
        every_exit = routes.legs["every_exit"][people["leg"][turned]]
        is_free = every_exit >> people["field"][turned] & 1 != 0
        turned = turned[is_free]
        fields = self._exit_fields[routes.size_of_field[people["field"][turned]], people["target"][turned]]
        people["field"][turned] = fields
        people["known"][turned] = every_exit[is_free] | 1 << fields.astype(np.int64)
        people["chose_at"][turned] = now + _LONGER_EACH_TURN * self._turns[ids[turned]]
        self._turns[ids[turned]] += 1

    def _raise_costs(self, world: World, now: float) -> None:
        routes = world.routes
        self._remembered *= math.exp((self._routed_at - now) / _MEMORY)
        np.fmax(
            self._remembered, np.minimum(self._probes.sample(now)["extinction"], _THICKEST), self._remembered
        )
        self._routed_at = now
        routes.smoke[:] = self._smoke.avoidance * self._remembered[self._probe_of]
        routes.patches["cost"] = self._clear_cost * (1 + routes.smoke)
        routes.rules["sees_smoke"] = routes.smoke.max() > _A_TRACE
