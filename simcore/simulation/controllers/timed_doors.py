"""Doors and exits that open and close, escalators that stop, and the floor fields that follow them."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...engine.state import NO_ROUTE, WAITING, World
from ...prepare.fields import fill_both, fit_surface
from ...prepare.journeys import list_target_cells
from ...prepare.setup import Setup
from ...scenario.places import Door, Exit
from ...space.surface import NO_CELL

_TICK = 1e-6  # s, so that a change at a frame's own time has happened in that frame


class TimedDoors:
    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        # A change at or after the time limit never comes, but it still decides how its door starts.
        self._pending = [time for time in setup.passages.change_times if time < setup.settings.duration]

    @property
    def next_time(self) -> float:
        return self._pending[0] if self._pending else math.inf

    def update(self, world: World, now: float) -> None:
        now += _TICK
        site = self._setup.site
        routes = world.routes
        self._pending = [time for time in self._pending if time > now]
        passages = [*site.exits, *(door for door, _ in self._setup.passages.doors)]
        routes.rules["changes_ahead"] = any(passage.opens in self._pending for passage in passages)
        belts = site.belts
        routes.rules["changes_ahead"] |= any(each.stops in self._pending for each in belts.escalators)
        routes.is_open[:] = [exit.is_open(now) for exit in site.exits]
        if any(each.stops is not None for each in belts.escalators):
            routes.belts[:] = belts.tabulate(site.space.origin, now)
            if len(barred_sides := world.search.barred_sides):
                barred_sides[:] = belts.bar_cells(len(barred_sides), now)
            self._fill_fields(world, "remembered", lambda passage: True, now)
        self._fill_fields(
            world, "later", lambda passage: passage.will_be_open(now), self._setup.settings.duration
        )
        self._fill_fields(world, "now", lambda passage: passage.is_open(now), now)
        for exit in site.exits:
            routes.shut[site.exit_cells[exit.name]] |= not exit.is_open(now)
        routes.has_quickest[:] = False  # until they are made again, the usual ways hold
        present = world.crowd.people[: world.crowd.progress["slots"][0]]
        present["must_choose"] = True
        present["status"][present["status"] == NO_ROUTE] = WAITING

    def _fill_fields(
        self, world: World, sees: str, is_open: Callable[[Door | Exit], bool], time: float
    ) -> None:
        """Make the fields of a kind, with the doors as that kind sees them and the belts as at `time`."""
        site = self._setup.site
        shut_doors = [cells for door, cells in self._setup.passages.doors if not is_open(door)]
        in_doors = np.concatenate([np.zeros(0, int), *shut_doors])
        self._shut(world, shut_doors)
        reversed_links = self._reverse_links(shut_doors)
        if site.belts.cells:
            links = site.space.surface.links if reversed_links is None else reversed_links
            reversed_links = site.belts.reverse_links(links, time)
            site.belts.bar_patches(world.routes.patches, time)
        journeys = self._setup.journeys
        fields = replace(self._setup.fields, by_cell=world.routes.fields, by_patch=world.routes.usual)
        patches = fields.patches.copy()  # whose costs know of no smoke
        patches["barred_sides"] = world.routes.patches["barred_sides"]
        fields = replace(fields, patches=patches)
        for index, target in enumerate(journeys.fields):
            if target.sees != sees:
                continue
            open_exits = tuple(exit for exit in target.exits if is_open(site.exits[exit]))
            cells = list_target_cells(site, journeys, replace(target, exits=open_exits))
            cells = {number: np.setdiff1d(each, in_doors) for number, each in cells.items()}
            surface = fit_surface(site, journeys, target.size)._replace(links=world.surface.links)
            fill_both(fields, index, target.size, surface, self._setup.cost, cells, reversed_links, in_doors)

    def _reverse_links(self, doors: list[np.ndarray]) -> np.ndarray | None:
        """The links with those out of these doors cut. A field grows into a door by them, but not through."""
        if not doors:
            return None
        links = self._setup.site.space.surface.links.copy()
        for cells in doors:
            links[cells] = np.where(np.isin(links[cells], cells), links[cells], NO_CELL)
        return links

    def _shut(self, world: World, doors: list[np.ndarray]) -> None:
        """Cut the links into these doors. Those out of them stay, for whoever is in one as it closes."""
        open_links = self._setup.site.space.surface.links
        links = world.surface.links
        world.routes.shut[:] = False
        if self._setup.passages.doors:
            links[:] = open_links
        for cells in doors:
            beside = np.setdiff1d(open_links[cells], np.append(cells, NO_CELL))
            links[beside] = np.where(np.isin(links[beside], cells), NO_CELL, links[beside])
            world.routes.shut[beside] = True
