"""From a Scenario to the arrays that the step loop starts from."""

from dataclasses import dataclass

import numpy as np
import shapely

from ..distribution import draw
from ..errors import InputError
from ..models.interface import BODY
from ..routing.astar import NO_GOAL
from ..routing.fields import Fields, distance_fields, walking_cost
from ..run import Layout
from ..scenario import MAX_PEOPLE, Group, Scenario
from ..settings import settings_of
from ..space.locating import cell_at
from ..space.placing import floor_of_group, given_places, scatter
from ..space.space import Space
from .site import layout_of, read_site
from .state import NO_FIELD, PERSON
from .walking import GOAL_RADIUS

_DEFAULT_DENSITY = 0.1  # people/m² when there is no group, as in an office
_RADIUS = 0.18  # m
_MASS = 80.0  # kg
_FIELD_FROM = 4  # people who share a goal; for fewer, a search each is cheaper than a field


@dataclass(frozen=True, eq=False, kw_only=True)
class Start:
    """Everything at time 0. The arrays of people are in order of id."""

    space: Space
    cost: np.ndarray
    fields: Fields
    exit_cells: list[np.ndarray]
    groups: tuple[Group, ...]
    group: np.ndarray
    people: np.ndarray
    bodies: np.ndarray
    no_route: np.ndarray
    layout: Layout


def set_up(scenario: Scenario, warnings: list[str]) -> Start:
    site = read_site(scenario, warnings)
    space, exits = site.space, site.exit_cells
    groups = scenario.groups or (Group(name="people", density=_DEFAULT_DENSITY),)
    goals = [
        cell_at(space, group.goal, group.z, f"The goal of group {group.name!r}", warnings)
        if group.goal
        else NO_GOAL
        for group in groups
    ]
    keys = [(group.exit, goal) for group, goal in zip(groups, goals, strict=True)]
    targets = {key: _target_cells(space, exits, *key) for key in dict.fromkeys(keys)}
    rng = np.random.default_rng(scenario.settings.seed)
    places = _places(space, groups, [targets[key] for key in keys], rng, warnings)
    sizes = [len(cells) for cells, _ in places]
    if sum(sizes) > MAX_PEOPLE:
        raise InputError(f"There are {sum(sizes):,} people, and the limit is {MAX_PEOPLE:,}. Use fewer.")
    if not scenario.groups:
        warnings.append(f"There is no group, so {sizes[0]} people are spread indoors, one to 10 m².")

    sharing = dict.fromkeys(targets, 0)
    for key, size in zip(keys, sizes, strict=True):
        sharing[key] += size
    with_field = [key for key in targets if key[1] == NO_GOAL or sharing[key] >= _FIELD_FROM]
    cost = walking_cost(space.surface)
    fields = distance_fields(space.surface, cost, [targets[key] for key in with_field])

    people, bodies = np.zeros(sum(sizes), PERSON), np.zeros(sum(sizes), BODY)
    people["id"] = np.arange(len(people))
    people["cell"] = np.concatenate([cells for cells, _ in places])
    people["z"] = space.surface.height[people["cell"]]
    speed = settings_of(Group)["speed"]
    people["speed"] = np.concatenate(
        [draw(g.speed, n, speed, rng) for g, n in zip(groups, sizes, strict=True)]
    )
    people["mass"], bodies["radius"] = _MASS, _RADIUS
    people["field"] = np.repeat(
        [with_field.index(key) if key in with_field else NO_FIELD for key in keys], sizes
    )
    people["goal"] = np.repeat(goals, sizes)
    bodies["x"], bodies["y"] = np.concatenate([positions for _, positions in places]).T
    has_route = [
        np.isin(space.region[cells], space.region[targets[key]])
        for (cells, _), key in zip(places, keys, strict=True)
    ]
    return Start(
        space=space, cost=cost, fields=fields, exit_cells=list(exits.values()), groups=groups,
        group=np.repeat(np.arange(len(groups), dtype=np.int32), sizes), people=people, bodies=bodies,
        no_route=~np.concatenate(has_route), layout=layout_of(site, people["cell"]),
    )  # fmt: skip


def _target_cells(space: Space, exits: dict[str, np.ndarray], exit: str | None, goal: int) -> np.ndarray:
    if goal == NO_GOAL:
        return exits[exit] if exit is not None else np.concatenate(list(exits.values()))
    x, y, z = space.centres(np.array([goal]))[0]
    cells = space.cells_in(shapely.Point(x, y).buffer(GOAL_RADIUS))
    return cells[(space.region[cells] == space.region[goal]) & (np.abs(space.centres(cells)[:, 2] - z) < 1)]


def _places(
    space: Space, groups: tuple[Group, ...], targets: list[np.ndarray], rng: np.random.Generator,
    warnings: list[str],
) -> list[tuple[np.ndarray, np.ndarray]]:  # fmt: skip
    """Each group's cells and positions. People with given positions stand first; the rest keep clear."""
    places = {index: given_places(space, g, warnings) for index, g in enumerate(groups) if g.positions}
    for index, group in enumerate(groups):
        if index not in places:
            floor = floor_of_group(space, group, space.in_regions(space.region[targets[index]]), warnings)
            taken = np.concatenate([np.zeros(0, int), *(cells for cells, _ in places.values())])
            places[index] = scatter(space, group, floor, taken, rng)
    return [places[index] for index in range(len(groups))]
