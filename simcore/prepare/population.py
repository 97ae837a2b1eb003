"""The Population: the people who are drawn for one seed."""

from dataclasses import dataclass

import numpy as np

from ..engine.model_api import BODY
from ..engine.state import PERSON
from ..errors import InputError
from ..models.interface import load_model
from ..scenario.distributions import draw
from ..scenario.groups import Group
from ..scenario.profiles import PROFILES
from ..schema import list_settings
from ..space.scatter import pick_apart, pick_in_parties
from ..space.surface import CELL, Surface
from .parties import draw_party_sizes, make_extras
from .setup import Setup
from .starts import Start

_LONG_AGO = -1e6  # s
_SPACINGS = (0.6, 0.39)  # m between people: at ease if there is room, else shoulder to shoulder
_WHEELCHAIR_SPACING = 0.8  # m
_SPACING_IN_ROWS = 0.36  # m
_DRAWS_A_PERSON = 16  # random places, which as a rule hold enough that are apart
_JITTER = 0.01  # m from a cell's centre


@dataclass(frozen=True, eq=False)
class Population:
    """An entry for each person, in order of id."""

    seed: int
    people: np.ndarray  # PERSON
    bodies: np.ndarray  # BODY
    extras: np.ndarray  # EXTRA
    group: np.ndarray  # index into the Setup's groups


def draw_population(setup: Setup, seed: int) -> Population:
    """Draw each person's place, desired speed, mass, pre-movement time and radius."""
    rng = np.random.default_rng(seed)
    traits = load_model(setup.settings.model).TRAITS
    profiles = PROFILES | {"adult": traits.adult}
    sizes = [start.people for start in setup.starts]

    def draw_for_all(name: str) -> np.ndarray:
        drawn = []
        for group, size in zip(setup.groups, sizes, strict=True):
            value = getattr(group, name) or getattr(profiles[group.profile], name, 0.0)
            drawn.append(draw(value, size, list_settings(Group)[name], rng))
        return np.concatenate(drawn)

    # A stream of its own, so that what few scenarios need changes no other draw.
    aside = np.random.default_rng([seed, 1])
    parties = [draw_party_sizes(group, size, aside) for group, size in zip(setup.groups, sizes, strict=True)]
    cells, positions = _place_people(setup, parties, rng)
    journeys = setup.journeys
    people = np.zeros(len(cells), PERSON)
    people["id"] = np.arange(len(people))
    people["cell"] = cells
    people["z"] = setup.site.space.surface.height[cells]
    people["speed"] = draw_for_all("speed")
    people["mass"] = draw_for_all("mass")
    people["waits_until"] = draw_for_all("delay")
    for stage in setup.stages:
        people["waits_until"][setup.site.space.storey_of(cells) == stage.storey - 1] += stage.wait
    people["leg"] = np.repeat(journeys.first_leg, sizes)
    people["known"] = np.repeat(journeys.legs["known"][journeys.last_leg], sizes)
    people["must_choose"] = True
    people["sight"] = traits.sight
    people["chose_at"] = _LONG_AGO
    people["planned_at"] = _LONG_AGO

    bodies = np.zeros(len(cells), BODY)
    bodies["x"] = positions[:, 0]
    bodies["y"] = positions[:, 1]
    bodies["radius"] = draw_for_all("radius")
    if traits.radius_per_kg:
        by_mass = np.repeat([group.radius is None and not group.is_wheeled for group in setup.groups], sizes)
        bodies["radius"][by_mass] = traits.radius_per_kg * people["mass"][by_mass]
    has_lifts = bool(setup.journeys.lift_legs)
    has_choice = [group.is_wheeled or (group.use_lifts and has_lifts) for group in setup.groups]
    extras = make_extras(setup.groups, parties, people, aside)
    extras["is_pending"] = np.repeat(has_choice, sizes)
    return Population(seed, people, bodies, extras, np.repeat(np.arange(len(sizes), dtype=np.int32), sizes))


def _place_people(
    setup: Setup, parties: list[np.ndarray], rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Everyone's cell and local position. Those with given positions stand first, and the rest keep clear."""
    surface = setup.site.space.surface
    pairs = list(zip(setup.groups, setup.starts, strict=True))
    taken = [start.cells for group, start in pairs if group.positions and not len(group.entry_times())]
    all_cells = []
    all_positions = []
    for (group, start), sizes in zip(pairs, parties, strict=True):
        if start.positions is not None:
            cells = start.cells
            positions = start.positions
        elif len(group.entry_times()):  # a source picks each place as the person enters
            cells = np.full(start.people, start.cells[0])
            positions = (surface.column[cells] + 0.5) * CELL
        else:
            cells = _scatter(surface, group, start, sizes, np.concatenate([np.zeros(0, int), *taken]), rng)
            positions = (surface.column[cells] + 0.5) * CELL + rng.uniform(-_JITTER, _JITTER, (len(cells), 2))
            taken.append(cells)
        all_cells.append(cells)
        all_positions.append(positions)
    return np.concatenate(all_cells), np.concatenate(all_positions)


def _scatter(
    surface: Surface,
    group: Group,
    start: Start,
    parties: np.ndarray,
    taken: np.ndarray,
    rng: np.random.Generator,
) -> np.ndarray:
    """Random cells of a group's floor, clear of each other and of the cells already `taken`."""
    column = surface.column
    taken = taken.astype(np.int32)
    spacings = (_WHEELCHAIR_SPACING,) if group.is_wheeled else _SPACINGS
    for spacing in spacings if parties.max() > 1 or group.is_wheeled else ():
        chosen = pick_in_parties(
            column, surface.links, rng.permutation(start.cells), taken, spacing / CELL, parties
        )
        if len(chosen) == start.people:
            return chosen
    if group.is_wheeled:
        raise InputError(
            f"Group {group.name!r} has {start.people:,} wheelchairs, and only {len(chosen):,} fit on its "
            "floor. Lower the number, or enlarge the area."
        )
    if len(start.cells) > _DRAWS_A_PERSON * start.people:  # shuffling a whole large floor is slow
        drawn = start.cells[rng.integers(len(start.cells), size=_DRAWS_A_PERSON * start.people)]
        chosen = pick_apart(column, surface.links, drawn, taken, _SPACINGS[0] / CELL, start.people)
        if len(chosen) == start.people:
            return chosen
    shuffled = rng.permutation(start.cells)
    for spacing in _SPACINGS:
        chosen = pick_apart(column, surface.links, shuffled, taken, spacing / CELL, start.people)
        if len(chosen) == start.people:
            return chosen
    # Random places leave gaps that rows do not.
    in_rows = start.cells[np.lexsort((column[start.cells, 0], column[start.cells, 1]))]
    chosen = pick_apart(column, surface.links, in_rows, taken, _SPACING_IN_ROWS / CELL, len(in_rows))
    if len(chosen) < start.people:
        raise InputError(
            f"Group {group.name!r} has {start.people:,} people, and only {len(chosen):,} fit on its "
            f"{start.area:,.0f} m² of floor. Lower the number, or enlarge the area."
        )
    return rng.permutation(chosen)[: start.people]
