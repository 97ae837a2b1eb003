"""The routes of a run, kept up to date as doors and exits open and close."""

import numpy as np
import shapely

from ..errors import InputError
from ..models.interface import Traits
from ..places import Door, Zone
from ..routing.astar import new_search
from ..routing.fields import FIELD, fill_field, walking_cost
from ..scenario import Scenario
from ..space.locating import on_one_floor
from ..space.space import Space
from ..space.surface import CORE_RADIUS, NO_CELL
from .exit_choice import USUAL_FLOW
from .itineraries import Itineraries, cells_of_stop
from .site import Site
from .state import EXIT, RULES, Routes


def change_times(site: Site, scenario: Scenario) -> list[float]:
    times = {time for passage in (*site.exits, *scenario.doors) for time in (passage.opens, passage.closes)}
    return sorted(time for time in times if time is not None)


def _cells_of(space: Space, area: Door | Zone, margin: float, warnings: list[str]) -> np.ndarray:
    what = f"{type(area).__name__} {area.name!r}"
    cells = on_one_floor(
        space, space.cells_in(shapely.Polygon(area.polygon).buffer(margin)), area.z, what, warnings
    )
    if not len(cells):
        raise InputError(f"{what} covers no floor. Move it onto a floor, or check its height.")
    return cells


class Wayfinding:
    def __init__(
        self, site: Site, scenario: Scenario, plans: Itineraries, traits: Traits, warnings: list[str]
    ) -> None:
        space, settings = site.space, scenario.settings
        self._site, self._plans = site, plans
        self._doors = [(door, _cells_of(space, door, CORE_RADIUS, warnings)) for door in scenario.doors]
        self._changes = [time for time in change_times(site, scenario) if time < settings.duration]
        self._open_links = space.surface.links
        self.surface = space.surface._replace(links=self._open_links.copy()) if self._doors else space.surface

        cost, cells = walking_cost(space.surface), len(space.region)
        pace = np.ones(cells if any(zone.speed_factor < 1 for zone in scenario.zones) else 0, np.float32)
        for zone in scenario.zones:
            inside = _cells_of(space, zone, 0.0, warnings)
            cost[inside] *= (zone.cost if traits.is_on("costly_rooms", settings) else 1) / zone.speed_factor
            if zone.speed_factor < 1:
                pace[inside] = np.minimum(pace[inside], zone.speed_factor)
        self.search = new_search(cost)

        rules, exits = np.zeros(1, RULES), np.zeros(len(site.exits), EXIT)
        rules["every_exit"], rules["to_wait_at"], rules["seed"] = (
            plans.every_exit,
            plans.to_wait_at,
            settings.seed,
        )
        for behaviour in ("priority", "yielding", "replanning", "exit_choice"):
            rules[behaviour] = traits.is_on(behaviour, settings)
        rules["a_crowd"] = traits.a_crowd
        rules["exit_choice"] &= len(exits) > 1
        rules["has_changes"] = bool(self._changes)
        exits["flow"] = USUAL_FLOW
        fields = np.zeros((max(len(plans.fields), 1), cells), FIELD)
        self.routes = Routes(fields, pace, np.zeros(cells, bool), plans.legs, exits, plans.signs, rules)
        self._fill_fields("remembered", 0.0)
        self.update(0.0)

    @property
    def next_change(self) -> float:
        """When `update` is next due, in s."""
        return self._changes[0] if self._changes else np.inf

    def update(self, now: float) -> None:
        now += 1e-6
        self._changes = [time for time in self._changes if time > now]
        self.routes.rules["changes_ahead"] = any(
            passage.opens is not None and passage.opens in self._changes
            for passage in (*self._site.exits, *(door for door, _ in self._doors))
        )
        self.routes.exits["is_open"] = [exit.is_open(now) for exit in self._site.exits]
        self._fill_fields("later", now)
        self._fill_fields("now", now)
        for exit in self._site.exits:
            self.routes.shut[self._site.exit_cells[exit.name]] |= not exit.is_open(now)

    def _fill_fields(self, sees: str, now: float) -> None:
        """Set the doors as that kind of field sees them, and make those fields."""
        is_open = {
            "remembered": lambda passage: True,
            "later": lambda passage: passage.will_be_open(now),
            "now": lambda passage: passage.is_open(now),
        }[sees]
        shut_doors = [cells for door, cells in self._doors if not is_open(door)]
        if self.routes.rules["has_changes"]:
            self._shut(shut_doors)
        site = self._site
        for field, plan in zip(self.routes.fields, self._plans.fields, strict=False):
            if plan.sees == sees:
                open_exits = [index for index in plan.exits if is_open(site.exits[index])]
                targets = {index: site.exit_cells[site.exits[index].name] for index in open_exits}
                targets = {0: cells_of_stop(site, plan.stop)} if plan.stop else targets
                for door in shut_doors:
                    targets = {index: np.setdiff1d(cells, door) for index, cells in targets.items()}
                fill_field(field, self.surface, self.search.cost, targets)

    def _shut(self, doors: list[np.ndarray]) -> None:
        """Cut the links into these doors. Those out of them stay, for whoever is in one as it closes."""
        links, shut = self.surface.links, self.routes.shut
        shut[:] = False
        if self._doors:
            links[:] = self._open_links
        for cells in doors:
            beside = np.setdiff1d(self._open_links[cells], np.append(cells, NO_CELL))
            links[beside] = np.where(np.isin(links[beside], cells), NO_CELL, links[beside])
            shut[beside] = True
