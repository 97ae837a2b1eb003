"""Setting a scenario up, stepping it, and making its Run."""

import math
import time
from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from ..errors import InputError
from ..group import Group
from ..jit import collecting_rarely, is_compiled, kernel_for
from ..models.interface import Traits, load_model, parameters_for
from ..progress import Force, Progress, State
from ..run import Outcome, Run
from ..scenario import Scenario, Settings
from ..settings import shown, to_table
from ..space.locating import place_text
from .exit_choice import new_queues
from .itineraries import plan_itineraries, stops_of
from .loop import advance
from .neighbours import new_grid
from .recorder import Recorder
from .setup import make_arrivals, make_people, place_groups
from .site import layout_of, read_site
from .state import LOST, WAITING, Recording, Timing, new_crowd
from .wayfinding import Wayfinding, change_times

_DEFAULT_DENSITY = 0.1  # people/m² when there is no group, as in an office
_ROWS_A_CALL = 400_000  # about a tenth of a second's work between reports of progress
_FRAMES_A_CALL = 50
_TRAVEL_BETWEEN_REFRESHES = 0.65  # m, by the fastest person
_PLAN_INTERVAL = 1.0  # s
_STRONGEST_FORCE = 1e6  # m/s²


class Engine:
    """A scenario that has been set up, and is stepped a chunk of frames at a time."""

    def __init__(self, scenario: Scenario, threads: int | None = None, parameters: Any = None) -> None:
        """`parameters` replaces the model's own, for fitting them."""
        settings, warnings = scenario.settings, list[str]()
        model, rng = load_model(settings.model), np.random.default_rng(settings.seed)
        site = read_site(scenario, warnings)
        scenario.check_exit_names(list(site.exit_cells))
        groups = scenario.groups or (Group(name="people", density=_DEFAULT_DENSITY),)
        stops = [stops_of(site, group, warnings) for group in groups]
        places = place_groups(site, groups, stops, rng, warnings)
        sizes = [len(place.cells) for place in places]
        if not scenario.groups:
            warnings.append(f"There is no group, so {sizes[0]} people are spread indoors, one to 10 m².")
        changes = bool(change_times(site, scenario))
        plans = plan_itineraries(site, groups, sizes, stops, scenario.signs, changes, warnings)
        people, bodies = make_people(site, groups, places, plans, model.TRAITS, rng)

        self._settings, self._warnings, self._site, self._groups, self._sizes = (
            settings,
            warnings,
            site,
            groups,
            sizes,
        )
        self._group_of = np.repeat(np.arange(len(groups), dtype=np.int32), sizes)
        self._start_cells = people["cell"].copy()
        self._ways = Wayfinding(site, scenario, plans, model.TRAITS, warnings)
        self._arrivals = make_arrivals(groups, places, people, bodies)
        self._crowd = new_crowd(people, bodies, ~np.isin(people["id"], self._arrivals.people["id"]))
        self._timing = _timing(settings, model.TRAITS, float(people["speed"].max()))
        self._chunk = min(max(_ROWS_A_CALL // len(people), 1), _FRAMES_A_CALL)
        rows = self._chunk * len(people)
        self._recording = Recording(
            np.empty(rows, np.int32), np.empty((rows, 3), np.float32), np.empty(self._chunk, np.int64)
        )
        self._threads = min(threads or numba.config.NUMBA_NUM_THREADS, numba.config.NUMBA_NUM_THREADS)
        parameters = parameters or parameters_for(model, settings, site.space, len(people))
        self._world = (
            parameters, self._ways.surface, self._ways.routes, self._ways.search, new_queues(len(site.exits)),
            self._arrivals, self._crowd, new_grid(len(people), model.TRAITS), self._timing, self._recording,
        )  # fmt: skip
        self._advance = kernel_for(advance, settings.model)
        self.force: Force | None = None  # pedsim's own force; it may be set once time 0 is recorded
        self._recorder, self._engine_seconds = Recorder(), 0.0
        self._frames_left = math.ceil(settings.duration / settings.record_interval - 1e-9) + 1

    @property
    def time(self) -> float:
        return round(max(int(self._crowd.progress["step"][0]), 0) * self._timing.dt, 9)

    @property
    def finished(self) -> bool:
        return not (self._frames_left and self._crowd.progress["on_their_way"][0])

    def set_velocities(self, velocities: np.ndarray) -> None:
        """Before the first step, give everyone a velocity: (people, 2) m/s, in order of id."""
        for holder in (self._crowd, self._arrivals):
            holder.bodies["vx"], holder.bodies["vy"] = velocities[holder.people["id"]].T

    def compile(self) -> None:
        self._advance(*self._world, 0, self._threads)

    def step(self, most_frames: float = math.inf) -> int:
        """Returns how many frames were recorded."""
        if self.force:
            now, most_frames = self.state(), 1
            self._world[0].own_force[now.ids] = _checked(self.force(now), now)
        began, state, recording = time.perf_counter(), self._crowd.progress[0], self._recording
        until_change = (self._ways.next_change - self.time) / self._settings.record_interval
        self._advance(
            *self._world,
            max(math.ceil(min(most_frames, self._chunk, self._frames_left, until_change) - 1e-6), 1),
            self._threads,
        )
        rows, frames = int(state["rows"]), int(state["frames"])
        self._recorder.add(recording.person[:rows], recording.offset[:rows], recording.rows_in_frame[:frames])
        self._frames_left -= frames
        if self._ways.next_change <= self.time + 1e-6:
            self._ways.update(self.time)
            present = self._crowd.people[: state["slots"]]
            present["must_choose"] = True
            present["status"][present["status"] == LOST] = WAITING
        self._engine_seconds += time.perf_counter() - began
        return frames

    def state(self) -> State:
        counts, recording = self._crowd.progress[0], self._recording
        rows = slice(counts["rows"] - recording.rows_in_frame[counts["frames"] - 1], counts["rows"])
        order, bodies = np.argsort(recording.person[rows]), self._crowd.bodies[counts["buffer"]]
        ids, slot_of = recording.person[rows][order].astype(np.int64), np.zeros(len(self._group_of), np.int64)
        slot_of[self._crowd.people["id"][: counts["slots"]]] = np.arange(counts["slots"])
        return State(
            time=self.time, ids=ids, groups=self._group_of[ids],
            positions=recording.offset[rows][order] + self._site.space.origin,
            velocities=np.column_stack([bodies[axis][slot_of[ids]] for axis in ("vx", "vy")]).astype(float),
        )  # fmt: skip

    def progress(self) -> Progress:
        out, people = int(np.isfinite(self._crowd.left_at).sum()), len(self._start_cells)
        fraction = max(out / people, self.time / self._settings.duration)
        return Progress(stage=f"{self.time:.1f} s, {out} of {people} out", fraction=fraction, time=self.time)

    def result(self) -> Run:
        """The run so far."""
        crowd, people = self._crowd, len(self._start_cells)
        present = crowd.people[: crowd.progress["slots"][0]]
        lost = np.sort(present[present["status"] == LOST], order="id")
        entered = np.zeros(people)
        entered[self._arrivals.people["id"]] = self._arrivals.schedule["entered"]
        outcome = Outcome(
            group_names=tuple(group.name for group in self._groups),
            group=self._group_of,
            exit=crowd.left_by.copy(),
            left_at=crowd.left_at.copy(),
            no_route=np.isin(np.arange(people), lost["id"]),
            settings=to_table(self._settings),
            person_seconds=round(float(np.nansum(np.fmin(crowd.left_at, self.time) - entered)), 3),
            engine_seconds=self._engine_seconds,
        )
        return Run(
            dt=self._settings.record_interval, ids=np.arange(people), origin=self._site.space.origin,
            layout=layout_of(self._site, self._start_cells), outcome=outcome, **self._recorder.arrays(),
            warnings=tuple(dict.fromkeys(self._warnings + self._about_those_left(lost))),
        )  # fmt: skip

    def _about_those_left(self, lost: np.ndarray) -> list[str]:
        warnings, people = [], len(self._start_cells)
        if len(lost):
            place = place_text(self._site.space.centres(lost["cell"][:1])[0])
            warnings.append(
                f"{len(lost)} of {people} people have no route and stand still, such as person "
                f"{lost['id'][0]} at {place}. Look there for a missing door or exit."
            )
        looping = sum(size for group, size in zip(self._groups, self._sizes, strict=True) if group.loop)
        walking = int(np.isnan(self._crowd.left_at).sum()) - len(lost)
        if walking and self._frames_left:
            warnings.append(f"The run was stopped at {self.time:.1f} s, before {walking} people had left.")
        elif walking > looping:
            warnings.append(
                f"{walking - looping} people had not left by {self.time:g} s. Raise the duration."
            )
        return warnings


def started(scenario: Scenario, threads: int | None, report: Callable[[Progress], object]) -> Engine:
    is_first = not is_compiled(scenario.settings.model)
    first_run = " (the first run also compiles, for about half a minute)" if is_first else ""
    report(Progress(stage=f"Reading the building{first_run}"))
    with collecting_rarely():
        engine = Engine(scenario, threads)
        report(Progress(stage=f"Starting the engine{first_run}"))
        engine.compile()
    engine.step(1)
    return engine


def _checked(accelerations: Any, state: State) -> np.ndarray:
    """What a user's force returned, with a row for each person."""
    try:
        rows = np.broadcast_to(np.asarray(accelerations, float), (len(state.ids), 2))
        if np.ndim(accelerations) and (np.abs(rows) <= _STRONGEST_FORCE).all():
            return rows
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"force: at {state.time:g} s it returned {shown(accelerations)}. Return one [x, y] in m/s², or one "
        f"for each of the {len(state.ids)} people, finite and at most {_STRONGEST_FORCE:,.0f}."
    )


def _timing(settings: Settings, traits: Traits, top_speed: float) -> Timing:
    frame_steps = math.ceil(settings.record_interval / min(settings.time_step, traits.longest_step) - 1e-9)
    dt = settings.record_interval / frame_steps
    refresh_steps = max(int(min(_TRAVEL_BETWEEN_REFRESHES / top_speed, traits.longest_look) / dt + 1e-6), 1)
    return Timing(
        dt, frame_steps, refresh_steps, refresh_steps * round(_PLAN_INTERVAL / (refresh_steps * dt))
    )
