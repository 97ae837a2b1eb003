"""The Setup: all that a scenario's runs share, whatever their seed."""

from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..formats.fds.air import Air
from ..formats.fds.probes import Probes
from ..formats.scenarios.tables_toml import read_use_tables
from ..geometry.building import Building
from ..models.interface import load_model
from ..rooms import RoomFacts
from ..routing.costs import compute_floor_cost
from ..scenario.groups import Group
from ..scenario.profiles import WHEELCHAIR_SIZE
from ..scenario.project import Occupancy, Project, Stage
from ..scenario.scenario import Scenario
from ..scenario.settings import Settings
from ..space.store import SpaceStore
from .access import Access, describe_barriers, find_wheelchair_access
from .cut_off import describe_cut_off, find_cut_off
from .fields import Fields, make_fields
from .journeys import Journeys, describe_unreachable_stops, locate_stops, plan_journeys
from .lifts import fits_wheelchair
from .occupancy import extend_duration, find_pre_movement, find_uses, give_delay, load_rooms
from .passages import Passages, locate_passages
from .places import locate_area
from .rooms import locate_rooms, make_room_groups
from .site import NO_EXIT, Site, read_site
from .smoke import probe_patches
from .starts import Start, locate_starts
from .travel import survey_rooms

_DEFAULT_DENSITY = 0.1  # people/m² when there is no group, as in an office


@dataclass(frozen=True, eq=False, kw_only=True)
class Setup:
    """A scenario as cells and arrays. No run changes it, and it does not depend on the seed."""

    settings: Settings
    site: Site
    groups: tuple[Group, ...]
    starts: tuple[Start, ...]  # of each group
    journeys: Journeys
    passages: Passages
    cost: np.ndarray  # (cells,) of a metre, walls aside
    speed_factor: np.ndarray  # (cells,) the share of their speed that people keep; empty if no zone is slow
    fields: Fields  # with every door and exit open
    access: Access | None  # if there are wheelchairs
    stages: tuple[Stage, ...]
    rooms: Future[tuple[RoomFacts, ...]]  # only the results need them, so another core works them out
    occupancy: Occupancy | None
    project: Project | None
    air: Air | None  # the smoke
    probes: Probes | None  # the air over each of the patches for the usual size of body
    warnings: tuple[str, ...]


def prepare_setup(scenario: Scenario, store: SpaceStore | None = None) -> Setup:
    """Read a scenario's geometry, place its markers on it, and work out its routes.

    With a `store`, a building that was read before is loaded from there.
    """
    warnings: list[str] = []
    air = None if scenario.smoke is None else Air(scenario.smoke)
    tables = read_use_tables(scenario.occupancy.tables if scenario.occupancy else "")
    pre_movement = find_pre_movement(scenario.occupancy, tables)
    scenario = extend_duration(scenario, pre_movement)
    site = _read_site_with_exits(scenario, warnings, store)
    _check_stages(scenario, site)
    scenario.check_exit_names(list(site.exit_cells))
    _check_model(scenario)
    listed = locate_rooms(site.space, scenario.rooms, warnings)
    in_rooms = {index: room.people for index, room in listed.items() if room.people is not None}
    uses = find_uses(site, scenario, listed, tables)
    loads = load_rooms(site, scenario, uses, tables, set(in_rooms), warnings)
    room_groups = make_room_groups(site.space, in_rooms | loads.people)
    has_people = bool(scenario.groups or room_groups)
    if scenario.has_loads and not has_people:
        raise InputError("[occupancy] puts nobody in any room. Give the rooms their uses, or add a group.")
    groups = scenario.groups if has_people else (Group(name="people", density=_DEFAULT_DENSITY),)
    stops = [locate_stops(site, group, warnings) for group in groups]
    starts = locate_starts(site, groups, stops, list(in_rooms), room_groups, warnings)
    groups = tuple(give_delay(group, pre_movement) for group in (*groups, *room_groups.values()))
    stops += [[] for _ in room_groups]
    sizes = [start.people for start in starts]
    if not has_people:
        warnings.append(f"There is no group, so {sizes[0]} people are spread indoors, one to 10 m².")
    warnings += describe_unreachable_stops(site, groups, stops, [start.cells for start in starts])
    if scenario.needs_exit():
        warnings += _describe_empty_floor(site, starts)
    warnings += _describe_lifts(site, groups)
    access = find_wheelchair_access(site) if any(group.is_wheeled for group in groups) else None
    warnings += describe_barriers(access.barriers) if access else []
    passages = locate_passages(site, scenario, warnings)
    has_changes = bool(passages.change_times)
    has_smoke = air is not None and air.smoke.is_avoided
    journeys = plan_journeys(
        site, groups, sizes, stops, scenario.signs, warnings, changes=has_changes, has_smoke=has_smoke
    )
    cost, speed_factor = _apply_zones(site, scenario, warnings)
    traits = load_model(scenario.settings.model).TRAITS
    sees_crowd = traits.follows_travel_time(scenario.settings) or traits.is_on(
        "exit_choice", scenario.settings
    )
    fields = make_fields(
        site, journeys, cost, needs_patches=sees_crowd or air is not None, has_changes=has_changes
    )
    aside = ThreadPoolExecutor(1)
    rooms = aside.submit(survey_rooms, site, uses, loads, tables)
    aside.shutdown(wait=False)
    return Setup(
        settings=scenario.settings,
        site=site,
        groups=groups,
        starts=tuple(starts),
        journeys=journeys,
        passages=passages,
        cost=cost,
        speed_factor=speed_factor,
        fields=fields,
        access=access,
        stages=scenario.stages,
        rooms=rooms,
        occupancy=scenario.occupancy,
        project=scenario.project,
        air=air,
        probes=None if air is None else probe_patches(air, site.space, fields.patches[0]),
        warnings=tuple(warnings),
    )


