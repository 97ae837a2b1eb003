"""A scenario's people as the arrays that the step loop starts from."""

from dataclasses import dataclass

import numpy as np

from ..distribution import draw
from ..errors import InputError
from ..group import MAX_PEOPLE, Group
from ..models.interface import BODY, Traits
from ..profiles import PROFILES
from ..settings import settings_of
from ..space.placing import floor_of_group, given_places, scatter
from ..space.surface import CELL
from .entering import ARRIVAL, Arrivals
from .itineraries import Itineraries, Stop
from .site import Site
from .state import PERSON

_LONG_AGO = -1e6  # s


@dataclass(frozen=True, eq=False)
class Places:
    """Where a group starts."""

    cells: np.ndarray  # of each person
    positions: np.ndarray  # (people, 2) local m
    entry: np.ndarray  # the cells among which a source picks as each person enters; else empty


def place_groups(
    site: Site,
    groups: tuple[Group, ...],
    stops: list[list[Stop]],
    rng: np.random.Generator,
    warnings: list[str],
) -> list[Places]:
    """People with given positions stand first, and the rest keep clear of them."""
    space, nowhere = site.space, np.zeros(0, int)
    places = {
        i: Places(*given_places(space, group, warnings), nowhere)
        for i, group in enumerate(groups)
        if group.positions
    }
    can_leave: dict[tuple[int, ...], np.ndarray] = {}
    for index, group in enumerate(groups):
        if index in places:
            continue
        exits = [cells for name, cells in site.exit_cells.items() if group.exit in (None, name)]
        regions = tuple(
            np.unique(space.region[[stops[index][0].cell] if stops[index] else np.concatenate(exits)])
        )
        if regions not in can_leave:
            can_leave = {regions: space.in_regions(np.array(regions))}
        floor = floor_of_group(space, group, can_leave[regions], warnings)
        if size := len(group.entry_times()):
            cells = np.full(size, floor[0])
            places[index] = Places(cells, (space.surface.column[cells] + 0.5) * CELL, floor)
        else:
            present = [
                place.cells for i, place in places.items() if not (groups[i].rate or groups[i].timetable)
            ]
            places[index] = Places(
                *scatter(space, group, floor, np.concatenate([nowhere, *present]), rng), nowhere
            )
    if (people := sum(len(place.cells) for place in places.values())) > MAX_PEOPLE:
        raise InputError(f"There are {people:,} people, and the limit is {MAX_PEOPLE:,}. Use fewer.")
    return [places[index] for index in range(len(groups))]


def make_people(
    site: Site, groups: tuple[Group, ...], places: list[Places], plans: Itineraries, traits: Traits,
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:  # fmt: skip
    """PERSON and BODY records in order of id."""
    sizes, declared = [len(place.cells) for place in places], settings_of(Group)
    profiles = PROFILES | {"adult": traits.adult}

    def drawn(name: str) -> np.ndarray:
        values = [getattr(group, name) or getattr(profiles[group.profile], name, 0.0) for group in groups]
        return np.concatenate(
            [draw(value, size, declared[name], rng) for value, size in zip(values, sizes, strict=True)]
        )

    people, bodies = np.zeros(sum(sizes), PERSON), np.zeros(sum(sizes), BODY)
    people["id"] = np.arange(len(people))
    people["cell"] = np.concatenate([place.cells for place in places])
    people["z"] = site.space.surface.height[people["cell"]]
    people["speed"], people["mass"], people["waits_until"] = drawn("speed"), drawn("mass"), drawn("delay")
    people["leg"] = np.repeat(plans.first_leg, sizes)
    last_leg = np.array([*plans.first_leg[1:], len(plans.legs)]) - 1
    people["known"] = np.repeat(plans.legs["known"][last_leg], sizes)
    people["must_choose"], people["sight"], people["chose_at"], people["planned_at"] = (
        True,
        traits.sight,
        _LONG_AGO,
        _LONG_AGO,
    )
    bodies["x"], bodies["y"] = np.concatenate([place.positions for place in places]).T
    bodies["radius"] = drawn("radius")
    if traits.radius_per_kg:
        by_mass = np.repeat([group.radius is None for group in groups], sizes)
        bodies["radius"][by_mass] = traits.radius_per_kg * people["mass"][by_mass]
    return people, bodies


def make_arrivals(
    groups: tuple[Group, ...], places: list[Places], people: np.ndarray, bodies: np.ndarray
) -> Arrivals:
    sizes = [len(place.cells) for place in places]
    schedule, times = np.zeros(len(people), ARRIVAL), [group.entry_times() for group in groups]
    schedule["due"] = np.concatenate(
        [due if len(due) else np.full(size, np.nan) for due, size in zip(times, sizes, strict=True)]
    )
    schedule["entered"], schedule["source"] = np.nan, np.repeat(np.arange(len(groups)), sizes)
    edges = np.cumsum([0, *(len(place.entry) for place in places)])
    schedule["first_cell"], schedule["last_cell"] = np.repeat(edges[:-1], sizes), np.repeat(edges[1:], sizes)
    order = np.argsort(schedule["due"], kind="stable")[: sum(map(len, times))]
    cells = np.concatenate([place.entry for place in places]).astype(np.int32)
    return Arrivals(schedule[order], people[order], bodies[order], cells, np.zeros(len(groups), np.int32))
