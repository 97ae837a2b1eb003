"""The World at time 0, from a Setup and a Population."""

import math

import numpy as np

from ..engine.model_api import Traits
from ..engine.neighbours import make_grid
from ..engine.state import (
    ARRIVAL,
    NO_FIELD,
    RULES,
    Arrivals,
    Recording,
    Routes,
    Timing,
    Traffic,
    World,
    make_crowd,
)
from ..prepare.population import Population
from ..prepare.setup import Setup
from ..progress import State
from ..routing.astar import Search, make_search
from ..routing.buckets import make_buckets
from ..routing.costs import add_wall_cost
from ..routing.patch_field import TRAFFIC
from ..scenario.settings import Settings
from ..space.surface import ROUTE_CLEARANCE

_ROWS_A_CALL = 400_000  # about a tenth of a second's work between reports of progress
_FRAMES_A_CALL = 50
_TRAVEL_BETWEEN_REFRESHES = 0.65  # m, by the fastest person
_PLAN_INTERVAL = 1.0  # s


def build_world(setup: Setup, population: Population, traits: Traits) -> World:
    """It shares the Setup's arrays, but for those that a controller will change."""
    surface = setup.site.space.surface
    if setup.passages.doors:
        surface = surface._replace(links=surface.links.copy())
    people = population.people
    arrivals = _schedule_arrivals(setup, population)
    frames = min(max(_ROWS_A_CALL // len(people), 1), _FRAMES_A_CALL)
    rows = frames * len(people)
    routes = _make_routes(setup, population.seed, traits)
    routes.rules["has_extras"] = population.extras["is_used"].any() or len(routes.belts) > 0
    has_searches = routes.rules["plans_detours"][0] or _has_own_goals(setup)
    return World(
        surface=surface,
        routes=routes,
        search=_make_search(setup) if has_searches else make_search(setup.cost[:0]),
        traffic=_make_traffic(routes),
        arrivals=arrivals,
        crowd=make_crowd(
            people, population.bodies, population.extras, ~np.isin(people["id"], arrivals.people["id"])
        ),
        grid=make_grid(len(people), traits),
        timing=_choose_timing(
            setup.settings, traits, float(people["speed"].max()) + _find_fastest_belt(setup)
        ),
        recording=Recording(
            np.empty(rows, np.int32),
            np.empty((rows, 3), np.float32),
            np.empty(frames, np.int64),
            np.empty((rows, 3), np.int32),
        ),
    )


def _make_search(setup: Setup) -> Search:
    cost = add_wall_cost(setup.site.space.surface, setup.cost)
    return make_search(cost, setup.site.belts.bar_cells(len(cost), 0.0))


def _has_own_goals(setup: Setup) -> bool:
    """Whether anyone finds their way by a search, and not by a field."""
    legs = setup.journeys.legs
    return bool(((legs["field"] == NO_FIELD) & (legs["known"] == 0)).any())


def _find_fastest_belt(setup: Setup) -> float:
    return max((escalator.speed for escalator in setup.site.belts.escalators), default=0.0)


def _make_routes(setup: Setup, seed: int, traits: Traits) -> Routes:
    journeys = setup.journeys
    site = setup.site
    has_changes = bool(setup.passages.change_times)
    rules = np.zeros(1, RULES)
    rules["seed"] = seed
    rules["a_crowd"] = traits.a_crowd
    rules["has_changes"] = has_changes
    rules["has_strangers"] = not all(group.familiar for group in setup.groups)
    for behaviour in ("priority", "yielding", "exit_choice"):
        rules[behaviour] = traits.is_on(behaviour, setup.settings)
    rules["by_travel_time"] = traits.follows_travel_time(setup.settings)
    if avoids_smoke := setup.air is not None and setup.air.smoke.is_avoided:
        # Only travel times know of smoke, so every model then goes by them unless that is switched off.
        rules["exit_choice"] = setup.settings.exit_choice is not False
        rules["by_travel_time"] = setup.settings.replanning is not False
    lacks_travel_times = not rules["by_travel_time"][0] or _has_own_goals(setup)
    rules["plans_detours"] = traits.is_on("replanning", setup.settings) and lacks_travel_times
    fields = setup.fields.copy() if has_changes else setup.fields
    return Routes(
        fields=fields.by_cell,
        usual=fields.by_patch,
        quickest=np.zeros(fields.by_patch.shape, fields.by_patch.dtype),
        has_quickest=np.zeros(len(journeys.fields), bool),
        size_of_field=np.array([target.size for target in journeys.fields], np.int64),
        patch_of=fields.patch_of,
        patches=fields.patches.copy() if avoids_smoke or has_changes else fields.patches,
        smoke=np.zeros(fields.patches.shape if avoids_smoke else (0, 0), np.float32),
        speed_factor=setup.speed_factor,
        shut=np.zeros(len(setup.cost), bool),
        bars_wheels=site.wheelchair_clearance < ROUTE_CLEARANCE
        if journeys.wheeled_size
        else np.zeros(0, bool),
        belt_of=site.belts.number_cells(len(setup.cost)),
        belts=site.belts.tabulate(site.space.origin, 0.0),
        exit_fields=journeys.exit_fields,
        legs=journeys.legs.copy(),
        is_open=np.ones(len(setup.site.exits), bool),
        signs=journeys.signs,
        rules=rules,
    )


def _make_traffic(routes: Routes) -> Traffic:
    patches = routes.usual.shape[1]
    return Traffic(
        patches=np.zeros(routes.patches.shape, TRAFFIC),
        state=np.zeros(patches, np.int8),
        queue=make_buckets(patches),
    )


def _schedule_arrivals(setup: Setup, population: Population) -> Arrivals:
    schedule = np.zeros(len(population.people), ARRIVAL)
    schedule["due"] = np.nan
    schedule["entered"] = np.nan
    schedule["source"] = population.group
    entry_cells = [np.zeros(0, np.int32)]
    first_person = 0
    first_cell = 0
    for group, start in zip(setup.groups, setup.starts, strict=True):
        members = schedule[first_person : first_person + start.people]
        first_person += start.people
        if not len(group.entry_times()):
            continue
        members["due"] = group.entry_times()
        if start.positions is None:
            entry_cells.append(start.cells.astype(np.int32))
            members["first_cell"] = first_cell
            first_cell += len(start.cells)
            members["last_cell"] = first_cell
    order = np.argsort(schedule["due"], kind="stable")[: np.count_nonzero(np.isfinite(schedule["due"]))]
    return Arrivals(
        schedule=schedule[order],
        people=population.people[order],
        bodies=population.bodies[order],
        cells=np.concatenate(entry_cells),
        refusals=np.zeros(len(setup.groups), np.int32),
    )


def _choose_timing(settings: Settings, traits: Traits, top_speed: float) -> Timing:
    frame_steps = math.ceil(settings.record_interval / min(settings.time_step, traits.longest_step) - 1e-9)
    dt = settings.record_interval / frame_steps
    refresh_steps = max(int(min(_TRAVEL_BETWEEN_REFRESHES / top_speed, traits.longest_look) / dt + 1e-6), 1)
    return Timing(
        dt, frame_steps, refresh_steps, refresh_steps * round(_PLAN_INTERVAL / (refresh_steps * dt))
    )


def read_state(world: World, setup: Setup, population: Population) -> State:
    """The latest frame that was recorded."""
    counts = world.crowd.progress[0]
    recording = world.recording
    rows = slice(counts["rows"] - recording.rows_in_frame[counts["frames"] - 1], counts["rows"])
    order = np.argsort(recording.person[rows])
    ids = recording.person[rows][order].astype(np.int64)
    slot_of = np.zeros(len(population.people), np.int64)
    slot_of[world.crowd.people["id"][: counts["slots"]]] = np.arange(counts["slots"])
    bodies = world.crowd.bodies[counts["buffer"], slot_of[ids]]
    return State(
        time=read_time(world),
        ids=ids,
        groups=population.group[ids],
        positions=recording.offset[rows][order] + setup.site.space.origin,
        velocities=np.column_stack([bodies["vx"], bodies["vy"]]).astype(float),
    )


def read_time(world: World) -> float:
    """The seconds that have been simulated."""
    return round(max(int(world.crowd.progress["step"][0]), 0) * world.timing.dt, 9)