def _read_site_with_exits(scenario: Scenario, warnings: list[str], store: SpaceStore | None) -> Site:
    if scenario.needs_exit() and not scenario.exits and not isinstance(scenario.geometry, Building):
        raise InputError("There is no exit. Add an [[exits]] table with a polygon on the floor.")
    site = read_site(scenario, warnings, find_exits=scenario.needs_exit(), store=store)
    if scenario.needs_exit() and not site.exits:
        raise InputError(" ".join([NO_EXIT, *site.space.notes]))
    return site


def _check_stages(scenario: Scenario, site: Site) -> None:
    storeys = [stage.storey for stage in scenario.stages]
    if max(storeys, default=0) > len(site.space.storeys):
        raise InputError(
            f"[[stages]]: there is no storey {max(storeys)}. Use 1 to {len(site.space.storeys)}."
        )
    if len(set(storeys)) < len(storeys):
        raise InputError("Two [[stages]] have the same storey. Join them into one.")


def _check_model(scenario: Scenario) -> None:
    """A model whose people take turns keeps their places itself, so nothing else can move or steer them."""
    model = scenario.settings.model
    if hasattr(load_model(model), "take_turns") and needs_more_than_walking(
        scenario.groups, scenario.escalators
    ):
        raise InputError(
            f"The model {model} has no wheelchairs, lifts, escalators, parties or helpers. Use another model."
        )


def needs_more_than_walking(groups: tuple[Group, ...], escalators: tuple[object, ...]) -> bool:
    return bool(escalators) or any(
        group.is_wheeled or group.use_lifts or group.helps or group.goes_by_others for group in groups
    )


def _describe_lifts(site: Site, groups: tuple[Group, ...]) -> list[str]:
    riders = [group for group in groups if group.use_lifts]
    lifts = site.lifts
    if riders and not lifts.lifts:
        return [f"Group {riders[0].name!r} may use lifts, and there is none."]
    warnings = []
    for lift, discharge in zip(lifts.lifts, lifts.discharges, strict=True) if riders else ():
        width, depth = lift.measure_car()
        too_small = (
            f"Lift {lift.name!r} has a car of {width:.2f} by {depth:.2f} m, and a wheelchair needs "
            f"{WHEELCHAIR_SIZE[0]} by {WHEELCHAIR_SIZE[1]}."
        )
        if not any(map(fits_wheelchair, lifts.lifts)) and all(group.is_wheeled for group in riders):
            raise InputError(f"{too_small} So nobody who may use it fits. Enlarge the car.")
        if not fits_wheelchair(lift) and any(group.is_wheeled for group in riders):
            warnings.append(too_small)
        if not site.can_leave[discharge.cell]:
            raise InputError(
                f"Lift {lift.name!r} lets people out at {discharge.z:.2f} m, where no exit can be reached. "
                "Put the exits' floor first in its stops."
            )
    return warnings


def _describe_empty_floor(site: Site, starts: list[Start]) -> list[str]:
    space = site.space
    can_leave = site.can_leave_by_lift
    if not (space.graph.doorways or (can_leave & space.rooms()).any()):
        return []  # an open-air scene, whose only "rooms" are the insides of solids
    occupied = {region for start in starts for region in np.unique(space.region[start.cells]).tolist()}
    empty = [place for region, place in find_cut_off(space, can_leave).items() if region not in occupied]
    return describe_cut_off(space, can_leave, empty)


def _apply_zones(site: Site, scenario: Scenario, warnings: list[str]) -> tuple[np.ndarray, np.ndarray]:
    """The cost of a metre, and the speed factor, in each cell."""
    space = site.space
    settings = scenario.settings
    counts_cost = load_model(settings.model).TRAITS.is_on("costly_rooms", settings)
    cost = compute_floor_cost(space.surface)
    site.belts.set_costs(cost)
    has_slow_zone = any(zone.speed_factor < 1 for zone in scenario.zones)
    speed_factor = np.ones(len(cost) if has_slow_zone else 0, np.float32)
    for zone in scenario.zones:
        inside = locate_area(space, zone, 0.0, warnings)
        cost[inside] *= (zone.cost if counts_cost else 1) / zone.speed_factor
        if zone.speed_factor < 1:
            speed_factor[inside] = np.minimum(speed_factor[inside], zone.speed_factor)
    return cost, speed_factor
